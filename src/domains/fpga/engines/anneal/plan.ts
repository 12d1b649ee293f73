// How much work `anneal` spends on each phase, by the effort and the size of the design.

import type { Search } from '../../../../algorithms/multilevel/placer.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { pow } from '../../../../core/portable-math.ts';

export interface Plan {
  readonly search: Search;
  readonly sweeps: number;
  /** Timing weights, range limits and the regions of threads are renewed between rounds. */
  readonly sweepsPerRound: number;
  /** The first temperature, as a multiple of the layout's wire per block. Longer runs can afford to melt more. */
  readonly heat: number;
  /** The layout's share of the progress bar. */
  readonly layoutShare: number;
}

const PLANS: Readonly<Record<Effort, Plan>> = {
  fast: {
    search: { iterations: 24, candidates: 4, sparePins: 0, showsSpreading: false },
    sweeps: 80,
    sweepsPerRound: 12,
    heat: 0.1,
    layoutShare: 0.5,
  },
  default: {
    search: { iterations: 48, candidates: 8, sparePins: 20_000, showsSpreading: true },
    sweeps: 700,
    sweepsPerRound: 14,
    heat: 0.12,
    layoutShare: 0.5,
  },
  best: {
    search: { iterations: 120, candidates: 48, sparePins: 400_000, showsSpreading: true },
    sweeps: 85_000,
    sweepsPerRound: 48,
    heat: 0.55,
    layoutShare: 0.1,
  },
};

/**
 * Beyond this many blocks, nets are long enough that the layout decides nearly all of the cost. Each block then gets
 * fewer sweeps, by this power of the size, and the layout is shown only between its levels.
 */
const LARGE = { blocks: 20_000, exponent: 0.15 };

/** The layout knows nothing of timing, so a timed run melts more of it, and renews its weights more often. */
const TIMED: Readonly<Record<Effort, Partial<Plan>>> = {
  fast: { heat: 0.25, sweeps: 66, sweepsPerRound: 6 },
  default: { heat: 0.5, sweeps: 1000, sweepsPerRound: 8 },
  best: { heat: 0.9, sweeps: 40_000, sweepsPerRound: 24 },
};

/** Without a layout, annealing must find the overall shape too, which takes it far longer. */
const MELTED_SWEEPS: Readonly<Record<Effort, number>> = { fast: 500, default: 8500, best: 120_000 };

/**
 * Below this many blocks, a run is over before anyone waits for it. So it gets the moves of a design of this size, up to
 * a limit, and melts more. Timed runs and those at the best effort are long and hot enough as they are.
 */
const SMALL = { blocks: 1200, maxFactor: 5 };

export interface Case {
  readonly blockCount: number;
  readonly isTimed: boolean;
  /** Whether most blocks start at random. */
  readonly isMelted: boolean;
}

export function planFor(effort: Effort, { blockCount, isTimed, isMelted }: Case): Plan {
  const plan = { ...PLANS[effort], ...(isTimed && TIMED[effort]) };
  if (isMelted) return { ...plan, sweeps: MELTED_SWEEPS[effort] };
  if (blockCount <= LARGE.blocks) {
    const factor = isTimed || effort === 'best' ? 1 : clamp(SMALL.blocks / blockCount, 1, SMALL.maxFactor);
    const [sweeps, sweepsPerRound] = [plan.sweeps, plan.sweepsPerRound].map((count) => Math.ceil(factor * count));
    return { ...plan, sweeps, sweepsPerRound, heat: factor * plan.heat };
  }
  const sweeps = Math.ceil(plan.sweeps * pow(LARGE.blocks / blockCount, LARGE.exponent));
  return { ...plan, sweeps, search: { ...plan.search, showsSpreading: false } };
}

/** An iteration of the layout, on all its levels, takes about as long as this many sweeps. A timed sweep counts as more. */
const SWEEPS_PER_ITERATION = 4;
const TIMED_SWEEP = 3;

/** The work of a run for each block, counted in moves without timing. */
export function movesPerBlock({ search, sweeps }: Plan, isTimed: boolean): number {
  return SWEEPS_PER_ITERATION * search.iterations + (isTimed ? TIMED_SWEEP : 1) * sweeps;
}
