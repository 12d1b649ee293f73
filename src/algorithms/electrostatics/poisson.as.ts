// Solves Poisson's equation with Lee's fast cosine transform (1984), four lines of bins at a time.
// A strip is an array of vectors, with one lane for each of its lines. `scratch` takes three strips.
import * as layout from './layout.as';

export function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function secantOf(index: usize): v128 {
  return v128.load32_splat(load<usize>(layout.SECANTS) + 4 * index);
}

/** The forward transform of four values, in registers. Most of the recursion's calls would be for these. */
function analyseFour(strip: usize): void {
  const first = v128.load(strip);
  const second = v128.load(strip, 16);
  const third = v128.load(strip, 32);
  const fourth = v128.load(strip, 48);
  const outer = f32x4.add(first, fourth);
  const inner = f32x4.add(second, third);
  const outerOdd = f32x4.mul(f32x4.sub(first, fourth), secantOf(2));
  const innerOdd = f32x4.mul(f32x4.sub(second, third), secantOf(3));
  const highest = f32x4.mul(f32x4.sub(outerOdd, innerOdd), secantOf(1));
  v128.store(strip, f32x4.add(outer, inner));
  v128.store(strip, f32x4.add(f32x4.add(outerOdd, innerOdd), highest), 16);
  v128.store(strip, f32x4.mul(f32x4.sub(outer, inner), secantOf(1)), 32);
  v128.store(strip, highest, 48);
}

/** The forward transform, from values at bin centres to the amplitudes of cosines. `bytes` is the strip's length. */
function analyse(strip: usize, spare: usize, bytes: usize): void {
  if (bytes === 64) {
    analyseFour(strip);
    return;
  }
  const half = bytes >> 1;
  const secants = load<usize>(layout.SECANTS) + (half >> 2);
  for (let at: usize = 0; at < half; at += 16) {
    const near = v128.load(strip + at);
    const far = v128.load(strip + bytes - 16 - at);
    v128.store(spare + at, f32x4.add(near, far));
    v128.store(spare + half + at, f32x4.mul(f32x4.sub(near, far), v128.load32_splat(secants + (at >> 2))));
  }
  if (half === 64) {
    inline.always(analyseFour(spare));
    inline.always(analyseFour(spare + half));
  } else {
    analyse(spare, strip, half);
    analyse(spare + half, strip + half, half);
  }
  let above = f32x4.splat(0);
  for (let at = half; at > 0; ) {
    at -= 16;
    const odd = v128.load(spare + half + at);
    v128.store(strip + 2 * at, v128.load(spare + at));
    v128.store(strip + 2 * at, f32x4.add(odd, above), 16);
    above = odd;
  }
}

function synthesizeFour(strip: usize): void {
  const constant = v128.load(strip);
  const lowest = v128.load(strip, 16);
  const even = f32x4.mul(v128.load(strip, 32), secantOf(1));
  const odd = f32x4.mul(f32x4.add(lowest, v128.load(strip, 48)), secantOf(1));
  const outer = f32x4.add(constant, even);
  const inner = f32x4.sub(constant, even);
  const outerOdd = f32x4.mul(f32x4.add(lowest, odd), secantOf(2));
  const innerOdd = f32x4.mul(f32x4.sub(lowest, odd), secantOf(3));
  v128.store(strip, f32x4.add(outer, outerOdd));
  v128.store(strip, f32x4.add(inner, innerOdd), 16);
  v128.store(strip, f32x4.sub(inner, innerOdd), 32);
  v128.store(strip, f32x4.sub(outer, outerOdd), 48);
}

