import type { Effort } from '../../../core/contracts/engine.ts';
import { MOST_MACROS, placeAnalytically, placedShare, shelveUnwired, spreadAll } from './analytic/flow.ts';
import { annealAndPlace, heatFor, USUAL_CLUSTERS } from './anneal/flow.ts';
import type { Job, Work } from './job.ts';
import { largeOf } from './legalize.ts';
import { LOWEST_DENSITY } from './settings.ts';

/** Warm enough to mend the details of a global placement, and not to melt it. */
const HEAT_AFTER_SPREADING = { hpwl: 0.5, proxy: 0.012 };
/** Where the macros land in global placement is partly luck, so the best of several starts is better than a long one. */
const STARTS: Readonly<Record<Effort, number>> = { fast: 1, default: 1, best: 3 };

function* placeOnce(job: Job): Work<number[]> {
  const { shake } = job;
  const { objective } = job.task.problem;
  const macroCount = largeOf(job.task).movable.length;
  const hasSmallBlocks = macroCount < job.task.movable.length;
  if ((objective === 'hpwl' && hasSmallBlocks) || macroCount > MOST_MACROS)
    return yield* placeAnalytically(job, job.task, shake);
  const task = objective === 'hpwl' ? yield* shelveUnwired(job, job.task) : job.task;
  if (task.movable.length === 0) return [];
  const goesOn = shake !== undefined && placedShare(task) === 1;
  if (goesOn) job.offerTask();
  else yield* spreadAll(job, task, 0.1, objective === 'proxy' ? LOWEST_DENSITY : 1, shake);
  const heat = goesOn ? heatFor(task, shake) : HEAT_AFTER_SPREADING[objective];
  return yield* annealAndPlace(job, task, { clusters: USUAL_CLUSTERS, heat, usesForces: false });
}

/** Cells on wirelength go the analytical way. Macros alone, and any design on the proxy, are spread and then annealed. */
export function* placeAutomatically(job: Job): Work<number[]> {
  const { placement, movable } = job.task;
  const starts = job.shake === undefined && !job.request.timeUsed ? STARTS[job.effort] : 1;
  let homeless: number[] = [];
  for (let left = starts; left > 0; left--) {
    if (left < starts) for (const block of movable) placement.x[block] = placement.y[block] = Number.NaN;
    homeless = yield* job.part(1 / left, placeOnce(job));
    if (left > 1) job.offerTask();
  }
  return homeless;
}
