// The driver of Dartu, Menezes and Pileggi, "Performance computation for precharacterized CMOS gates with RC loads" (1996):
// a ramp behind a resistor, fitted to the library's slew between the lower threshold and half of the swing. On a π load it
// gives an effective capacitance, and a slew with the slow tail that sign-off timers pass on.
//
// The paper solves for these at each arc. But with times measured in the driver's time constant they depend on only three
// ratios, so they are tabulated here, each point when it is first needed.
import { type SlewThresholds, swingOf } from '../../core/gates/library.ts';
import { oncePer } from '../../core/memo.ts';
import { exp, log } from '../../core/portable-math.ts';

const TOLERANCE = 1e-6;
const MAX_ITERATIONS = 50;
/** After so many time constants, nothing is left of a decay. */
const SETTLED = 20;
// The table's steps: in how sharp the library's slew is, in the far share of the load, and in the wire's time constant.
const SHARPNESS_STEPS = 64;
const SHARE_STEPS = 8;
const WIRE_STEPS = 32;
const SHARE_STRIDE = 2 * (WIRE_STEPS + 1);
const SHARPNESS_STRIDE = SHARE_STRIDE * (SHARE_STEPS + 3);
/**
 * With more than this share of the load behind the wire, OpenSTA fits the ramp to the whole load and reads the delay off the
 * waveform. That case has a plane of its own in the table, after those of the shares.
 */
export const ALL_FAR = 0.999;
/** The ends of each axis are singular, so its points stay this far from them. */
const NEARLY = 1 - 1e-5;
/** The charges of the two loads are compared over the library's ramp, but over at most this many of the driver's own. */
const LONGEST_WINDOW = 1.4;

/** Finds where an increasing function reaches a value, between 0 and `most`, by the Illinois form of false position. */
function solve(rising: (x: number) => number, value: number, most: number): number {
  let [low, high] = [TOLERANCE * most, most];
  let [below, above] = [rising(low) - value, rising(high) - value];
  if (below >= 0 || above <= 0) return below >= 0 ? low : high;
  let x = high;
  for (let turn = 0, side = 0, step = most; turn < MAX_ITERATIONS && Math.abs(step) > TOLERANCE * most; turn++) {
    step = (low * above - high * below) / (above - below) - x;
    x += step;
    const miss = rising(x) - value;
    if (miss < 0) [low, below, above] = [x, miss, side < 0 ? above / 2 : above];
    else [high, above, below] = [x, miss, side > 0 ? below / 2 : below];
    side = Math.sign(miss);
  }
  return x;
}

/** A network's response: two time constants, whose weights add up to 1. */
interface Poles {
  readonly slow: number;
  readonly fast: number;
  readonly slowWeight: number;
}

function settled(constants: number): number {
  return constants > SETTLED ? 1 : 1 - exp(-constants);
}

/** How far the output lags behind an endless ramp of slope 1. */
function lag({ slow, fast, slowWeight }: Poles, time: number): number {
  return time > 0 ? slowWeight * slow * settled(time / slow) + (1 - slowWeight) * fast * settled(time / fast) : time;
}

/** When the response to a ramp of this length crosses a share of the swing. */
function crossing(poles: Poles, ramp: number, share: number): number {
  const level = (time: number): number => 1 - (lag(poles, time) - lag(poles, time - ramp)) / ramp;
  return solve(level, share, ramp + 5 * poles.slow);
}

/** The charge that a load of one time constant has taken by some time on the ramp. */
function charge(constant: number, time: number): number {
  return constant * (time - constant * settled(time / constant));
}

/** The poles of a unit resistor that drives a π load of unit total capacitance. */
function polesOf(farShare: number, wireTime: number): Poles {
  const half = (1 + wireTime) / 2;
  const slow = half + Math.sqrt(half * half - wireTime * (1 - farShare));
  const fast = (wireTime * (1 - farShare)) / slow;
  return { slow, fast, slowWeight: (slow - wireTime) / (slow - fast) };
}

/** The lumped load that takes as much charge as the network, over so many of its own time constants. */
function effectiveShare({ slow, fast, slowWeight }: Poles, window: number): number {
  const taken = (time: number): number => slowWeight * charge(slow, time) + (1 - slowWeight) * charge(fast, time);
  const lumped = charge(1, window);
  return solve((share) => (lumped * share * share) / taken(share * window), 1, 1);
}

const LUMPED: Poles = { slow: 1, fast: 0, slowWeight: 1 };

