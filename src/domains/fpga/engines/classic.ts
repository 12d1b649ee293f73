// VPR's adaptive annealer (Betz and Rose, "VPR: A New Packing, Placement and Routing Tool for FPGA Research", FPL
// 1997), with the constants of VPR 4.30. A move swaps a random block with a site within the range limit. Each
// temperature gets inner_num × blocks^(4/3) moves. The share that is accepted sets the rate of cooling, and steers the
// range limit towards 44% acceptance. The cost is the weighted bounding box of each net, updated incrementally.
//
// Departures: the range is clipped at the edge of the array instead of wrapping; a pad moves to the pad site nearest a
// random point instead of along the ring; the random numbers differ; and the best placement at the end of any
// temperature is returned. An existing placement is taken up at its equilibrium temperature. See docs/domains/fpga.md.

import * as z from 'zod/mini';
import { RunningDeviation } from '../../../algorithms/statistics.ts';
import type { Effort, Engine, RunRequest } from '../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { blendedGoal, timingSetting } from '../place/objective.ts';
import {
  type Heat,
  innerNumSetting,
  meltingHeat,
  movesPerTemperature,
  VprSchedule,
  warmStart,
  widestRange,
} from '../place/schedule.ts';
import { Swapper } from '../place/swapper.ts';
import { ANNEALING_SERIES, type Phase, PlacementTracker } from './tracker.ts';

const INNER_NUM: Readonly<Record<Effort, number>> = { fast: 1, default: 10, best: 30 };
const MOVES_PER_STEP = 2048;
/** The power of criticality grows to this as the range narrows, as in Marquardt, Betz and Rose, "Timing-Driven Placement for FPGAs", FPGA 2000. */
const LAST_EXPONENT = 8;

const settings = z.object({ timing: timingSetting, innerNum: innerNumSetting(INNER_NUM) });
type Settings = z.infer<typeof settings>;

/** Accepts every move for a while, to find the first temperature. */
function* melt(problem: FpgaProblem, swapper: Swapper, moves: number): Generator<void, Heat, void> {
  const deviation = new RunningDeviation();
  for (let move = 1; move <= moves; move++) {
    if (move % MOVES_PER_STEP === 0) yield;
    if (swapper.trySwap(Number.POSITIVE_INFINITY, widestRange(problem))) deviation.add(swapper.boxes.cost);
  }
  return meltingHeat(problem, deviation.value);
}

function countAccepted(swapper: Swapper, moves: number, { temperature, rangeLimit }: VprSchedule): number {
  let accepted = 0;
  for (let move = 0; move < moves; move++) if (swapper.trySwap(temperature, rangeLimit)) accepted++;
  return accepted;
}

function* run(whole: FpgaProblem, request: RunRequest<Placement, Settings>): Phase<Placement> {
  const tracker = new PlacementTracker(whole, request, request.settings);
  if (!(yield* tracker.prepare())) return tracker.nearest();
  yield tracker.step();
  const { initial, objective } = tracker;
  const { problem, movable } = initial;
  const { nets } = objective;
  const swapper = new Swapper(initial, nets, tracker.working, tracker.random);
  yield tracker.sample(swapper.boxes.cost);

  const moves = movesPerTemperature(request.settings.innerNum ?? INNER_NUM[request.effort], movable);
  const warm = yield* tracker.during(warmStart(initial, nets, request.seed));
  const heat = warm ?? (yield* tracker.during(melt(problem, swapper, Math.min(moves, movable))));
  const schedule = new VprSchedule(problem, heat);
  const { timeUsed } = request;
  tracker.phase = 'Annealing';
  while (schedule.progress < 1) {
    if (objective.reweigh(tracker.working, { exponent: 1 + (LAST_EXPONENT - 1) * schedule.narrowing }))
      swapper.boxes.recompute();
    const deadline = schedule.deadline(timeUsed?.() ?? 0);
    let tried = 0;
    let accepted = 0;
    do {
      const batch = timeUsed ? MOVES_PER_STEP : Math.min(moves - tried, MOVES_PER_STEP);
      accepted += countAccepted(swapper, batch, schedule);
      tried += batch;
      tracker.work += batch;
      yield tracker.step();
    } while (timeUsed ? timeUsed() < deadline : tried < moves);
    const series = { temperature: schedule.temperature, acceptance: accepted / tried };
    schedule.advance(series.acceptance, swapper.boxes.cost + nets.fixedCost);
    tracker.advanceTo(schedule.progress);
    yield tracker.sample(swapper.boxes.cost, series);
  }
  return tracker.nearest();
}

export const classic: Engine<FpgaProblem, Placement, Settings> = {
  id: 'classic',
  summary: "VPR's adaptive annealer: the plain baseline, on one core.",
  paper: 'Betz and Rose, VPR: A New Packing, Placement and Routing Tool for FPGA Research, FPL 1997',
  settings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  goal: blendedGoal,
  run,
};
