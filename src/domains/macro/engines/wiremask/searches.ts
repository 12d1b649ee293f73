// The black-box optimizers. Each yields a genotype, which is a point in the unit cube, and receives its cost.
import { trustRegionSearch } from '../../../../algorithms/search/bayesian/trust-region.ts';
import type { Random } from '../../../../core/random.ts';

export interface Search {
  /** The share of an effort's evaluations that it gets. It is lower where proposing costs more than evaluating. */
  readonly budgetShare: number;
  /** Yields `undefined` to let other tasks run. With a `start`, it fine-tunes that genotype. */
  propose(dimensions: number, random: Random, start?: Float64Array): Generator<Float64Array | undefined, never, number>;
}

const FIRST_SAMPLES = 100;
/** Swaps never introduce a new coordinate, so they gain little after this many evaluations. */
const SWAPS_ALONE = 2000;

function randomGenotype(dimensions: number, random: Random): Float64Array {
  return new Float64Array(dimensions).map(() => random.fraction());
}

export const randomSearch: Search = {
  budgetShare: 1,
  *propose(dimensions, random, start) {
    if (start) yield start;
    for (;;) yield randomGenotype(dimensions, random);
  },
};

/** The (1+1)-EA. A mutation exchanges the coordinates of two macros or, later, may draw one macro's anew. */
export const evolution: Search = {
  budgetShare: 1,
  *propose(dimensions, random, start) {
    let parent = start ?? randomGenotype(dimensions, random);
    let least = yield parent;
    const count = dimensions / 2;
    for (let samples = start ? FIRST_SAMPLES : 1; ; samples++) {
      const mutates = samples >= FIRST_SAMPLES && count > 1;
      const child = mutates ? parent.slice() : randomGenotype(dimensions, random);
      if (mutates && samples >= SWAPS_ALONE && random.below(2) === 0) {
        child.set(randomGenotype(2, random), 2 * random.below(count));
      } else if (mutates) {
        const one = random.below(count);
        const other = (one + 1 + random.below(count - 1)) % count;
        child.set(parent.subarray(2 * one, 2 * one + 2), 2 * other);
        child.set(parent.subarray(2 * other, 2 * other + 2), 2 * one);
      }
      const cost = yield child;
      if (cost <= least) [parent, least] = [child, cost];
    }
  },
};

export const bayesianSearch: Search = { budgetShare: 0.3, propose: trustRegionSearch };
