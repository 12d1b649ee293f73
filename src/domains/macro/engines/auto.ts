// The engine `auto`, which is the default. It has no paper of its own: it chains the two other flows, because each is
// better at something else. Electrostatic placement (analytic/flow.ts) finds a good global arrangement of any number of
// blocks, but it only minimizes wirelength, and legalizing large macros costs it some of that. Annealing
// (anneal/flow.ts) packs macros well and can minimize the proxy cost itself, but it is slow to find a global
// arrangement.
//
// A design with cells or clusters whose objective is wirelength gets the analytical flow alone, and so does any design
// with more than MAX_MACROS macros. Otherwise a short global placement comes first, at an even density if the objective
// is the proxy. Annealing then continues from it at a temperature that keeps its arrangement, with ordinary moves
// instead of forces for the clusters. Any cells that were clustered are placed analytically at the end.
//
// A run that starts from a complete placement skips that global placement, and anneals as hot as its shake asks. At
// best effort, a fresh run without a time limit does everything three times and keeps the best legal result.
import type { Effort } from '../../../core/contracts/engine.ts';
import { copyOf } from '../model.ts';
import { MAX_MACROS, packUnconnected, placeAnalytically, placedShare, spreadAll } from './analytic/flow.ts';
import { annealAndPlace, heatFor } from './anneal/flow.ts';
import type { Job, Work } from './job.ts';
import { largeOf, legalize } from './legalize.ts';
import { DEFAULT_CLUSTERS, LOWEST_DENSITY } from './settings.ts';
import type { Task } from './task.ts';

/** This is hot enough to improve the details of a global placement, but not to undo it. */
const HEAT_AFTER_SPREADING = { hpwl: 0.5, proxy: 0.012 };
/** Where macros end up in global placement is partly luck, so several starts give better results than one long one. */
const STARTS: Readonly<Record<Effort, number>> = { fast: 1, default: 1, best: 3 };

/** Annealing may not improve on the global placement of very many macros, so that is kept as a result to beat. */
function* offerLegalized(job: Job, task: Task): Work {
  const spread = copyOf(task.placement);
  job.begin('Legalizing macros', 0.02);
  yield* job.during(legalize(task));
  job.offerTask();
  job.restore(spread);
}

function* placeOnce(job: Job): Work<number[]> {
  const { shake } = job;
  const { objective } = job.task.problem;
  const macroCount = largeOf(job.task).movable.length;
  const hasSmallBlocks = macroCount < job.task.movable.length;
  if ((objective === 'hpwl' && hasSmallBlocks) || macroCount > MAX_MACROS)
    return yield* placeAnalytically(job, job.task, shake);
  const task = objective === 'hpwl' ? yield* packUnconnected(job, job.task) : job.task;
  if (task.movable.length === 0) return [];
  const resumes = shake !== undefined && placedShare(task) === 1;
  if (resumes) job.offerTask();
  else yield* spreadAll(job, task, 0.1, objective === 'proxy' ? LOWEST_DENSITY : 1, shake);
  if (!resumes && objective === 'hpwl') yield* offerLegalized(job, task);
  const heat = resumes ? heatFor(task, shake) : HEAT_AFTER_SPREADING[objective];
  return yield* annealAndPlace(job, task, { clusters: DEFAULT_CLUSTERS, heat, usesForces: false });
}

export function* placeAutomatically(job: Job): Work<number[]> {
  const { placement, movable } = job.task;
  const starts = job.shake === undefined && !job.request.timeUsed ? STARTS[job.effort] : 1;
  let unplaced: number[] = [];
  for (let left = starts; left > 0; left--) {
    if (left < starts) for (const block of movable) placement.x[block] = placement.y[block] = Number.NaN;
    unplaced = yield* job.part(1 / left, placeOnce(job));
    if (left > 1) job.offerTask();
  }
  return unplaced;
}
