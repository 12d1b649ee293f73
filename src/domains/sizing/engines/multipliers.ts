import { isEndpoint } from '../../../algorithms/timing/graph.ts';
import { pathTo } from '../../../algorithms/timing/paths.ts';
import { clamp } from '../../../core/geometry.ts';
import { pow } from '../../../core/portable-math.ts';
import type { Random } from '../../../core/random.ts';
import { type Job, sumOverArcs, type Work } from './job.ts';

/** The update factor is tabulated for slacks of up to one period either way, with this many steps on each side. */
const STEPS = 2048;
/** An arc keeps at least this share of its node's flow, so that it can recover if it becomes critical. */
const MIN_SHARE = 1e-8;
/** How far an endpoint's multiplier may move from its first value. */
const MAX_FALL = 1e-10;
const MAX_RISE = 1e4;
/**
 * The initial multipliers price a whole period at every endpoint at this multiple of the minimum leakage. They are high
 * on purpose. In a chain of weak gates no single gate gains from growing, so shrinking a design that is too fast ends
 * with some 10% less leakage than growing one that is too slow.
 */
const FIRST_PRICE = 100;
/**
 * An endpoint that is late by this share of the period gets a full reinforcement. Any late one gets the minimum share.
 */
const FULLY_LATE = 0.01;
const MIN_REINFORCEMENT = 0.2;
/** An endpoint's own multiplier may be almost 0, so this share of the mean multiplier is added to it. */
const MEAN_SHARE = 0.1;

/** The exponents of the paper's equation 4, for an arc that is late and one that is early. */
export interface Exponents {
  readonly late: number;
  readonly early: number;
}

/** The Lagrange multiplier of each arc. An update restores flow conservation at every node. */
export class Multipliers {
  readonly ofArc: Float64Array;
  private readonly first: number;
  private readonly factors = new Float64Array(2 * STEPS + 2);

  constructor(private readonly job: Job) {
    const { arcTo, endPins, period } = job.timer.graph;
    this.first = (FIRST_PRICE * (job.costOf(job.cheapestSizes()) || 1)) / (2 * Math.max(endPins.length, 1) * period);
    this.ofArc = new Float64Array(arcTo.length).fill(this.first);
  }

  /** Scales the multipliers by equation 4, and projects them onto flow conservation, from the endpoints backwards. */
  *update({ late, early }: Exponents): Work {
    this.factors.forEach((_, step) => {
      const slack = (step - STEPS) / STEPS;
      this.factors[step] = slack < 0 ? pow(1 - slack, late) : pow(1 + slack, -early);
    });
    const { graph } = this.job.timer;
    yield* this.job.eachVertex(-1, (vertex) => {
      for (let node = 2 * vertex; node < 2 * vertex + 2; node++) {
        const inflow = this.scaleInto(node);
        if (isEndpoint(graph, vertex))
          this.project(node, inflow, clamp(inflow, MAX_FALL * this.first, MAX_RISE * this.first));
        else this.project(node, inflow, sumOverArcs(graph.arcsOutOf, this.ofArc, node));
      }
    });
  }

  /**
   * Adds flow along the worst path to each late endpoint. Scaling alone would be slow to revive a multiplier near 0.
   */
  *reinforce(gain: number): Work {
    const { ofArc } = this;
    const { timer } = this.job;
    const { netCount, order, arcsInto } = timer.graph;
    const checks = arcsInto.items.subarray(arcsInto.start[2 * netCount], arcsInto.start[2 * order.length]);
    const usual = checks.reduce((sum, arc) => sum + ofArc[arc], 0) / checks.length;
    for (let endpoint = netCount; endpoint < order.length; endpoint++) {
      if (timer.slack(endpoint) >= 0) continue;
      const { arcs } = pathTo(timer, endpoint);
      const share = Math.min(MIN_REINFORCEMENT - timer.slack(endpoint) / (FULLY_LATE * timer.graph.period), 1);
      const more = gain * share * (MEAN_SHARE * usual + ofArc[arcs[arcs.length - 1]]);
      for (const arc of arcs) ofArc[arc] += more;
      timer.work += arcs.length;
      if (this.job.isDue) yield;
    }
  }

  /** Scales each multiplier by about `factor` at random, for another round. The next update balances them again. */
  raise(factor: number, random: Random): void {
    for (let arc = 0; arc < this.ofArc.length; arc++) this.ofArc[arc] *= factor * (0.5 + random.fraction());
  }

  private scaleInto(node: number): number {
    const { ofArc, factors } = this;
    const { timer } = this.job;
    const { start, items } = timer.graph.arcsInto;
    let inflow = 0;
    for (let at = start[node]; at < start[node + 1]; at++) {
      const slack = timer.arcSlack(items[at]);
      const place = STEPS * (1 + clamp(slack / timer.graph.period, -1, 1));
      const step = place | 0;
      ofArc[items[at]] *= Number.isFinite(slack)
        ? factors[step] + (place - step) * (factors[step + 1] - factors[step])
        : 0;
      inflow += ofArc[items[at]];
    }
    return inflow;
  }

  /**
   * Divides a flow among the arcs into a node, in proportion to their multipliers. An arc on no timed path stays at 0.
   */
  private project(node: number, inflow: number, flow: number): void {
    const { ofArc } = this;
    const { start, items } = this.job.timer.graph.arcsInto;
    let shares = 0;
    for (let at = start[node]; at < start[node + 1]; at++) {
      if (ofArc[items[at]] > 0) ofArc[items[at]] = Math.max(ofArc[items[at]] / inflow, MIN_SHARE);
      shares += ofArc[items[at]];
    }
    // Without a floor, a long path of small shares would round to 0, and no factor could bring it back.
    const scale = Math.max(flow, this.first * 1e-30) / shares;
    for (let at = start[node]; at < start[node + 1] && shares > 0; at++) ofArc[items[at]] *= scale;
  }
}
