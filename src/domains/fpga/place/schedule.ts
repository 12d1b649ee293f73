// The annealing schedule of Betz and Rose, "VPR: A New Packing, Placement and Routing Tool for FPGA Research",
// FPL 1997, with the constants of VPR 4.30.

import * as z from 'zod/mini';
import { equilibriumTemperature, expectedChange, geometric } from '../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { log, pow } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';
import { decimal, described } from '../../../core/settings/schema.ts';
import type { FpgaProblem } from '../model.ts';
import { byEffort } from '../settings.ts';
import type { InitialPlacement } from './initial.ts';
import { Swapper } from './swapper.ts';
import type { WeightedNets } from './weighted-nets.ts';

/** About how many temperatures a run has. */
export const USUAL_TEMPERATURES = 120;
/** Under a time limit, the time for this many temperatures is kept in reserve. */
const SPARE_TEMPERATURES = 3;
const SLOWEST_COOLING = 0.95;
const MOVES_EXPONENT = 1.3333;
const TARGET_ACCEPTANCE = 0.44;
const FIRST_TEMPERATURE_IN_DEVIATIONS = 20;
const LAST_TEMPERATURE_PER_NET_COST = 0.005;

export function innerNumSetting(defaults: Readonly<Record<Effort, number>>): z.ZodMiniOptional<z.ZodMiniNumber> {
  return described(
    z.optional(decimal(0.01, 1000)),
    'inner_num',
    `Each temperature gets inner_num × blocks^(4/3) moves. Unset: ${byEffort((effort) => defaults[effort])}.`,
  );
}

export function movesPerTemperature(innerNum: number, blocks: number): number {
  return Math.max(1, Math.floor(innerNum * pow(blocks, MOVES_EXPONENT)));
}

export function widestRange({ device }: FpgaProblem): number {
  return Math.max(Math.max(device.width, device.height) - 2, 1);
}

/** The cooling factor. It is fast while nearly all or nearly no moves are accepted, and slow in between. */
function cooling(acceptance: number, rangeLimit: number): number {
  if (acceptance > 0.96) return 0.5;
  if (acceptance > 0.8) return 0.9;
  return acceptance > 0.15 || rangeLimit > 1 ? SLOWEST_COOLING : 0.8;
}

export interface Heat {
  readonly temperature: number;
  readonly rangeLimit: number;
}

/** Where a run from scratch begins. `deviation` is that of the cost while every move is accepted. */
export function meltingHeat(problem: FpgaProblem, deviation: number): Heat {
  return { temperature: FIRST_TEMPERATURE_IN_DEVIATIONS * deviation, rangeLimit: widestRange(problem) };
}

/** Costs and temperatures are in sites of wire. The last temperature is 0. */
export class VprSchedule {
  temperature: number;
  rangeLimit: number;
  /** An estimate, since the schedule's length is not known beforehand. */
  progress = 0;
  private readonly first: number;
  private temperaturesLeft = USUAL_TEMPERATURES;

  constructor(
    private readonly problem: FpgaProblem,
    { temperature, rangeLimit }: Heat,
  ) {
    this.first = temperature;
    this.temperature = temperature;
    this.rangeLimit = rangeLimit;
  }

  /** How far the range limit has come from the whole device to one site, from 0 to 1. */
  get narrowing(): number {
    return 1 - (this.rangeLimit - 1) / Math.max(widestRange(this.problem) - 1, 1);
  }

  /** Under a time limit, the share of it at which the present temperature should end. */
  deadline(timeUsed: number): number {
    return timeUsed + (1 - timeUsed) / (this.temperaturesLeft + SPARE_TEMPERATURES);
  }

  /** Takes the outcome of the present temperature, and moves on to the next. */
  advance(acceptance: number, cost: number): void {
    if (this.temperature === 0) {
      this.progress = 1;
      return;
    }
    const last = (LAST_TEMPERATURE_PER_NET_COST * cost) / this.problem.circuit.netlist.netCount;
    // The schedule passes quickly through the hottest temperatures, so the share of the cooling is squared.
    const cooled = clamp(log(this.first / this.temperature) / log(this.first / last), 0, 0.99) || 0;
    this.progress = cooled * cooled;
    this.temperaturesLeft = clamp(log(last / this.temperature) / log(SLOWEST_COOLING), 0, USUAL_TEMPERATURES);
    this.temperature *= cooling(acceptance, this.rangeLimit);
    if (this.temperature < last) this.temperature = 0;
    this.rangeLimit = clamp(this.rangeLimit * (1 - TARGET_ACCEPTANCE + acceptance), 1, widestRange(this.problem));
  }
}

const SAMPLED_MOVES = 16_384;
const SAMPLED_RANGE = 2;
const PROBES_PER_STEP = 2048;
/** Below this temperature, in sites of wire, a placement is frozen. */
const COLDEST = 0.2;

/**
 * Where the schedule takes up an existing placement: at its equilibrium temperature, or hotter if the user shakes it.
 * Returns nothing if most blocks are new, since the schedule should then begin by melting.
 */
export function* warmStart(
  initial: InitialPlacement,
  nets: WeightedNets,
  seed: number,
): Generator<void, Heat | undefined> {
  const { problem, assignment, newShare } = initial;
  if (newShare >= 0.5) return undefined;
  const swapper = new Swapper(initial, nets, assignment, new Random(seed));
  const deltas = new Float64Array(SAMPLED_MOVES);
  for (let move = 0; move < deltas.length; move++) {
    if (move % PROBES_PER_STEP === 0) yield;
    deltas[move] = swapper.probe(SAMPLED_RANGE);
  }
  const melting = Math.max(swapper.boxes.cost / nets.blockCount, COLDEST);
  const settled = yield* equilibriumTemperature((at) => expectedChange(deltas, at), COLDEST, melting);
  const temperature = geometric(settled, melting, initial.shake);
  // A badly placed block needs a wide range, and the schedule narrows it within a few temperatures anyway.
  return { temperature, rangeLimit: clamp(4 * temperature, SAMPLED_RANGE, widestRange(problem)) };
}
