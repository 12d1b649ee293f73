// The weighted-average model of wirelength. A pin is the four lanes x, y, -x and -y, so a net's four edges are
// found together.
import * as layout from './layout.as';
import { sumOfLanes } from './poisson.as';

/** The exponential of lanes that are at most 0, to three digits. It avoids subnormal numbers, which are slow. */
function exponential(value: v128): v128 {
  const twos = f32x4.pmax(f32x4.mul(value, f32x4.splat(Mathf.LOG2E)), f32x4.splat(-40));
  // Adding this leaves the nearest whole number in the lowest bits.
  const rounder = f32x4.splat(12582912);
  const rounded = f32x4.add(twos, rounder);
  const rest = f32x4.sub(twos, f32x4.sub(rounded, rounder));
  let power = f32x4.add(f32x4.mul(rest, f32x4.splat(0.0555)), f32x4.splat(0.2426));
  power = f32x4.add(f32x4.mul(rest, power), f32x4.splat(0.6932));
  power = f32x4.add(f32x4.mul(rest, power), f32x4.splat(1));
  return i32x4.add(power, i32x4.shl(rounded, 23));
}

function placesOf(pin: usize, other: usize): v128 {
  const points = v128.load64_lane(
    load<usize>(other, layout.PIN_POINT),
    v128.load64_zero(load<usize>(pin, layout.PIN_POINT)),
    1,
  );
  return f32x4.add(points, v128.load64_lane(other, v128.load64_zero(pin, layout.PIN_OFFSET), 1, layout.PIN_OFFSET));
}

/**
 * Does the work of `pullNets` for two nets of two pins each, as most nets are. Such a net's model is d tanh(d / 2γ) for
 * the distance d, which takes one exponential where the general form takes four.
 */
function pullPairs(net: usize, first: usize, sharpness: v128): f32 {
  const second = first + layout.PIN_BYTES;
  const third = second + layout.PIN_BYTES;
  const fourth = third + layout.PIN_BYTES;
  const difference = inline.always(f32x4.sub(placesOf(first, third), placesOf(second, fourth)));
  const distance = f32x4.abs(difference);
  const depth = f32x4.mul(distance, sharpness);
  const share = inline.always(exponential(f32x4.neg(depth)));
  const inverse = f32x4.div(f32x4.splat(1), f32x4.add(f32x4.splat(1), share));
  const bend = f32x4.mul(f32x4.mul(f32x4.add(depth, depth), share), inverse);
  const records = v128.load(net);
  const weights = f32x4.shuffle(records, records, 1, 1, 3, 3);
  const strength = f32x4.mul(f32x4.mul(f32x4.add(f32x4.sub(f32x4.splat(1), share), bend), inverse), weights);
  const pull = v128.xor(strength, v128.xor(difference, distance));
  v128.store64_lane(load<usize>(first, layout.PIN_PULL), pull, 0);
  v128.store64_lane(load<usize>(third, layout.PIN_PULL), pull, 1);
  v128.store64_lane(load<usize>(second, layout.PIN_PULL), f32x4.neg(pull), 0);
  v128.store64_lane(load<usize>(fourth, layout.PIN_PULL), f32x4.neg(pull), 1);
  return inline.always(sumOfLanes(f32x4.mul(distance, weights)));
}

function hasTwoPins(net: usize): bool {
  return (
    load<usize>(net + layout.NET_BYTES, layout.NET_FIRST_PIN) - load<usize>(net, layout.NET_FIRST_PIN) ===
    2 * layout.PIN_BYTES
  );
}

/** Writes each pin's gradient, and returns the nets' total half-perimeter. `scratch` needs 32 bytes per pin. */
export function pullNets(firstNet: i32, endNet: i32, scratch: usize): f64 {
  const sharpness = f32x4.splat(<f32>1 / load<f32>(layout.SMOOTHNESS));
  let length: f64 = 0;
  const end = load<usize>(layout.NETS) + <usize>endNet * layout.NET_BYTES;
  for (let net = load<usize>(layout.NETS) + <usize>firstNet * layout.NET_BYTES; net < end; net += layout.NET_BYTES) {
    for (
      ;
      net + 2 * layout.NET_BYTES < end && hasTwoPins(net) && hasTwoPins(net + layout.NET_BYTES);
      net += 2 * layout.NET_BYTES
    )
      length += <f64>inline.always(pullPairs(net, load<usize>(net, layout.NET_FIRST_PIN), sharpness));
    const firstPin = load<usize>(net, layout.NET_FIRST_PIN);
    const endPin = load<usize>(net + layout.NET_BYTES, layout.NET_FIRST_PIN);
    let edges = f32x4.splat(-1e30);
    let last = scratch;
    for (let pin = firstPin; pin < endPin; pin += layout.PIN_BYTES, last += 32) {
      const point = f32x4.add(
        v128.load64_splat(load<usize>(pin, layout.PIN_POINT)),
        v128.load64_splat(pin, layout.PIN_OFFSET),
      );
      const lanes = f32x4.mul(point, f32x4(1, 1, -1, -1));
      v128.store(last, lanes);
      edges = f32x4.pmax(edges, lanes);
    }
    let total = f32x4.splat(0);
    let moment = f32x4.splat(0);
    for (let at = scratch; at < last; at += 32) {
      const depth = f32x4.mul(f32x4.sub(v128.load(at), edges), sharpness);
      const share = inline.always(exponential(depth));
      v128.store(at, depth);
      v128.store(at, share, 16);
      total = f32x4.add(total, share);
      moment = f32x4.add(moment, f32x4.mul(depth, share));
    }
    const inverse = f32x4.div(f32x4.splat(1), total);
    const offset = f32x4.sub(f32x4.splat(1), f32x4.mul(moment, inverse));
    const scale = f32x4.mul(inverse, v128.load32_splat(net, layout.NET_WEIGHT));
    for (let pin = firstPin, at = scratch; at < last; pin += layout.PIN_BYTES, at += 32) {
      const pull = f32x4.mul(f32x4.mul(v128.load(at, 16), scale), f32x4.add(v128.load(at), offset));
      v128.store64_lane(load<usize>(pin, layout.PIN_PULL), f32x4.sub(pull, f32x4.shuffle(pull, pull, 2, 3, 0, 1)), 0);
    }
    const spans = f32x4.add(edges, f32x4.shuffle(edges, edges, 2, 3, 0, 1));
    length += <f64>((f32x4.extract_lane(spans, 0) + f32x4.extract_lane(spans, 1)) * load<f32>(net, layout.NET_WEIGHT));
  }
  return length;
}
