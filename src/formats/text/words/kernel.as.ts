// Cuts UTF-8 into words, 16 bytes at a time, and numbers the words through a hash table.
//
// In a large netlist nearly every look-up misses the processor's cache twice: at the slot, and at the word that the
// slot points to. So words are looked up in batches, and both places are first read for the whole batch. Those reads do
// not depend on each other, and the processor waits for many of them at once.

import { BATCH, BATCH_SIZE, LINE_CONTINUED, LINE_END } from './layout.as';

const NEWLINE: u32 = 10;
const SPACE: u32 = 32;
const NUMBER_SIGN: u32 = 35;
const BACKSLASH: u32 = 92;
const VECTOR: u32 = 16;
const PAGE_BITS = 16;

// For each item of a batch. The length of a line's end is its negative number.
const STARTS: u32 = BATCH + 4 * BATCH_SIZE;
const LENGTHS: u32 = STARTS + 4 * BATCH_SIZE;
const HASHES: u32 = LENGTHS + 4 * BATCH_SIZE;

// A word's record is its number, its length and its bytes. A slot is a hash and the address of a record, or 0.
const LENGTH_IN_RECORD = 4;
const BYTES_IN_RECORD = 8;
const RECORD_IN_SLOT = 4;

/** Memory is handed out from here, and never taken back. */
let top: u32 = HASHES + 4 * BATCH_SIZE;
let text: u32 = 0;
let textRoom: u32 = 0;
let slots: u32 = 0;
let slotCount: u32 = 0;
/** The address of each word's record. */
let records: u32 = 0;
export let wordCount: u32 = 0;
/** Where the last call stopped reading or writing in the text. */
export let stop: u32 = 0;
/** Keeps the compiler from dropping the reads that only fill the cache. */
export let touched: u32 = 0;

function reserve(bytes: u32): u32 {
  const address = top;
  top = (top + bytes + 3) & ~3;
  // A vector that starts in the last word reaches beyond it.
  const lacking = <i32>((top + 2 * VECTOR) >>> PAGE_BITS) + 1 - memory.size();
  if (lacking > 0 && memory.grow(lacking + (memory.size() >> 1)) < 0) unreachable();
  return address;
}

/** The address of a buffer for text. What it held before may be lost. */
export function textBuffer(bytes: u32): u32 {
  if (bytes > textRoom) {
    textRoom = max(bytes, 2 * textRoom);
    text = reserve(textRoom);
  }
  return text;
}

function isBlank(code: u32): bool {
  return code === SPACE || code - 9 <= 4;
}

function endOfWord(start: u32): u32 {
  let at = start;
  let ends = 0;
  for (; ends === 0; at += VECTOR) {
    const bytes = v128.load(at);
    const controls = i8x16.le_u(i8x16.sub(bytes, i8x16.splat(9)), i8x16.splat(4));
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>SPACE)), i8x16.eq(bytes, i8x16.splat(<i8>NUMBER_SIGN)));
    ends = i8x16.bitmask(v128.or(controls, marks));
  }
  return at - VECTOR + ctz(ends);
}

/** The bytes at an address, with zeros from the `length`th on. */
function vectorAt(address: u32, length: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(address), i8x16.lt_s(lanes, i8x16.splat(<i8>min(length, <i32>VECTOR))));
}

function mixed(hash: u64, bits: u64): u64 {
  const product = (hash ^ bits) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  return product ^ (product >>> 32);
}

function hashOf(start: u32, length: i32): u32 {
  let hash: u64 = 0;
  for (let at = 0; at < length; at += VECTOR) {
    const bytes = vectorAt(start + at, length - at);
    hash = mixed(mixed(hash, i64x2.extract_lane(bytes, 0)), i64x2.extract_lane(bytes, 1));
  }
  return <u32>hash;
}

function isRecordOf(record: u32, start: u32, length: i32): bool {
  if (load<i32>(record, LENGTH_IN_RECORD) !== length) return false;
  for (let at = 0; at < length; at += VECTOR) {
    const own = vectorAt(record + BYTES_IN_RECORD + at, length - at);
    if (v128.any_true(v128.xor(own, vectorAt(start + at, length - at)))) return false;
  }
  return true;
}

function slotAt(index: u32): u32 {
  return slots + 8 * (index & (slotCount - 1));
}

/** Makes sure that the table stays at most half full with so many more words. */
export function makeRoom(words: u32): void {
  if (wordCount + words <= slotCount / 2) return;
  const oldSlots = slots;
  const oldEnd = slots + 8 * slotCount;
  const oldRecords = records;
  slotCount = (<u32>2) << (32 - clz(wordCount + words - 1));
  slots = reserve(8 * slotCount);
  records = reserve(2 * slotCount);
  memory.copy(records, oldRecords, 4 * wordCount);
  for (let old = oldSlots; old < oldEnd; old += 8) {
    if (load<u32>(old, RECORD_IN_SLOT) === 0) continue;
    let index = load<u32>(old);
    while (load<u32>(slotAt(index), RECORD_IN_SLOT) !== 0) index++;
    store<u64>(slotAt(index), load<u64>(old));
  }
}

