// The moves of the relaxation. Each writes a trial place for a block.
import {
  AREA,
  HEIGHT,
  MAX_WIDTH,
  MAX_X,
  MAX_Y,
  MIN_WIDTH,
  MIN_X,
  MIN_Y,
  ONLY_TIER,
  ORIENTATION,
  TIER,
  TIERS,
  TURNS,
  WIDTH,
  X,
  Y,
} from './layout.as';

let state: u64 = 0;

export function seed(value: u32): void {
  state = (u64(value) + 1) * 0x9e3779b97f4a7c15;
}

export function bits(): u32 {
  state = state * 0x5851f42d4c957f2d + 0x14057b7ef767814f;
  return u32(((state ^ (state >> 32)) * 0xd6e8feb86659fd93) >> 32);
}

export function below(bound: u32): u32 {
  return u32((u64(bits()) * u64(bound)) >> 32);
}

/** Uniform in [-1, 1). */
function signed(): f32 {
  return f32(i32(bits())) / 2147483648;
}

export function copyPlace(target: usize, source: usize): void {
  v128.store(target, v128.load(source, X), X);
  store<u64>(target, load<u64>(source, ORIENTATION), ORIENTATION);
}

/** Pushes a place into its block's bounds. */
export function confine(block: usize, place: usize): void {
  const lastX = load<f32>(block, MAX_X) - load<f32>(place, WIDTH);
  const lastY = load<f32>(block, MAX_Y) - load<f32>(place, HEIGHT);
  store<f32>(place, max(min(load<f32>(place, X), lastX), load<f32>(block, MIN_X)), X);
  store<f32>(place, max(min(load<f32>(place, Y), lastY), load<f32>(block, MIN_Y)), Y);
  if (load<i32>(block, ONLY_TIER) >= 0) store<i32>(place, load<i32>(block, ONLY_TIER), TIER);
}

/** The length by which a place is too large for its block's bounds. */
export function misfitOf(block: usize, place: usize): f32 {
  const across = load<f32>(place, WIDTH) - load<f32>(block, MAX_X) + load<f32>(block, MIN_X);
  const up = load<f32>(place, HEIGHT) - load<f32>(block, MAX_Y) + load<f32>(block, MIN_Y);
  return max<f32>(max(across, up), 0);
}

/** Shifts a place along one axis or both, by up to `range` or a random fraction of it. */
export function displace(place: usize, range: f32): void {
  const choice = bits();
  const reach = range / f32(1 << ((choice >> 4) % 6));
  if ((choice & 3) !== 1) store<f32>(place, load<f32>(place, X) + reach * signed(), X);
  if ((choice & 3) !== 2) store<f32>(place, load<f32>(place, Y) + reach * signed(), Y);
}

export function jump(place: usize, range: f32): void {
  store<f32>(place, load<f32>(place, X) + range * signed(), X);
  store<f32>(place, load<f32>(place, Y) + range * signed(), Y);
  store<i32>(place, below(load<u32>(TIERS)), TIER);
}

/**
 * Resizes a place. On each axis it is aligned, at random, with the low edge, the middle or the high edge of `frame`.
 */
function fitInto(place: usize, frame: usize, width: f32, height: f32): void {
  const choice = bits();
  const x = load<f32>(frame, X) + (load<f32>(frame, WIDTH) - width) * 0.5 * f32((choice & 0xffff) % 3);
  const y = load<f32>(frame, Y) + (load<f32>(frame, HEIGHT) - height) * 0.5 * f32((choice >> 16) % 3);
  v128.store(place, f32x4(x, y, width, height), X);
}

/** The allowed width that is nearest to `width`. Both are measured after the turn. */
function allowedWidth(block: usize, orientation: i32, width: f32): f32 {
  const area = load<f32>(block, AREA);
  const turned = (orientation & 1) !== 0;
  const own = max(min(turned ? area / width : width, load<f32>(block, MAX_WIDTH)), load<f32>(block, MIN_WIDTH));
  return turned ? area / own : own;
}

/** Turns, mirrors or reshapes a block where it is. */
export function reshape(block: usize, place: usize): void {
  let orientation = load<i32>(block, ORIENTATION);
  let width = load<f32>(block, WIDTH);
  if (load<f32>(block, MAX_WIDTH) > load<f32>(block, MIN_WIDTH) && below(8) > 0) {
    width = allowedWidth(block, orientation, width * (1 + (0.4 * signed()) / f32(1 << below(5))));
  } else {
    const change = (bits() | u32(load<i32>(block, TURNS) === 1)) & load<u32>(block, TURNS);
    orientation ^= change;
    if (change & 1) width = load<f32>(block, HEIGHT);
  }
  store<i32>(place, orientation, ORIENTATION);
  fitInto(place, block, width, load<f32>(block, AREA) / width);
}

/** Puts a block where `other` is, in the shape that is most like that one's. */
export function replace(block: usize, place: usize, other: usize): void {
  const area = load<f32>(block, AREA);
  const wanted = sqrt((area * load<f32>(other, WIDTH)) / load<f32>(other, HEIGHT));
  let orientation = load<i32>(block, ORIENTATION);
  let width = allowedWidth(block, orientation, wanted);
  const turned = allowedWidth(block, orientation ^ 1, wanted);
  if (load<i32>(block, TURNS) & 1 && abs(turned - wanted) < abs(width - wanted)) {
    orientation ^= 1;
    width = turned;
  }
  store<i32>(place, orientation, ORIENTATION);
  store<i32>(place, load<i32>(other, TIER), TIER);
  fitInto(place, other, width, area / width);
}

/**
 * Swaps two blocks along the axis on which they lie apart, by mirroring them within the span that they cover together.
 */
export function exchange(block: usize, place: usize, other: usize, otherPlace: usize): void {
  const dx = load<f32>(other, X) - load<f32>(block, X) + 0.5 * (load<f32>(other, WIDTH) - load<f32>(block, WIDTH));
  const dy = load<f32>(other, Y) - load<f32>(block, Y) + 0.5 * (load<f32>(other, HEIGHT) - load<f32>(block, HEIGHT));
  const alongX =
    abs(dx) * (load<f32>(block, HEIGHT) + load<f32>(other, HEIGHT)) >
    abs(dy) * (load<f32>(block, WIDTH) + load<f32>(other, WIDTH));
  const axis: usize = alongX ? 0 : 4;
  const low = min(load<f32>(block + axis, X), load<f32>(other + axis, X));
  const high = max(
    load<f32>(block + axis, X) + load<f32>(block + axis, WIDTH),
    load<f32>(other + axis, X) + load<f32>(other + axis, WIDTH),
  );
  store<f32>(place + axis, low + high - load<f32>(block + axis, X) - load<f32>(block + axis, WIDTH), X);
  store<f32>(otherPlace + axis, low + high - load<f32>(other + axis, X) - load<f32>(other + axis, WIDTH), X);
}
