// The change in cost of a swap, in 1/UNIT_WEIGHT sites, as the sum of its connections' changes.
import { doubled, pairDelta, sumLanes, upperHalf } from '../../kernel/boxes.as';
import { UNIT_WEIGHT } from '../../kernel/weights.as';
import { STAR_FACTOR } from '../constants.as';
import { BLOCK_END, BLOCK_PAIRS, CELL_POSITION, PAIR_BYTES, PAIR_FACTORS, PAIR_NETS } from './layout.as';
import { coordinates } from './net-values.as';

/** All ones in the 32-bit lanes 0 and 1 where the first and the second net of `pair` is also on `other`. */
function sharedWith(pair: usize, other: usize): v128 {
  const nets = v128.load64_splat(pair, PAIR_NETS);
  let shared = i32x4.splat(0);
  const end = load<usize>(other, BLOCK_END);
  for (let theirs = other + BLOCK_PAIRS; theirs < end; theirs += PAIR_BYTES) {
    const both = v128.load64_zero(theirs, PAIR_NETS);
    shared = v128.or(shared, i32x4.eq(nets, v128.shuffle<i32>(both, both, 0, 0, 1, 1)));
  }
  return v128.or(shared, upperHalf(shared));
}

/** With `other` set, the nets that are on it too are left out. */
function boxMove(block: usize, other: usize, from: v128, to: v128): v128 {
  let delta = i32x4.splat(0);
  const end = load<usize>(block, BLOCK_END);
  for (let pair = block + BLOCK_PAIRS; pair < end; pair += PAIR_BYTES) {
    let weights = v128.load32_splat(pair, PAIR_FACTORS);
    if (other) {
      const shared = sharedWith(pair, other);
      weights = v128.andnot(weights, v128.shuffle<i16>(shared, shared, 0, 2, 0, 2, 0, 2, 0, 2));
    }
    const first = v128.load(load<usize>(pair, PAIR_NETS));
    const second = v128.load(load<usize>(pair, PAIR_NETS + 4));
    delta = i32x4.add(delta, inline.always(pairDelta(first, second, weights, from, to)));
  }
  return delta;
}

/** Lanes are x and y of one net, then of the next. The difference of two roots is taken as a quotient, which cannot cancel. */
function starMove(block: usize, other: usize, from: v128, step: v128): v128 {
  const one = f32x4.splat(1);
  let delta = f32x4.splat(0);
  const end = load<usize>(block, BLOCK_END);
  for (let pair = block + BLOCK_PAIRS; pair < end; pair += PAIR_BYTES) {
    let both = v128.load64_zero(pair, PAIR_FACTORS);
    if (other) both = v128.andnot(both, sharedWith(pair, other));
    const factors = v128.shuffle<i32>(both, both, 0, 0, 1, 1);
    const first = v128.load(load<usize>(pair, PAIR_NETS));
    const second = v128.load(load<usize>(pair, PAIR_NETS + 4));
    const offset = f32x4.sub(from, v128.shuffle<i64>(first, second, 0, 2));
    const before = f32x4.add(v128.shuffle<i64>(first, second, 1, 3), one);
    const growth = f32x4.mul(step, f32x4.add(f32x4.add(offset, offset), f32x4.mul(step, factors)));
    const roots = f32x4.add(f32x4.sqrt(before), f32x4.sqrt(f32x4.pmax(f32x4.add(before, growth), one)));
    delta = f32x4.add(delta, v128.and(f32x4.div(growth, roots), f32x4.gt(factors, f32x4.splat(0))));
  }
  return delta;
}

function twice(lanes: v128): v128 {
  return v128.shuffle<i64>(lanes, lanes, 0, 0);
}

/** A net on both blocks does not change. `mayShare` may be false only if the blocks have no such net. */
export function swapDelta(star: bool, mayShare: bool, block: usize, other: usize, source: usize, target: usize): f32 {
  const notWith = mayShare ? other : 0;
  const otherNotWith = mayShare ? block : 0;
  if (star) {
    const from = twice(coordinates(source + CELL_POSITION));
    const to = twice(coordinates(target + CELL_POSITION));
    const mine = inline.always(starMove(block, notWith, from, f32x4.sub(to, from)));
    const lanes = f32x4.add(mine, inline.always(starMove(other, otherNotWith, to, f32x4.sub(from, to))));
    const halves = f32x4.add(lanes, upperHalf(lanes));
    return (f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1)) * f32(STAR_FACTOR * UNIT_WEIGHT);
  }
  const from = doubled(v128.load64_zero(source, CELL_POSITION));
  const to = doubled(v128.load64_zero(target, CELL_POSITION));
  const mine = inline.always(boxMove(block, notWith, from, to));
  return f32(sumLanes(i32x4.add(mine, inline.always(boxMove(other, otherNotWith, to, from)))));
}
