// Adapts the moves of `anneal` to what the last round showed: how far they reach, and how many of each kind are made.

import { sum } from 'd3-array';
import { clamp } from '../../../../core/geometry.ts';
import { CRITICAL_MOVE, MEDIAN_MOVE, RANDOM_MOVE } from './layout.as.ts';
import type { RoundResult } from './rounds.ts';

const RANGE_GAIN = 2;
/** Every kind of move keeps this share of the sweeps, so that its worth stays known. */
const MIN_SHARE = 0.06;
/** The worth of a kind of move keeps this share of its old value in each round. */
const WORTH_MEMORY = 0.7;
/** Aimed moves take longer and tend to undo each other, so what they stir counts for less than with random ones. */
const WORTH_FACTORS = [1, 0.5, 0.2];

export interface Aims {
  /** The share of random moves that should be accepted. */
  readonly acceptance: number;
  /** Fixes the share of the sweeps that aim at the median. */
  readonly aimedShare?: number;
  readonly isTimed: boolean;
}

export class Steering {
  /** The range limit of each type of block. Pads have few nets, so at one temperature they go farther than logic. */
  readonly ranges: number[];
  /** For each kind of move, its share of the sweeps. */
  shares: number[] = [];
  /** For each kind of move, how much it stirs the cost in a sweep. */
  private readonly worths = WORTH_FACTORS.map((factor) => factor / sum(WORTH_FACTORS));

  constructor(
    private readonly aims: Aims,
    typeCount: number,
    firstRange: number,
    private readonly widest: number,
  ) {
    this.ranges = new Array(typeCount).fill(Math.min(firstRange, widest));
    this.divide();
  }

  /** Returns the acceptance of the random moves. */
  update({ byKind, byType }: RoundResult): number {
    const { ranges, worths, aims } = this;
    for (const [type, { tried, accepted }] of byType.entries()) {
      // Without a try, no other site of the type was in range.
      const acceptance = tried > 0 ? accepted / tried : 1;
      ranges[type] = clamp(
        ranges[type] * (1 + RANGE_GAIN * Math.max(acceptance - aims.acceptance, -0.25)),
        1,
        this.widest,
      );
    }
    // The mean squared step is how fast a Markov chain diffuses. Unlike the gain, it is not 0 in equilibrium.
    // A kind of move that was not tried keeps its worth.
    const stirs = byKind.map(({ tried, squares }, kind) =>
      tried > 0 ? (WORTH_FACTORS[kind] * squares) / this.shares[kind] : Number.NaN,
    );
    const unit = sum(stirs);
    for (const [kind, stir] of stirs.entries())
      if (stir >= 0 && unit > 0) worths[kind] = WORTH_MEMORY * worths[kind] + ((1 - WORTH_MEMORY) * stir) / unit;
    this.divide();
    return byKind[RANDOM_MOVE].accepted / Math.max(byKind[RANDOM_MOVE].tried, 1);
  }

  private divide(): void {
    const { aimedShare, isTimed } = this.aims;
    const adapts = (kind: number): boolean =>
      kind === CRITICAL_MOVE ? isTimed : kind !== MEDIAN_MOVE || aimedShare === undefined;
    const parts = this.worths.map((worth, kind) => (adapts(kind) ? MIN_SHARE + worth : 0));
    this.shares = parts.map((part) => ((1 - (aimedShare ?? 0)) * part) / sum(parts));
    if (aimedShare !== undefined) this.shares[MEDIAN_MOVE] = aimedShare;
  }
}
