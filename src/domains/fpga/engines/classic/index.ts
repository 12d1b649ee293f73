// VPR's adaptive annealer. docs/domains/fpga.md lists the departures.

import * as z from 'zod/mini';
import { RunningDeviation } from '../../../../algorithms/statistics.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { blendedGoal, Objective, timingSetting } from '../objective.ts';
import { ANNEALING_SERIES, Progress } from '../progress.ts';
import { begin } from '../start.ts';
import { innerNumSetting, meltingHeat, movesPerTemperature, VprSchedule, widestRange } from '../vpr-schedule.ts';
import { warmStart } from '../warm-start.ts';
import { Swapper } from './swapper.ts';

const INNER_NUM: Readonly<Record<Effort, number>> = { fast: 1, default: 10, best: 30 };
const MOVES_PER_STEP = 2048;
/** The power of criticality grows to this as the range narrows, as in Marquardt, Betz and Rose, "Timing-Driven Placement for FPGAs", FPGA 2000. */
const LAST_EXPONENT = 8;

const settings = z.object({ timing: timingSetting, innerNum: innerNumSetting(INNER_NUM) });
type Settings = z.infer<typeof settings>;

function* costDeviation(swapper: Swapper, moves: number, rangeLimit: number): Generator<void, number, void> {
  const deviation = new RunningDeviation();
  for (let move = 1; move <= moves; move++) {
    if (move % MOVES_PER_STEP === 0) yield;
    if (swapper.trySwap(Number.POSITIVE_INFINITY, rangeLimit)) deviation.add(swapper.boxes.cost);
  }
  return deviation.value;
}

function countAccepted(swapper: Swapper, moves: number, { temperature, rangeLimit }: VprSchedule): number {
  let accepted = 0;
  for (let move = 0; move < moves; move++) if (swapper.trySwap(temperature, rangeLimit)) accepted++;
  return accepted;
}

function* run(
  whole: FpgaProblem,
  request: RunRequest<Placement, Settings>,
): Generator<Step<Placement>, Placement, void> {
  const random = new Random(request.seed);
  const beginning = begin(whole, request, random);
  const { problem, slots, movable } = beginning;
  const progress = new Progress(slots, beginning.assignment);
  if (movable === 0) return progress.nearest();
  yield progress.step();
  const objective = new Objective(problem, slots, request.settings);
  const { nets } = objective;
  objective.reweigh(progress.working, 1);
  if (nets.netCount === 0) return progress.nearest();
  yield progress.step();
  const swapper = new Swapper(beginning, nets, progress.working, random);
  yield progress.sample(objective, swapper.boxes.cost);

  const moves = movesPerTemperature(request.settings.innerNum ?? INNER_NUM[request.effort], movable);
  const heat =
    (yield* progress.during(warmStart(beginning, nets, request))) ??
    meltingHeat(
      problem,
      yield* progress.during(costDeviation(swapper, Math.min(moves, movable), widestRange(problem))),
    );
  const schedule = new VprSchedule(problem, heat);
  const { timeUsed } = request;
  progress.phase = 'Annealing';
  while (schedule.progress < 1) {
    if (objective.reweigh(progress.working, 1 + (LAST_EXPONENT - 1) * schedule.narrowing)) swapper.boxes.recompute();
    const deadline = schedule.deadline(timeUsed?.() ?? 0);
    let tried = 0;
    let accepted = 0;
    do {
      const batch = timeUsed ? MOVES_PER_STEP : Math.min(moves - tried, MOVES_PER_STEP);
      accepted += countAccepted(swapper, batch, schedule);
      tried += batch;
      progress.work += batch;
      yield progress.step();
    } while (timeUsed ? timeUsed() < deadline : tried < moves);
    const series = { temperature: schedule.temperature, acceptance: accepted / tried };
    schedule.advance(series.acceptance, swapper.boxes.cost + nets.fixedCost);
    progress.advanceTo(schedule.progress);
    yield progress.sample(objective, swapper.boxes.cost, series);
  }
  return progress.nearest();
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
