// Force-directed placement of the clusters, from scratch for each episode. The annealer's forces push boxes apart pair
// by pair, which needs hundreds of steps. Here clusters repel through a density field instead, as in Kraftwerk.

import { sum } from 'd3-array';
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { type Box, clamp } from '../../../../core/geometry.ts';
import type { Coarse } from '../anneal/coarse.ts';
import { closedToCells } from '../legalize.ts';
import { obstaclesOf } from '../task.ts';
import type { Neighbours } from './links.ts';

const BINS = 32;
const GATHERING_STEPS = 6;
const SPREADING_STEPS = 40;
const FIRST_ATTRACTION = 1;
const LAST_ATTRACTION = 0.1;
const SWEEPS_PER_STEP = 2;
const OVERRELAXATION = 1.7;
/** The longest move in one step, in bins. */
const LONGEST_MOVE = 1.5;
/** Clusters repel where they fill more than this share of the free space, or more than they must plus some slack. */
const FILL = 0.65;
const SLACK = 1.05;

export class Springs {
  /** For each cluster, its springs to other nodes, each with its share of the cluster's stiffness. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly shares: Float64Array;
  /** For each cluster and axis, the fixed pins' part of its equilibrium position, and the bounds of its centre. */
  private readonly anchors: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** The x and y of each node, in bins. */
  private readonly centres: Float64Array;
  private readonly areas: Float64Array;
  private readonly stationary: readonly Box[];
  /** The potential has a border that mirrors the outer bins, so that no force crosses the edge. */
  private readonly potential = new Float64Array((BINS + 2) * (BINS + 2));
  private readonly charge = new Float64Array(BINS * BINS);

  constructor(
    private readonly coarse: Coarse,
    neighbours: Neighbours,
  ) {
    const { nets, macroCount, nodeCount, sizes, task } = coarse;
    const { core } = task.problem;
    [this.centres, this.anchors, this.least, this.most] = [0, 1, 2, 3].map(() => new Float64Array(2 * nodeCount));
    this.starts = new Int32Array(nodeCount + 1);
    const [ends, shares]: number[][] = [[], []];
    for (let node = macroCount; node < nodeCount; node++) {
      const [first, end] = [neighbours.starts[node], neighbours.starts[node + 1]];
      const stiffness = sum(neighbours.wires.subarray(first, end));
      // A cluster without wires is held by a spring to itself.
      if (stiffness === 0) {
        ends.push(2 * node);
        shares.push(1);
      }
      for (let at = first; at < end && stiffness > 0; at++) {
        const other = neighbours.ends[at];
        const share = neighbours.wires[at] / stiffness;
        if (other < nodeCount) {
          ends.push(2 * other);
          shares.push(share);
        } else {
          this.anchors[2 * node] += share * this.inBins(nets.pinX[other - nodeCount], 0);
          this.anchors[2 * node + 1] += share * this.inBins(nets.pinY[other - nodeCount], 1);
        }
      }
      this.starts[node + 1] = ends.length;
      const { x, y, width, height } = coarse.clusterBounds(node);
      for (const axis of [0, 1]) {
        const [from, length] = axis ? [y, height] : [x, width];
        const half = Math.min(sizes[2 * node + axis], length) / 2;
        this.least[2 * node + axis] = this.inBins(from + half, axis);
        this.most[2 * node + axis] = this.inBins(from + length - half, axis);
      }
    }
    this.ends = Int32Array.from(ends);
    this.shares = Float64Array.from(shares);
    const binArea = (core.width * core.height) / (BINS * BINS);
    this.areas = new Float64Array(nodeCount).map((_, node) => (sizes[2 * node] * sizes[2 * node + 1]) / binArea);
    this.stationary = [...obstaclesOf(task), ...closedToCells(task)];
  }

  /** Places the clusters in `coarse.wires`, around the macros that are there. */
  place(): void {
    const { wires, macroCount, nodeCount, task } = this.coarse;
    const { x, y, width, height } = task.problem.core;
    const { centres } = this;
    if (macroCount === nodeCount) return;
    for (let at = 0; at < centres.length; at++) {
      // Clusters with the same springs would never separate if they began on one point.
      const nearMiddle = BINS / 2 + ((at * 0.618034) % 1) - 0.5;
      centres[at] = at < 2 * macroCount ? this.inBins(wires.nodes[2 * at - (at % 2)], at % 2) : nearMiddle;
    }
    for (let step = 0; step < GATHERING_STEPS; step++) this.attract(FIRST_ATTRACTION);
    const { room, fill } = this.room();
    this.potential.fill(0);
    for (let step = 0; step < SPREADING_STEPS; step++) {
      this.attract(geometric(FIRST_ATTRACTION, LAST_ATTRACTION, step / SPREADING_STEPS));
      this.solveField(room, fill);
      this.repel();
    }
    for (let node = macroCount; node < nodeCount; node++)
      wires.put(node, x + (centres[2 * node] * width) / BINS, y + (centres[2 * node + 1] * height) / BINS);
  }

