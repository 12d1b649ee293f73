// VPR's adaptive annealer, as in Betz and Rose, "VPR: A New Packing, Placement and Routing Tool for FPGA Research",
// FPL 1997, with the constants of VPR 4.30. docs/fpga.md lists the departures.
import * as z from 'zod/mini';
import { adaptiveCooling } from '../../../../algorithms/cooling.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { log, pow } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import { described } from '../../../../core/settings.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { ANNEALING_SERIES, Progress } from '../progress.ts';
import { Slots } from '../slots.ts';
import { fillAtRandom, keepLegal } from '../start.ts';
import { asBbCost, weightedNets } from '../weighted-nets.ts';
import { Swapper } from './swapper.ts';

const INNER_NUM: Readonly<Record<Effort, number>> = { fast: 1, default: 10, best: 30 };
const MOVES_EXPONENT = 1.3333;
const TARGET_ACCEPTANCE = 0.44;
const FIRST_TEMPERATURE_IN_DEVIATIONS = 20;
const LAST_TEMPERATURE_PER_NET_COST = 0.005;
const MOVES_PER_STEP = 4096;

const settings = z.object({
  innerNum: described(
    z.optional(z.number().check(z.gte(0.01), z.lte(1000))),
    'inner_num',
    'Each temperature gets inner_num × blocks^(4/3) moves. Unset: 1 at fast, 10 at default, 30 at best.',
  ),
});
type Settings = z.infer<typeof settings>;

/** Twenty deviations of the cost over one accepted move a block. */
function* firstTemperature(swapper: Swapper, moves: number, rangeLimit: number): Generator<void, number, void> {
  let count = 0;
  let mean = 0;
  let squares = 0;
  for (let move = 1; move <= moves; move++) {
    if (move % MOVES_PER_STEP === 0) yield;
    if (!swapper.trySwap(Number.POSITIVE_INFINITY, rangeLimit)) continue;
    const offset = swapper.boxes.cost - mean;
    mean += offset / ++count;
    squares += offset * (swapper.boxes.cost - mean);
  }
  return count > 1 ? FIRST_TEMPERATURE_IN_DEVIATIONS * Math.sqrt(squares / (count - 1)) : 0;
}

function countAccepted(swapper: Swapper, moves: number, temperature: number, rangeLimit: number): number {
  let accepted = 0;
  for (let move = 0; move < moves; move++) if (swapper.trySwap(temperature, rangeLimit)) accepted++;
  return accepted;
}

function* run(
  problem: FpgaProblem,
  request: RunRequest<Placement, Settings>,
): Generator<Step<Placement>, Placement, void> {
  const random = new Random(request.seed);
  const slots = new Slots(problem.device);
  const progress = new Progress(slots, fillAtRandom(problem, slots, keepLegal(problem, slots, request), random));
  yield progress.step();
  const { netlist } = problem.circuit;
  const nets = weightedNets(netlist);
  yield progress.step();
  const swapper = new Swapper(slots, nets, progress.working, random, request.locked);
  const blocks = swapper.movable.length;
  if (blocks === 0 || nets.netCount === 0) return progress.best();
  yield progress.sample(asBbCost(nets, swapper.boxes.cost));

  const moves = Math.max(
    1,
    Math.floor((request.settings.innerNum ?? INNER_NUM[request.effort]) * pow(blocks, MOVES_EXPONENT)),
  );
  const widest = Math.max(problem.device.width, problem.device.height) - 2;
  const lastTemperature = (): number =>
    (LAST_TEMPERATURE_PER_NET_COST * (swapper.boxes.cost + nets.fixedCost)) / netlist.netCount;
  let rangeLimit = widest;
  const first = yield* progress.during(firstTemperature(swapper, Math.min(moves, blocks), rangeLimit));
  progress.phase = 'Annealing';

  for (let temperature = first; ; ) {
    if (temperature < lastTemperature()) temperature = 0;
    let accepted = 0;
    for (let left = moves; left > 0; left -= MOVES_PER_STEP) {
      accepted += countAccepted(swapper, Math.min(left, MOVES_PER_STEP), temperature, rangeLimit);
      progress.moves += Math.min(left, MOVES_PER_STEP);
      yield progress.step();
    }
    const acceptance = accepted / moves;
    progress.advanceTo(temperature === 0 ? 1 : estimateProgress(first, temperature, lastTemperature()));
    yield progress.sample(asBbCost(nets, swapper.boxes.cost), { temperature, acceptance });
    if (temperature === 0) return progress.best();
    temperature *= adaptiveCooling(acceptance, rangeLimit);
    rangeLimit = clamp(rangeLimit * (1 - TARGET_ACCEPTANCE + acceptance), 1, widest);
  }
}

/** The schedule's length is not known beforehand. It races through the hottest part, hence the square. */
function estimateProgress(first: number, now: number, last: number): number {
  const cooled = clamp(log(first / now) / log(first / last), 0, 0.99) || 0;
  return cooled * cooled;
}

export const classic: Engine<FpgaProblem, Placement, Settings> = {
  id: 'classic',
  summary: "VPR's adaptive annealer: the plain baseline, on one core.",
  paper: 'Betz and Rose, VPR: A New Packing, Placement and Routing Tool for FPGA Research, FPL 1997',
  settings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honoursLocks: true,
  run,
};