/** It may overwrite up to a vector of bytes after the copy. */
function copyWord(to: u32, from: u32, length: i32): void {
  for (let at = 0; at < length; at += VECTOR) v128.store(to + at, v128.load(from + at));
}

function numberOf(start: u32, length: i32, hash: u32): i32 {
  let index = hash;
  for (; load<u32>(slotAt(index), RECORD_IN_SLOT) !== 0; index++) {
    const known = load<u32>(slotAt(index), RECORD_IN_SLOT);
    if (load<u32>(slotAt(index)) === hash && isRecordOf(known, start, length)) return load<i32>(known);
  }
  const record = reserve(BYTES_IN_RECORD + length);
  store<u32>(record, wordCount);
  store<i32>(record, length, LENGTH_IN_RECORD);
  copyWord(record + BYTES_IN_RECORD, start, length);
  // A new table relies on unused memory being zero.
  v128.store(record + BYTES_IN_RECORD + length, i8x16.splat(0));
  store<u32>(slotAt(index), hash);
  store<u32>(slotAt(index), record, RECORD_IN_SLOT);
  store<u32>(records + 4 * wordCount, record);
  return wordCount++;
}

/** The number of one word, which may have any bytes. */
export function add(start: u32, length: i32): i32 {
  makeRoom(1);
  return numberOf(start, length, hashOf(start, length));
}

/** Finds the starts and lengths of a batch. A batch never ends between a word and the end of its line. */
function split(start: u32, end: u32): u32 {
  let at = start;
  let size: u32 = 0;
  /** The end of the last word, if it is on this line. */
  let wordEnd: u32 = 0;
  while (at < end) {
    const code = <u32>load<u8>(at);
    if (code === NEWLINE) {
      const continues = wordEnd !== 0 && load<u8>(wordEnd - 1) === BACKSLASH;
      if (continues) {
        const length = load<i32>(LENGTHS + size - 4) - 1;
        store<i32>(LENGTHS + size - 4, length);
        if (length === 0) size -= 4;
      }
      store<i32>(LENGTHS + size, continues ? LINE_CONTINUED : LINE_END);
      size += 4;
      wordEnd = 0;
      at++;
      if (size >= 4 * (BATCH_SIZE - 1)) break;
    } else if (isBlank(code)) {
      at++;
    } else if (code === NUMBER_SIGN) {
      while (load<u8>(at) !== NEWLINE) at++;
    } else {
      if (size >= 4 * (BATCH_SIZE - 1)) break;
      wordEnd = endOfWord(at);
      store<u32>(STARTS + size, at);
      store<u32>(LENGTHS + size, wordEnd - at);
      size += 4;
      at = wordEnd + <u32>(load<u8>(wordEnd) === SPACE);
    }
  }
  stop = at;
  return size;
}

/** Puts the numbers of the next words into the batch, and returns how many. The text must end with a newline. */
export function scan(start: u32, end: u32): u32 {
  makeRoom(BATCH_SIZE);
  const size = split(start, end);
  for (let at: u32 = 0; at < size; at += 4)
    store<u32>(HASHES + at, hashOf(load<u32>(STARTS + at), load<i32>(LENGTHS + at)));
  let sum: u32 = 0;
  for (let at: u32 = 0; at < size; at += 4) sum += load<u32>(slotAt(load<u32>(HASHES + at)));
  for (let at: u32 = 0; at < size; at += 4) {
    const record = load<u32>(slotAt(load<u32>(HASHES + at)), RECORD_IN_SLOT);
    sum += load<u32>(record) + load<u32>(record, BYTES_IN_RECORD + VECTOR - 4);
  }
  touched = sum;
  for (let at: u32 = 0; at < size; at += 4) {
    const length = load<i32>(LENGTHS + at);
    store<i32>(BATCH + at, length < 0 ? length : numberOf(load<u32>(STARTS + at), length, load<u32>(HASHES + at)));
  }
  return size / 4;
}

/** Writes the words whose numbers are in the batch, each with a newline after it. Returns where they start. */
export function spell(count: u32): u32 {
  let bytes = VECTOR;
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    const record = load<u32>(records + 4 * load<u32>(BATCH + at));
    store<u32>(STARTS + at, record);
    bytes += load<u32>(record, LENGTH_IN_RECORD) + 1;
  }
  stop = textBuffer(bytes);
  for (let at: u32 = 0; at < 4 * count; at += 4) {
    const record = load<u32>(STARTS + at);
    const length = load<i32>(record, LENGTH_IN_RECORD);
    copyWord(stop, record + BYTES_IN_RECORD, length);
    store<u8>(stop + length, NEWLINE);
    stop += length + 1;
  }
  return text;
}
