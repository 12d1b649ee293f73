// The engine `anneal`. A min-cut partitioner groups the cells into clusters. Simulated annealing then shifts, swaps and
// mirrors the macros on the design's objective, while springs and repulsion place the clusters between the moves. The
// analytical flow places the cells at the end.
//
// It follows the baseline in Mirhoseini and others, "A graph placement methodology for fast chip design", Nature, 2021.
// Unlike there, macros are not bound to a coarse grid, overlap is penalized instead of forbidden for most of the run,
// the result of the forces is always accepted, and the temperatures are derived from the design. The full list is in
// docs/domains/macro-engines.md.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { placeCells, placedShare } from '../analytic/flow.ts';
import type { Job, Work } from '../job.ts';
import { legalize, scatter } from '../legalize.ts';
import { LOWEST_DENSITY } from '../settings.ts';
import type { Task } from '../task.ts';
import { type Annealing, annealCoarse } from './anneal.ts';
import { Coarse, clustersOf } from './coarse.ts';

/** The initial temperatures for a shake of 0 and a shake of 1. */
const HEATS = { hpwl: [0.01, 1.5], proxy: [0.004, 0.3] };

export function heatFor({ problem }: Task, shake: number): number {
  const [polishing, melting] = HEATS[problem.objective];
  return geometric(polishing, melting, shake);
}

/** Anneals macros among clusters on the design's objective, and then places the cells that the clusters stood for. */
export function* annealAndPlace(job: Job, task: Task, annealing: Annealing): Work<number[]> {
  job.begin('Clustering', 0.02);
  const clusters = yield* job.during(clustersOf(task, annealing.clusters, job.random));
  const coarse = new Coarse(task, clusters, task.problem.objective === 'proxy');
  return yield* placeAround(job, coarse, yield* annealCoarse(job, coarse, annealing));
}

/** Places the clustered cells around the task's macros. Returns `unplaced` and the cells that found no room. */
export function* placeAround(job: Job, coarse: Coarse, unplaced: readonly number[]): Work<number[]> {
  const { task } = coarse;
  const onProxy = task.problem.objective === 'proxy';
  if (onProxy && !coarse.standsForCells) return yield* job.during(legalize(task));
  // The proxy rewards an even spread, which is what the lowest density gives.
  return [...unplaced, ...(yield* placeCells(job, task, 1, onProxy ? LOWEST_DENSITY : job.request.settings.density))];
}

export function* placeByAnnealing(job: Job, clusters: number): Work<number[]> {
  const { task, shake } = job;
  if (task.movable.length === 0) return [];
  const heat = heatFor(task, placedShare(task) > 0 ? (shake ?? 1) : 1);
  const usesForces = task.problem.objective === 'hpwl' || placedShare(task) < 1 || shake !== 0;
  scatter(task, job.random);
  return yield* annealAndPlace(job, task, { clusters, heat, usesForces });
}
