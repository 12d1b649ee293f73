// The inner loop of the `anneal` engine. A thread loads a round's placement, then anneals one region of it at a time.
// Blocks outside the open region stay where the round began, so a region's result depends on no other's.

import { doubled, sumLanes } from '../kernel/boxes.as';
import { UNIT_WEIGHT } from '../kernel/weights.as';
import { medianBox } from './aim.as';
import * as at from './layout.as';
import { moveDelta, movePins, moveShiftedPins, newStamp, rescan, reweighBlock, sharedNetCorrection } from './nets.as';

/** Tall blocks get this much more range, since their sites lie far apart. */
const TALL_RANGE = 8;

let regionStamp: i32 = 0;
let regionBox: v128 = i16x8.splat(0);
let membersEnd: usize = 0;
let randomState: u64 = 0;
let costChange: i64 = 0;

function dummyBlock(): usize {
  return load<usize>(at.BLOCKS) + load<usize>(at.BLOCK_COUNT) * at.BLOCK_BYTES;
}

/** Takes the placement in `ASSIGNMENT` as the start of a round. */
export function loadRound(): void {
  const slots = load<usize>(at.SLOTS);
  const slotsEnd = slots + load<usize>(at.SLOT_COUNT) * at.SLOT_BYTES;
  const blocksEnd = dummyBlock();
  for (let slot = slots; slot < slotsEnd; slot += at.SLOT_BYTES) {
    store<usize>(slot, blocksEnd, at.SLOT_BLOCK);
    if (load<i32>(slot, at.SLOT_OWNER) === at.CHAIN_SLOT) store<i32>(slot, 0, at.SLOT_OWNER);
  }
  let entry = load<usize>(at.ASSIGNMENT);
  for (let block = load<usize>(at.BLOCKS); block < blocksEnd; block += at.BLOCK_BYTES, entry += 4) {
    const slot = slots + load<usize>(entry) * at.SLOT_BYTES;
    store<usize>(slot, block, at.SLOT_BLOCK);
    store<usize>(block, slot, at.BLOCK_SLOT);
    store<u64>(block, load<u64>(slot, at.SLOT_POSITION), at.BLOCK_START);
  }
  for (let chained = load<usize>(at.CHAINED); chained < load<usize>(at.CHAINED_END); chained += 4) {
    const slot = load<usize>(load<usize>(chained), at.BLOCK_SLOT);
    if (load<i32>(slot, at.SLOT_OWNER) !== at.LOCKED) store<i32>(slot, at.CHAIN_SLOT, at.SLOT_OWNER);
  }
}

/** Takes the weights in `WEIGHTS`. */
export function reweigh(): void {
  for (let net: usize = 0; net < load<usize>(at.NET_COUNT); net++) {
    store<i32>(load<usize>(at.NETS) + net * at.NET_BYTES, load<i32>(load<usize>(at.WEIGHTS) + 4 * net), at.NET_WEIGHT);
  }
  for (let block = load<usize>(at.BLOCKS); block < dummyBlock(); block += at.BLOCK_BYTES) reweighBlock(block);
}

/** Puts a net's pins back where the round began. */
function resetNet(net: usize): void {
  const end = load<usize>(net, at.NET_PINS_END);
  let pin = load<usize>(net, at.NET_PINS);
  let owner = load<usize>(at.PIN_BLOCKS) + (pin - load<usize>(at.PIN_POSITIONS)) / 2;
  for (; pin < end; pin += at.PIN_BYTES, owner += 4) store<u64>(pin, load<u64>(load<usize>(owner), at.BLOCK_START));
  if (load<usize>(at.PIN_SHIFTS) !== 0) {
    const shifts = load<usize>(at.PIN_SHIFTS) - load<usize>(at.PIN_POSITIONS);
    for (pin = load<usize>(net, at.NET_PINS); pin < end; pin += 16)
      v128.store(pin, i16x8.add(v128.load(pin), v128.load(pin + shifts)));
  }
  rescan(net);
}

/** The weighted half-perimeters of the round's placement, in sites. Call it with no region open. */
export function roundCost(): f64 {
  let cost: i64 = 0;
  const end = load<usize>(at.NETS) + load<usize>(at.NET_COUNT) * at.NET_BYTES;
  for (let net = load<usize>(at.NETS); net < end; net += at.NET_BYTES) {
    resetNet(net);
    cost -= i64(sumLanes(v128.load16x4_s(net, at.NET_EDGES))) * load<i32>(net, at.NET_WEIGHT);
  }
  return f64(cost) / UNIT_WEIGHT;
}

