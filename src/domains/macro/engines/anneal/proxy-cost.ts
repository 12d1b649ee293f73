// The proxy cost, computed incrementally. Its density and congestion terms are means of the k highest bins, which would
// need a sort for each move. But that mean is the minimum over t of t + sum(max(value - t, 0)) / k. With the threshold
// t held fixed between refits, a move only has to look at the bins that it changes.
import { clamp } from '../../../../core/geometry.ts';
import {
  addMacros,
  CONGESTION_WEIGHT,
  DENSEST_SHARE,
  DENSITY_SCALE,
  DENSITY_WEIGHT,
  densityMap,
  MOST_CONGESTED_SHARE,
  meanOfTop,
  topCount,
  wirelengthScale,
} from '../../metrics/proxy.ts';
import { covered, Routes } from '../../metrics/routes.ts';
import { copyOf, MACRO } from '../../model.ts';
import type { Cost, Wires } from '../wires.ts';
import type { Coarse } from './coarse.ts';
import { NetRoutes } from './net-routes.ts';

const BISECTIONS = 20;

/**
 * The excess of a value over a threshold. The kink is smoothed over `softness`, so values just below count a little.
 */
class Excess {
  threshold = 0;
  softness = 0.1;

  constructor(readonly count: number) {}

  of(value: number): number {
    const over = value - this.threshold;
    const { softness } = this;
    return over >= softness ? over : over <= -softness ? 0 : ((over + softness) * (over + softness)) / (4 * softness);
  }

  /** Finds the threshold over which `count` of the values lie. */
  fit(values: Float64Array, softness: number): void {
    let low = -softness;
    let high = values.reduce((most, value) => Math.max(most, value), 0) + softness;
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      let over = 0;
      for (let at = 0; at < values.length; at++) over += clamp((values[at] - middle) / (2 * softness) + 0.5, 0, 1);
      if (over > this.count) low = middle;
      else high = middle;
    }
    this.threshold = low;
    this.softness = softness;
  }
}

export interface ProxyTerms {
  readonly wirelength: number;
  readonly density: number;
  readonly congestion: number;
}

export class ProxyCost implements Cost {
  private readonly wires: Wires;
  private readonly scale: number;
  private readonly routes: Routes;
  private readonly keptSteps: Float64Array;
  private readonly lineCosts: Float64Array;
  private readonly newLineCosts: Float64Array;
  private readonly netRoutes: NetRoutes;
  private readonly densities: Float64Array;
  /** The undo log: pairs of a bin and its previous density. */
  private readonly densityLog: number[] = [];
  private logged = 0;
  private readonly congestion: Excess;
  private readonly density: Excess;
  private readonly takesTracks: Uint8Array;

  /** The nets of `coarse` must have been made for routing. */
  constructor(private readonly coarse: Coarse) {
    const { task, wires, lattice, clusters } = coarse;
    const { problem } = task;
    const { columns, rows } = problem.proxy;
    this.wires = wires;
    this.scale = wirelengthScale(problem);
    this.routes = new Routes(problem.die, problem.proxy);
    this.takesTracks = Uint8Array.from(lattice.task.movable, (block) => Number(problem.kind[block] === MACRO));
    const held = copyOf(task.placement);
    for (const block of [...lattice.task.movable, ...clusters.flat()]) held.x[block] = Number.NaN;
    this.densities = densityMap(problem, held, columns, rows);
    addMacros(this.routes, problem, held);
    this.congestion = new Excess(topCount(2 * columns * rows, MOST_CONGESTED_SHARE));
    this.density = new Excess(topCount(columns * rows, DENSEST_SHARE));
    for (let node = 0; node < coarse.nodeCount; node++) this.addBody(node, wires.nodes, 4 * node, 1);
    this.netRoutes = new NetRoutes(wires, this.routes);
    this.keptSteps = this.routes.steps.slice();
    this.lineCosts = new Float64Array(columns + rows);
    this.newLineCosts = new Float64Array(columns + rows);
    this.routes.touched.fill(0);
    this.logged = 0;
    this.refit(this.density.softness);
  }

  /** Updates the thresholds. */
  refit(softness: number): void {
    this.congestion.fit(this.routes.values(), softness);
    this.density.fit(this.densities, softness);
    this.lineCosts.set(this.lineCosts.map((_, line) => this.lineCost(line)));
  }

