// Negotiated congestion on one routing graph. index.ts describes the method.

import type { FpgaProblem } from '../../model.ts';
import { edgesFrom, NO_NODE, Node, type RoutingGraph } from '../../route/graph.ts';
import type { NetEnds } from '../../route/nets.ts';
import { NO_TREE, rowStarts, type Tree } from '../../route/routing.ts';
import { TimingAnalysis } from '../../timing/analysis.ts';
import { Congestion } from './congestion.ts';
import { ANY_PAD, type FreePads } from './pads.ts';
import { Search } from './search.ts';
import { GrowingTree } from './tree.ts';

const FIRST_PRESENT_FACTOR = 0.3;
const PRESENT_FACTOR_GROWTH = 1.2;
const MAX_PRESENT_FACTOR = 4;
/** The factor while only some nets are routed again, and must find room among the others. */
const REPAIR_PRESENT_FACTOR = 100;
const HISTORY_RATE = 0.4;
/** Criticality stays below 1, so that even the critical path avoids congestion in the end. */
const MAX_CRITICALITY = 0.9;
/**
 * A connection keeps this share of its criticality from pass to pass. Otherwise a path would lose its priority as soon
 * as it was made faster.
 */
const MEMORY = 0.8;
/** How many sites a search may go beyond the box of its branch. */
const FIRST_MARGIN = 2;
const MARGIN_PER_PASS = 0.05;
const WIDEST_MARGIN = 4096;
/** A net with at most this many sinks is routed again as a whole, which gives a shorter tree than repairing it. */
const SMALL_NET = 4;
/** A critical branch that is this much slower than it has been is routed again. */
const DETOUR = 1.2;
const WORK_PER_STEP = 40_000;
/** The price of a node in use, when nothing may be shared. */
const FORBIDDEN = 1e5;

function eighthPower(value: number): number {
  const fourth = value * value * value * value;
  return fourth * fourth;
}

export interface Task {
  readonly problem: FpgaProblem;
  readonly graph: RoutingGraph;
  readonly ends: readonly NetEnds[];
  readonly pads?: FreePads;
  /** Whether critical connections get the fastest paths. */
  readonly timed: boolean;
}

export class Router {
  readonly trees: Tree[];
  readonly congestion: Congestion;
  passes = 0;
  /** Sinks to which the graph has no path at all. */
  unreachable = 0;
  private readonly tree: GrowingTree;
  private readonly search: Search;
  private readonly timing?: TimingAnalysis;
  /** The sinks of net n are `firstSink[n]` up to `firstSink[n + 1]` in the arrays below. */
  private readonly firstSink: Int32Array;
  private readonly criticalities: Float32Array;
  private readonly delays: Float32Array;
  private readonly fastest: Float32Array;
  private readonly linkOfSink: Int32Array;
  /** 1 for each net that lacks a sink. */
  private readonly incomplete: Uint8Array;
  private readonly order: number[];

  constructor(readonly task: Task) {
    const { problem, graph, ends, pads, timed } = task;
    this.trees = ends.map(() => NO_TREE);
    this.congestion = new Congestion(graph, pads);
    this.tree = new GrowingTree(graph);
    this.search = new Search(graph, this.congestion, pads);
    this.firstSink = rowStarts(ends.map(({ sinks }) => sinks));
    this.criticalities = new Float32Array(this.firstSink[ends.length]);
    this.delays = this.criticalities.slice().fill(Number.NaN);
    this.fastest = this.criticalities.slice().fill(Number.POSITIVE_INFINITY);
    this.timing = timed && problem.timing ? new TimingAnalysis(problem.timing) : undefined;
    const { net: netOfLink = [], to = [] } = this.timing?.graph.links ?? {};
    const linkByEnds = new Map(Array.from(netOfLink, (net, link) => [net * 2 ** 24 + to[link], link]));
    this.linkOfSink = Int32Array.from(
      ends.flatMap(({ readers }, net) => readers.map((block) => linkByEnds.get(net * 2 ** 24 + block) ?? -1)),
    );
    this.incomplete = Uint8Array.from(ends, ({ sinks }) => Number(sinks.length > 0));
    this.order = [...ends.keys()]
      .filter((net) => this.incomplete[net])
      .sort((a, b) => ends[b].sinks.length - ends[a].sinks.length);
    this.congestion.presentFactor = FIRST_PRESENT_FACTOR;
  }

