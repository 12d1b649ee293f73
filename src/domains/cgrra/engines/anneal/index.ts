// Simulated annealing on the stress of the PEs, with exact timing after every move.

import * as z from 'zod/mini';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { resumed } from '../../../../core/steps.ts';
import { packingBound } from '../../metrics/bounds.ts';
import { type Binding, type CgrraProblem, TOLERANCE_NS } from '../../model.ts';
import { PATH_SERIES, STRESS_SERIES } from '../progress.ts';
import { meetTiming } from '../repair.ts';
import { finish, sample, searchFor } from '../search.ts';
import { Leveller } from './leveller.ts';

const MOVES_AN_OPERATION = 1500;
const FEWEST_MOVES = 600_000;
const MOST_MOVES = 2_500_000;
const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.2, default: 1, best: 8 };
/** Once no peak can be lower, the rest of the cooling only evens out heat and shortens wires. */
const HASTE_AT_BOUND = 3;
const SAMPLES = 200;
const MOVES_BETWEEN_PAUSES = 10_000;
/** In the units of `Leveller`. */
const HOTTEST = 0.5;
const COLDEST = 0.01;
const TOLL = 0.6;
/** The share of the run after which the peak is aimed at. */
const TOLL_FROM = 0.4;
/** At a polish, for each PE that an operation strays. */
const HOMESICKNESS = 0.04;

function* run(problem: CgrraProblem, request: RunRequest<Binding, unknown>): Generator<Step<Binding>, Binding, void> {
  const search = searchFor(problem, request);
  const { fabric, progress, home } = search;
  if (!(yield* meetTiming(search, request.warn))) return progress.nearest();
  const shake = (home && resumed(request.start)?.shake) ?? 1;
  const boundNs = packingBound(problem);
  const leveller = new Leveller(search, boundNs);
  leveller.homesickness = HOMESICKNESS * (1 - shake);
  const total =
    EFFORT_FACTORS[request.effort] * clamp(MOVES_AN_OPERATION * problem.delayNs.length, FEWEST_MOVES, MOST_MOVES);
  const batch = Math.min(Math.ceil(total / SAMPLES), MOVES_BETWEEN_PAUSES);
  const hottest = geometric(COLDEST * 2, HOTTEST, shake);
  yield sample(search);
  for (let done = 0, sampled = 0, fraction = 0; fraction < 1; ) {
    leveller.temperature = geometric(hottest, COLDEST, fraction);
    leveller.toll = fraction < TOLL_FROM ? 0 : TOLL;
    progress.phase = fraction < TOLL_FROM ? 'Levelling' : 'Lowering the peak';
    leveller.aim();
    const acceptance = leveller.attempt(batch);
    done += batch * (progress.lowestPeakNs <= boundNs + TOLERANCE_NS ? HASTE_AT_BOUND : 1);
    fraction = request.timeUsed?.() ?? done / total;
    progress.advanceTo(fraction);
    progress.offerFabric();
    if (fraction * SAMPLES < sampled && fraction < 1) yield progress.step();
    else {
      sampled = Math.floor(fraction * SAMPLES) + 1;
      fabric.reset(fabric.binding());
      yield sample(search, { acceptance });
    }
  }
  return yield* finish(search);
}

export const anneal: Engine<CgrraProblem, Binding> = {
  id: 'anneal',
  summary: 'Levels the stress of the PEs by annealing, with exact timing after every move.',
  settings: z.object({}),
  series: [STRESS_SERIES, PATH_SERIES, { id: 'acceptance', title: 'Acceptance', scale: 'percent' }],
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  run,
};