  change(): number {
    const { wires, routes, lineCosts, newLineCosts } = this;
    const { before, nodes } = wires;
    const wirelength = wires.change();
    let density = 0;
    for (let index = 0; index < wires.movedCount; index++) {
      const node = wires.moved[index];
      if (before[4 * index] === nodes[4 * node] && before[4 * index + 1] === nodes[4 * node + 1]) continue;
      density += this.addBody(node, before, 4 * index, -1) + this.addBody(node, nodes, 4 * node, 1);
    }
    this.netRoutes.reroute();
    let congestion = 0;
    for (let line = 0; line < lineCosts.length; line++) {
      if (!routes.touched[line]) continue;
      newLineCosts[line] = this.lineCost(line);
      congestion += newLineCosts[line] - lineCosts[line];
    }
    const densityTerm = DENSITY_WEIGHT * DENSITY_SCALE * (density / this.density.count);
    return this.scale * wirelength + densityTerm + CONGESTION_WEIGHT * (congestion / this.congestion.count);
  }

  keep(): void {
    const { touched } = this.routes;
    for (let line = 0; line < touched.length; line++) if (touched[line]) this.lineCosts[line] = this.newLineCosts[line];
    this.copy(this.routes.steps, this.keptSteps);
    this.netRoutes.keep();
    this.logged = 0;
    this.wires.keep();
  }

  undo(): void {
    this.copy(this.keptSteps, this.routes.steps);
    this.netRoutes.undo();
    const { densityLog, densities } = this;
    for (; this.logged > 0; this.logged -= 2) densities[densityLog[this.logged - 2]] = densityLog[this.logged - 1];
    this.wires.undo();
  }

  total(): number {
    const { wirelength, density, congestion } = this.terms();
    return wirelength + DENSITY_WEIGHT * density + CONGESTION_WEIGHT * congestion;
  }

  terms(): ProxyTerms {
    return {
      wirelength: this.scale * this.wires.total(),
      density: DENSITY_SCALE * meanOfTop(this.densities, DENSEST_SHARE),
      congestion: meanOfTop(this.routes.values(), MOST_CONGESTED_SHARE),
    };
  }

  /** Copies the lines that the last move has touched. */
  private copy(steps: Float64Array, toSteps: Float64Array): void {
    const { touched, stride } = this.routes;
    for (let line = 0; line < touched.length; line++) {
      if (!touched[line]) continue;
      for (let at = line * stride, end = at + stride; at < end; at++) toSteps[at] = steps[at];
      touched[line] = 0;
    }
  }

  private lineCost(line: number): number {
    const { steps, stride, model } = this.routes;
    const { congestion } = this;
    let cost = 0;
    let share = 0;
    for (let at = line * stride, end = at + (line < model.rows ? model.columns : model.rows); at < end; at++) {
      share += steps[at];
      cost += congestion.of(share);
    }
    return cost;
  }

  /** Adds or takes away a node whose centre is at `centres[at]`. Returns the change in the densities' excess. */
  private addBody(node: number, centres: Float64Array, at: number, sign: number): number {
    const { densities, densityLog, density } = this;
    const { die, proxy } = this.coarse.task.problem;
    const width = this.coarse.sizes[2 * node];
    const height = this.coarse.sizes[2 * node + 1];
    if (node < this.takesTracks.length && this.takesTracks[node])
      this.routes.addMacro(centres[at] - width / 2, centres[at + 1] - height / 2, width, height, sign);
    const binWidth = die.width / proxy.columns;
    const binHeight = die.height / proxy.rows;
    const left = centres[at] - width / 2 - die.x;
    const bottom = centres[at + 1] - height / 2 - die.y;
    const lastColumn = Math.min(Math.floor((left + width) / binWidth), proxy.columns - 1);
    const lastRow = Math.min(Math.floor((bottom + height) / binHeight), proxy.rows - 1);
    let change = 0;
    for (let row = Math.max(Math.floor(bottom / binHeight), 0); row <= lastRow; row++) {
      const share = (sign * covered(bottom, height, binHeight, row)) / (binWidth * binHeight);
      for (let column = Math.max(Math.floor(left / binWidth), 0); column <= lastColumn; column++) {
        const bin = row * proxy.columns + column;
        const before = densities[bin];
        densityLog[this.logged++] = bin;
        densityLog[this.logged++] = before;
        densities[bin] += share * covered(left, width, binWidth, column);
        change += density.of(densities[bin]) - density.of(before);
      }
    }
    return change;
  }
}
