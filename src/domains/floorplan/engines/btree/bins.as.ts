// A grid of bins that lists the blocks touching each, so that a move looks only at its neighbours.
import {
  BINS,
  BINS_PER_SIDE,
  BOTTOMS,
  FROM_BELOW,
  FROM_LEFT,
  HEIGHT,
  LANES_USED,
  LEFTS,
  NEXT_GROUP,
  OWNERS,
  RIGHTS,
  SEVERITIES,
  SEVERITY,
  SPARE_GROUPS,
  TIER,
  TOPS,
  WIDTH,
  X,
  Y,
} from './layout.as';

/** An unused lane has its right edge here, so that it overlaps nothing. */
const FAR_AWAY: f32 = -1e9;

/** The first column and row that a place touches, and then the last. What lies outside counts as in the nearest bin. */
export function binsUnder(place: usize): v128 {
  const box = v128.load(place, X);
  const zero = f32x4.splat(0);
  const edges = f32x4.add(box, v128.shuffle<i64>(zero, box, 0, 2));
  const side = f32x4.splat(f32(load<i32>(BINS_PER_SIDE)));
  const inside = f32x4.pmin(f32x4.pmax(f32x4.mul(edges, side), zero), f32x4.sub(side, f32x4.splat(1)));
  // Adding 2^23 leaves a whole number in the low bits, which is quicker than a conversion that checks its range.
  return v128.and(f32x4.add(f32x4.floor(inside), f32x4.splat(8_388_608)), i32x4.splat(0xffff));
}

export function binAt(tier: i32, column: i32, row: i32): usize {
  const side = load<i32>(BINS_PER_SIDE);
  return load<usize>(BINS) + 4 * usize((tier * side + row) * side + column);
}

export function withoutFlags(owners: v128): v128 {
  return v128.andnot(owners, i32x4.splat(FROM_LEFT | FROM_BELOW));
}

function addTo(bin: usize, block: usize, flags: i32): void {
  let group = load<usize>(bin);
  if (!group || load<i32>(group, LANES_USED) === 4) {
    const spare = load<usize>(SPARE_GROUPS);
    store<usize>(SPARE_GROUPS, load<usize>(spare, NEXT_GROUP));
    store<usize>(spare, group, NEXT_GROUP);
    v128.store(spare, f32x4.splat(FAR_AWAY), RIGHTS);
    store<usize>(bin, spare);
    group = spare;
  }
  const used = load<i32>(group, LANES_USED);
  store<i32>(group, used + 1, LANES_USED);
  const lane = group + 4 * used;
  store<f32>(lane, load<f32>(block, X), LEFTS);
  store<f32>(lane, load<f32>(block, X) + load<f32>(block, WIDTH), RIGHTS);
  store<f32>(lane, load<f32>(block, Y), BOTTOMS);
  store<f32>(lane, load<f32>(block, Y) + load<f32>(block, HEIGHT), TOPS);
  store<f32>(lane, load<f32>(block, SEVERITY), SEVERITIES);
  store<usize>(lane, block + flags, OWNERS);
}

/** The block that was added last fills the gap. */
function removeFrom(bin: usize, block: usize): void {
  const first = load<usize>(bin);
  let gap: usize = 0;
  for (let group = first; !gap; group = load<usize>(group, NEXT_GROUP)) {
    const lanes = i32x4.bitmask(i32x4.eq(withoutFlags(v128.load(group, OWNERS)), i32x4.splat(i32(block))));
    if (lanes) gap = group + 4 * ctz(lanes);
  }
  const used = load<i32>(first, LANES_USED) - 1;
  const last = first + 4 * used;
  store<f32>(gap, load<f32>(last, LEFTS), LEFTS);
  store<f32>(gap, load<f32>(last, RIGHTS), RIGHTS);
  store<f32>(gap, load<f32>(last, BOTTOMS), BOTTOMS);
  store<f32>(gap, load<f32>(last, TOPS), TOPS);
  store<f32>(gap, load<f32>(last, SEVERITIES), SEVERITIES);
  store<usize>(gap, load<usize>(last, OWNERS), OWNERS);
  store<f32>(last, FAR_AWAY, RIGHTS);
  store<usize>(last, 0, OWNERS);
  store<i32>(first, used, LANES_USED);
  if (used > 0) return;
  store<usize>(bin, load<usize>(first, NEXT_GROUP));
  store<usize>(first, load<usize>(SPARE_GROUPS), NEXT_GROUP);
  store<usize>(SPARE_GROUPS, first);
}

/** Adds a block to its bins, or removes it. Its place and severity must not change while it is listed. */
export function setListed(block: usize, isListed: bool): void {
  const bins = inline.always(binsUnder(block));
  const left = i32x4.extract_lane(bins, 0);
  const bottom = i32x4.extract_lane(bins, 1);
  for (let row = bottom; row <= i32x4.extract_lane(bins, 3); row++) {
    for (let column = left; column <= i32x4.extract_lane(bins, 2); column++) {
      const bin = inline.always(binAt(load<i32>(block, TIER), column, row));
      if (isListed) addTo(bin, block, i32(column > left) * FROM_LEFT + i32(row > bottom) * FROM_BELOW);
      else removeFrom(bin, block);
    }
  }
}
