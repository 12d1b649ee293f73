// The cost of overlaps. It grows with the distance that two blocks must move to part, and not with their common area.
// Otherwise a block that lies wholly inside another would have no gradient to follow.
import {
  BOTTOMS,
  GROUP_BYTES,
  GROUPS,
  GROUPS_END,
  HEIGHT,
  LANE,
  LEFTS,
  NEAR_GROUPS,
  RIGHTS,
  SEVERITIES,
  TIER,
  TIER_PITCH,
  TOPS,
  WIDTH,
  X,
  Y,
} from './layout.as';

/** This is added to every length of contact, so that two overlapping corners cost something too. */
let minContact: f32 = 0;

export function setMinContact(length: f32): void {
  minContact = length;
}

function leftOf(place: usize): f32 {
  return load<f32>(place, X) + f32(load<i32>(place, TIER) * TIER_PITCH);
}

export function severityOf(block: usize): f32 {
  return load<f32>(load<usize>(block, LANE), SEVERITIES);
}

/** Takes a block out of the groups, so that it does not overlap itself. */
export function hide(block: usize): void {
  store<f32>(load<usize>(block, LANE), -1e9, RIGHTS);
}

export function show(block: usize): void {
  const lane = load<usize>(block, LANE);
  const left = leftOf(block);
  store<f32>(lane, left, LEFTS);
  store<f32>(lane, left + load<f32>(block, WIDTH), RIGHTS);
  store<f32>(lane, load<f32>(block, Y), BOTTOMS);
  store<f32>(lane, load<f32>(block, Y) + load<f32>(block, HEIGHT), TOPS);
}

function depths(group: usize, lowAt: usize, low: v128, high: v128): v128 {
  const depth = f32x4.pmin(f32x4.sub(high, v128.load(group + lowAt)), f32x4.sub(v128.load(group + lowAt, 16), low));
  return f32x4.pmax(depth, f32x4.splat(0));
}

/**
 * The cost of a place's overlaps with all blocks that are not hidden. With a negative `severity`, it returns the depth
 * of the deepest overlap instead.
 */
export function overlapAt(place: usize, severity: f32): f32 {
  const left = f32x4.splat(leftOf(place));
  const right = f32x4.add(left, v128.load32_splat(place, WIDTH));
  const bottom = v128.load32_splat(place, Y);
  const top = f32x4.add(bottom, v128.load32_splat(place, HEIGHT));
  // Few groups touch the place, but the processor cannot predict which. So they are first listed without a branch.
  const near = load<usize>(NEAR_GROUPS);
  const groupsEnd = load<usize>(GROUPS_END);
  let end = near;
  for (let group = load<usize>(GROUPS); group < groupsEnd; group += GROUP_BYTES) {
    const across = v128.and(f32x4.lt(v128.load(group, LEFTS), right), f32x4.gt(v128.load(group, RIGHTS), left));
    const up = v128.and(f32x4.lt(v128.load(group, BOTTOMS), top), f32x4.gt(v128.load(group, TOPS), bottom));
    store<usize>(end, group);
    end += 4 * usize(v128.any_true(v128.and(across, up)));
  }
  let sum = f32x4.splat(0);
  let deepest = sum;
  for (let entry = near; entry < end; entry += 4) {
    const group = load<usize>(entry);
    const across = inline.always(depths(group, LEFTS, left, right));
    const up = inline.always(depths(group, BOTTOMS, bottom, top));
    const depth = f32x4.pmin(across, up);
    const cost = f32x4.mul(depth, f32x4.add(f32x4.pmax(across, up), f32x4.splat(minContact)));
    sum = f32x4.add(sum, f32x4.mul(cost, f32x4.add(v128.load(group, SEVERITIES), f32x4.splat(severity))));
    deepest = f32x4.pmax(deepest, depth);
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
  const dx = leftOf(one) - leftOf(other);
  const dy = load<f32>(one, Y) - load<f32>(other, Y);
  const across = min(dx + load<f32>(one, WIDTH), load<f32>(other, WIDTH) - dx);
  const up = min(dy + load<f32>(one, HEIGHT), load<f32>(other, HEIGHT) - dy);
  return across > 0 && up > 0 ? across * up + min(across, up) * minContact : 0;
}
