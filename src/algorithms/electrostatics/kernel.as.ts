// The steps of an iteration that work on objects: depositing their charge, summing their forces, and Nesterov's step.
import * as layout from './layout.as';

export { analyseRows, solveColumns, synthesizeRows } from './poisson.as';
export { pullNets } from './wires.as';

/** Returns the left, bottom, right and top of an object's charge in bins, shifted to lie inside the grid. */
function chargeBox(object: usize, point: usize): v128 {
  const reach = v128.load64_splat(object, layout.OBJECT_REACH);
  const far = f32x4.sub(f32x4.convert_i32x4_s(v128.load64_splat(layout.COLUMNS)), reach);
  const centre = f32x4.mul(v128.load64_splat(point), v128.load64_splat(layout.BINS_PER_UNIT));
  return f32x4.add(f32x4.pmax(reach, f32x4.pmin(far, centre)), f32x4.mul(reach, f32x4(-1, -1, 1, 1)));
}

/** Returns how much of each of four adjacent bins a span covers, given where those bins start. */
function coverOf(low: v128, high: v128, starts: v128): v128 {
  const end = f32x4.pmin(high, f32x4.add(starts, f32x4.splat(1)));
  return f32x4.pmax(f32x4.sub(end, f32x4.pmax(low, starts)), f32x4.splat(0));
}

function coverAcross(box: v128, lefts: v128): v128 {
  return inline.always(coverOf(f32x4.shuffle(box, box, 0, 0, 0, 0), f32x4.shuffle(box, box, 2, 2, 2, 2), lefts));
}

function coverUp(box: v128, bottoms: v128): v128 {
  return inline.always(coverOf(f32x4.shuffle(box, box, 1, 1, 1, 1), f32x4.shuffle(box, box, 3, 3, 3, 3), bottoms));
}

/** Whether an object's charge lies within four columns and three rows, as that of most cells does. It needs no loops. */
function isSmall(object: usize): bool {
  return load<u16>(object, layout.OBJECT_ROW_BYTES) <= 16 && load<u16>(object, layout.OBJECT_ROWS) === 3;
}

function heightsOfSmall(box: v128, corner: v128): v128 {
  return inline.always(coverUp(box, f32x4.add(f32x4.shuffle(corner, corner, 1, 1, 1, 1), f32x4(0, 1, 2, 3))));
}

function addToBins(at: usize, charges: v128, height: v128): void {
  v128.store(at, f32x4.add(v128.load(at), f32x4.mul(charges, height)));
}

/** Sums three rows of four bins, each times one of the `heights`. */
function sumOfRows(at: usize, stride: usize, heights: v128): v128 {
  const lower = f32x4.mul(v128.load(at), f32x4.shuffle(heights, heights, 0, 0, 0, 0));
  const middle = f32x4.mul(v128.load(at + stride), f32x4.shuffle(heights, heights, 1, 1, 1, 1));
  return f32x4.add(
    f32x4.add(lower, middle),
    f32x4.mul(v128.load(at + 2 * stride), f32x4.shuffle(heights, heights, 2, 2, 2, 2)),
  );
}

/** Returns the offset in a map of the bin that has a box's lower left corner, which is given in whole bins. */
function offsetOf(corner: v128, stride: usize): usize {
  return <usize>(<i32>f32x4.extract_lane(corner, 1)) * stride + 4 * <usize>(<i32>f32x4.extract_lane(corner, 0));
}

