// Conjugate gradients for a placement in which each net pulls its blocks to their mean. The matrix is never formed,
// so a net of any size costs one pass over its pins.
import * as layout from './layout.as';

export { inflate } from './inflate.as';

let anchorStiffness: v128 = f32x4.splat(0);
let residualSize: v128 = f64x2.splat(0);

function get(address: usize): v128 {
  return v128.load64_zero(address);
}

function set(address: usize, value: v128): void {
  v128.store64_lane(address, value, 0);
}

function vectorBytes(): usize {
  return load<usize>(layout.BLOCK_COUNT) * layout.POINT_BYTES;
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.promote_low_f32x4(f32x4.mul(a, b)));
}

/** Divides, but gives 0 where the divisor is not positive, which means that the axis has converged. */
function ratio(dividend: v128, divisor: v128): v128 {
  return f32x4.demote_f64x2_zero(v128.and(f64x2.div(dividend, divisor), f64x2.gt(divisor, f64x2.splat(1e-20))));
}

function multiply(vector: usize): void {
  const product = load<usize>(layout.PRODUCT);
  const bytes = vectorBytes();
  const tie = anchorStiffness;
  for (let at: usize = 0; at < bytes; at += layout.POINT_BYTES) set(product + at, f32x4.mul(tie, get(vector + at)));
  let first = load<usize>(layout.PINS);
  const netsEnd = load<usize>(layout.NETS_END);
  for (let net = load<usize>(layout.NETS); net < netsEnd; net += layout.NET_BYTES) {
    const count = load<i32>(net, layout.NET_PIN_COUNT);
    const end = first + 4 * count;
    let sum = f32x4.splat(0);
    for (let pin = first; pin < end; pin += 4) sum = f32x4.add(sum, get(vector + load<usize>(pin)));
    const mean = f32x4.div(sum, f32x4.splat(f32(count)));
    const stiffness = get(net + layout.NET_STIFFNESS);
    for (let pin = first; pin < end; pin += 4) {
      const at = load<usize>(pin);
      set(product + at, f32x4.add(get(product + at), f32x4.mul(stiffness, f32x4.sub(get(vector + at), mean))));
    }
    first = end;
  }
}

/**
 * Divides each net's weight by the square root of its span at the anchors. This is halfway between quadratic and linear
 * wirelength. Returns the mean stiffness of a block's nets.
 */
function weighNets(spanOffset: f32): v128 {
  const anchors = load<usize>(layout.ANCHORS);
  const diagonal = load<usize>(layout.INVERSE_DIAGONAL);
  memory.fill(diagonal, 0, vectorBytes());
  let total = f64x2.splat(0);
  let first = load<usize>(layout.PINS);
  for (let net = load<usize>(layout.NETS); net < load<usize>(layout.NETS_END); net += layout.NET_BYTES) {
    const count = load<i32>(net, layout.NET_PIN_COUNT);
    const end = first + 4 * count;
    let low = get(anchors + load<usize>(first));
    let high = low;
    for (let pin = first + 4; pin < end; pin += 4) {
      low = f32x4.pmin(low, get(anchors + load<usize>(pin)));
      high = f32x4.pmax(high, get(anchors + load<usize>(pin)));
    }
    const span = f32x4.add(f32x4.sub(high, low), f32x4.splat(spanOffset));
    const stiffness = f32x4.div(f32x4.splat(load<f32>(net, layout.NET_WEIGHT) / f32(count)), f32x4.sqrt(span));
    set(net + layout.NET_STIFFNESS, stiffness);
    total = addProduct(total, stiffness, f32x4.splat(f32(count)));
    for (let pin = first; pin < end; pin += 4) {
      set(diagonal + load<usize>(pin), f32x4.add(get(diagonal + load<usize>(pin)), stiffness));
    }
    first = end;
  }
  return ratio(total, f64x2.splat(load<i32>(layout.BLOCK_COUNT)));
}

/** Starts a solve from the current points. `anchorShare` is an anchor's stiffness relative to a mean block's nets. */
export function begin(anchorShare: f32, spanOffset: f32): void {
  const tie = f32x4.pmax(f32x4.mul(weighNets(spanOffset), f32x4.splat(anchorShare)), f32x4.splat(1e-12));
  anchorStiffness = tie;
  multiply(load<usize>(layout.POINTS));
  let size = f64x2.splat(0);
  for (let at: usize = 0; at < vectorBytes(); at += layout.POINT_BYTES) {
    const diagonal = load<usize>(layout.INVERSE_DIAGONAL) + at;
    const inverse = f32x4.div(get(load<usize>(layout.MOBILITY) + at), f32x4.add(get(diagonal), tie));
    const residual = f32x4.sub(
      f32x4.mul(tie, get(load<usize>(layout.ANCHORS) + at)),
      get(load<usize>(layout.PRODUCT) + at),
    );
    set(diagonal, inverse);
    set(load<usize>(layout.RESIDUAL) + at, residual);
    set(load<usize>(layout.DIRECTION) + at, f32x4.mul(residual, inverse));
    size = addProduct(size, residual, f32x4.mul(residual, inverse));
  }
  residualSize = size;
}

export function iterate(): void {
  const points = load<usize>(layout.POINTS);
  const residuals = load<usize>(layout.RESIDUAL);
  const direction = load<usize>(layout.DIRECTION);
  const product = load<usize>(layout.PRODUCT);
  const inverse = load<usize>(layout.INVERSE_DIAGONAL);
  const bytes = vectorBytes();
  multiply(direction);
  let curvature = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += layout.POINT_BYTES) {
    curvature = addProduct(curvature, get(direction + at), get(product + at));
  }
  const step = ratio(residualSize, curvature);
  let size = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += layout.POINT_BYTES) {
    const residual = f32x4.sub(get(residuals + at), f32x4.mul(step, get(product + at)));
    set(points + at, f32x4.add(get(points + at), f32x4.mul(step, get(direction + at))));
    set(residuals + at, residual);
    size = addProduct(size, residual, f32x4.mul(residual, get(inverse + at)));
  }
  const carry = ratio(size, residualSize);
  for (let at: usize = 0; at < bytes; at += layout.POINT_BYTES) {
    const downhill = f32x4.mul(get(residuals + at), get(inverse + at));
    set(direction + at, f32x4.add(downhill, f32x4.mul(carry, get(direction + at))));
  }
  residualSize = size;
}
