// Bounding boxes in SIMD. A position is four 16-bit lanes (x, y, -x, -y), so the lane-wise minimum of some positions is
// their bounding box. The `edges` of a net are the least and the second least value of each lane. The box without any
// one pin then takes a single select. So a move is costed in constant time for each net, without a branch.

function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function upperHalf(a: v128): v128 {
  return v128.shuffle<i64>(a, a, 1, 1);
}

/** A position with each lane twice, to match two nets side by side. */
export function doubled(position: v128): v128 {
  return zipLow(position, position);
}

export function sumLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, upperHalf(lanes));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** The box of the other pins, given the two outermost positions and this pin's. */
export function without(least: v128, second: v128, position: v128): v128 {
  return v128.bitselect(second, least, i16x8.eq(least, position));
}

/** The weighted change in the half-perimeters of two nets if a pin on each moves. Positions are `doubled`. */
export function pairDelta(firstEdges: v128, secondEdges: v128, weights: v128, from: v128, to: v128): v128 {
  const least = zipLow(firstEdges, secondEdges);
  const moved = i16x8.min_s(without(least, zipHigh(firstEdges, secondEdges), from), to);
  return i32x4.dot_i16x8_s(i16x8.sub(least, moved), weights);
}

/** A net's edges, from the least and second least positions of two halves of its pins. */
export function mergeEdges(least: v128, second: v128): v128 {
  const runnerUp = i16x8.min_s(i16x8.min_s(second, upperHalf(second)), i16x8.max_s(least, upperHalf(least)));
  return v128.shuffle<i64>(i16x8.min_s(least, upperHalf(least)), runnerUp, 0, 2);
}
