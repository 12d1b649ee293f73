// What the placers minimize: wirelength, blended with timing. Each link of the timing graph has a weight that follows
// its criticality. A delay grows with the distance, so an engine that knows only nets can take timing as extra nets: one
// of two pins for each pair of blocks that a signal passes between.

import * as z from 'zod/mini';
import type { Figures, Goal } from '../../../core/contracts/engine.ts';
import { InputError } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { connect } from '../../../core/netlist.ts';
import { pow } from '../../../core/portable-math.ts';
import { decimal, slider } from '../../../core/settings/schema.ts';
import type { FpgaProblem } from '../model.ts';
import type { TimingGraph } from '../timing/graph.ts';
import type { DesignTiming } from '../timing/lookup.ts';
import { LinkDemands, type Weighting } from '../timing/weights/link-demands.ts';
import type { Assignment, Slots } from './slots.ts';
import { asBbCost, type WeightedNets, wireOf, wiresOf } from './weighted-nets.ts';

const USUAL_TRADEOFF = 0.5;

export const timingSetting = slider(
  z.optional(decimal(0, 1)),
  'Timing',
  `How much the critical path counts against wirelength. It needs an architecture with delays. Unset: ${USUAL_TRADEOFF} with those, and else 0.`,
  ['Wirelength', 'Speed'],
);

/** Results are compared by this weighted geometric mean, so that the slider means the same on any design. */
function blendedCost({ bbCost, criticalPath }: Figures, timing: number): number {
  return timing > 0 && criticalPath > 0 ? pow(bbCost, 1 - timing) * pow(criticalPath, timing) : bbCost;
}

export function blendedGoal({ timing = USUAL_TRADEOFF }: { timing?: number }): Goal {
  return [(metrics) => blendedCost(metrics, timing)];
}

/**
 * Timing's share of the cost is this times the square of the slider. The square gives fine control at the low end,
 * where most of the gain is. The share stays below 1, or blocks off the critical paths would drift anywhere.
 */
const MAX_SHARE = 0.9;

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

export class Objective {
  /** The nets of `bbCost` alone. */
  readonly wires: WeightedNets;
  /** Set if timing counts. */
  readonly graph?: DesignTiming;
  /** The share of the cost that is wire. It and the weights change with each `reweigh`. */
  wireShare = 1;
  /** A site of a link's length costs its demand times this. */
  linkScale = 0;
  private readonly timer?: LinkDemands;
  private readonly tradeoff: number;
  private paired?: { readonly nets: WeightedNets; readonly pairOfLink: Int32Array };

  /** `timing` is the setting of that name. */
  constructor(
    problem: FpgaProblem,
    private readonly slots: Slots,
    timing: number | undefined,
  ) {
    if (timing && !problem.timing)
      throw new InputError(
        'timing needs delays: open an architecture that has them with the design, or set fabric to k4 or k6-n10',
      );
    this.tradeoff = timing ?? USUAL_TRADEOFF;
    this.wires = wiresOf(problem);
    this.graph = this.tradeoff > 0 ? problem.timing : undefined;
    this.timer = this.graph && new LinkDemands(this.graph, slots, this.wires.blockCount);
  }

  /** One for each link of the timing graph, if timing counts. */
  get demands(): Float32Array {
    return this.timer?.demands ?? new Float32Array();
  }

  /** The whole objective as nets, for engines that know nothing else. Its weights change with each `reweigh`. */
  get nets(): WeightedNets {
    if (this.graph && !this.paired) {
      const { ends, pairOfLink } = pairsOf(this.graph);
      this.paired = { nets: withPairs(this.wires, ends), pairOfLink };
      this.weighNets();
    }
    return this.paired?.nets ?? this.wires;
  }

  /** `wire` is the sum over `wires`, if the engine has it at hand. */
  measure(assignment: Assignment, wire?: number): { series: Record<string, number>; blended: number } {
    const bbCost = asBbCost(this.wires, wire ?? wireOf(this.wires, this.slots, assignment));
    if (!this.timer) return { series: { cost: bbCost }, blended: bbCost };
    const criticalPath = this.timer.criticalPath(assignment);
    return { series: { cost: bbCost, criticalPath }, blended: blendedCost({ bbCost, criticalPath }, this.tradeoff) };
  }

  /**
   * Divides the cost between wire and timing, and returns whether any weight may have changed. The total stays that of
   * the wire alone, so that temperatures keep their meaning.
   *
   * The weight of a link keeps the share `memory` of its old value. Without that, a path would lose its weight as soon as
   * it was shortened, and grow again.
   */
  reweigh(assignment: Assignment, weighting: Weighting, memory = 0, wire?: number): boolean {
    if (!this.timer) return false;
    const length = this.timer.update(assignment, weighting, memory);
    const share = length > 0 ? MAX_SHARE * this.tradeoff * this.tradeoff : 0;
    this.linkScale = length > 0 ? (share * (wire ?? wireOf(this.wires, this.slots, assignment))) / length : 0;
    this.wireShare = 1 - share;
    this.weighNets();
    return true;
  }

  private weighNets(): void {
    if (!this.paired) return;
    const { wires, demands, linkScale } = this;
    const { nets, pairOfLink } = this.paired;
    nets.weights.fill(0);
    for (let net = 0; net < wires.netCount; net++) nets.weights[net] = this.wireShare * wires.weights[net];
    for (let link = 0; link < demands.length; link++)
      if (pairOfLink[link] >= 0) nets.weights[wires.netCount + pairOfLink[link]] += linkScale * demands[link];
  }
}
