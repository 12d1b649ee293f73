// The 3D floorplanner of Quiring, Olbrich and Barke, and their baseline. Both anneal one B*-tree for each tier by
// rotating or reshaping, swapping and moving blocks. `plain` picks the block at random. `smart` prefers the blocks that
// contribute most to the outline, the wirelength, the TSV count and the temperature.
//
// Departures: the limits are penalties that rise as the run cools, the analysis is repeated only after several accepted
// moves, the loop uses a coarse thermal grid, and the setting `guided` is an addition.
// docs/domains/floorplan-engines.md lists them all.

import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine } from '../../../../core/contracts/engine.ts';
import { pow } from '../../../../core/portable-math.ts';
import { described } from '../../../../core/settings/schema.ts';
import { whyNothingFits } from '../../metrics/fit.ts';
import type { Floorplan, FloorplanProblem } from '../../model.ts';
import { ANNEALING_ENGINE, type Phase, Run, stepsSetting } from '../run.ts';
import { OPTIMA } from './analysis.ts';
import { type Selection, StackAnnealer } from './annealer.ts';

const STEPS_PER_BLOCK: Readonly<Record<Effort, number>> = { fast: 300, default: 2000, best: 12_000 };

/**
 * Trees cannot aim at the holes between fixed blocks. Where there are any, the first anneal gets only this share of the
 * run, and the rest is kept for retries.
 */
const SHARE_AMONG_OBSTACLES = 0.85;
/** Each retry is twice as long as the one before, and gives wires less weight. */
const MAX_RETRIES = 3;
const WIRE_WEIGHT_PER_RETRY = 0.15;

const plainSettings = z.object({ steps: stepsSetting(STEPS_PER_BLOCK) });
const smartSettings = z.extend(plainSettings, {
  optimum: described(
    z._default(z.enum(OPTIMA), 'median'),
    'Best position',
    "Where a block's wires are taken to be shortest: between the medians of its nets' edges, or at its neighbours' centre of mass.",
  ),
  guided: described(
    z._default(z.boolean(), false),
    'Guided moves',
    'Whether most moves also go towards that position and the tier with fewest TSVs. It gives shorter wires, but fits a tight outline less often.',
  ),
});

function* anneal(run: Run, selection: Selection): Phase<Floorplan> {
  const { task, request } = run;
  if (task.movable.length === 0) return run.nearest();
  if (task.warm) run.offerStart();
  const annealer = new StackAnnealer(run, selection, run.layout);
  const first = run.nearestPlan;
  yield run.sample();
  const temperature = yield* annealer.firstTemperature(task.warm ? task.shake : undefined);
  const steps = run.budget(STEPS_PER_BLOCK);
  run.phase = 'Annealing';
  const hasObstacles = task.movable.length < task.blocks.length || Boolean(request.regions?.length);
  const mayRetry = hasObstacles && !whyNothingFits(task.problem);
  const share = mayRetry ? SHARE_AMONG_OBSTACLES : 1;
  yield* annealer.cool(temperature, paceOf(steps, share, request.timeUsed), share);
  for (let retry = 1; mayRetry && !run.isLegal && retry <= MAX_RETRIES; retry++) {
    run.phase = 'Annealing again';
    const again = new StackAnnealer(run, selection, run.nearestPlan, pow(WIRE_WEIGHT_PER_RETRY, retry));
    const reheated = yield* again.firstTemperature();
    const moves = Math.max(steps, STEPS_PER_BLOCK.fast * task.movable.length) * (1 << retry);
    yield* again.cool(reheated, paceOf(moves, 0.5, request.timeUsed), (1 + run.progress) / 2);
  }
  if (mayRetry && !run.isLegal)
    request.warn('annealing found nothing legal around the locks, fixed blocks or areas; try btree');
  if (!task.warm && run.isLegal && run.nearestPlan === first && task.movable.length > 2)
    request.warn('annealing found nothing legal that is better than its first packing; try more effort, or btree');
  return run.finish();
}

const PAPER =
  'Quiring, Olbrich and Barke, Improving 3D-Floorplanning Using Smart Selection Operations in Meta-Heuristic Optimization';

export const smart: Engine<FloorplanProblem, Floorplan, z.infer<typeof smartSettings>> = {
  ...ANNEALING_ENGINE,
  id: 'smart',
  summary: 'A B*-tree a tier, altering the blocks that most affect outline, wire, TSVs and heat.',
  paper: PAPER,
  settings: smartSettings,
  run: (problem, request) => anneal(new Run(problem, request), { kind: 'smart', ...request.settings }),
};

export const plain: Engine<FloorplanProblem, Floorplan, z.infer<typeof plainSettings>> = {
  ...ANNEALING_ENGINE,
  id: 'plain',
  summary: 'The baseline of smart: the same annealer, altering any block.',
  paper: PAPER,
  settings: plainSettings,
  run: (problem, request) => anneal(new Run(problem, request), { kind: 'uniform' }),
};
