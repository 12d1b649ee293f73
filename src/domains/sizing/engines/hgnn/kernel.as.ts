// The forward pass of `network.ts`. An embedding is a row of two vectors, and arguments are addresses.
import { LEAK, SCORE_LIMIT, WIDTH } from './layout.as';

const ROW: usize = 4 * <usize>WIDTH;
const MATRIX: usize = ROW * <usize>WIDTH;

/** Adds the first or the last four entries of a row times a square matrix to `sum`. */
function addProduct(sum: v128, row: usize, half: usize): v128 {
  let result = sum;
  for (let at: usize = 0; at < 2; at++) {
    const values = v128.load(row + 16 * at);
    const lines = half + 4 * ROW * at;
    const first = f32x4.mul(v128.shuffle<f32>(values, values, 0, 0, 0, 0), v128.load(lines));
    const second = f32x4.mul(v128.shuffle<f32>(values, values, 1, 1, 1, 1), v128.load(lines + ROW));
    const third = f32x4.mul(v128.shuffle<f32>(values, values, 2, 2, 2, 2), v128.load(lines + 2 * ROW));
    const fourth = f32x4.mul(v128.shuffle<f32>(values, values, 3, 3, 3, 3), v128.load(lines + 3 * ROW));
    result = f32x4.add(result, f32x4.add(f32x4.add(first, second), f32x4.add(third, fourth)));
  }
  return result;
}

/** Computes four outputs of a dense layer whose input is two rows side by side. */
function denseHalf(one: usize, other: usize, weight: usize, bias: usize): v128 {
  return inline.always(addProduct(inline.always(addProduct(v128.load(bias), one, weight)), other, weight + MATRIX));
}

function leaky(values: v128): v128 {
  return f32x4.pmax(values, f32x4.mul(values, f32x4.splat(<f32>LEAK)));
}

function addTo(at: usize, values: v128): void {
  v128.store(at, f32x4.add(v128.load(at), values));
}

/** A dense layer on rows of any width. */
export function embed(out: usize, rows: usize, count: usize, width: usize, weight: usize, bias: usize): void {
  for (let row: usize = 0; row < count; row++) {
    let low = v128.load(bias);
    let high = v128.load(bias + 16);
    for (let column: usize = 0; column < width; column++) {
      const value = v128.load32_splat(rows + 4 * (row * width + column));
      low = f32x4.add(low, f32x4.mul(value, v128.load(weight + column * ROW)));
      high = f32x4.add(high, f32x4.mul(value, v128.load(weight + column * ROW + 16)));
    }
    v128.store(out + row * ROW, low);
    v128.store(out + row * ROW + 16, high);
  }
}

const update = memory.data(32, 16);

/** Updates edges of one type, and adds what they carry to their targets' `sums`, and their attention to `totals`. */
export function sendAlong(
  edges: usize,
  from: usize,
  to: usize,
  count: usize,
  nodes: usize,
  sums: usize,
  totals: usize,
  edgeWeight: usize,
  edgeBias: usize,
  keyWeight: usize,
  keyBias: usize,
  scoreWeight: usize,
): void {
  for (let index: usize = 0; index < count; index++) {
    const edge = edges + index * ROW;
    const source = nodes + <usize>load<i32>(from + 4 * index) * ROW;
    const place = <usize>load<i32>(to + 4 * index);
    const target = nodes + place * ROW;
    for (let half: usize = 0; half < ROW; half += 16) {
      const ends = inline.always(denseHalf(source, target, edgeWeight + half, edgeBias + half));
      const sum = inline.always(addProduct(ends, edge, edgeWeight + 2 * MATRIX + half));
      v128.store(update + half, f32x4.pmax(sum, f32x4.splat(0)));
    }
    let terms = f32x4.splat(0);
    for (let half: usize = 0; half < ROW; half += 16) {
      const ends = inline.always(denseHalf(source, target, keyWeight + half, keyBias + half));
      const key = leaky(inline.always(addProduct(ends, update, keyWeight + 2 * MATRIX + half)));
      terms = f32x4.add(terms, f32x4.mul(key, v128.load(scoreWeight + half)));
    }
    const pairs = f32x4.add(terms, v128.shuffle<f32>(terms, terms, 2, 3, 0, 1));
    const score = f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
    const share = Mathf.exp(min<f32>(max<f32>(score, -(<f32>SCORE_LIMIT)), <f32>SCORE_LIMIT));
    store<f32>(totals + 4 * place, load<f32>(totals + 4 * place) + share);
    for (let half: usize = 0; half < ROW; half += 16) {
      const message = f32x4.add(v128.load(source + half), v128.load(update + half));
      addTo(sums + place * ROW + half, f32x4.mul(message, f32x4.splat(share)));
      addTo(edge + half, v128.load(update + half));
    }
  }
}

/** Updates each node from the attention-weighted mean of its messages. */
export function receive(nodes: usize, count: usize, sums: usize, totals: usize, weight: usize, bias: usize): void {
  for (let place: usize = 0; place < count; place++) {
    const node = nodes + place * ROW;
    const mean = sums + place * ROW;
    const total = f32x4.splat(load<f32>(totals + 4 * place) + 1e-12);
    v128.store(mean, f32x4.div(v128.load(mean), total));
    v128.store(mean + 16, f32x4.div(v128.load(mean + 16), total));
    const low = leaky(inline.always(denseHalf(node, mean, weight, bias)));
    const high = leaky(inline.always(denseHalf(node, mean, weight + 16, bias + 16)));
    addTo(node, low);
    addTo(node + 16, high);
  }
}

/** The first address that the kernel leaves free. */
export function freeFrom(): usize {
  return __heap_base;
}
