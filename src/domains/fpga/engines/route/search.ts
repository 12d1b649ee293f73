// The A* search that adds one branch to a net's tree.
import FlatQueue from 'flatqueue';
import { NO_NODE, Node, type RoutingGraph } from '../../route/graph.ts';
import type { Congestion } from './congestion.ts';
import { ANY_PAD, type FreePads } from './pads.ts';
import type { GrowingTree } from './tree.ts';

/** Above 1, the estimate may overshoot, which trades a little wire for a much shorter search. */
const ASTAR_FACTOR = 1.15;
/** A node of the tree is not queued as a start if its estimate exceeds the best one by more than this. */
const SEED_SLACK = 6;
/** The capacity of the queue. A node can enter once for each edge into it, but no search has been seen to need more. */
const QUEUE_PER_NODE = 4;

/** The same as `Math.max(value, 0)` for whole numbers, without a branch to mispredict. */
const above = (value: number): number => value & ~(value >> 31);

export class Search {
  /** Nodes taken from the queue, in all searches. */
  work = 0;
  /** Turns a delay into a cost that is about the weight of the wires that cause it. */
  readonly costPerNs: number;
  private readonly queue: FlatQueue<number>;
  private readonly cost: Float32Array;
  private readonly estimates: Float32Array;
  private readonly previous: Int32Array;
  /** A node is queued if its mark equals `stamp`, and closed if its mark is one more. */
  private readonly marks: Int32Array;
  private stamp = 0;
  /** The box of sites that the search must reach, and the box that it must stay in. */
  private readonly goal = new Int16Array(4);
  private readonly window = new Int16Array(4);

  constructor(
    private readonly graph: RoutingGraph,
    private readonly congestion: Congestion,
    private readonly pads?: FreePads,
  ) {
    const { nodeCount, perSite } = graph;
    this.costPerNs = perSite.delay > 0 ? perSite.weight / perSite.delay : 0;
    this.queue = new FlatQueue(QUEUE_PER_NODE * nodeCount, Float32Array, Int32Array);
    this.cost = new Float32Array(nodeCount);
    this.estimates = new Float32Array(nodeCount);
    this.previous = new Int32Array(nodeCount);
    this.marks = new Int32Array(nodeCount);
  }

  /**
   * Adds the cheapest path to `sink` that strays at most `margin` sites, and returns its last node or `NO_NODE`.
   * An empty tree begins at any free pad.
   */
  connect(tree: GrowingTree, sink: number, criticality: number, margin: number): number {
    this.stamp += 2;
    this.queue.clear();
    if (sink === ANY_PAD) this.goal.set([0, 0, 2 ** 14, 2 ** 14]);
    else for (let side = 0; side < 4; side++) this.goal[side] = this.graph.reach[4 * sink + side];
    for (let side = 0; side < 4; side++) this.window[side] = this.goal[side];
    if (tree.size > 0) this.seedTree(tree, criticality);
    else for (const source of this.pads?.sources ?? []) this.seed(source, this.congestion.padPrice(source));
    for (let side = 0; side < 4; side++) this.window[side] += side < 2 ? -margin : margin;
    const last = this.run(sink, criticality, tree);
    if (last !== NO_NODE) tree.addPath(last, this.previous);
    return last;
  }

  private distance(node: number): number {
    const { reach } = this.graph;
    const { goal } = this;
    const across = above(reach[4 * node] - goal[2]) + above(goal[0] - reach[4 * node + 2]);
    return across + above(reach[4 * node + 1] - goal[3]) + above(goal[1] - reach[4 * node + 3]);
  }

  private seed(node: number, cost: number): void {
    const { reach, perSite } = this.graph;
    const { window } = this;
    this.cost[node] = cost;
    this.previous[node] = NO_NODE;
    this.marks[node] = this.stamp;
    this.queue.push(node, cost + ASTAR_FACTOR * perSite.weight * this.distance(node));
    for (let axis = 0; axis < 2; axis++) {
      window[axis] = Math.min(window[axis], reach[4 * node + 2 + axis]);
      window[2 + axis] = Math.max(window[2 + axis], reach[4 * node + axis]);
    }
  }

  private seedTree({ nodes, delays, size, hasOutput }: GrowingTree, criticality: number): void {
    const { kind, perSite } = this.graph;
    const { estimates } = this;
    const delayCost = criticality * this.costPerNs;
    let least = Number.POSITIVE_INFINITY;
    // A net leaves its block by one pin only, so the source is no start once the tree has an output pin.
    const first = Number(hasOutput);
    for (let at = first; at < size; at++) {
      const node = nodes[at];
      const isEnd = kind[node] === Node.sink || kind[node] === Node.input;
      const estimate = isEnd ? Number.POSITIVE_INFINITY : delayCost * delays[at] + perSite.weight * this.distance(node);
      estimates[at] = estimate;
      if (estimate < least) least = estimate;
    }
    for (let at = first; at < size; at++)
      if (at === first || estimates[at] <= least + SEED_SLACK) this.seed(nodes[at], delayCost * delays[at]);
  }

  private run(sink: number, criticality: number, tree: GrowingTree): number {
    const { edgeStart, exitStart, edgeTo, kind, delay, reach, perSite } = this.graph;
    const { queue, cost, previous, marks, stamp, window, congestion } = this;
    const { base, use, presentFactor } = congestion;
    const delayCost = criticality * this.costPerNs;
    const wireCost = 1 - criticality;
    const estimatePerSite = ASTAR_FACTOR * perSite.weight;
    for (let node = queue.pop(); node !== undefined; node = queue.pop()) {
      if (marks[node] > stamp) continue;
      marks[node] = stamp + 1;
      this.work++;
      if (kind[node] === Node.sink) return node;
      const here = cost[node];
      const end = this.distance(node) > 1 && kind[node] !== Node.wire ? exitStart[node] : edgeStart[node + 1];
      for (let edge = edgeStart[node]; edge < end; edge++) {
        const to = edgeTo[edge];
        let padCost = 0;
        if (edge >= exitStart[node]) {
          const leadsTo = kind[to] === Node.sink ? to : edgeTo[edgeStart[to]];
          if (leadsTo !== sink && (sink !== ANY_PAD || !this.isOpenPad(leadsTo, tree))) continue;
          if (sink === ANY_PAD && to === leadsTo) padCost = congestion.padPrice(to);
        } else if (
          reach[4 * to] > window[2] ||
          reach[4 * to + 1] > window[3] ||
          reach[4 * to + 2] < window[0] ||
          reach[4 * to + 3] < window[1]
        ) {
          continue;
        }
        const total = here + padCost + delayCost * delay[to] + wireCost * base[to] * (1 + presentFactor * use[to]);
        if (marks[to] > stamp || (marks[to] === stamp && total >= cost[to])) continue;
        if (tree.has(to) || queue.length === queue.capacity) continue;
        marks[to] = stamp;
        cost[to] = total;
        previous[to] = node;
        queue.push(to, total + estimatePerSite * this.distance(to));
      }
    }
    return NO_NODE;
  }

  private isOpenPad(sink: number, tree: GrowingTree): boolean {
    return (this.pads?.slotOfNode.has(sink) ?? false) && !tree.has(sink);
  }
}