/** Fills one map with the charge of some objects. */
export function deposit(first: usize, end: usize, mapIndex: usize): void {
  const map = load<usize>(layout.MAPS) + mapIndex * load<usize>(layout.MAP_BYTES);
  const stride = load<usize>(layout.STRIDE);
  for (let at = map; at < map + load<usize>(layout.MAP_BYTES); at += 16) v128.store(at, f32x4.splat(0));
  for (let index = first; index < end; index++) {
    const object = load<usize>(layout.OBJECTS) + index * layout.OBJECT_BYTES;
    const box = inline.always(chargeBox(object, load<usize>(layout.AHEAD) + 8 * index));
    const corner = f32x4.floor(box);
    const start = map + inline.always(offsetOf(corner, stride));
    let lefts = f32x4.add(f32x4.shuffle(corner, corner, 0, 0, 0, 0), f32x4(0, 1, 2, 3));
    if (inline.always(isSmall(object))) {
      const charges = f32x4.mul(
        inline.always(coverAcross(box, lefts)),
        v128.load32_splat(object, layout.OBJECT_DENSITY),
      );
      const heights = inline.always(heightsOfSmall(box, corner));
      inline.always(addToBins(start, charges, f32x4.shuffle(heights, heights, 0, 0, 0, 0)));
      inline.always(addToBins(start + stride, charges, f32x4.shuffle(heights, heights, 1, 1, 1, 1)));
      inline.always(addToBins(start + 2 * stride, charges, f32x4.shuffle(heights, heights, 2, 2, 2, 2)));
      continue;
    }
    for (let column = start; column < start + load<u16>(object, layout.OBJECT_ROW_BYTES); column += 16) {
      const charges = f32x4.mul(
        inline.always(coverAcross(box, lefts)),
        v128.load32_splat(object, layout.OBJECT_DENSITY),
      );
      let bottom = f32x4.shuffle(corner, corner, 1, 1, 1, 1);
      for (let at = column, last = column + stride * load<u16>(object, layout.OBJECT_ROWS); at < last; at += stride) {
        inline.always(addToBins(at, charges, coverUp(box, bottom)));
        bottom = f32x4.add(bottom, f32x4.splat(1));
      }
      lefts = f32x4.add(lefts, f32x4.splat(4));
    }
  }
}

function fieldForce(object: usize, point: usize): v128 {
  const stride = load<usize>(layout.STRIDE);
  const fieldX = load<usize>(layout.FIELD_X);
  const fieldY = load<usize>(layout.FIELD_Y);
  const box = inline.always(chargeBox(object, point));
  const corner = f32x4.floor(box);
  const start = inline.always(offsetOf(corner, stride));
  let lefts = f32x4.add(f32x4.shuffle(corner, corner, 0, 0, 0, 0), f32x4(0, 1, 2, 3));
  let across = f32x4.splat(0);
  let up = f32x4.splat(0);
  if (inline.always(isSmall(object))) {
    const widths = inline.always(coverAcross(box, lefts));
    const heights = inline.always(heightsOfSmall(box, corner));
    across = f32x4.mul(widths, inline.always(sumOfRows(fieldX + start, stride, heights)));
    up = f32x4.mul(widths, inline.always(sumOfRows(fieldY + start, stride, heights)));
  } else {
    for (let column = start; column < start + load<u16>(object, layout.OBJECT_ROW_BYTES); column += 16) {
      const widths = inline.always(coverAcross(box, lefts));
      let bottom = f32x4.shuffle(corner, corner, 1, 1, 1, 1);
      for (let at = column, last = column + stride * load<u16>(object, layout.OBJECT_ROWS); at < last; at += stride) {
        const areas = f32x4.mul(widths, inline.always(coverUp(box, bottom)));
        across = f32x4.add(across, f32x4.mul(areas, v128.load(fieldX + at)));
        up = f32x4.add(up, f32x4.mul(areas, v128.load(fieldY + at)));
        bottom = f32x4.add(bottom, f32x4.splat(1));
      }
      lefts = f32x4.add(lefts, f32x4.splat(4));
    }
  }
  const pairs = f32x4.add(f32x4.shuffle(across, up, 0, 4, 1, 5), f32x4.shuffle(across, up, 2, 6, 3, 7));
  const density = f32x4.splat(load<f32>(object, layout.OBJECT_DENSITY) * load<f32>(layout.BIN_HEIGHT));
  return f32x4.mul(f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 2, 3, 0, 1)), density);
}

function addTo(sum: v128, lanes: v128): v128 {
  return f64x2.add(sum, f64x2.promote_low_f32x4(lanes));
}

