import * as z from 'zod/mini';
import type { Engine } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { described } from '../../../core/settings/schema.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { cutLeast, fillEvenly } from './assignment.ts';
import { whyImpossible } from './feasibility.ts';
import { Job, taskOf } from './job.ts';
import { guided, withinDies, withRefinement } from './policies.ts';
import { System } from './system.ts';

/** More moves than this times the square of the blocks gain less than another start does. */
const MOVES_TO_SETTLE = 100;
const MOST_STARTS = 8;

export function firstPlan(problem: ChipletProblem): Plan {
  const task = taskOf(problem, {});
  return new System(task, new Random(0), fillEvenly(problem, task.held)).toPlan();
}

export const COMMON = {
  series: [
    { id: 'cost', title: 'Objective', scale: 'log' },
    { id: 'temperature', title: 'Temperature', scale: 'log' },
    { id: 'acceptance', title: 'Accepted', scale: 'percent' },
  ],
  workUnit: 'moves',
  honours: ['locks'],
  refuses: whyImpossible,
} as const;

export const PAPER = 'Roman-Vicharra, Chen and Hu, "PPAC Driven Multi-die and Multi-technology Floorplanning"';

export const auto: Engine<ChipletProblem, Plan> = {
  ...COMMON,
  id: 'auto',
  summary: 'Assigns the dies on an estimate of the objective, and then anneals blocks and dies together.',
  settings: z.object({}),
  *run(problem, request) {
    const job = new Job(problem, request);
    const count = problem.blocks.length;
    const starts = job.resumeHeat
      ? 1
      : clamp(Math.floor(job.moves / (MOVES_TO_SETTLE * count * count)), 1, MOST_STARTS);
    yield* job.search(guided, starts, () => job.assign(job.system.die, false));
    return yield* job.finish(true);
  },
};

export const USUAL_INTERVAL = 20;

export const mmfpSettings = z.object({
  interval: described(
    z._default(z.int().check(z.gte(1), z.lte(1e6)), USUAL_INTERVAL),
    'Interval',
    "The paper's K: moves within dies for each move between them.",
  ),
  moves: described(
    z.optional(z.int().check(z.gte(1), z.lte(1e9))),
    'Moves',
    'How many moves are made; the paper makes 2,500. Unset: by the effort and the number of blocks.',
  ),
});

export const mmfpSa: Engine<ChipletProblem, Plan, z.infer<typeof mmfpSettings>> = {
  ...COMMON,
  id: 'mmfp-sa',
  summary: 'Fills the dies evenly, anneals a B*-tree on each, and moves a block between dies every K moves.',
  paper: PAPER,
  settings: mmfpSettings,
  *run(problem, request) {
    const job = new Job(problem, request, request.settings.moves);
    yield* job.search(withRefinement(request.settings.interval), 1);
    return yield* job.finish();
  },
};

export const mincut: Engine<ChipletProblem, Plan> = {
  ...COMMON,
  id: 'mincut',
  summary: "The paper's baseline: a min-cut partition decides the dies, and annealing floorplans each.",
  paper: PAPER,
  settings: z.object({}),
  *run(problem, request) {
    const job = new Job(problem, request);
    const { nets, held } = job.task;
    yield* job.search(withinDies, 1, function* partitioned() {
      yield* job.assign(yield* job.quietly('Partitioning', cutLeast(problem, nets, held, job.random)), true);
    });
    return yield* job.finish();
  },
};
