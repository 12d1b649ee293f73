import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { placeCells, placedShare } from '../analytic/flow.ts';
import type { Job, Work } from '../job.ts';
import { legalize, scatter } from '../legalize.ts';
import { LOWEST_DENSITY } from '../settings.ts';
import type { Task } from '../task.ts';
import { annealCoarse } from './anneal.ts';
import { Coarse, clustersOf } from './coarse.ts';

export const USUAL_CLUSTERS = 500;

const WIRELENGTH_MOVES: Readonly<Record<Effort, number>> = { fast: 2000, default: 15_000, best: 80_000 };
const PROXY_MOVES: Readonly<Record<Effort, number>> = { fast: 200, default: 1200, best: 6000 };
/** Bounds the moves of a design with many macros: beyond this many nodes, each gets fewer. */
const NODES_IN_FULL = { wirelength: 400, proxy: 1500 };
/** From a polish to a melt. */
const HEATS = { hpwl: [0.01, 1.5], proxy: [0.004, 0.3] };

export interface Annealing {
  readonly clusters: number;
  readonly heat: number;
  readonly usesForces: boolean;
}

export function heatFor({ problem }: Task, shake: number): number {
  const [polishing, melting] = HEATS[problem.objective];
  return geometric(polishing, melting, shake);
}

/** Anneals macros among clusters on the design's objective, and then places the cells that the clusters stood for. */
export function* annealAndPlace(
  job: Job,
  task: Task,
  { clusters: wanted, heat, usesForces }: Annealing,
): Work<number[]> {
  const onProxy = task.problem.objective === 'proxy';
  job.begin('Clustering', 0.02);
  const clusters = yield* job.during(clustersOf(task, wanted, job.random));
  const coarse = new Coarse(task, clusters, onProxy);
  const inFull = onProxy ? NODES_IN_FULL.proxy / coarse.nodeCount : NODES_IN_FULL.wirelength / coarse.macroCount;
  const movesANode = (onProxy ? PROXY_MOVES : WIRELENGTH_MOVES)[job.effort] * Math.min(inFull, 1);
  const share = standsForCells(coarse) ? 0.6 : 0.95;
  const homeless = yield* annealCoarse(job, coarse, { share, movesANode, heat, onProxy, usesForces });
  return yield* placeAround(job, coarse, homeless);
}

export function standsForCells({ clusters, task }: Coarse): boolean {
  return clusters.some(({ length, 0: first }) => length > 1 || task.problem.solid[first]);
}

/** Places the cells that the clusters stood for, once the task has the macros. Adds to the blocks without room. */
export function* placeAround(job: Job, coarse: Coarse, homeless: readonly number[]): Work<number[]> {
  const { task } = coarse;
  const onProxy = task.problem.objective === 'proxy';
  if (onProxy && !standsForCells(coarse)) return yield* job.during(legalize(task));
  // The proxy rewards an even spread, which is what the lowest density gives.
  return [...homeless, ...(yield* placeCells(job, task, 1, onProxy ? LOWEST_DENSITY : job.request.settings.density))];
}

export function* placeByAnnealing(job: Job, clusters: number): Work<number[]> {
  const { task, shake } = job;
  if (task.movable.length === 0) return [];
  const heat = heatFor(task, placedShare(task) > 0 ? (shake ?? 1) : 1);
  const usesForces = task.problem.objective === 'hpwl' || placedShare(task) < 1 || shake !== 0;
  scatter(task, job.random);
  return yield* annealAndPlace(job, task, { clusters, heat, usesForces });
}