  get work(): number {
    return this.search.work;
  }

  get isLegal(): boolean {
    return this.congestion.overuse === 0 && this.unreachable === 0 && !this.incomplete.includes(1);
  }

  /** The critical path after the last pass. */
  get criticalPath(): number | undefined {
    return this.timing?.criticalPath;
  }

  /** Takes over the parts of earlier trees that still join their nets. They stay until a pass finds them shared. */
  adopt(trees: readonly Tree[]): void {
    const { graph, ends, pads } = this.task;
    for (const net of this.order) {
      const { source, sinks } = ends[net];
      const { nodes, parents } = trees[net];
      const wanted = new Set([source, ...sinks]);
      const joined = new Set(
        Array.from(nodes).filter((node, at) => at > 0 && edgesFrom(graph, nodes[parents[at]] ?? 0).includes(node)),
      );
      const isOwn = (node: number): boolean =>
        wanted.has(node) ||
        ((graph.kind[node] === Node.source ? source === ANY_PAD : sinks.includes(ANY_PAD)) &&
          pads?.slotOfNode.has(node) === true);
      this.tree.prune(trees[net], (node) =>
        node === nodes[0] ? isOwn(node) : joined.has(node) && (graph.kind[node] !== Node.sink || isOwn(node)),
      );
      this.trees[net] = this.tree.copy();
      this.congestion.occupyAll(this.trees[net], 1);
      this.incomplete[net] = Number(this.noteDelays(net).length > 0);
    }
    this.congestion.presentFactor = MAX_PRESENT_FACTOR;
  }

  /** Routes the nets that need it, if they are `allowed`, and raises the prices. */
  *pass(allowed?: (net: number) => boolean): Generator<void, void, void> {
    const { congestion, trees, task } = this;
    if (this.passes === 0) this.analyse();
    const margin = Math.floor(FIRST_MARGIN + (allowed ? 1 : MARGIN_PER_PASS) * this.passes);
    congestion.presentFactor = allowed ? REPAIR_PRESENT_FACTOR : Math.min(congestion.presentFactor, MAX_PRESENT_FACTOR);
    for (const net of this.order) {
      if (allowed && !allowed(net)) continue;
      const isShared = this.sharesNodes(trees[net]);
      const slow = this.passes > 0 && congestion.presentFactor < MAX_PRESENT_FACTOR ? this.slowSinks(net) : undefined;
      if (!this.incomplete[net] && !isShared && !slow) continue;
      const whole = task.ends[net].sinks.length <= SMALL_NET && !this.incomplete[net];
      this.tree.prune(whole ? NO_TREE : trees[net], (node) => !congestion.isShared(node) && !slow?.has(node));
      yield* this.complete(net, margin);
    }
    this.passes++;
    congestion.addHistory(HISTORY_RATE);
    congestion.presentFactor = Math.min(congestion.presentFactor * PRESENT_FACTOR_GROWTH, MAX_PRESENT_FACTOR);
    this.analyse();
  }

  /** In a legal routing, gives each net the best tree among the free wires, without any history costs. */
  *polish(): Generator<void, void, void> {
    const { congestion, trees } = this;
    congestion.resetHistory();
    congestion.presentFactor = FORBIDDEN;
    for (const net of this.order.toReversed()) {
      const [old, before] = [trees[net], this.costOf(net)];
      this.tree.clear();
      yield* this.complete(net, FIRST_MARGIN);
      if (congestion.overuse === 0 && this.costOf(net) <= before) continue;
      this.tree.prune(old, () => true);
      yield* this.complete(net, FIRST_MARGIN);
    }
    this.analyse();
  }

  private sharesNodes({ nodes }: Tree): boolean {
    for (let at = 0; at < nodes.length; at++) if (this.congestion.isShared(nodes[at])) return true;
    return false;
  }

  private slowSinks(net: number): Set<number> | undefined {
    let slow: Set<number> | undefined;
    for (let sink = this.firstSink[net]; sink < this.firstSink[net + 1]; sink++) {
      if (this.criticalities[sink] < MAX_CRITICALITY * 0.9 || this.delays[sink] <= DETOUR * this.fastest[sink])
        continue;
      slow = (slow ?? new Set()).add(this.task.ends[net].sinks[sink - this.firstSink[net]]);
    }
    return slow;
  }

