// The smart SA of Quiring, Olbrich and Barke, and their baseline. docs/domains/floorplan-engines.md lists the departures.

import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { pow } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { described } from '../../../../core/settings/schema.ts';
import { whyNothingFits } from '../../metrics/fit.ts';
import type { Floorplan, FloorplanProblem } from '../../model.ts';
import { ANNEALING_SERIES, Ledger } from '../ledger.ts';
import { stackUp } from '../shelves.ts';
import { stepsFor, stepsSetting } from '../steps-setting.ts';
import { taskOf } from '../task.ts';
import { OPTIMA } from './analysis.ts';
import { type Selection, StackAnnealer } from './annealer.ts';

const STEPS_A_BLOCK: Readonly<Record<Effort, number>> = { fast: 300, default: 2000, best: 12_000 };

/** Trees cannot aim at the holes between fixed pieces, so there the rest of a run is kept for annealing again. */
const SHARE_AMONG_OBSTACLES = 0.85;
/** Each is twice as long as the one before, and gives less thought to wires. */
const MAX_RETRIES = 3;
const WIRE_WEIGHT_A_RETRY = 0.15;

const plainSettings = z.object({ steps: stepsSetting(STEPS_A_BLOCK) });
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

function* run(
  problem: FloorplanProblem,
  request: RunRequest<Floorplan, z.infer<typeof plainSettings>>,
  selection: Selection,
): Generator<Step<Floorplan>, Floorplan, void> {
  const task = taskOf(problem, request);
  const layout = stackUp(task, !task.warm);
  const ledger = new Ledger(task, layout);
  if (task.movable.length === 0) return ledger.nearest();
  if (task.warm) ledger.offerIfApart(layout);
  const random = new Random(request.seed);
  const annealer = new StackAnnealer(task, ledger, random, selection, layout);
  const first = ledger.nearestPlan;
  yield ledger.sample();
  const temperature = yield* annealer.firstTemperature(task.warm ? task.shake : undefined);
  const steps = stepsFor(request, STEPS_A_BLOCK, task.movable.length);
  ledger.phase = 'Annealing';
  const isHemmedIn =
    (task.movable.length < task.pieces.length || Boolean(request.regions?.length)) && !whyNothingFits(problem);
  const share = isHemmedIn ? SHARE_AMONG_OBSTACLES : 1;
  yield* annealer.cool(temperature, paceOf(steps, share, request.timeUsed), share);
  for (let retry = 1; isHemmedIn && !ledger.isLegal && retry <= MAX_RETRIES; retry++) {
    ledger.phase = 'Annealing again';
    const again = new StackAnnealer(
      task,
      ledger,
      random,
      selection,
      ledger.nearestPlan,
      pow(WIRE_WEIGHT_A_RETRY, retry),
    );
    const warmth = yield* again.firstTemperature();
    const moves = Math.max(steps, STEPS_A_BLOCK.fast * task.movable.length) * (1 << retry);
    yield* again.cool(warmth, paceOf(moves, 0.5, request.timeUsed), (1 + ledger.progress) / 2);
  }
  if (isHemmedIn && !ledger.isLegal)
    request.warn('annealing found nothing legal around the locks, fixed blocks or areas; try btree');
  if (!task.warm && ledger.isLegal && ledger.nearestPlan === first && task.movable.length > 2)
    request.warn('annealing found nothing legal that is better than its first packing; try more effort, or btree');
  return ledger.finish(request.warn);
}

const SHARED = {
  paper:
    'Quiring, Olbrich and Barke, Improving 3D-Floorplanning Using Smart Selection Operations in Meta-Heuristic Optimization',
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
} as const;

export const smart: Engine<FloorplanProblem, Floorplan, z.infer<typeof smartSettings>> = {
  ...SHARED,
  id: 'smart',
  summary: 'A B*-tree a tier, altering the blocks that most affect outline, wire, TSVs and heat.',
  settings: smartSettings,
  run: (problem, request) => run(problem, request, { kind: 'smart', ...request.settings }),
};

export const plain: Engine<FloorplanProblem, Floorplan, z.infer<typeof plainSettings>> = {
  ...SHARED,
  id: 'plain',
  summary: 'The baseline of smart: the same annealer, altering any block.',
  settings: plainSettings,
  run: (problem, request) => run(problem, request, { kind: 'uniform' }),
};
