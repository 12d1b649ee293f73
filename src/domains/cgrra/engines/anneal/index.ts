// The default engine: simulated annealing on the stress of the PEs, with exact timing after every move. It has no
// published source. The problem is that of Hu et al., whose own method is the `milp` engine.
//
// A run begins at the baseline or at the given start, and first repairs any overlaps and timing. A move then swaps two
// PEs in one context or in several, moves a chain as one piece, or turns a whole context. Arrival times are updated
// incrementally, and a move that makes any path too long is rejected, so every state is legal.
//
// The peak stress is too flat a cost to anneal, since few moves change it. So the cost is the variance of the stresses,
// plus a little for chained wire. Later in the run, each PE at or above the best peak so far adds a penalty, and moves
// concentrate on such PEs. A run that reaches the packing bound finishes its cooling early. A run that improves a start
// also pays for displacement, the more so the less it is shaken.

import * as z from 'zod/mini';
import { ACCEPTANCE_SERIES, geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { resumed } from '../../../../core/steps.ts';
import { packingBound } from '../../metrics/bounds.ts';
import { type Binding, type CgrraProblem, TOLERANCE_NS } from '../../model.ts';
import { meetTiming } from '../repair.ts';
import { BINDING_SERIES, Search, type Work } from '../search.ts';
import { StressAnnealer } from './annealer.ts';

const MOVES_PER_OPERATION = 1500;
const MIN_MOVES = 600_000;
const MAX_MOVES = 2_500_000;
const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.2, default: 1, best: 8 };
/** With the peak at its bound, cooling only evens out heat and shortens wires, so it goes this much faster. */
const SPEED_UP_AT_BOUND = 3;
const SAMPLES = 200;
const MOVES_BETWEEN_PAUSES = 10_000;
/** Temperatures and weights are in the units of `StressAnnealer`'s cost. */
const HOTTEST = 0.5;
const COLDEST = 0.01;
const PEAK_PENALTY = 0.6;
/** The penalty on the peak begins after this share of the run. */
const PENALTY_FROM = 0.4;
/** In a polish, the cost of each PE of distance between an operation and its place in the start. */
const DISPLACEMENT_WEIGHT = 0.04;

function* run(problem: CgrraProblem, request: RunRequest<Binding, unknown>): Work<Binding> {
  const search = new Search(problem, request);
  const { fabric, origin } = search;
  if (!(yield* meetTiming(search, request.warn))) return search.nearest();
  const shake = (origin && resumed(request.start)?.shake) ?? 1;
  const boundNs = packingBound(problem);
  const annealer = new StressAnnealer(search, boundNs);
  annealer.displacementWeight = DISPLACEMENT_WEIGHT * (1 - shake);
  const total =
    EFFORT_FACTORS[request.effort] * clamp(MOVES_PER_OPERATION * problem.delayNs.length, MIN_MOVES, MAX_MOVES);
  const batch = Math.min(Math.ceil(total / SAMPLES), MOVES_BETWEEN_PAUSES);
  const hottest = geometric(COLDEST * 2, HOTTEST, shake);
  yield search.sample();
  for (let done = 0, sampled = 0, fraction = 0; fraction < 1; ) {
    annealer.temperature = geometric(hottest, COLDEST, fraction);
    annealer.peakPenalty = fraction < PENALTY_FROM ? 0 : PEAK_PENALTY;
    search.phase = fraction < PENALTY_FROM ? 'Levelling' : 'Lowering the peak';
    annealer.aim();
    const acceptance = annealer.attempt(batch);
    done += batch * (search.lowestPeakNs <= boundNs + TOLERANCE_NS ? SPEED_UP_AT_BOUND : 1);
    fraction = request.timeUsed?.() ?? done / total;
    search.advanceTo(fraction);
    search.offerFabric();
    if (fraction * SAMPLES < sampled && fraction < 1) yield search.step();
    else {
      sampled = Math.floor(fraction * SAMPLES) + 1;
      fabric.reset(fabric.binding());
      yield search.sample({ acceptance });
    }
  }
  return yield* search.finish();
}

export const anneal: Engine<CgrraProblem, Binding> = {
  id: 'anneal',
  summary: 'Levels the stress of the PEs by annealing, with exact timing after every move.',
  settings: z.object({}),
  series: [...BINDING_SERIES, ACCEPTANCE_SERIES],
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  run,
};
