import { sum } from 'd3-array';
import * as z from 'zod/mini';
import { runFieldWorker } from '../../../algorithms/electrostatics/worker-pool.ts';
import type { Engine } from '../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../core/restrictions.ts';
import { formatCount } from '../../../core/text.ts';
import { MACRO, type MacroProblem, type Placement } from '../model.ts';
import { allReleased } from '../preplaced.ts';
import { MAX_MACROS, placeAnalytically } from './analytic/flow.ts';
import { placeByAnnealing } from './anneal/flow.ts';
import { placeAutomatically } from './auto.ts';
import { placeLeftovers } from './fallback.ts';
import { Job, SERIES, type Work } from './job.ts';
import { type CommonSettings, clustersSetting, commonSettings } from './settings.ts';
import { finishAtOnce } from './stop.ts';
import { placeByWireMask, type WireMaskSettings, wireMaskSettings } from './wiremask/flow.ts';
import { bayesianSearch, evolution, randomSearch, type Search } from './wiremask/searches.ts';

type MacroEngine<Settings> = Engine<MacroProblem, Placement, Settings>;

export const COMMON = { honours: ALL_RESTRICTIONS, workUnit: 'moves', help: runFieldWorker };

/** Makes an engine's `run` from its flow. `place` returns the blocks for which it found no room. */
export function running<Settings extends CommonSettings>(
  place: (job: Job, settings: Settings) => Work<number[]>,
): MacroEngine<Settings>['run'] {
  return function* run(problem, request) {
    const job = new Job(problem, request, finishAtOnce);
    yield job.step();
    return yield* job.finish(yield* placeLeftovers(job, yield* place(job, request.settings)));
  };
}

export function needsMacros(id: string, limit = MAX_MACROS): (problem: MacroProblem) => string | undefined {
  const countIn = ({ kind, fixed }: MacroProblem): number =>
    sum(kind, (own, block) => Number(own === MACRO && !fixed[block]));
  return (problem) => {
    if (countIn(allReleased(problem)) === 0)
      return `${id} places macros, and no movable block is one; change the setting "macros", or try auto`;
    return countIn(problem) > limit ? `${id} takes at most ${formatCount(limit)} macros; try auto` : undefined;
  };
}

export const auto: MacroEngine<CommonSettings> = {
  ...COMMON,
  id: 'auto',
  summary: 'Chains analytical placement and annealing, as suits the design and its objective.',
  settings: commonSettings,
  series: [SERIES.cost, SERIES.overflow, SERIES.temperature],
  run: running(placeAutomatically),
};

export const analytic: MacroEngine<CommonSettings> = {
  ...COMMON,
  id: 'analytic',
  summary: 'Electrostatic placement of macros and cells together, then legalization and detailed placement.',
  settings: commonSettings,
  series: [SERIES.cost, SERIES.overflow, SERIES.temperature],
  run: running((job) => placeAnalytically(job, job.task, job.shake)),
};

const annealSettings = z.extend(commonSettings, { clusters: clustersSetting });

export const anneal: MacroEngine<z.infer<typeof annealSettings>> = {
  ...COMMON,
  id: 'anneal',
  summary: 'Swaps, shifts and mirrors macros among clusters of cells, which forces place.',
  settings: annealSettings,
  series: [SERIES.cost, SERIES.temperature],
  refuses: needsMacros('anneal'),
  run: running((job, { clusters }) => placeByAnnealing(job, clusters)),
};

function wireMask(id: string, summary: string, search: Search): MacroEngine<WireMaskSettings> {
  return {
    ...COMMON,
    id,
    summary,
    paper: 'Shi, Xue, Song and Qian, "Macro Placement by Wire-Mask-Guided Black-Box Optimization", NeurIPS 2023',
    settings: wireMaskSettings,
    series: [SERIES.cost, SERIES.macroHpwl],
    goal: (_, usual) => ['macroHpwl', ...usual],
    refuses: needsMacros(id),
    run: running((job, settings) => placeByWireMask(job, settings, search)),
  };
}

export const wireMaskEngines = [
  wireMask('wiremask-ea', 'Greedy placement by wire masks, under a (1+1) evolutionary algorithm.', evolution),
  wireMask('wiremask-rs', 'Greedy placement by wire masks, under random search.', randomSearch),
  wireMask('wiremask-bo', 'Greedy placement by wire masks, under trust-region Bayesian optimization.', bayesianSearch),
];
