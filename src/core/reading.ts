// Helps the readers of results to say what they found.
import type { Locks, Reading } from './contracts/format.ts';
import { quoteSome } from './errors.ts';
import { countOf, formatCount } from './text.ts';

export const NO_LOCKS: Locks = { locked: new Int32Array(), released: new Int32Array() };

/** A reading that says nothing beyond its solution and what is given in `more`. */
export function readingOf<Solution>(solution: Solution, more: Partial<Reading<Solution>> = {}): Reading<Solution> {
  return { solution, ...NO_LOCKS, settings: {}, misfits: [], ...more };
}

/** The misfit of a file that should have given `total` items, if it left out any. */
export function lacking(missing: readonly string[], total: number, noun = 'block'): string[] {
  if (missing.length === 0) return [];
  return [`it lacks ${formatCount(missing.length)} of ${countOf(total, noun)}: ${quoteSome(missing)}`];
}
