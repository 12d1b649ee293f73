// Mean-field annealing, after Aykanat, Bultan and Haritaoğlu (1998) and Haritaoğlu (1994). A spin holds a probability
// for each of its states. Spins are updated one at a time, each to the Boltzmann distribution of its mean field, while
// the temperature falls until they converge. docs/domains/mean-field.md lists the departures.

import type { SeriesInfo } from '../../../core/contracts/engine.ts';
import { log, pow } from '../../../core/portable-math.ts';
import { withSteps } from '../../../core/steps.ts';
import { geometric, TEMPERATURE_SERIES } from '../cooling.ts';
import type { SpinFamily } from './spins.ts';
import type { SpinSystem } from './system.ts';

export const THESIS =
  'Haritaoğlu, Mapping and FPGA Global Routing Using Mean Field Annealing, Bilkent University, 1994';

export interface Schedule {
  /** The ratio of the mean penalty field to the mean cost field, while the spins are still nearly uniform. */
  readonly balance: number;
  /** The balance grows as the temperature falls, by this power. */
  readonly stiffening: number;
  /** The first temperature, as a multiple of the critical one. */
  readonly heat: number;
  /** The temperature falls by `slowFactor` until it has fallen `slowRange` times, and then by `fastFactor`. */
  readonly slowFactor: number;
  readonly slowRange: number;
  readonly fastFactor: number;
  /** A temperature ends when a sweep changes the energy per update by at most this share of the temperature. */
  readonly tolerance: number;
  readonly maxSweeps: number;
  /** Cooling ends once this share of the spins has converged. */
  readonly enough: number;
}

export const MEAN_FIELD_SERIES: readonly SeriesInfo[] = [
  TEMPERATURE_SERIES,
  { id: 'converged', title: 'Converged spins', scale: 'percent' },
];

/** The critical temperature is sought by bisection, between these multiples of the mean field. */
const PROBE_RANGE = { hot: 4, cold: 0.001 };
const PROBES = 6;
const PROBE_SWEEPS = 3;
/** The spins count as past the critical temperature once their `contrast` reaches this. */
const CRITICAL_CONTRAST = 0.25;
/** Cooling ends at this share of the first temperature in any case. */
const COLDEST = 0.01;
/** A polish starts at this share of the first temperature. */
const POLISH_HEAT = 0.15;
const MAX_BIAS = 0.9;
/** The part of a time limit that one cooling may take. */
const TIME_SHARE = 0.85;
/** Slow cooling's share of the progress. */
const SLOW_SHARE = 0.75;
/**
 * Spins change most just after the temperature falls, and while they converge. So a frame is shown after these sweeps
 * of a temperature, and whenever another `FRAME_SHARE` of the spins has converged.
 */
const FRAME_SWEEPS = [2, 5, 15];
const FRAME_SHARE = 0.02;

/** The variance of the probabilities over their squared mean: 0 for uniform spins, and 1 for converged Ising spins. */
function contrast(families: readonly SpinFamily[]): number {
  let sum = 0;
  let count = 0;
  for (const { spins } of families) {
    const { start, values } = spins;
    for (let spin = 0; spin < spins.count; spin++) {
      const states = spins.statesOf(spin);
      if (states === 1) continue;
      for (let at = start[spin]; at < start[spin + 1]; at++) sum += states * values[at] * values[at];
      count++;
    }
  }
  return count > 0 ? sum / count - 1 : 1;
}

/** Finds a system's balances and temperatures, and cools it. */
export class MeanFieldAnnealer {
  phase = 'Finding the critical temperature';
  /** The progress of the present cooling, from 0 to 1. */
  progress = 0;
  private convergedShare = 0;
  private firstTemperatures = new Float64Array();
  private firstBalances = new Float64Array();

  constructor(
    readonly system: SpinSystem,
    private readonly schedule: Schedule,
    private readonly timeUsed?: () => number,
  ) {}

  /** The values of `MEAN_FIELD_SERIES`. */
  get series(): Record<string, number> {
    return { temperature: this.system.temperatures[0], converged: this.convergedShare };
  }

