// The default engine: multilevel simulated annealing. Clusters of tasks find the overall shape of the mapping, and ever
// smaller ones its borders. It has no single source. It follows the multilevel scheme of graph partitioners such as
// METIS and Scotch, but maps to all processors at once, and refines by annealing instead of by Fiduccia-Mattheyses
// passes.
//
// 1. Heavy-edge matching merges pairs of tasks until about two clusters are left for each processor (coarsen.ts).
//
// 2. The coarsest graph is annealed from a high temperature. The cost is the communication, plus a soft penalty on
// loads outside a range, with a Lagrange multiplier for each processor (window.ts).
//
// 3. The mapping is projected onto each finer level, which is annealed at a low temperature. Nearly all moves take a
// task across the border between two processors (refiner.ts).
//
// 4. The penalty is made stiff, and moves and swaps between any two processors remove what imbalance is left
// (rebalance.ts).
//
// With a start, only tasks on the same processor are merged. The less the start is shaken, the less it is coarsened and
// heated.
import * as z from 'zod/mini';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Mapping, MappingProblem } from '../../model.ts';
import type { Level } from '../assignment.ts';
import { MAPPING_SERIES, Search, type Work } from '../search.ts';
import { type Coarser, coarsen } from './coarsen.ts';
import { Uncoarsening } from './uncoarsening.ts';

const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.25, default: 1, best: 10 };
const CLUSTERS_PER_PROCESSOR = 2;
const MIN_CLUSTERS = 128;
/** Coarsening stops once it keeps more than this share of the tasks. */
const STALLED = 0.92;
/** The limit on a cluster's weight, as a multiple of the mean weight on the coarsest level. */
const HEAVIEST_CLUSTER = 1.5;
const MAX_SWEEPS = 10_000;

/** Each stage's share of the run, and its visits to tasks at default effort. A large graph still gets `minSweeps`. */
const BUDGETS = {
  arranging: { visits: 800_000, minSweeps: 200 },
  refining: { visits: 1_000_000, minSweeps: 20, share: 0.4 },
  balancing: { visits: 1_000_000, minSweeps: 60, share: 0.25 },
};
const ARRANGING = { phase: 'Arranging the clusters', hottest: 1, coldest: 0.1, stiffness: [0.3, 0.15] } as const;
const REFINING = { phase: 'Refining', temperature: [0.2, 0.1], stiffness: [0.15, 0.15] } as const;

function* levelsOf(search: Search, finest: Level): Generator<void, Coarser[], void> {
  const { problem, machine, random, start, shake } = search;
  const fewest = Math.max(CLUSTERS_PER_PROCESSOR * machine.count, MIN_CLUSTERS);
  const wanted = geometric(finest.graph.taskCount, fewest, shake);
  const heaviest = (HEAVIEST_CLUSTER * problem.meanLoad * machine.count) / fewest;
  const levels: Coarser[] = [];
  for (let level = finest; level.graph.taskCount > wanted + 0.5; level = levels[levels.length - 1]) {
    const coarser = yield* coarsen(level, heaviest, start !== undefined, random);
    if (coarser.graph.taskCount > STALLED * level.graph.taskCount) break;
    levels.push(coarser);
    yield;
  }
  return levels;
}

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): Work {
  const search = new Search(problem, request);
  const finest = { graph: problem.graph, locks: search.locks, processorOf: search.shown.slice() };
  yield search.sample(finest.processorOf);
  if (search.machine.count === 1) return search.nearest();
  search.phase = 'Clustering';
  const levels = yield* search.during(levelsOf(search, finest));
  const finerCount = levels.length;
  const uncoarsening = new Uncoarsening(search, finest, levels);
  const { arranging, refining, balancing } = BUDGETS;
  const sweepsFor = ({ visits, minSweeps }: typeof arranging, parts = 1): number =>
    EFFORT_FACTORS[request.effort] * clamp(visits / parts / uncoarsening.level.graph.taskCount, minSweeps, MAX_SWEEPS);
  yield* uncoarsening.anneal({
    ...ARRANGING,
    temperature: [geometric(ARRANGING.coldest, ARRANGING.hottest, search.shake), ARRANGING.coldest],
    // Order takes longer to spread over a larger machine.
    sweeps: sweepsFor({ ...arranging, minSweeps: arranging.minSweeps + search.machine.count }),
    share: 1 - balancing.share - (finerCount > 0 ? refining.share : 0),
  });
  for (let left = finerCount; left > 0; left--) {
    uncoarsening.uncoarsen();
    yield* uncoarsening.anneal({
      ...REFINING,
      sweeps: sweepsFor(refining, finerCount),
      share: refining.share / finerCount,
    });
  }
  yield* uncoarsening.balance(sweepsFor(balancing), balancing.share);
  return search.nearest();
}

export const multilevel: Engine<MappingProblem, Mapping> = {
  id: 'multilevel',
  summary: 'Anneals clusters of tasks and then ever smaller ones, and leaves the loads even.',
  settings: z.object({}),
  series: MAPPING_SERIES,
  workUnit: 'moves',
  honours: ['locks'],
  run,
};