/** The inverse transform, which sums cosines of the given amplitudes at the bin centres. */
function synthesize(strip: usize, spare: usize, bytes: usize): void {
  if (bytes === 64) {
    synthesizeFour(strip);
    return;
  }
  const half = bytes >> 1;
  let below = f32x4.splat(0);
  for (let at: usize = 0; at < half; at += 16) {
    const odd = v128.load(strip + 2 * at, 16);
    v128.store(spare + at, v128.load(strip + 2 * at));
    v128.store(spare + half + at, f32x4.add(odd, below));
    below = odd;
  }
  if (half === 64) {
    inline.always(synthesizeFour(spare));
    inline.always(synthesizeFour(spare + half));
  } else {
    synthesize(spare, strip, half);
    synthesize(spare + half, strip + half, half);
  }
  const secants = load<usize>(layout.SECANTS) + (half >> 2);
  for (let at: usize = 0; at < half; at += 16) {
    const even = v128.load(spare + at);
    const odd = f32x4.mul(v128.load(spare + half + at), v128.load32_splat(secants + (at >> 2)));
    v128.store(strip + at, f32x4.add(even, odd));
    v128.store(strip + bytes - 16 - at, f32x4.sub(even, odd));
  }
}

/** A sum of sines equals a sum of cosines with the frequencies reversed, and every other result negated. */
function synthesizeSines(strip: usize, spare: usize, bytes: usize): void {
  v128.store(strip, f32x4.splat(0));
  for (let at: usize = 16; at < bytes >> 1; at += 16) {
    const near = v128.load(strip + at);
    v128.store(strip + at, v128.load(strip + bytes - at));
    v128.store(strip + bytes - at, near);
  }
  synthesize(strip, spare, bytes);
  for (let at: usize = 16; at < bytes; at += 32) v128.store(strip + at, f32x4.neg(v128.load(strip + at)));
}

/** Transposes a square of 4 by 4 floats, from and to rows that are the given bytes apart. */
function transpose(from: usize, fromStride: usize, to: usize, toStride: usize): void {
  const one = v128.load(from);
  const two = v128.load(from + fromStride);
  const three = v128.load(from + 2 * fromStride);
  const four = v128.load(from + 3 * fromStride);
  const lowNear = f32x4.shuffle(one, two, 0, 4, 1, 5);
  const lowFar = f32x4.shuffle(three, four, 0, 4, 1, 5);
  const highNear = f32x4.shuffle(one, two, 2, 6, 3, 7);
  const highFar = f32x4.shuffle(three, four, 2, 6, 3, 7);
  v128.store(to, f32x4.shuffle(lowNear, lowFar, 0, 1, 4, 5));
  v128.store(to + toStride, f32x4.shuffle(lowNear, lowFar, 2, 3, 6, 7));
  v128.store(to + 2 * toStride, f32x4.shuffle(highNear, highFar, 0, 1, 4, 5));
  v128.store(to + 3 * toStride, f32x4.shuffle(highNear, highFar, 2, 3, 6, 7));
}

function readRows(rows: usize, strip: usize): void {
  for (let at: usize = 0; at < 4 * load<usize>(layout.COLUMNS); at += 16)
    inline.always(transpose(rows + at, load<usize>(layout.STRIDE), strip + 4 * at, 16));
}

function writeRows(strip: usize, rows: usize): void {
  for (let at: usize = 0; at < 4 * load<usize>(layout.COLUMNS); at += 16)
    inline.always(transpose(strip + 4 * at, 16, rows + at, load<usize>(layout.STRIDE)));
}

/** Adds up the maps into FIELD_X, and returns by how much the blocks overfill these bins. */
function sumMaps(from: usize, to: usize): f64 {
  const mapBytes = load<usize>(layout.MAP_BYTES);
  const maps = load<usize>(layout.MAPS);
  const fillers = maps + load<usize>(layout.BLOCK_MAPS) * mapBytes;
  const end = maps + load<usize>(layout.ALL_MAPS) * mapBytes;
  const target = v128.load32_splat(layout.TARGET_DENSITY);
  let excess = f32x4.splat(0);
  for (let at = from; at < to; at += 16) {
    let density = v128.load(load<usize>(layout.FIXED_MAP) + at);
    for (let map = maps; map < fillers; map += mapBytes) density = f32x4.add(density, v128.load(map + at));
    excess = f32x4.add(excess, f32x4.pmax(f32x4.sub(density, target), f32x4.splat(0)));
    for (let map = fillers; map < end; map += mapBytes) density = f32x4.add(density, v128.load(map + at));
    v128.store(load<usize>(layout.FIELD_X) + at, density);
  }
  return <f64>sumOfLanes(excess);
}

