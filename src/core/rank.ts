// The one order of results, which runs, comparisons and sweeps all use.
import { ascending } from 'd3-array';
import type { Figures, Goal } from './contracts/engine.ts';

export interface Score {
  readonly metrics: Figures;
  readonly violationCount: number;
}

/**
 * Compares two results as `sort` expects: the value is negative if the first is better. A result with violations is worse
 * than any without, and one that lacks a metric is worse than any that has it.
 */
export function rank(goal: Goal, first: Score, second: Score): number {
  if (first.violationCount + second.violationCount > 0)
    return Math.sign(first.violationCount) - Math.sign(second.violationCount);
  for (const criterion of goal) {
    const [one, other] = [first, second].map(({ metrics }) =>
      typeof criterion === 'string' ? (metrics[criterion] ?? Number.POSITIVE_INFINITY) : criterion(metrics),
    );
    const order = ascending(one, other);
    if (order) return order;
  }
  return 0;
}
