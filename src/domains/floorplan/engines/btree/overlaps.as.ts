// The cost of overlaps. It grows with the distance that two blocks must move to part, and not with their common area.
// Otherwise a block that lies wholly inside another would have no gradient to follow.
import { binAt, binsUnder, withoutFlags } from './bins.as';
import {
  BOTTOMS,
  FROM_BELOW,
  FROM_LEFT,
  HEIGHT,
  LEFTS,
  NEXT_GROUP,
  OWNERS,
  SEVERITIES,
  TIER,
  WIDTH,
  X,
  Y,
} from './layout.as';

/** This is added to every length of contact, so that two overlapping corners cost something too. */
let minContact: f32 = 0;

export function setMinContact(length: f32): void {
  minContact = length;
}

function depths(group: usize, lowAt: usize, low: v128, high: v128): v128 {
  const depth = f32x4.pmin(f32x4.sub(high, v128.load(group + lowAt)), f32x4.sub(v128.load(group + lowAt, 16), low));
  return f32x4.pmax(depth, f32x4.splat(0));
}

/**
 * The cost of a place's overlaps with all blocks but the two that move. With a negative `severity`, it returns the
 * depth of the deepest overlap instead.
 */
export function overlapAt(place: usize, severity: f32, block: usize, other: usize): f32 {
  const left = v128.load32_splat(place, X);
  const right = f32x4.add(left, v128.load32_splat(place, WIDTH));
  const bottom = v128.load32_splat(place, Y);
  const top = f32x4.add(bottom, v128.load32_splat(place, HEIGHT));
  const blocks = i32x4.splat(i32(block));
  const others = i32x4.splat(i32(other));
  const contacts = f32x4.splat(minContact);
  const severities = f32x4.splat(severity);
  const bins = inline.always(binsUnder(place));
  const firstColumn = i32x4.extract_lane(bins, 0);
  const firstRow = i32x4.extract_lane(bins, 1);
  let sum = f32x4.splat(0);
  let deepest = sum;
  for (let row = firstRow; row <= i32x4.extract_lane(bins, 3); row++) {
    for (let column = firstColumn; column <= i32x4.extract_lane(bins, 2); column++) {
      // A block that shares several bins with the place counts only in the first of them.
      const seen = i32x4.splat(i32(column > firstColumn) * FROM_LEFT + i32(row > firstRow) * FROM_BELOW);
      const bin = inline.always(binAt(load<i32>(place, TIER), column, row));
      for (let group = load<usize>(bin); group; group = load<usize>(group, NEXT_GROUP)) {
        const flagged = v128.load(group, OWNERS);
        const owners = inline.always(withoutFlags(flagged));
        const moving = v128.or(i32x4.eq(owners, blocks), i32x4.eq(owners, others));
        const counts = v128.andnot(i32x4.eq(v128.and(flagged, seen), i32x4.splat(0)), moving);
        const across = inline.always(depths(group, LEFTS, left, right));
        const up = inline.always(depths(group, BOTTOMS, bottom, top));
        const depth = v128.and(f32x4.pmin(across, up), counts);
        const cost = f32x4.mul(depth, f32x4.add(f32x4.pmax(across, up), contacts));
        sum = f32x4.add(sum, f32x4.mul(cost, f32x4.add(v128.load(group, SEVERITIES), severities)));
        deepest = f32x4.pmax(deepest, depth);
      }
    }
  }
  if (severity < 0) {
    deepest = f32x4.pmax(deepest, v128.shuffle<i64>(deepest, deepest, 1, 1));
    return max(f32x4.extract_lane(deepest, 0), f32x4.extract_lane(deepest, 1));
  }
  sum = f32x4.add(sum, v128.shuffle<i64>(sum, sum, 1, 1));
  return f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
}

/** The cost of the overlap of two places with each other, before it is multiplied by their severities. */
export function overlapOf(one: usize, other: usize): f32 {
  if (load<i32>(one, TIER) !== load<i32>(other, TIER)) return 0;
  const dx = load<f32>(one, X) - load<f32>(other, X);
  const dy = load<f32>(one, Y) - load<f32>(other, Y);
  const across = min(dx + load<f32>(one, WIDTH), load<f32>(other, WIDTH) - dx);
  const up = min(dy + load<f32>(one, HEIGHT), load<f32>(other, HEIGHT) - dy);
  return across > 0 && up > 0 ? across * up + min(across, up) * minContact : 0;
}
