// Trades two terms of a weighted objective against each other.

import type { Term } from '../core/contracts/domain.ts';
import type { GivenSettings } from '../core/settings/info.ts';
import { designWords } from './compare/conditions.ts';
import type { Conditions, Result } from './results.ts';

/**
 * The factors by which the ratio of the two weights is changed. The extremes come early, so that the plot gets its
 * range soon.
 */
const RATIOS = [1, 1 / 256, 256, 1 / 16, 16, 1 / 4, 4, 1 / 64, 64];

/** The design settings of each run. A weight of 0 is swept as if it were 1. */
export function sweptSettings(settings: GivenSettings, first: Term, second: Term): GivenSettings[] {
  const scaled = ({ setting, weight }: Term, by: number): GivenSettings => ({ [setting]: (weight || 1) * by });
  return RATIOS.map((ratio) => ({
    ...settings,
    ...scaled(first, Math.sqrt(ratio)),
    ...scaled(second, 1 / Math.sqrt(ratio)),
  }));
}

/** The legal results that are of the present revision of the design, apart from the weights of its terms. */
export function comparable(results: readonly Result[], present: Conditions, terms: readonly Term[]): Result[] {
  const unweighted = (own: Conditions): Conditions => ({
    ...own,
    settings: { ...own.settings, ...Object.fromEntries(terms.map(({ setting }) => [setting, 0])) },
  });
  return results.filter(
    (result) => result.violationCount === 0 && designWords(unweighted(result), unweighted(present)).length === 0,
  );
}

/** The results that no other beats in both metrics, sorted by the first. Among equal results, the earliest is kept. */
export function paretoFront(results: readonly Result[], first: string, second: string): Result[] {
  const front: Result[] = [];
  const sorted = results.toSorted(({ metrics: a }, { metrics: b }) => a[first] - b[first] || a[second] - b[second]);
  for (const result of sorted)
    if (result.metrics[second] < (front.at(-1)?.metrics[second] ?? Number.POSITIVE_INFINITY)) front.push(result);
  return front;
}