  /** Sets the balances from the fields of nearly uniform spins, and finds the critical temperature by short trials. */
  *calibrate(): Generator<void, void, void> {
    const { system, schedule } = this;
    const { families, balances, temperatures } = system;
    const refresh = (): Generator<void, void, void> => system.forEachSpin((family, spin) => system.melt(family, spin));
    yield* refresh();
    const means = yield* system.meanFields();
    // Spins without any cost must still be spread by their penalty.
    const fields = means.map(({ cost }) => (cost > 0 ? cost : 1));
    balances.set(means.map(({ penalty }, kind) => (penalty > 0 ? (schedule.balance * fields[kind]) / penalty : 0)));
    let { hot, cold } = PROBE_RANGE;
    for (let probe = 0; probe < PROBES; probe++) {
      const middle = Math.sqrt(hot * cold);
      temperatures.set(fields.map((field) => middle * field));
      if (probe > 0) yield* refresh();
      for (let sweep = 0; sweep < PROBE_SWEEPS; sweep++) yield* system.sweep();
      if (contrast(families) >= CRITICAL_CONTRAST) cold = middle;
      else hot = middle;
    }
    this.firstBalances = balances.slice();
    this.firstTemperatures = Float64Array.from(fields, (field) => schedule.heat * cold * field);
  }

  /** Prepares a spin for `cool`. It is biased towards its `state` in a start, the more so the lower `shake` is. */
  release(family: SpinFamily, spin: number, state = -1, shake = 1): void {
    this.system.melt(family, spin, Math.max(state, 0), state < 0 ? 0 : MAX_BIAS * (1 - shake));
  }

  /**
   * Cools the free spins until enough have converged. `balanceFactor` scales the balances. It yields true when a frame
   * is worth showing, which includes the end, and false when it only lets other tasks run.
   */
  *cool(shake = 1, balanceFactor = 1): Generator<boolean, void, void> {
    const { system, schedule } = this;
    const free = system.freeCount();
    this.progress = 0;
    this.convergedShare = free > 0 ? 0 : 1;
    const spinCount = system.families.reduce((sum, { spins }) => sum + spins.count, 0);
    let lastFrame = { share: 0, updates: system.updates };
    let warmth = geometric(POLISH_HEAT, 1, shake);
    while (warmth >= COLDEST && this.convergedShare < schedule.enough) {
      const isSlow = warmth * schedule.slowRange >= 1;
      this.phase = isSlow ? 'Slow cooling' : 'Fast cooling';
      system.temperatures.set(this.firstTemperatures.map((first) => first * warmth));
      system.balances.set(
        this.firstBalances.map((first) => (first * balanceFactor) / pow(warmth, schedule.stiffening)),
      );
      for (let sweeps = 1, isDone = false; !isDone; sweeps++) {
        const fall = yield* withSteps(system.sweep(), () => false);
        const reached = warmth * pow(schedule.slowFactor, sweeps / schedule.maxSweeps);
        const slowShare = Math.min(-log(reached) / log(schedule.slowRange), 1);
        this.convergedShare = 1 - system.freeCount() / free;
        this.progress = SLOW_SHARE * slowShare + (1 - SLOW_SHARE) * Math.min(this.convergedShare / schedule.enough, 1);
        isDone = Math.abs(fall) <= schedule.tolerance || sweeps >= schedule.maxSweeps || this.isLate();
        const hasChanged =
          isDone || FRAME_SWEEPS.includes(sweeps) || this.convergedShare >= lastFrame.share + FRAME_SHARE;
        // A frame costs about as much as a sweep of all spins, however few of them are still free.
        const isFrame = hasChanged && system.updates >= lastFrame.updates + spinCount;
        if (isFrame) lastFrame = { share: this.convergedShare, updates: system.updates };
        yield isFrame;
      }
      warmth *= isSlow && !this.isLate() ? schedule.slowFactor : schedule.fastFactor;
    }
    yield true;
  }

  private isLate(): boolean {
    return this.timeUsed !== undefined && this.timeUsed() > TIME_SHARE * this.progress;
  }
}
