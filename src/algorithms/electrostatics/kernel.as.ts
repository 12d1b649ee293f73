// The steps of an iteration that work on objects: depositing their charge, summing their forces, and Nesterov's step.
import * as layout from './layout.as';
import { sumOfLanes } from './poisson.as';

export { analyseRows, solveColumns, synthesizeRows } from './poisson.as';
export { pullNets } from './wires.as';

/** Returns the left, bottom, right and top of an object's charge in bins, shifted to lie inside the grid. */
function chargeBox(object: usize, point: usize): v128 {
  const inverseHeight = <f32>1 / load<f32>(layout.BIN_HEIGHT);
  const reach = v128.load64_splat(object, layout.OBJECT_REACH);
  const far = f32x4.sub(f32x4.convert_i32x4_s(v128.load64_splat(layout.COLUMNS)), reach);
  const centre = f32x4.mul(v128.load64_splat(point), f32x4(1, inverseHeight, 1, inverseHeight));
  return f32x4.add(f32x4.pmax(reach, f32x4.pmin(far, centre)), f32x4.mul(reach, f32x4(-1, -1, 1, 1)));
}

/** Returns how much of each of four adjacent columns a box covers. */
function coverAcross(box: v128, column: i32): v128 {
  const lefts = f32x4.add(f32x4.splat(<f32>column), f32x4(0, 1, 2, 3));
  const right = f32x4.pmin(f32x4.shuffle(box, box, 2, 2, 2, 2), f32x4.add(lefts, f32x4.splat(1)));
  return f32x4.pmax(f32x4.sub(right, f32x4.pmax(f32x4.shuffle(box, box, 0, 0, 0, 0), lefts)), f32x4.splat(0));
}

function coverUp(box: v128, row: i32): v128 {
  const bottom = f32x4.splat(<f32>row);
  const top = f32x4.pmin(f32x4.shuffle(box, box, 3, 3, 3, 3), f32x4.add(bottom, f32x4.splat(1)));
  return f32x4.sub(top, f32x4.pmax(f32x4.shuffle(box, box, 1, 1, 1, 1), bottom));
}

/** Fills one map with the charge of some objects. */
export function deposit(first: usize, end: usize, mapIndex: usize): void {
  const map = load<usize>(layout.MAPS) + mapIndex * load<usize>(layout.MAP_BYTES);
  const stride = load<usize>(layout.STRIDE);
  memory.fill(map, 0, load<usize>(layout.MAP_BYTES));
  for (let index = first; index < end; index++) {
    const object = load<usize>(layout.OBJECTS) + index * layout.OBJECT_BYTES;
    const box = chargeBox(object, load<usize>(layout.AHEAD) + 8 * index);
    const bins = i32x4.trunc_sat_f32x4_s(box);
    const lastRow = min(i32x4.extract_lane(bins, 3), load<i32>(layout.ROWS) - 1);
    for (let column = i32x4.extract_lane(bins, 0); column <= i32x4.extract_lane(bins, 2); column += 4) {
      const charges = f32x4.mul(coverAcross(box, column), v128.load32_splat(object, layout.OBJECT_DENSITY));
      for (let row = i32x4.extract_lane(bins, 1); row <= lastRow; row++) {
        const at = map + <usize>row * stride + 4 * <usize>column;
        v128.store(at, f32x4.add(v128.load(at), f32x4.mul(charges, coverUp(box, row))));
      }
    }
  }
}

function fieldForce(object: usize, point: usize): v128 {
  const stride = load<usize>(layout.STRIDE);
  const box = chargeBox(object, point);
  const bins = i32x4.trunc_sat_f32x4_s(box);
  const lastRow = min(i32x4.extract_lane(bins, 3), load<i32>(layout.ROWS) - 1);
  let across = f32x4.splat(0);
  let up = f32x4.splat(0);
  for (let column = i32x4.extract_lane(bins, 0); column <= i32x4.extract_lane(bins, 2); column += 4) {
    const widths = coverAcross(box, column);
    for (let row = i32x4.extract_lane(bins, 1); row <= lastRow; row++) {
      const at = <usize>row * stride + 4 * <usize>column;
      const areas = f32x4.mul(widths, coverUp(box, row));
      across = f32x4.add(across, f32x4.mul(areas, v128.load(load<usize>(layout.FIELD_X) + at)));
      up = f32x4.add(up, f32x4.mul(areas, v128.load(load<usize>(layout.FIELD_Y) + at)));
    }
  }
  const density = load<f32>(object, layout.OBJECT_DENSITY) * load<f32>(layout.BIN_HEIGHT);
  return f32x4(sumOfLanes(across) * density, sumOfLanes(up) * density, 0, 0);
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
    const push = fieldForce(object, point);
    const curvature = max<f32>(
      load<f32>(object, layout.OBJECT_STIFFNESS) + weight * load<f32>(object, layout.OBJECT_CHARGE),
      1,
    );
    const gradient = f32x4.div(f32x4.sub(pull, f32x4.mul(push, f32x4.splat(weight))), f32x4.splat(curvature));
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
    const point = confined(
      f32x4.sub(ahead, f32x4.mul(step, v128.load64_zero(load<usize>(layout.GRADIENTS) + at))),
      object,
    );
    const stride = f32x4.sub(point, v128.load64_zero(load<usize>(layout.POINTS) + at));
    v128.store64_lane(load<usize>(layout.LAST_AHEAD) + at, ahead, 0);
    v128.store64_lane(load<usize>(layout.POINTS) + at, point, 0);
    v128.store64_lane(
      load<usize>(layout.AHEAD) + at,
      confined(f32x4.add(point, f32x4.mul(momentum, stride)), object),
      0,
    );
  }
}