/** The shapes of signals on resistive wires, as a library's slew thresholds measure them. */
export class Waveform {
  /** The slew of a step that has passed an RC stage, in time constants. */
  readonly stepSlew: number;
  /** The time of the whole swing, in slews. */
  readonly swing: number;
  /** The smallest slew, in time constants, that a ramp can be fitted to. */
  readonly sharpest: number;
  /** Pairs of the effective share of the load and the factor on the library's slew. */
  private table?: Float32Array;
  private readonly ramps: number[] = [];

  constructor(private readonly thresholds: SlewThresholds) {
    const { low, high, derating } = thresholds;
    this.stepSlew = log((1 - low) / (1 - high)) / derating;
    this.swing = swingOf(thresholds);
    this.sharpest = log(2 * (1 - low)) / (0.5 - low) / this.swing;
  }

  /**
   * Puts the effective share of the load and the factor on the slew into `found`. `sharpness` is the sharpest slew over the
   * library's, `wireTime` is in the driver's time constants, and the first two are under 1.
   */
  drive(sharpness: number, farShare: number, wireTime: number, found: Float64Array): void {
    this.table ??= new Float32Array(SHARPNESS_STRIDE * (SHARPNESS_STEPS + 1)).fill(Number.NaN);
    const { table } = this;
    const x = sharpness * SHARPNESS_STEPS * NEARLY;
    const y = farShare > ALL_FAR ? SHARE_STEPS + 1 : farShare * SHARE_STEPS;
    const z = (wireTime / (1 + wireTime)) * WIRE_STEPS * NEARLY;
    const corner = (x | 0) * SHARPNESS_STRIDE + (y | 0) * SHARE_STRIDE + 2 * (z | 0);
    const dx = x - (x | 0);
    const dy = y - (y | 0);
    const dz = z - (z | 0);
    let share = 0;
    let factor = 0;
    for (let side = 0; side < 4; side++) {
      const at = corner + (side >> 1) * SHARPNESS_STRIDE + (side & 1) * SHARE_STRIDE;
      if (Number.isNaN(table[at] + table[at + 2])) this.fill(table, at);
      const weight = (side >> 1 ? dx : 1 - dx) * (side & 1 ? dy : 1 - dy);
      share += weight * (table[at] + dz * (table[at + 2] - table[at]));
      factor += weight * (table[at + 1] + dz * (table[at + 3] - table[at + 1]));
    }
    found[0] = share;
    found[1] = factor;
  }

  private fill(table: Float32Array, first: number): void {
    const { low, high, derating } = this.thresholds;
    const inside = (step: number, steps: number): number => Math.min(Math.max(step / steps, 1 - NEARLY), NEARLY);
    for (const at of [first, first + 2].filter((each) => Number.isNaN(table[each]))) {
      const step = Math.floor(at / SHARPNESS_STRIDE);
      const slew = this.sharpest / Math.max(step / SHARPNESS_STEPS, 1e-3);
      const wire = inside((at % SHARE_STRIDE) / 2, WIRE_STEPS);
      const plane = Math.floor((at % SHARPNESS_STRIDE) / SHARE_STRIDE);
      const poles = polesOf(inside(plane, SHARE_STEPS), wire / (1 - wire));
      this.ramps[step] ??= this.rampFor(slew);
      // The slew and the ramp are in time constants of the effective load, and so grow with its share.
      const ramp = this.ramps[step];
      const isAllFar = plane > SHARE_STEPS;
      const share = isAllFar ? 1 : effectiveShare(poles, Math.min(slew * this.swing, LONGEST_WINDOW * ramp));
      const [from, to] = [low, high].map((level) => crossing(poles, share * ramp, level));
      table[at] = isAllFar ? 1 + crossing(poles, ramp, 0.5) - crossing(LUMPED, ramp, 0.5) : share;
      table[at + 1] = (to - from) / derating / (share * slew);
    }
  }

  private rampFor(slew: number): number {
    const { swing } = this;
    const { low } = this.thresholds;
    const fitted = (ramp: number): number => (crossing(LUMPED, ramp, 0.5) - crossing(LUMPED, ramp, low)) / (0.5 - low);
    return Math.max(solve(fitted, slew * swing, slew * swing), 1e-2);
  }
}

/** The table is slow to fill, so all timers of one library share it. */
export const waveformOf = oncePer((thresholds: SlewThresholds) => new Waveform(thresholds));
