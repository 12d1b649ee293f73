// Two annealers of slicing floorplans. `slicing` is that of Wong and Liu (DAC 1986): it perturbs a normalized Polish
// expression, sizes the blocks with shape curves, and minimizes area and half-perimeter wirelength. `interconnect`
// follows Chen et al., "Integrated Floorplanning and Interconnect Planning". It anneals in three stages, and in the
// last two it assigns pins and routes every trial with L- and then Z-shaped routes, so that overflow is part of the
// cost.
//
// Departures: area outside a fixed outline has a rising price, a fourth move swaps any two blocks, shape curves are
// thinned, and large overflow counts by its logarithm. docs/domains/floorplan-engines.md lists them all.

import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, Goal } from '../../../../core/contracts/engine.ts';
import { decimal, described } from '../../../../core/settings/schema.ts';
import type { Floorplan, FloorplanProblem } from '../../model.ts';
import { ANNEALING_ENGINE, Run, stepsSetting } from '../run.ts';
import { LAST_TEMPERATURE, SlicingAnnealer, type Stage, type Weights } from './annealer.ts';

const STEPS_PER_BLOCK: Readonly<Record<Effort, number>> = { fast: 600, default: 5000, best: 25_000 };
const ONE_STAGE: readonly Stage[] = [{ title: 'Annealing', until: 1, temperature: LAST_TEMPERATURE }];
const THREE_STAGES: readonly Stage[] = [
  { title: 'Half-perimeters', until: 0.25, temperature: 1.5 },
  { title: 'L-routes', geometry: 'L', until: 0.45, temperature: 0.6 },
  { title: 'Z-routes', geometry: 'Z', until: 1, temperature: LAST_TEMPERATURE },
];

const slicingSettings = z.object({
  steps: stepsSetting(STEPS_PER_BLOCK),
  wireWeight: described(
    z._default(decimal(0, 1000), 0.4),
    'Wire weight',
    "What the wire that a mean block adds by moving its own length costs, against that block's area.",
  ),
});
const interconnectSettings = z.extend(slicingSettings, {
  overflowWeight: described(
    z._default(decimal(0, 1000), 1.5),
    'Overflow weight',
    "What a boundary with twice its capacity costs, against a mean block's area, in a design of 18 blocks.",
  ),
});
function refuses({ tiers, maxTemperature }: FloorplanProblem): string | undefined {
  const refusal = (what: string): string => `slicing engines cannot honour ${what}; try btree or smart`;
  if (tiers > 1) return refusal('several tiers');
  return maxTemperature === undefined ? undefined : refusal('a limit on temperature');
}

function annealIn(
  stages: readonly Stage[],
  goal?: Goal,
): Engine<FloorplanProblem, Floorplan, Weights & { steps?: number }>['run'] {
  return function* (problem, request) {
    const run = new Run(problem, request, goal);
    const annealer = new SlicingAnnealer(run, request.settings);
    yield run.sample();
    if (run.task.movable.length > 1)
      yield* annealer.anneal(stages, paceOf(run.budget(STEPS_PER_BLOCK), 1, request.timeUsed));
    return run.finish();
  };
}

export const slicing: Engine<FloorplanProblem, Floorplan, z.infer<typeof slicingSettings>> = {
  ...ANNEALING_ENGINE,
  id: 'slicing',
  summary: 'Anneals Polish expressions for area and wirelength, with shape curves.',
  paper: 'Wong and Liu, A New Algorithm for Floorplan Design, DAC 1986',
  settings: slicingSettings,
  honours: [],
  refuses,
  run: annealIn(ONE_STAGE),
};

export const interconnect: Engine<FloorplanProblem, Floorplan, z.infer<typeof interconnectSettings>> = {
  ...slicing,
  id: 'interconnect',
  summary: 'slicing, which goes on to assign pins and route every trial, to avoid overflow.',
  paper: 'Chen, Zhou, Young, Wong, Yang and Sherwani, Integrated Floorplanning and Interconnect Planning',
  settings: interconnectSettings,
  series: [...slicing.series, { id: 'overflow', title: 'Overflow', scale: 'linear' }],
  goal: (_, usual) => ['overflow', ...usual],
  run: annealIn(THREE_STAGES, ['overflow', 'hpwl']),
};
