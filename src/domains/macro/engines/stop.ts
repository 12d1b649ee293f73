// What a stopped run ends with. For most of a run the cells lie in heaps, in clusters or nowhere at all. A legalizer
// would send each to the nearest free site, which is then far away, and the wires would grow several times longer. So
// the blocks are first spread, by a global placement that takes a few large steps.

import { Random } from '../../../core/random.ts';
import { finished } from '../../../core/steps.ts';
import type { Placement } from '../model.ts';
import { spreadAll, spreadCells } from './analytic/flow.ts';
import { Job } from './job.ts';
import { largeOf, legalized, legalizeLarge, scatter } from './legalize.ts';
import { isLegal } from './task.ts';

/** It works on a job of its own, which borrows the run's threads, so that asking for the result does not change the run. */
export function finishAtOnce(job: Job): Placement {
  const solution = job.current();
  if (isLegal({ ...job.task, placement: solution })) return solution;
  return job.pool.lend(() => spreadAndLegalize(job, solution));
}

function spreadAndLegalize(job: Job, solution: Placement): Placement {
  const start = { kind: 'improve', solution, shake: 0 } as const;
  const hurried = new Job(job.task.problem, { ...job.request, start, timeUsed: undefined, warn() {} });
  const { task } = hurried;
  const { density } = job.request.settings;
  hurried.isHurried = true;
  hurried.threads = job.pool;
  scatter(largeOf(task), new Random(0));
  if (job.spreading && largeOf(job.spreading).movable.length > 0) finished(spreadAll(hurried, task, 0.5, density, 0));
  finished(legalizeLarge(task));
  // Clusters may overlap, so they are legal as they lie.
  const needsSpreading = (block: number): boolean =>
    task.problem.onRows[block] === 1 || Number.isNaN(task.placement.x[block]);
  if (task.movable.some(needsSpreading)) finished(spreadCells(hurried, task, 0, density));
  return legalized(task);
}