function addMember(block: usize): void {
  store<usize>(membersEnd, block);
  membersEnd += 4;
  const end = load<usize>(block, at.BLOCK_LINKS_END);
  for (let link = load<usize>(block, at.BLOCK_LINKS); link < end; link += at.LINK_BYTES) {
    const net = load<usize>(link, at.LINK_NET);
    if (load<i32>(net, at.NET_STAMP) === regionStamp) continue;
    store<i32>(net, regionStamp, at.NET_STAMP);
    resetNet(net);
  }
}

/** Opens the cells in a rectangle, edges included. Returns how many blocks can move in it. */
export function openRegion(left: i32, bottom: i32, right: i32, top: i32, seed: u32): i32 {
  regionStamp = newStamp();
  regionBox = i16x8(i16(left), i16(bottom), i16(-right), i16(-top), 0, 0, 0, 0);
  randomState = u64(seed) * 0x9e3779b97f4a7c15;
  membersEnd = load<usize>(at.MEMBERS);
  // Blocks are visited in the order of their cells, so the nets of one are still in the cache for the next.
  for (let y = bottom; y <= top; y++) {
    const row = load<usize>(at.CELLS) + 4 * y * load<i32>(at.GRID_WIDTH);
    const end = load<usize>(row + 4 * (right + 1));
    for (let slot = load<usize>(row + 4 * left); slot < end; slot += at.SLOT_BYTES) {
      if (load<i32>(slot, at.SLOT_OWNER) < 0) continue;
      store<i32>(slot, regionStamp, at.SLOT_OWNER);
      if (load<usize>(slot, at.SLOT_BLOCK) !== dummyBlock()) addMember(load<usize>(slot, at.SLOT_BLOCK));
    }
  }
  return i32((membersEnd - load<usize>(at.MEMBERS)) / 4);
}

function nextState(state: u64): u64 {
  return state * 0x5851f42d4c957f2d + 0x14057b7ef767814f;
}

/** The low bits of a congruential state are weak; this folds the high ones over them. */
function scramble(state: u64): u64 {
  const folded = (state ^ (state >> 32)) * 0xd6e8feb86659fd93;
  return folded ^ (folded >> 32);
}

/** Maps 16 random bits onto 0 to `count - 1`. */
function pick(bits: u64, count: i32): i32 {
  return i32(((u32(bits) & 0xffff) * u32(count)) >> 16);
}

/** A random slot of the block's type, near a cell of `window`, which is (left, bottom, -right, -top). */
function slotIn(window: v128, block: usize, bits: u64): usize {
  const left: i32 = i16x8.extract_lane_s(window, 0);
  const bottom: i32 = i16x8.extract_lane_s(window, 1);
  const x = left + pick(bits, 1 - i16x8.extract_lane_s(window, 2) - left);
  const y = bottom + pick(bits >> 16, 1 - i16x8.extract_lane_s(window, 3) - bottom);
  const site = load<usize>(block, at.BLOCK_SITES) + (y * load<i32>(at.GRID_WIDTH) + x) * at.SITE_BYTES;
  return load<usize>(site, at.SITE_SLOTS) + pick(bits >> 32, load<i32>(site, at.SITE_CAPACITY)) * at.SLOT_BYTES;
}

function isFencedOut(block: usize, slot: usize): bool {
  const fence = v128.load64_zero(
    load<usize>(at.FENCES) + ((block - load<usize>(at.BLOCKS)) / at.BLOCK_BYTES) * at.PIN_BYTES,
  );
  const site = v128.load64_zero(
    load<usize>(at.SLOT_SITES) + ((slot - load<usize>(at.SLOTS)) / at.SLOT_BYTES) * at.PIN_BYTES,
  );
  return v128.any_true(i16x8.lt_s(site, fence));
}

function exchange(block: usize, other: usize, source: usize, target: usize): void {
  store<usize>(source, other, at.SLOT_BLOCK);
  store<usize>(target, block, at.SLOT_BLOCK);
  store<usize>(other, source, at.BLOCK_SLOT);
  store<usize>(block, target, at.BLOCK_SLOT);
}

