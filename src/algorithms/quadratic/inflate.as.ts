// Scales a quadratic placement back up after it has contracted. Sums are over the movable blocks, with x and y in the
// two lanes of an f64x2.
import { ANCHORS, BLOCK_COUNT, INFLATED, MOBILITY, POINT_BYTES, POINTS } from './layout.as';

/** Correlations closer to ±1 than this would blow rounding errors up. */
const MAX_CORRELATION = 0.9999;

function read(field: usize, at: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(load<usize>(field) + at));
}

function swapped(lanes: v128): v128 {
  return v128.shuffle<i64>(lanes, lanes, 1, 0);
}

function end(): usize {
  return load<usize>(BLOCK_COUNT) * POINT_BYTES;
}

/** Returns the mean offset of a vector from `origin`, or its mean distance if `absolute` is set. */
function mean(field: usize, origin: v128, absolute: bool): v128 {
  let sum = f64x2.splat(0);
  let count = sum;
  for (let at: usize = 0; at < end(); at += POINT_BYTES) {
    const offset = f64x2.mul(read(MOBILITY, at), f64x2.sub(read(field, at), origin));
    sum = f64x2.add(sum, absolute ? f64x2.abs(offset) : offset);
    count = f64x2.add(count, read(MOBILITY, at));
  }
  return f64x2.div(sum, count);
}

/** Sets the inflated points to `centre` plus a 2 by 2 matrix times the offsets of a vector from `origin`. */
function transform(field: usize, origin: v128, diagonal: v128, across: v128, centre: v128): void {
  for (let at: usize = 0; at < end(); at += POINT_BYTES) {
    const offset = f64x2.sub(read(field, at), origin);
    const moved = f64x2.add(centre, f64x2.add(f64x2.mul(diagonal, offset), f64x2.mul(across, swapped(offset))));
    v128.store64_lane(load<usize>(INFLATED) + at, f32x4.demote_f64x2_zero(moved), 0);
  }
}

/** Both axes converge to the netlist's weakest eigenvector, which puts the points on a diagonal. This undoes that. */
function decorrelate(centre: v128): void {
  let squares = f64x2.splat(1e-20);
  let product = f64x2.splat(0);
  for (let at: usize = 0; at < end(); at += POINT_BYTES) {
    const offset = f64x2.mul(read(MOBILITY, at), f64x2.sub(read(POINTS, at), centre));
    squares = f64x2.add(squares, f64x2.mul(offset, offset));
    product = f64x2.add(product, f64x2.mul(offset, swapped(offset)));
  }
  const scale = sqrt(f64x2.extract_lane(squares, 0) * f64x2.extract_lane(squares, 1));
  const correlation = max(-MAX_CORRELATION, min(f64x2.extract_lane(product, 0) / scale, MAX_CORRELATION));
  // Multiplying by the inverse square root of the correlation matrix rotates the points as little as possible.
  const along = 1 / sqrt(1 + correlation);
  const against = 1 / sqrt(1 - correlation);
  const aspect = f64x2.sqrt(f64x2.div(squares, swapped(squares)));
  const across = f64x2.mul(aspect, f64x2.splat((along - against) / 2));
  transform(POINTS, centre, f64x2.splat((along + against) / 2), across, f64x2.splat(0));
}

/** See `QuadraticSolver.inflated`. */
export function inflate(widest: f64, held: bool): void {
  const zero = f64x2.splat(0);
  const centre = mean(POINTS, zero, false);
  const anchorCentre = mean(ANCHORS, zero, false);
  const spread = mean(ANCHORS, anchorCentre, true);
  const shrink = min(1, widest / sqrt(f64x2.extract_lane(spread, 0) * f64x2.extract_lane(spread, 1)));
  decorrelate(centre);
  const gain = f64x2.div(
    f64x2.mul(spread, f64x2.splat(shrink)),
    f64x2.pmax(mean(INFLATED, zero, true), f64x2.splat(1e-20)),
  );
  transform(INFLATED, zero, gain, zero, held ? centre : anchorCentre);
}
