import { Uncoarsening } from './multilevel/uncoarsening.ts';
import type { Search, Work } from './search.ts';

const BALANCING_SWEEPS = 200;

/** Ends a run of one of the thesis's methods. They take no limit on the imbalance, so it is enforced here. */
export function* finish(search: Search, processorOf: Int32Array): Work {
  search.forget();
  search.advanceTo(1);
  yield search.sample(processorOf);
  const level = { graph: search.problem.graph, locks: search.locks, processorOf };
  if (!search.isLegal) yield* new Uncoarsening(search, level, []).balance(BALANCING_SWEEPS, 1);
  return search.nearest();
}
