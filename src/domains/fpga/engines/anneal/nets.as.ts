// The nets of the `anneal` kernel: costing a move, and keeping their edges up to date.
import { mergeEdges, pairDelta, sumLanes, upperHalf, without } from '../kernel/boxes.as';
import * as at from './layout.as';

let lastStamp: i32 = 0;

/** A mark that no net carries yet. Marks are negative, since a net that was just copied carries its number. */
function newStamp(): i32 {
  lastStamp = lastStamp === i32.MIN_VALUE ? -1 : lastStamp - 1;
  return lastStamp;
}

/** The change in cost if this block alone moved, in four lanes to be summed. Positions are `doubled`. */
export function moveDelta(block: usize, from: v128, to: v128): v128 {
  let delta = i32x4.splat(0);
  let pair = load<usize>(block, at.BLOCK_PAIRS);
  const end = load<usize>(block, at.BLOCK_PAIRS_END);
  do {
    const first = v128.load(load<usize>(pair, at.PAIR_FIRST), at.NET_EDGES);
    const second = v128.load(load<usize>(pair, at.PAIR_SECOND), at.NET_EDGES);
    const weights = v128.load32_splat(pair, at.PAIR_WEIGHTS);
    delta = i32x4.add(delta, inline.always(pairDelta(first, second, weights, from, to)));
    pair += at.PAIR_BYTES;
  } while (pair < end);
  return delta;
}

/**
 * A net on both blocks of a swap does not change, but `moveDelta` may have seen it shrink for either block. This
 * returns what must be added back, which is never negative.
 */
export function sharedNetCorrection(block: usize, other: usize, from: v128, to: v128): i32 {
  const stamp = newStamp();
  const end = load<usize>(block, at.BLOCK_LINKS_END);
  for (let link = load<usize>(block, at.BLOCK_LINKS); link < end; link += at.LINK_BYTES) {
    store<i32>(load<usize>(link, at.LINK_NET), stamp, at.NET_STAMP);
  }
  let correction = 0;
  const outer = i16x8.min_s(from, to);
  const inner = i16x8.max_s(from, to);
  const otherEnd = load<usize>(other, at.BLOCK_LINKS_END);
  for (let link = load<usize>(other, at.BLOCK_LINKS); link < otherEnd; link += at.LINK_BYTES) {
    const net = load<usize>(link, at.LINK_NET);
    if (load<i32>(net, at.NET_STAMP) !== stamp) continue;
    const least = v128.load(net, at.NET_EDGES);
    const shrinkage = i16x8.sub(i16x8.min_s(without(least, upperHalf(least), outer), inner), least);
    correction += sumLanes(i32x4.extend_low_i16x8_s(shrinkage)) * load<i32>(net, at.NET_WEIGHT);
  }
  return correction;
}

/** Finds a net's two outermost positions from all of its pins, four at a time. */
export function rescan(net: usize): void {
  let pin = load<usize>(net, at.NET_PINS);
  const end = load<usize>(net, at.NET_PINS_END);
  let least = i16x8.min_s(v128.load(pin), v128.load(pin, 16));
  let second = i16x8.max_s(v128.load(pin), v128.load(pin, 16));
  for (pin += at.PIN_GROUP * at.PIN_BYTES; pin < end; pin += at.PIN_GROUP * at.PIN_BYTES) {
    const low = i16x8.min_s(v128.load(pin), v128.load(pin, 16));
    const high = i16x8.max_s(v128.load(pin), v128.load(pin, 16));
    second = i16x8.min_s(i16x8.min_s(second, high), i16x8.max_s(least, low));
    least = i16x8.min_s(least, low);
  }
  v128.store(net, inline.always(mergeEdges(least, second)), at.NET_EDGES);
}

/** Below this many bytes of pins, a rescan is cheaper than asking whether one is needed. */
const SMALL_NET: usize = 2 * at.PIN_GROUP * at.PIN_BYTES;

/** Brings the nets of a block up to date with its move. */
export function movePins(block: usize, from: v128, to: v128): void {
  const outer = i16x8.min_s(from, to);
  const changed = i16x8.ne(from, to);
  const end = load<usize>(block, at.BLOCK_LINKS_END);
  for (let link = load<usize>(block, at.BLOCK_LINKS); link < end; link += at.LINK_BYTES) {
    const net = load<usize>(link, at.LINK_NET);
    v128.store64_lane(load<usize>(link, at.LINK_PIN), to, 0);
    const small = load<usize>(net, at.NET_PINS_END) - load<usize>(net, at.NET_PINS) <= SMALL_NET;
    if (small || v128.any_true(v128.and(changed, i16x8.le_s(outer, v128.load64_splat(net, at.NET_EDGES + 8))))) {
      inline.always(rescan(net));
    }
  }
}

/** Puts a block whose pins are spread over it at a position, and returns the change in cost. The shift of a pin lies `toShifts` bytes after it. */
export function moveShiftedPins(block: usize, to: v128, toShifts: usize): i32 {
  let delta = 0;
  for (
    let link = load<usize>(block, at.BLOCK_LINKS);
    link < load<usize>(block, at.BLOCK_LINKS_END);
    link += at.LINK_BYTES
  ) {
    const net = load<usize>(link, at.LINK_NET);
    const pin = load<usize>(link, at.LINK_PIN);
    const before = sumLanes(v128.load16x4_s(net, at.NET_EDGES));
    v128.store64_lane(pin, i16x8.add(to, v128.load64_zero(pin + toShifts)), 0);
    rescan(net);
    delta += (before - sumLanes(v128.load16x4_s(net, at.NET_EDGES))) * load<i32>(net, at.NET_WEIGHT);
  }
  return delta;
}
