// Wong and Liu's floorplanner, and the interconnect planning of Chen et al. docs/domains/floorplan-engines.md lists the departures.
import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import { described } from '../../../../core/settings/schema.ts';
import type { Floorplan, FloorplanProblem } from '../../model.ts';
import { ANNEALING_SERIES, Ledger } from '../ledger.ts';
import { stackUp } from '../shelves.ts';
import { stepsFor, stepsSetting } from '../steps-setting.ts';
import { taskOf } from '../task.ts';
import { LAST_TEMPERATURE, SlicingAnnealer, type Stage } from './annealer.ts';

const STEPS_A_BLOCK: Readonly<Record<Effort, number>> = { fast: 600, default: 5000, best: 25_000 };
const ONE_STAGE: readonly Stage[] = [{ title: 'Annealing', until: 1, temperature: LAST_TEMPERATURE }];
const THREE_STAGES: readonly Stage[] = [
  { title: 'Half-perimeters', until: 0.25, temperature: 1.5 },
  { title: 'L-routes', geometry: 'L', until: 0.45, temperature: 0.6 },
  { title: 'Z-routes', geometry: 'Z', until: 1, temperature: LAST_TEMPERATURE },
];

const weight = (usual: number): z.ZodMiniDefault<z.ZodMiniNumber> =>
  z._default(z.number().check(z.gte(0), z.lte(1000)), usual);

const slicingSettings = z.object({
  steps: stepsSetting(STEPS_A_BLOCK),
  wireWeight: described(
    weight(0.4),
    'Wire weight',
    "What the wire that a mean block adds by moving its own length costs, against that block's area.",
  ),
});
const interconnectSettings = z.extend(slicingSettings, {
  overflowWeight: described(
    weight(1.5),
    'Overflow weight',
    "What a boundary with twice its capacity costs, against a mean block's area, in a design of 18 blocks.",
  ),
});
type Settings = z.infer<typeof slicingSettings> & { readonly overflowWeight?: number };

function refuses({ tiers, modules, maxTemperature }: FloorplanProblem): string | undefined {
  const lacks = [
    tiers > 1 && 'several tiers',
    modules.some(({ fixed }) => fixed) && 'fixed blocks',
    maxTemperature !== undefined && 'a limit on temperature',
  ];
  const lack = lacks.find(Boolean);
  return lack ? `slicing engines cannot honour ${lack}; try btree or smart` : undefined;
}

function* run(
  problem: FloorplanProblem,
  request: RunRequest<Floorplan, Settings>,
  stages: readonly Stage[],
): Generator<Step<Floorplan>, Floorplan, void> {
  const task = taskOf(problem, request);
  const layout = stackUp(task, !task.warm);
  const ledger = new Ledger(task, layout);
  const steps = stepsFor(request, STEPS_A_BLOCK, task.movable.length);
  const { wireWeight, overflowWeight = 0 } = request.settings;
  const annealer = new SlicingAnnealer(task, ledger, new Random(request.seed), { wireWeight, overflowWeight }, layout);
  yield ledger.sample();
  if (task.movable.length > 1)
    yield* annealer.anneal(stages, paceOf(steps, 1, request.timeUsed), task.warm ? task.shake : undefined);
  return ledger.finish(request.warn);
}

export const slicing: Engine<FloorplanProblem, Floorplan, z.infer<typeof slicingSettings>> = {
  id: 'slicing',
  summary: 'Anneals Polish expressions for area and wirelength, with shape curves.',
  paper: 'Wong and Liu, A New Algorithm for Floorplan Design, DAC 1986',
  settings: slicingSettings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: [],
  refuses,
  run: (problem, request) => run(problem, request, ONE_STAGE),
};

export const interconnect: Engine<FloorplanProblem, Floorplan, z.infer<typeof interconnectSettings>> = {
  ...slicing,
  id: 'interconnect',
  summary: 'slicing, which goes on to assign pins and route every trial, to avoid overflow.',
  paper: 'Chen, Zhou, Young, Wong, Yang and Sherwani, Integrated Floorplanning and Interconnect Planning',
  settings: interconnectSettings,
  series: [...ANNEALING_SERIES, { id: 'overflow', title: 'Overflow', scale: 'linear' }],
  goal: (_, usual) => ['overflow', ...usual],
  run: (problem, request) => run(problem, request, THREE_STAGES),
};
