// Sections V and VI of Quiring, Olbrich and Barke: how much each block contributes to outline, wire, TSVs and heat.

import { range } from 'd3-array';
import { LEFT, NONE, RIGHT } from '../../../../algorithms/packing/b-star-forest.ts';
import type { BStarPacker } from '../../../../algorithms/packing/b-star-packer.ts';
import { firstWhere } from '../../../../core/bisect.ts';
import { clamp } from '../../../../core/geometry.ts';
import { netsOf } from '../../../../core/netlist.ts';
import type { Random } from '../../../../core/random.ts';
import type { Heat } from '../../metrics/heat.ts';
import type { Floorplan } from '../../model.ts';
import type { Task } from '../task.ts';

export const OPTIMA = ['median', 'mass-centre'] as const;
export type Optimum = (typeof OPTIMA)[number];

/** This is added to each block's weight in the distribution, so that every block has a chance to be chosen. */
const MIN_WEIGHT = 0.05;

export class Analysis {
  /**
   * For each block: the paper's l and I, the TSVs that its best tier would save, and its t. The last two are weighted
   * by the area on its tier.
   */
  readonly longestPath: Float64Array;
  readonly wireGain: Float64Array;
  readonly tsvGain: Float64Array;
  readonly temperature: Float64Array;
  /** For each block, x and y of the centre at which its wires would be shortest, and the tier with the fewest TSVs. */
  readonly optimum: Float64Array;
  readonly bestTier: Uint8Array;
  private readonly upward: Float64Array;
  private readonly cumulative: Float64Array;

  constructor(
    private readonly task: Task,
    private readonly packer: BStarPacker,
    private readonly kind: Optimum,
  ) {
    const count = task.blocks.length;
    [this.longestPath, this.wireGain, this.tsvGain] = range(3).map(() => new Float64Array(count));
    [this.temperature, this.upward] = range(2).map(() => new Float64Array(count));
    this.optimum = new Float64Array(2 * count);
    this.bestTier = new Uint8Array(count);
    this.cumulative = new Float64Array(task.movable.length);
  }

  /** `plan` must be the plan that the packer last packed, and that `heat` last solved. */
  update(plan: Floorplan, heat?: Heat): void {
    const { movable, problem, blocks } = this.task;
    const tierArea = new Float64Array(problem.tiers);
    for (let block = 0; block < problem.modules.length; block++) tierArea[plan.tier[block]] += blocks[block].area;
    for (let tier = 0; tier < problem.tiers; tier++) this.findLongestPaths(plan, tier);
    for (const block of movable) {
      this.wireGain[block] = this.gainAlong(plan, block, 0) + this.gainAlong(plan, block, 1);
      this.tsvGain[block] = problem.tiers > 1 ? this.tsvsSaved(plan, block) * tierArea[plan.tier[block]] : 0;
      this.temperature[block] = (heat?.under(plan, block).sum ?? 0) * tierArea[plan.tier[block]];
    }
    const { cumulative } = this;
    cumulative.fill(MIN_WEIGHT);
    for (const values of [this.longestPath, this.wireGain, this.tsvGain, this.temperature]) {
      const low = movable.reduce((least, block) => Math.min(least, values[block]), Number.POSITIVE_INFINITY);
      const span = movable.reduce((most, block) => Math.max(most, values[block] - low), 0) || 1;
      for (let at = 0; at < movable.length; at++) cumulative[at] += (values[movable[at]] - low) / span;
    }
    for (let at = 1; at < cumulative.length; at++) cumulative[at] += cumulative[at - 1];
  }

  /** Draws a block, with a probability in proportion to its weight. */
  draw(random: Random): number {
    const { cumulative } = this;
    const mark = random.fraction() * cumulative[cumulative.length - 1];
    return this.task.movable[firstWhere(0, cumulative.length - 1, (at) => cumulative[at] > mark)];
  }

  /**
   * Goes backwards through the order of packing, because a block's children and the blocks on top of it come after it.
   */
  private findLongestPaths({ x, y, width, height }: Floorplan, tier: number): void {
    const { forest, orders, counts, support } = this.packer;
    const { longestPath, upward } = this;
    const nodes = orders[tier].subarray(0, counts[tier]);
    for (const node of nodes) upward[forest.blockOfNode[node]] = 0;
    for (let at = nodes.length - 1; at >= 0; at--) {
      const block = forest.blockOfNode[nodes[at]];
      longestPath[block] = x[block] + width[block];
      for (const side of [LEFT, RIGHT]) {
        const child = forest.children[2 * nodes[at] + side];
        if (child !== NONE) longestPath[block] = Math.max(longestPath[block], longestPath[forest.blockOfNode[child]]);
      }
      upward[block] = Math.max(upward[block], y[block] + height[block]);
      if (support[block] !== NONE) upward[support[block]] = Math.max(upward[support[block]], upward[block]);
    }
    for (const node of nodes) longestPath[forest.blockOfNode[node]] += upward[forest.blockOfNode[node]];
  }

  /** Finds a block's optimum along an axis, and returns the wire that its nets would save if it were there. */
  private gainAlong(plan: Floorplan, block: number, axis: number): number {
    const { wires } = this.task;
    const { netStart, blockOfPin } = wires.nets;
    const centre = axis === 0 ? plan.x[block] + plan.width[block] / 2 : plan.y[block] + plan.height[block] / 2;
    const ranges: number[] = [];
    let mass = 0;
    let moment = 0;
    for (const net of netsOf(wires.nets, block)) {
      let low = wires.padBoxes[4 * net + axis];
      let high = wires.padBoxes[4 * net + 2 + axis];
      let count = Number(wires.hasPad(net));
      let sum = count > 0 ? (low + high) / 2 : 0;
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        if (blockOfPin[pin] === block) continue;
        const at = wires.pinAt(plan, pin, axis);
        low = Math.min(low, at);
        high = Math.max(high, at);
        sum += at;
        count++;
      }
      for (let copy = 0; copy < wires.copies[net] && count > 0; copy++) ranges.push(low, high);
      mass += wires.weights[net] * count;
      moment += wires.weights[net] * sum;
    }
    const ends = Float64Array.from(ranges).sort();
    const median = clamp(centre, ends[ends.length / 2 - 1], ends[ends.length / 2]);
    const best = mass === 0 ? centre : this.kind === 'median' ? median : moment / mass;
    this.optimum[2 * block + axis] = best;
    let gain = 0;
    for (let at = 0; at < ranges.length; at += 2) {
      const [low, high] = [ranges[at], ranges[at + 1]];
      gain += Math.max(low - centre, centre - high, 0) - Math.max(low - best, best - high, 0);
    }
    return gain;
  }

  private tsvsSaved({ tier }: Floorplan, block: number): number {
    const { wires, problem } = this.task;
    const own = tier[block];
    const counts = Array.from({ length: problem.tiers }, (_, other) => {
      tier[block] = other;
      return netsOf(wires.nets, block).reduce((sum, net) => sum + wires.tsvsOf(tier, net), 0);
    });
    tier[block] = own;
    const fewest = Math.min(...counts);
    this.bestTier[block] = counts[own] === fewest ? own : counts.indexOf(fewest);
    return counts[own] - fewest;
  }
}