/** Transforms rows of the density, as the first of three passes. Returns their overflow, in bins. */
export function analyseRows(firstRow: usize, endRow: usize, scratch: usize): f64 {
  const stride = load<usize>(layout.STRIDE);
  const bytes = load<usize>(layout.COLUMNS) * 16;
  let overflow: f64 = 0;
  for (let at = firstRow * stride; at < endRow * stride; at += 4 * stride) {
    overflow += sumMaps(at, at + 4 * stride);
    readRows(load<usize>(layout.FIELD_X) + at, scratch);
    analyse(scratch, scratch + bytes, bytes);
    writeRows(scratch, load<usize>(layout.FIELD_X) + at);
  }
  return overflow;
}

/** Turns the density's amplitudes into the field's, and sums those along the columns. */
export function solveColumns(firstColumn: usize, endColumn: usize, scratch: usize): void {
  const stride = load<usize>(layout.STRIDE);
  const columns = <f32>load<i32>(layout.COLUMNS);
  const rows = load<usize>(layout.ROWS);
  const bytes = rows * 16;
  const across = scratch;
  const up = scratch + bytes;
  const spare = up + bytes;
  const upStep = Mathf.PI / (<f32>rows * load<f32>(layout.BIN_HEIGHT));
  for (let column = firstColumn; column < endColumn; column += 4) {
    const fieldX = load<usize>(layout.FIELD_X) + 4 * column;
    const fieldY = load<usize>(layout.FIELD_Y) + 4 * column;
    for (let row: usize = 0; row < rows; row++) v128.store(across + 16 * row, v128.load(fieldX + row * stride));
    analyse(across, spare, bytes);
    const waveX = f32x4.mul(f32x4.add(f32x4.splat(<f32>column), f32x4(0, 1, 2, 3)), f32x4.splat(Mathf.PI / columns));
    // A constant has half the amplitude that the transform gives it.
    const scale = f32x4.mul(
      f32x4.splat(4 / (columns * <f32>rows)),
      column === 0 ? f32x4(0.5, 1, 1, 1) : f32x4.splat(1),
    );
    for (let row: usize = 0; row < rows; row++) {
      const waveY = f32x4.splat(<f32>row * upStep);
      const square = f32x4.pmax(f32x4.add(f32x4.mul(waveX, waveX), f32x4.mul(waveY, waveY)), f32x4.splat(1e-20));
      const potential = f32x4.div(f32x4.mul(v128.load(across + 16 * row), scale), square);
      v128.store(across + 16 * row, f32x4.mul(potential, waveX));
      v128.store(up + 16 * row, f32x4.mul(potential, waveY));
    }
    v128.store(across, f32x4.mul(v128.load(across), f32x4.splat(0.5)));
    synthesize(across, spare, bytes);
    synthesizeSines(up, spare, bytes);
    for (let row: usize = 0; row < rows; row++) {
      v128.store(fieldX + row * stride, v128.load(across + 16 * row));
      v128.store(fieldY + row * stride, v128.load(up + 16 * row));
    }
  }
}

export function synthesizeRows(firstRow: usize, endRow: usize, scratch: usize): void {
  const stride = load<usize>(layout.STRIDE);
  const bytes = load<usize>(layout.COLUMNS) * 16;
  for (let at = firstRow * stride; at < endRow * stride; at += 4 * stride) {
    readRows(load<usize>(layout.FIELD_X) + at, scratch);
    synthesizeSines(scratch, scratch + bytes, bytes);
    writeRows(scratch, load<usize>(layout.FIELD_X) + at);
    readRows(load<usize>(layout.FIELD_Y) + at, scratch);
    synthesize(scratch, scratch + bytes, bytes);
    writeRows(scratch, load<usize>(layout.FIELD_Y) + at);
  }
}
