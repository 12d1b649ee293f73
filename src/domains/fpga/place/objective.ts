// What the placers minimize: wirelength, blended with timing. The delay of a connection grows in step with its length,
// so timing can be expressed as extra nets. There is one of two pins for each pair of blocks that a signal passes
// between, and its weight follows the pair's criticality.

import { range } from 'd3-array';
import * as z from 'zod/mini';
import type { Figures, Goal } from '../../../core/contracts/engine.ts';
import { InputError } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { connect } from '../../../core/netlist.ts';
import { pow } from '../../../core/portable-math.ts';
import { decimal, slider } from '../../../core/settings/schema.ts';
import type { FpgaProblem } from '../model.ts';
import { TimingAnalysis } from '../timing/analysis.ts';
import type { TimingGraph } from '../timing/graph.ts';
import type { Assignment, Slots } from './slots.ts';
import { asBbCost, type WeightedNets, wireOf, wiresOf } from './weighted-nets.ts';

export const timingSetting = slider(
  z._default(decimal(0, 1), 0),
  'Timing',
  'How much the critical path counts against wirelength. 0.5 is a good balance. It needs an architecture with delays.',
  ['Wirelength', 'Speed'],
);

/** Results are compared by this weighted geometric mean, so that the slider means the same on any design. */
function blendedCost({ bbCost, criticalPath }: Figures, timing: number): number {
  return timing > 0 && criticalPath > 0 ? pow(bbCost, 1 - timing) * pow(criticalPath, timing) : bbCost;
}

export function blendedGoal(settings: { timing: number }): Goal {
  return [(metrics) => blendedCost(metrics, settings.timing)];
}

/**
 * Timing's share of the cost is this times the square of the slider. The square gives fine control at the low end,
 * where most of the gain is. The share stays below 1, or blocks off the critical paths would drift anywhere.
 */
const MAX_SHARE = 0.9;
/** Powers are slow, so they are taken from a table. */
const POWER_STEPS = 512;

/** The pairs of different blocks that links join, and the pair of each link or -1. */
function pairsOf({ links }: TimingGraph): { ends: number[]; pairOfLink: Int32Array } {
  const pairByKey = new Map<number, number>();
  const ends: number[] = [];
  const pairOfLink = links.from.map((from, link) => {
    const to = links.to[link];
    if (from === to) return -1;
    const key = Math.min(from, to) * 2 ** 24 + Math.max(from, to);
    return entryOf(pairByKey, key, () => ends.push(from, to) / 2 - 1);
  });
  return { ends, pairOfLink };
}

function withPairs(wires: WeightedNets, ends: readonly number[]): WeightedNets {
  const netCount = wires.netCount + ends.length / 2;
  const pinCount = wires.blockOfPin.length;
  const netStart = new Int32Array(netCount + 1).map((_, net) => pinCount + 2 * (net - wires.netCount));
  netStart.set(wires.netStart);
  const blockOfPin = new Int32Array(pinCount + ends.length);
  blockOfPin.set(wires.blockOfPin);
  blockOfPin.set(ends, pinCount);
  const weights = new Float64Array(netCount);
  weights.set(wires.weights);
  const shifts = wires.shifts && new Int16Array(4 * blockOfPin.length);
  shifts?.set(wires.shifts ?? []);
  return { ...wires, ...connect(wires.blockCount, netStart, blockOfPin, new Uint8Array(netCount)), weights, shifts };
}

class Timing {
  readonly analysis: TimingAnalysis;
  readonly ends: readonly number[];
  /** The weight of each pair, before it is scaled to its share of the cost. */
  readonly demands: Float64Array;
  readonly x: Int32Array;
  readonly y: Int32Array;
  private readonly pairOfLink: Int32Array;
  private readonly latest: Float64Array;

  constructor(graph: TimingGraph, blockCount: number) {
    ({ ends: this.ends, pairOfLink: this.pairOfLink } = pairsOf(graph));
    this.analysis = new TimingAnalysis(graph);
    this.demands = new Float64Array(this.ends.length / 2);
    this.latest = this.demands.slice();
    this.x = new Int32Array(blockCount);
    this.y = new Int32Array(blockCount);
  }