function storeSum(address: usize, sum: v128): void {
  store<f64>(address, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}

/** Computes the preconditioned gradients, and the sums from which the caller chooses a step length. */
export function gradients(first: usize, end: usize, sums: usize): void {
  const weight = load<f32>(layout.DENSITY_WEIGHT);
  let moveMove = f64x2.splat(0);
  let moveChange = moveMove;
  let changeChange = moveMove;
  let wireForce = moveMove;
  let densityForce = moveMove;
  for (let index = first; index < end; index++) {
    const object = load<usize>(layout.OBJECTS) + index * layout.OBJECT_BYTES;
    const point = load<usize>(layout.AHEAD) + 8 * index;
    let pull = f32x4.splat(0);
    for (
      let at = load<usize>(object, layout.OBJECT_FIRST_PULL);
      at < load<usize>(object, layout.OBJECT_END_PULL);
      at += 8
    )
      pull = f32x4.add(pull, v128.load64_zero(at));
    const push = inline.always(fieldForce(object, point));
    const stiffness = load<f32>(object, layout.OBJECT_STIFFNESS) + weight * load<f32>(object, layout.OBJECT_CHARGE);
    const curvature = f32x4.pmax(f32x4.splat(stiffness), f32x4.splat(1));
    const gradient = f32x4.div(f32x4.sub(pull, f32x4.mul(push, f32x4.splat(weight))), curvature);
    const change = f32x4.sub(gradient, v128.load64_zero(load<usize>(layout.GRADIENTS) + 8 * index));
    const move = f32x4.sub(v128.load64_zero(point), v128.load64_zero(load<usize>(layout.LAST_AHEAD) + 8 * index));
    v128.store64_lane(load<usize>(layout.GRADIENTS) + 8 * index, gradient, 0);
    moveMove = addTo(moveMove, f32x4.mul(move, move));
    moveChange = addTo(moveChange, f32x4.mul(move, change));
    changeChange = addTo(changeChange, f32x4.mul(change, change));
    wireForce = addTo(wireForce, f32x4.abs(pull));
    densityForce = addTo(densityForce, f32x4.abs(push));
  }
  storeSum(sums + layout.SUM_MOVE_MOVE, moveMove);
  storeSum(sums + layout.SUM_MOVE_CHANGE, moveChange);
  storeSum(sums + layout.SUM_CHANGE_CHANGE, changeChange);
  storeSum(sums + layout.SUM_WIRE_FORCE, wireForce);
  storeSum(sums + layout.SUM_DENSITY_FORCE, densityForce);
}

function confined(point: v128, object: usize): v128 {
  return f32x4.pmax(
    v128.load64_zero(object, layout.OBJECT_LIMITS),
    f32x4.pmin(v128.load64_zero(object, layout.OBJECT_LIMITS + 8), point),
  );
}

export function advance(first: usize, end: usize): void {
  const step = v128.load32_splat(layout.STEP);
  const momentum = v128.load32_splat(layout.MOMENTUM);
  for (let index = first; index < end; index++) {
    const object = load<usize>(layout.OBJECTS) + index * layout.OBJECT_BYTES;
    const at = index * 8;
    const ahead = v128.load64_zero(load<usize>(layout.AHEAD) + at);
    const descent = f32x4.mul(step, v128.load64_zero(load<usize>(layout.GRADIENTS) + at));
    const point = inline.always(confined(f32x4.sub(ahead, descent), object));
    const stride = f32x4.sub(point, v128.load64_zero(load<usize>(layout.POINTS) + at));
    v128.store64_lane(load<usize>(layout.LAST_AHEAD) + at, ahead, 0);
    v128.store64_lane(load<usize>(layout.POINTS) + at, point, 0);
    v128.store64_lane(
      load<usize>(layout.AHEAD) + at,
      inline.always(confined(f32x4.add(point, f32x4.mul(momentum, stride)), object)),
      0,
    );
  }
}
