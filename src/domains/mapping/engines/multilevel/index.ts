// Multilevel annealing: clusters of tasks find the shape of the mapping, and ever smaller ones its borders.
import * as z from 'zod/mini';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Mapping, MappingProblem } from '../../model.ts';
import { Job, MAPPING_SERIES, type MappingSteps } from '../job.ts';
import { type Coarser, coarsen, type Level } from './coarsen.ts';
import { Descent } from './descent.ts';

const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.25, default: 1, best: 10 };
const CLUSTERS_A_PROCESSOR = 2;
const FEWEST_CLUSTERS = 128;
/** Coarsening stops once it keeps more than this share of the tasks. */
const STALLED = 0.92;
/** Over the mean weight on the coarsest level. */
const HEAVIEST_CLUSTER = 1.5;
const MOST_SWEEPS = 10_000;

/** The work of a stage at default effort: so many visits to tasks, unless that leaves a large graph too few sweeps. */
interface Budget {
  readonly visits: number;
  readonly fewestSweeps: number;
}

const ARRANGING = {
  phase: 'Arranging the clusters',
  hottest: 1,
  coldest: 0.1,
  softest: 0.3,
  stiffest: 0.15,
  visits: 800_000,
  fewestSweeps: 200,
};
const REFINING = {
  phase: 'Refining',
  hottest: 0.2,
  coldest: 0.1,
  softest: 0.15,
  stiffest: 0.15,
  visits: 1_000_000,
  fewestSweeps: 20,
  share: 0.4,
};
const EVENING = { visits: 1_000_000, fewestSweeps: 60, share: 0.25 };

function* levelsOf(job: Job, finest: Level): Generator<void, Coarser[], void> {
  const { problem, machine, random, start, shake } = job;
  const fewest = Math.max(CLUSTERS_A_PROCESSOR * machine.count, FEWEST_CLUSTERS);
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

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): MappingSteps {
  const job = new Job(problem, request);
  const finest = { graph: problem.graph, locks: job.locks, processorOf: job.shown.slice() };
  yield job.sample(finest.processorOf);
  if (job.machine.count === 1) return job.nearest();
  job.phase = 'Clustering';
  const levels = yield* job.during(levelsOf(job, finest));
  const finerCount = levels.length;
  const descent = new Descent(job, finest, levels);
  const sweepsFor = ({ visits, fewestSweeps }: Budget, parts = 1): number =>
    EFFORT_FACTORS[request.effort] * clamp(visits / parts / descent.level.graph.taskCount, fewestSweeps, MOST_SWEEPS);
  yield* descent.anneal({
    ...ARRANGING,
    hottest: geometric(ARRANGING.coldest, ARRANGING.hottest, job.shake),
    // Order takes longer to spread over a larger machine.
    sweeps: sweepsFor({ ...ARRANGING, fewestSweeps: ARRANGING.fewestSweeps + job.machine.count }),
    share: 1 - EVENING.share - (finerCount > 0 ? REFINING.share : 0),
  });
  for (let left = finerCount; left > 0; left--) {
    descent.uncoarsen();
    yield* descent.anneal({ ...REFINING, sweeps: sweepsFor(REFINING, finerCount), share: REFINING.share / finerCount });
  }
  yield* descent.evenOut(sweepsFor(EVENING), EVENING.share);
  return job.nearest();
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
