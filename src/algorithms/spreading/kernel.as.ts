// Recursive bisection of places, and the assignment of blocks to them. Places and blocks are both arrays of items, and
// an item is an x, a y and a number. A range of items is given by its first and its end address.
import { CUT_AT, CUT_AXIS, ITEM_BYTES, ITEM_ID } from './layout.as';

/** When places are halved, the other coordinate breaks ties, so that each half consists of whole rows or columns. */
const TIE_BREAK: f32 = 1.0 / 4096;

function keyOf(item: usize, axis: usize, tieBreak: f32): f32 {
  return load<f32>(item + axis) + tieBreak * load<f32>(item + 4 - axis);
}

/** Moves the items with keys below `pivot` to the front, without a branch. Returns the first of the others. */
function partition(from: usize, to: usize, axis: usize, tieBreak: f32, pivot: f32, orEqual: bool): usize {
  let split = from;
  for (let item = from; item < to; item += ITEM_BYTES) {
    const key = inline.always(keyOf(item, axis, tieBreak));
    const moving = v128.load(item);
    v128.store(item, v128.load(split));
    v128.store(split, moving);
    split += (usize(key < pivot) | (usize(key === pivot) & usize(orEqual))) * ITEM_BYTES;
  }
  return split;
}

/** Reorders items so that none before `rank` has a larger key than any from it on. */
function selectRank(from: usize, to: usize, axis: usize, tieBreak: f32, rank: usize): void {
  let low = from;
  let high = to;
  while (low < rank && rank < high) {
    const pivot = keyOf(rank, axis, tieBreak);
    let split = partition(low, high, axis, tieBreak, pivot, false);
    if (split === low) {
      split = partition(low, high, axis, tieBreak, pivot, true);
      // The rank lies among equal keys, or the pivot is NaN.
      if (split >= rank || split === low) return;
    }
    if (split <= rank) low = split;
    else high = split;
  }
}

export function middleOf(from: usize, to: usize): usize {
  return from + ((to - from) / (2 * ITEM_BYTES)) * ITEM_BYTES;
}

/** Returns the minimum x and y of some places, and then their maximum x and y. */
function boundsOf(from: usize, to: usize): v128 {
  let low = v128.load64_zero(from);
  let high = low;
  for (let place = from + ITEM_BYTES; place < to; place += ITEM_BYTES) {
    low = f32x4.pmin(low, v128.load64_zero(place));
    high = f32x4.pmax(high, v128.load64_zero(place));
  }
  return v128.shuffle<i64>(low, high, 0, 2);
}

/** Halves places across their longer side. The cut is stored `cuts` bytes after the first place of the upper half. */
export function cutOnce(from: usize, to: usize, cuts: usize): void {
  const all = boundsOf(from, to);
  const extent = f32x4.sub(v128.shuffle<i64>(all, all, 1, 1), all);
  const upright = f32x4.extract_lane(extent, 1) > f32x4.extract_lane(extent, 0);
  const axis: usize = upright ? 4 : 0;
  const middle = middleOf(from, to);
  selectRank(from, to, axis, TIE_BREAK, middle);
  const between = f32x4.add(v128.shuffle<i64>(boundsOf(from, middle), all, 1, 1), boundsOf(middle, to));
  store<usize>(middle + cuts, axis, CUT_AXIS);
  store<f32>(middle + cuts, (upright ? f32x4.extract_lane(between, 1) : f32x4.extract_lane(between, 0)) / 2, CUT_AT);
}

export function cutAll(from: usize, to: usize, cuts: usize): void {
  if (to - from <= usize(ITEM_BYTES)) return;
  cutOnce(from, to, cuts);
  cutAll(from, middleOf(from, to), cuts);
  cutAll(middleOf(from, to), to, cuts);
}

/** Partitions blocks at the cut of some places, and returns the first block of the upper half. */
export function assignOnce(from: usize, to: usize, cuts: usize, firstBlock: usize, endBlock: usize): usize {
  const middle = middleOf(from, to);
  const axis = load<usize>(middle + cuts, CUT_AXIS);
  const preferred = partition(firstBlock, endBlock, axis, 0, load<f32>(middle + cuts, CUT_AT), false);
  if (preferred - firstBlock > middle - from) {
    selectRank(firstBlock, preferred, axis, 0, firstBlock + (middle - from));
    return firstBlock + (middle - from);
  }
  if (endBlock - preferred > to - middle) {
    selectRank(preferred, endBlock, axis, 0, endBlock - (to - middle));
    return endBlock - (to - middle);
  }
  return preferred;
}

/** Writes the number of each block's place into `result`, by the block's number. */
export function assignAll(
  from: usize,
  to: usize,
  cuts: usize,
  firstBlock: usize,
  endBlock: usize,
  result: usize,
): void {
  if (firstBlock === endBlock) return;
  if (to - from === ITEM_BYTES) {
    store<i32>(result + 4 * load<usize>(firstBlock, ITEM_ID), load<i32>(from, ITEM_ID));
    return;
  }
  const split = assignOnce(from, to, cuts, firstBlock, endBlock);
  assignAll(from, middleOf(from, to), cuts, firstBlock, split, result);
  assignAll(middleOf(from, to), to, cuts, split, endBlock, result);
}

/** Gives each block its point, by its number. */
export function takePoints(firstBlock: usize, endBlock: usize, points: usize): void {
  for (let block = firstBlock; block < endBlock; block += ITEM_BYTES) {
    store<u64>(block, load<u64>(points + 8 * load<usize>(block, ITEM_ID)));
  }
}