  private inBins(length: number, axis: number): number {
    const { x, y, width, height } = this.coarse.task.problem.core;
    return BINS * (axis ? (length - y) / height : (length - x) / width);
  }

  /** Returns the free share of each bin, and how much of that the clusters may fill. */
  private room(): { room: Float64Array; fill: number } {
    const { macroCount, task } = this.coarse;
    const grid = new AreaGrid(task.problem.core, BINS, BINS);
    for (const { x, y, width, height } of [...this.stationary, ...this.coarse.macroBoxes()])
      grid.add(x, y, width, height);
    const room = grid.values().map((covered) => Math.max(1 - covered, 0));
    return { room, fill: Math.max((SLACK * sum(this.areas.subarray(macroCount))) / (sum(room) || 1), FILL) };
  }

  /** Each cluster goes `attraction` of the way to where its springs balance. */
  private attract(attraction: number): void {
    const { starts, ends, shares, anchors, centres } = this;
    for (let node = this.coarse.macroCount; node < this.coarse.nodeCount; node++) {
      let x = anchors[2 * node];
      let y = anchors[2 * node + 1];
      for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
        x += shares[at] * centres[ends[at]];
        y += shares[at] * centres[ends[at] + 1];
      }
      this.shift(2 * node, attraction * (x - centres[2 * node]));
      this.shift(2 * node + 1, attraction * (y - centres[2 * node + 1]));
    }
  }

  /** Relaxes Poisson's equation for the density above `fill`. The potential is kept at 0 or more, so it only repels. */
  private solveField(room: Float64Array, fill: number): void {
    const { potential, charge, centres, areas } = this;
    const scale = 1 / fill;
    for (let bin = 0; bin < charge.length; bin++) charge[bin] = -room[bin];
    for (let node = this.coarse.macroCount; node < this.coarse.nodeCount; node++) {
      const x = clamp(centres[2 * node] - 0.5, 0, BINS - 1.001);
      const y = clamp(centres[2 * node + 1] - 0.5, 0, BINS - 1.001);
      const bin = (y | 0) * BINS + (x | 0);
      const right = x - (x | 0);
      const upper = scale * areas[node] * (y - (y | 0));
      const lower = scale * areas[node] - upper;
      charge[bin] += lower * (1 - right);
      charge[bin + 1] += lower * right;
      charge[bin + BINS] += upper * (1 - right);
      charge[bin + BINS + 1] += upper * right;
    }
    const stride = BINS + 2;
    for (let sweep = 0; sweep < SWEEPS_PER_STEP; sweep++) {
      for (let row = 0, bin = 0; row < BINS; row++) {
        for (let at = (row + 1) * stride + 1, end = at + BINS; at < end; at++, bin++) {
          const around = potential[at - 1] + potential[at + 1] + potential[at - stride] + potential[at + stride];
          potential[at] = Math.max(potential[at] + OVERRELAXATION * ((around + charge[bin]) / 4 - potential[at]), 0);
        }
      }
      for (let line = 1; line <= BINS; line++) {
        potential[line * stride] = potential[line * stride + 1];
        potential[line * stride + BINS + 1] = potential[line * stride + BINS];
      }
      potential.copyWithin(0, stride, 2 * stride).copyWithin((BINS + 1) * stride, BINS * stride, (BINS + 1) * stride);
    }
  }

  private repel(): void {
    const { centres } = this;
    for (let node = this.coarse.macroCount; node < this.coarse.nodeCount; node++) {
      const x = clamp(centres[2 * node], 0, BINS - 0.001);
      const y = clamp(centres[2 * node + 1], 0, BINS - 0.001);
      const at = ((y | 0) + 1) * (BINS + 2) + (x | 0) + 1;
      this.shift(2 * node, this.force(at, 1, x - (x | 0)));
      this.shift(2 * node + 1, this.force(at, BINS + 2, y - (y | 0)));
    }
  }

  /** Interpolates the field between the two sides of a bin. */
  private force(at: number, stride: number, along: number): number {
    const { potential } = this;
    const field =
      (1 - along) * (potential[at - stride] - potential[at]) + along * (potential[at] - potential[at + stride]);
    return clamp(field, -LONGEST_MOVE, LONGEST_MOVE);
  }

  private shift(at: number, by: number): void {
    this.centres[at] = clamp(this.centres[at] + by, this.least[at], this.most[at]);
  }
}
