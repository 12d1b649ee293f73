// A net is its pin count and then the offsets of its blocks in `positions`, padded to an even number.
import { mergeEdges } from '../../kernel/boxes.as';
import { VALUE_BYTES } from './layout.as';

function twoPositions(positions: usize, pins: usize): v128 {
  return v128.load64_lane(positions + load<usize>(pins, 4), v128.load64_zero(positions + load<usize>(pins)), 1);
}

export function boxValues(positions: usize, firstNet: usize, firstValue: usize, endValue: usize): void {
  let pin = firstNet;
  for (let value = firstValue; value < endValue; value += VALUE_BYTES) {
    const end = pin + 4 + 4 * load<usize>(pin);
    let least = twoPositions(positions, pin + 4);
    let second = i16x8.splat(i16.MAX_VALUE);
    for (pin += 12; pin < end; pin += 8) {
      const both = twoPositions(positions, pin);
      second = i16x8.min_s(second, i16x8.max_s(least, both));
      least = i16x8.min_s(least, both);
    }
    v128.store(value, inline.always(mergeEdges(least, second)));
  }
}

/** x and y in the low two lanes. */
export function coordinates(position: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_s(position));
}

/** Two passes, since in float32 the sum of squares less the squared sum is all rounding error. */
export function starValues(positions: usize, firstNet: usize, firstValue: usize, endValue: usize): void {
  let net = firstNet;
  for (let value = firstValue; value < endValue; value += VALUE_BYTES) {
    const count = load<usize>(net);
    const end = net + 4 + 4 * count;
    let sum = i32x4.splat(0);
    for (let pin = net + 4; pin < end; pin += 4) sum = i32x4.add(sum, v128.load16x4_s(positions + load<usize>(pin)));
    const mean = f32x4.div(f32x4.convert_i32x4_s(sum), f32x4.splat(f32(count)));
    let squares = f32x4.splat(0);
    for (let pin = net + 4; pin < end; pin += 4) {
      const offset = f32x4.sub(coordinates(positions + load<usize>(pin)), mean);
      squares = f32x4.add(squares, f32x4.mul(offset, offset));
    }
    v128.store(value, v128.shuffle<i64>(mean, squares, 0, 2));
    net = end + 4 * (count & 1);
  }
}
