// The annealing engines for chiplets. All three search the same representation: a B*-tree of blocks on each die, and a
// B*-tree of the dies on the interposer. Every move is judged on the whole objective of wirelength, power, cost and
// slack. The limits on die area and on nets between dies are penalties, whose price rises while they stay broken.
//
// `auto` is the default, and is our own method. It works in three phases:
//
// 1. It anneals the assignment of blocks to dies alone, on an estimate of the objective that needs no floorplan.
// 2. It anneals the assignment, shapes and trees together. Most moves take a block next to one that it is wired to or
//    near, on any die. A small design shares its moves among several starts. A large one starts cooler, from a
//    quadratic placement of each die (spreading.ts).
// 3. It slides blocks into their dies' dead space, and dies along each other, to the weighted medians of their nets.
//
// `mmfp-sa` is MMFP-SA of Roman-Vicharra, Chen and Hu (see `PAPER`). It fills the dies evenly, perturbs the trees
// within dies, and moves one block between dies at a fixed interval. `mincut` is their baseline, in which a min-cut
// partition fixes the assignment. Departures: we also place and mirror the dies, the limits are penalties, temperatures
// are relative to the objective, runs are longer, and the partitioner is not hMetis. docs/domains/chiplet.md lists them
// all.

import * as z from 'zod/mini';
import { TEMPERATURE_SERIES } from '../../../algorithms/search/cooling.ts';
import type { Engine } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { described, whole } from '../../../core/settings/schema.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { fillEvenly, minCut } from './assignment.ts';
import { whyImpossible } from './feasibility.ts';
import { guided, withinDies, withRefinement } from './policies.ts';
import { Run } from './run.ts';
import { System } from './system.ts';
import { taskOf } from './task.ts';

/** After this many moves times the square of the number of blocks, another start gains more than further moves do. */
const MOVES_TO_SETTLE = 100;
const MAX_STARTS = 8;
/** A larger design starts from a global placement, and at no more than this temperature, which keeps its shape. */
const MAX_BLOCKS_UNSPREAD = 100;
const SPREAD_TEMPERATURE = 0.3;
/** Its moves must stay local, so they draw more candidates for a near block. */
const DRAWS_PER_BLOCK = 0.3;

export function firstPlan(problem: ChipletProblem): Plan {
  const task = taskOf(problem, {});
  return new System(task, new Random(0), fillEvenly(task)).toPlan();
}

export const COMMON = {
  series: [
    { id: 'cost', title: 'Objective', scale: 'log' },
    TEMPERATURE_SERIES,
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
    const run = new Run(problem, request);
    const count = problem.blocks.length;
    const spreads = count > MAX_BLOCKS_UNSPREAD && !run.isWarm && run.task.lockedDie.every((die) => die < 0);
    if (spreads) {
      // The more blocks there are, the more of the result comes from the start, and the more a move costs.
      const share = Math.sqrt(MAX_BLOCKS_UNSPREAD / count);
      run.moves *= share;
      run.firstTemperature = share * SPREAD_TEMPERATURE;
    }
    const starts = run.isWarm ? 1 : clamp(Math.floor(run.moves / (MOVES_TO_SETTLE * count * count)), 1, MAX_STARTS);
    yield* run.search(spreads ? guided(DRAWS_PER_BLOCK * count) : guided(), starts, function* prepared() {
      yield* run.assign(run.system.die, false);
      if (spreads) yield* run.spread();
    });
    return yield* run.finish(true);
  },
};

export const DEFAULT_INTERVAL = 20;

export const mmfpSettings = z.object({
  interval: described(
    z._default(whole(1, 1e6), DEFAULT_INTERVAL),
    'Interval',
    "The paper's K: moves within dies for each move between them.",
  ),
  moves: described(
    z.optional(whole(1, 1e9)),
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
    const run = new Run(problem, request, request.settings.moves);
    yield* run.search(withRefinement(request.settings.interval), 1);
    return yield* run.finish();
  },
};

export const mincut: Engine<ChipletProblem, Plan> = {
  ...COMMON,
  id: 'mincut',
  summary: "The paper's baseline: a min-cut partition decides the dies, and annealing floorplans each.",
  paper: PAPER,
  settings: z.object({}),
  *run(problem, request) {
    const run = new Run(problem, request);
    yield* run.search(withinDies, 1, function* partitioned() {
      yield* run.assign(yield* run.inPhase('Partitioning', minCut(run.task, run.random)), true);
    });
    return yield* run.finish();
  },
};
