// Mean-field annealing after Aykanat, Bultan and Haritaoğlu (1998) and Haritaoğlu (1994). docs/domains/mean-field.md lists the departures.
import type { SeriesInfo } from '../../../core/contracts/engine.ts';
import { log, pow } from '../../../core/portable-math.ts';
import { withSteps } from '../../../core/steps.ts';
import { geometric } from '../cooling.ts';
import type { SpinFamily } from './spins.ts';
import type { SpinSystem } from './system.ts';

export interface Schedule {
  /** The mean penalty field over the mean cost field, among fresh spins. */
  readonly balance: number;
  /** The balance grows as the temperature falls, by this power. */
  readonly stiffening: number;
  /** The first temperature over the critical one. */
  readonly heat: number;
  /** The temperature falls by `slowFactor` until it is the first over `slowRange`, and then by `fastFactor`. */
  readonly slowFactor: number;
  readonly slowRange: number;
  readonly fastFactor: number;
  /** A temperature is left once a sweep lowers the energy by no more than this many temperatures an update. */
  readonly tolerance: number;
  readonly mostSweeps: number;
  /** Cooling ends once this share of the spins has converged. */
  readonly enough: number;
}

export const MEAN_FIELD_SERIES: readonly SeriesInfo[] = [
  { id: 'temperature', title: 'Temperature', scale: 'log' },
  { id: 'converged', title: 'Converged spins', scale: 'percent' },
];

/** The critical temperature is sought by bisection, between these multiples of the mean field. */
const PROBE_RANGE = { hot: 4, cold: 0.001 };
const PROBES = 6;
const PROBE_SWEEPS = 3;
/** Spins count as condensing from this `contrast`. */
const CRITICAL_CONTRAST = 0.25;
/** Cooling ends at this share of the first temperature in any case. */
const COLDEST = 0.01;
/** A polish starts at this share of the first temperature. */
const POLISH_HEAT = 0.15;
const MOST_LEANING = 0.9;
/** The part of a time limit that one cooling may take. */
const TIME_SHARE = 0.85;
/** The part of the progress that slow cooling makes. */
const SLOW_SHARE = 0.75;
/** Spins change most just after the temperature has, and while they converge. */
const PICTURED_SWEEPS = [2, 5, 15];
const PICTURED_SHARE = 0.02;

/** The variance of the averages over the square of their mean: 0 for even spins, and 1 for converged Ising spins. */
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
  /** Of the present cooling, from 0 to 1. */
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

  /** Sets the balances from the fields of fresh spins, and cools fresh spins quickly to see where they condense. */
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

  /** Makes a spin ready for `cool`: fresh, or leaning to the state that it has in a start, the more the lower `shake`. */
  release(family: SpinFamily, spin: number, state = -1, shake = 1): void {
    this.system.melt(family, spin, Math.max(state, 0), state < 0 ? 0 : MOST_LEANING * (1 - shake));
  }

  /**
   * Cools the free spins until enough have converged. `insistence` scales the balances. It yields true where a picture is
   * worth taking, as it is at the end, and false only to give way.
   */
  *cool(shake = 1, insistence = 1): Generator<boolean, void, void> {
    const { system, schedule } = this;
    const free = system.freeCount();
    this.progress = 0;
    this.convergedShare = free > 0 ? 0 : 1;
    const spinCount = system.families.reduce((sum, { spins }) => sum + spins.count, 0);
    let pictured = { share: 0, updates: system.updates };
    let warmth = geometric(POLISH_HEAT, 1, shake);
    while (warmth >= COLDEST && this.convergedShare < schedule.enough) {
      const isSlow = warmth * schedule.slowRange >= 1;
      this.phase = isSlow ? 'Slow cooling' : 'Fast cooling';
      system.temperatures.set(this.firstTemperatures.map((first) => first * warmth));
      system.balances.set(this.firstBalances.map((first) => (first * insistence) / pow(warmth, schedule.stiffening)));
      for (let sweeps = 1, isDone = false; !isDone; sweeps++) {
        const fall = yield* withSteps(system.sweep(), () => false);
        const reached = warmth * pow(schedule.slowFactor, sweeps / schedule.mostSweeps);
        const slowShare = Math.min(-log(reached) / log(schedule.slowRange), 1);
        this.convergedShare = 1 - system.freeCount() / free;
        this.progress = SLOW_SHARE * slowShare + (1 - SLOW_SHARE) * Math.min(this.convergedShare / schedule.enough, 1);
        isDone = Math.abs(fall) <= schedule.tolerance || sweeps >= schedule.mostSweeps || this.isLate();
        const hasChanged =
          isDone || PICTURED_SWEEPS.includes(sweeps) || this.convergedShare >= pictured.share + PICTURED_SHARE;
        // A picture costs about as much as a sweep of all spins, however few are still free.
        const isPictured = hasChanged && system.updates >= pictured.updates + spinCount;
        if (isPictured) pictured = { share: this.convergedShare, updates: system.updates };
        yield isPictured;
      }
      warmth *= isSlow && !this.isLate() ? schedule.slowFactor : schedule.fastFactor;
    }
    yield true;
  }

  private isLate(): boolean {
    return this.timeUsed !== undefined && this.timeUsed() > TIME_SHARE * this.progress;
  }
}