  analyse(slots: Slots, assignment: Assignment): TimingAnalysis {
    for (let block = 0; block < assignment.length; block++) {
      this.x[block] = slots.timingX[assignment[block]];
      this.y[block] = slots.timingY[assignment[block]];
    }
    return this.analysis.runAt(this.x, this.y);
  }

  /** Updates `demands` from the last analysis. */
  update(exponent: number, memory: number): void {
    const { demands, latest, pairOfLink } = this;
    const criticalities = this.analysis.linkCriticalities();
    const powers = range(POWER_STEPS + 1).map((step) => (step > 0 ? pow(step / POWER_STEPS, exponent) : 0));
    let total = 0;
    latest.fill(0);
    for (let link = 0; link < pairOfLink.length; link++) {
      if (pairOfLink[link] < 0) continue;
      const demand = powers[Math.round(criticalities[link] * POWER_STEPS)];
      latest[pairOfLink[link]] += demand;
      total += demand;
    }
    for (let pair = 0; pair < demands.length && total > 0; pair++)
      demands[pair] = memory * demands[pair] + ((1 - memory) * latest[pair]) / total;
  }
}

export class Objective {
  /** The weights change with each `reweigh`. */
  readonly nets: WeightedNets;
  /** The nets of `bbCost` alone. */
  readonly wires: WeightedNets;
  private readonly timing?: Timing;

  constructor(
    problem: FpgaProblem,
    private readonly slots: Slots,
    /** The setting `timing`, from 0 to 1. */
    private readonly tradeoff: number,
  ) {
    const { circuit, timing } = problem;
    if (tradeoff > 0 && !timing)
      throw new InputError(
        'timing needs delays: open an architecture that has them with the design, or set fabric to k4 or k6-n10',
      );
    this.wires = wiresOf(problem);
    this.timing = tradeoff > 0 && timing ? new Timing(timing, circuit.netlist.blockCount) : undefined;
    this.nets = this.timing ? withPairs(this.wires, this.timing.ends) : this.wires;
  }

  /** `weighted` is the sum over `nets`, which an engine has at hand. */
  measure(assignment: Assignment, weighted: number): { series: Record<string, number>; blended: number } {
    const bbCost = asBbCost(this.wires, this.timing ? wireOf(this.wires, this.slots, assignment) : weighted);
    if (!this.timing) return { series: { cost: bbCost }, blended: bbCost };
    const { criticalPath } = this.timing.analyse(this.slots, assignment);
    return { series: { cost: bbCost, criticalPath }, blended: blendedCost({ bbCost, criticalPath }, this.tradeoff) };
  }

  /**
   * Divides the cost between wire and timing, and returns whether any weight may have changed. The total stays that of
   * the wire alone, so that temperatures keep their meaning.
   *
   * The weight of a pair follows its criticality to the power of `exponent`, but keeps the share `memory` of its old
   * value. Without that, a path would lose its weight as soon as it was shortened, and grow again.
   */
  reweigh(assignment: Assignment, exponent: number, memory = 0): boolean {
    const { timing, wires, nets, slots } = this;
    if (!timing) return false;
    timing.analyse(slots, assignment);
    timing.update(exponent, memory);
    const { demands, ends, x, y } = timing;
    let length = 0;
    demands.forEach((demand, pair) => {
      const [one, other] = [ends[2 * pair], ends[2 * pair + 1]];
      length += demand * Math.max(Math.abs(x[one] - x[other]) + Math.abs(y[one] - y[other]), 1);
    });
    const share = length > 0 ? MAX_SHARE * this.tradeoff * this.tradeoff : 0;
    const scale = length > 0 ? (share * wireOf(wires, slots, assignment)) / length : 0;
    for (let net = 0; net < wires.netCount; net++) nets.weights[net] = (1 - share) * wires.weights[net];
    for (let pair = 0; pair < demands.length; pair++) nets.weights[wires.netCount + pair] = scale * demands[pair];
    return true;
  }
}