/** Like `trySwap`, for tall blocks. They are few, so the move is simply made, measured, and undone if it fails. */
function tryShiftedSwap(block: usize, source: usize, target: usize, threshold: i32): bool {
  const other = load<usize>(target, at.SLOT_BLOCK);
  if (load<usize>(at.FENCES) !== 0 && (isFencedOut(block, target) || isFencedOut(other, source))) return false;
  const from = v128.load64_zero(source, at.SLOT_POSITION);
  const to = v128.load64_zero(target, at.SLOT_POSITION);
  const delta = moveShiftedPins(block, to) + moveShiftedPins(other, from);
  if (delta > threshold) {
    moveShiftedPins(block, from);
    moveShiftedPins(other, to);
    return false;
  }
  exchange(block, other, source, target);
  costChange += delta;
  return true;
}

/** Swaps the contents of two slots if that costs no more than `threshold`. */
function trySwap(block: usize, source: usize, target: usize, threshold: i32): bool {
  const other = load<usize>(target, at.SLOT_BLOCK);
  const from = v128.load64_splat(source, at.SLOT_POSITION);
  const to = v128.load64_splat(target, at.SLOT_POSITION);
  const mine = inline.always(moveDelta(block, doubled(from), doubled(to)));
  let delta = sumLanes(i32x4.add(mine, inline.always(moveDelta(other, doubled(to), doubled(from)))));
  // So far this is a lower bound, and most moves end here.
  if (delta > threshold) return false;
  delta += inline.always(sharedNetCorrection(block, other, from, to));
  if (delta > threshold) return false;
  if (load<usize>(at.FENCES) !== 0 && (isFencedOut(block, target) || isFencedOut(other, source))) return false;
  inline.always(movePins(block, from, to));
  inline.always(movePins(other, to, from));
  inline.always(exchange(block, other, source, target));
  costChange += delta;
  return true;
}

/**
 * Offers each block of the open region one move. The target lies within `range` of the block or, if `aimed`, of the
 * place where its nets are shortest. Adds to `ACCEPTED` and `TRIED`, and returns the change in cost.
 */
export function sweep(temperature: f32, range: i32, aimed: bool): f64 {
  const scale = temperature * f32(UNIT_WEIGHT);
  const reach = i16x8.splat(i16(range));
  const tallReach = i16x8.splat(i16(range + TALL_RANGE));
  const region = regionBox;
  // A window that lies outside the region is pulled to its nearest edge.
  const farSide = i16x8.neg(v128.shuffle<i32>(region, region, 1, 0, 3, 2));
  const stamp = regionStamp;
  const shiftedSites = load<usize>(at.SHIFTED_SITES);
  const end = membersEnd;
  let state = randomState;
  let accepted = 0;
  let tried = 0;
  costChange = 0;
  for (let member = load<usize>(at.MEMBERS); member < end; member += 4) {
    const block = load<usize>(member);
    const source = load<usize>(block, at.BLOCK_SLOT);
    let centre = v128.load64_zero(source, at.SLOT_POSITION);
    if (aimed) centre = inline.always(medianBox(block, centre));
    const isShifted = load<usize>(block, at.BLOCK_SITES) >= shiftedSites;
    const window = i16x8.min_s(i16x8.max_s(i16x8.sub(centre, isShifted ? tallReach : reach), region), farSide);
    state = nextState(state);
    const bits = scramble(state);
    const target = inline.always(slotIn(window, block, bits));
    if (target === source || load<i32>(target, at.SLOT_OWNER) !== stamp) continue;
    const threshold = load<f32>(4 * (usize(bits >> 48) & (at.THRESHOLD_COUNT - 1)), at.THRESHOLDS) * scale;
    tried++;
    if (isShifted) accepted += i32(tryShiftedSwap(block, source, target, i32(threshold)));
    else if (inline.always(trySwap(block, source, target, i32(threshold)))) accepted++;
  }
  randomState = state;
  store<i32>(at.ACCEPTED, load<i32>(at.ACCEPTED) + accepted);
  store<i32>(at.TRIED, load<i32>(at.TRIED) + tried);
  return f64(costChange) / UNIT_WEIGHT;
}