  private costOf(net: number): number {
    const { nodes } = this.trees[net];
    let cost = 0;
    for (let at = 0; at < nodes.length; at++) cost += this.task.graph.weight[nodes[at]];
    for (let sink = this.firstSink[net]; sink < this.firstSink[net + 1]; sink++) {
      const criticality = this.criticalities[sink];
      cost += (criticality / (1 - criticality)) * this.search.costPerNs * this.delays[sink];
    }
    return cost;
  }

  /** Records the delay to each sink in the growing tree, and returns the indices of the sinks that it lacks. */
  private noteDelays(net: number): number[] {
    const { tree, task } = this;
    const { sinks } = task.ends[net];
    const pads = sinks.includes(ANY_PAD) ? (task.pads?.sinks.filter((sink) => tree.has(sink)) ?? []) : [];
    return [...sinks.keys()].filter((at) => {
      const node = sinks[at] === ANY_PAD ? pads.pop() : sinks[at];
      if (node === undefined || !tree.has(node)) return true;
      const sink = this.firstSink[net] + at;
      this.delays[sink] = tree.delayTo(node);
      this.fastest[sink] = Math.min(this.fastest[sink], this.delays[sink]);
      return false;
    });
  }

  /** Adds a branch to each missing sink, and makes the growing tree the net's own. */
  private *complete(net: number, margin: number): Generator<void, void, void> {
    const { tree, search, congestion, task } = this;
    const { source, sinks } = task.ends[net];
    const criticalities = this.criticalities.subarray(this.firstSink[net]);
    congestion.occupyAll(this.trees[net], -1);
    this.trees[net] = NO_TREE;
    if (tree.size === 0 && source !== ANY_PAD) tree.add(source, NO_NODE);
    for (const at of this.inOrder(net, this.noteDelays(net))) {
      const steps = Math.floor(search.work / WORK_PER_STEP);
      const reaches = (within: number): boolean =>
        search.connect(tree, sinks[at], criticalities[at], within) !== NO_NODE;
      if (!reaches(margin) && !reaches(WIDEST_MARGIN)) this.unreachable++;
      if (Math.floor(search.work / WORK_PER_STEP) > steps) yield;
    }
    this.noteDelays(net);
    this.trees[net] = tree.size > 1 ? tree.copy() : NO_TREE;
    congestion.occupyAll(this.trees[net], 1);
    this.incomplete[net] = 0;
  }

  /** Critical sinks come first, so that they get straight paths; then the others, from the nearest outwards. */
  private inOrder(net: number, missing: number[]): number[] {
    const { source, sinks } = this.task.ends[net];
    const rank = (at: number): number => {
      const criticality = this.criticalities[this.firstSink[net] + at];
      if (sinks[at] === ANY_PAD) return WIDEST_MARGIN;
      return criticality > MAX_CRITICALITY / 2 || source === ANY_PAD ? -criticality : this.distance(source, sinks[at]);
    };
    return missing.sort((a, b) => rank(a) - rank(b));
  }

  private distance(one: number, other: number): number {
    const { reach } = this.task.graph;
    if (one === ANY_PAD || other === ANY_PAD) return 1;
    return Math.abs(reach[4 * one] - reach[4 * other]) + Math.abs(reach[4 * one + 1] - reach[4 * other + 1]);
  }

  /**
   * Updates the criticalities. A sink without a route is timed by its distance. If a net has several sinks on one
   * block, the slowest counts for all of them.
   */
  private analyse(): void {
    const { timing, linkOfSink, criticalities, delays, task } = this;
    if (!timing) return;
    const { baseNs, perSiteNs } = timing.graph.routing;
    const linkDelays = timing.linkDelays.fill(0);
    task.ends.forEach(({ source, sinks }, net) => {
      for (let at = 0, sink = this.firstSink[net]; at < sinks.length; at++, sink++) {
        const delay = Number.isNaN(delays[sink]) ? baseNs + perSiteNs * this.distance(source, sinks[at]) : delays[sink];
        if (linkOfSink[sink] >= 0) linkDelays[linkOfSink[sink]] = Math.max(linkDelays[linkOfSink[sink]], delay);
      }
    });
    const shares = timing.run().linkCriticalities();
    linkOfSink.forEach((link, sink) => {
      if (link >= 0)
        criticalities[sink] = Math.max(MAX_CRITICALITY * eighthPower(shares[link]), MEMORY * criticalities[sink]);
    });
  }
}
