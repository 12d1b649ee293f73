// PathFinder's prices: a node costs more for each net that is on it now, and for each pass in which it was shared.
import { isTerminal, type RoutingGraph } from '../../route/graph.ts';
import type { Tree } from '../../route/routing.ts';
import type { FreePads } from './pads.ts';

export class Congestion {
  /** How many nets use each resource. The slots of free pads come after the nodes. */
  readonly use: Uint16Array;
  /** The base cost of each, plus its history cost. */
  readonly base: Float32Array;
  /** Each net on a node adds this share of `base` to its price. It is VPR's `pres_fac`. */
  presentFactor = 0;
  /** The sum over all nodes of the nets beyond the first. */
  overuse = 0;
  /** The weight of all routes. */
  weight = 0;

  constructor(
    private readonly graph: RoutingGraph,
    private readonly pads?: FreePads,
  ) {
    this.use = new Uint16Array(graph.nodeCount + (pads?.slotCount ?? 0));
    this.base = new Float32Array(this.use.length);
    this.resetHistory();
  }

  resetHistory(): void {
    this.base.fill(1).set(this.graph.weight.subarray(0, this.graph.nodeCount));
  }

  /** The resource that a node uses: the node itself, or the slot of a free pad for its source or sink, or else -1. */
  resourceOf(node: number): number {
    if (!isTerminal(this.graph.kind[node])) return node;
    const slot = this.pads?.slotOfNode.get(node);
    return slot === undefined ? -1 : this.graph.nodeCount + slot;
  }

  padPrice(terminal: number): number {
    const pad = this.resourceOf(terminal);
    return this.base[pad] * (1 + this.presentFactor * this.use[pad]) - 1;
  }

  isShared(node: number): boolean {
    const resource = this.resourceOf(node);
    return resource >= 0 && this.use[resource] > 1;
  }

  occupy(node: number, change: 1 | -1): void {
    const resource = this.resourceOf(node);
    if (resource < 0) return;
    if (this.use[resource] + Math.min(change, 0) > 0) this.overuse += change;
    this.use[resource] += change;
    this.weight += change * this.graph.weight[node];
  }

  occupyAll({ nodes }: Tree, change: 1 | -1): void {
    for (let at = 0; at < nodes.length; at++) this.occupy(nodes[at], change);
  }

  /** Each net too many on a node adds `rate` times the node's weight to its `base`. */
  addHistory(rate: number): void {
    const { use, base, graph } = this;
    for (let resource = 0; resource < use.length; resource++)
      if (use[resource] > 1)
        base[resource] += rate * (use[resource] - 1) * (resource < graph.nodeCount ? graph.weight[resource] : 1);
  }
}
