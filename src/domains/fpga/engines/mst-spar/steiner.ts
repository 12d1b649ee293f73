// Figure 2 of the paper: Takahashi and Matsuyama's Steiner tree for each net, along shortest paths alone.

import { entryOf } from '../../../../core/lists.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Assignment } from '../../place/slots.ts';
import { NO_NODE, Node, type RoutingGraph } from '../../route/graph.ts';
import { terminalOf } from '../../route/nets.ts';
import { Congestion } from '../route/congestion.ts';
import { ANY_PAD, type FreePads } from '../route/pads.ts';
import type { NetCost } from './annealer.ts';
import { type PathTables, UNREACHABLE } from './tables.ts';

/** The cost of a sink that no path leads to. */
const UNREACHED_COST = 100;

interface RoutingContext extends Pick<InitialPlacement, 'problem' | 'slots'> {
  readonly graph: RoutingGraph;
  readonly pads: FreePads;
  readonly tables: PathTables;
}

interface NetTree {
  readonly nodes: number[];
  unreached: number;
}

export class SteinerTrees implements NetCost {
  /** Its `weight` is the paper's Resources, and its `overuse` the paper's Sharings. */
  readonly congestion: Congestion;
  readonly trees: NetTree[];
  private readonly earlier: NetTree[];
  private unreached = 0;
  /** For each pin of the netlist, its source or sink at each slot, filled in on first use. */
  private readonly terminals: Int32Array[];
  /** For each remaining sink of the net being routed: its table, the tree's nearest node, and the distance. */
  private readonly sinks: number[] = [];
  private readonly tablesOfSinks: Uint16Array[] = [];
  private readonly nearest: number[] = [];
  private readonly distances: number[] = [];

  constructor(
    private readonly context: RoutingContext,
    private readonly assignment: Assignment,
    private readonly sharingWeight: number,
  ) {
    const { netStart, netCount, blockOfPin } = context.problem.circuit.netlist;
    this.congestion = new Congestion(context.graph, context.pads);
    [this.trees, this.earlier] = [0, 1].map(() =>
      Array.from({ length: netCount }, () => ({ nodes: [], unreached: 0 })),
    );
    const drivers = new Set(netStart);
    const shared = new Map<string, Int32Array>();
    this.terminals = Array.from(blockOfPin, (_, pin) => {
      const key = `${drivers.has(pin)} ${context.problem.circuit.pinNumbers?.[pin]}`;
      return entryOf(shared, key, () => new Int32Array(context.slots.count).fill(ANY_PAD));
    });
  }

  get cost(): number {
    return this.congestion.weight + this.sharingWeight * this.congestion.overuse + UNREACHED_COST * this.unreached;
  }

  remove(net: number): void {
    this.count(this.trees[net], -1);
    this.exchange(net);
    this.trees[net].nodes.length = 0;
    this.trees[net].unreached = 0;
  }

  restore(net: number): void {
    this.count(this.trees[net], -1);
    this.exchange(net);
    this.count(this.trees[net], 1);
  }

  add(net: number): void {
    const { netStart } = this.context.problem.circuit.netlist;
    const { sinks, tablesOfSinks, nearest, distances } = this;
    const tree = this.trees[net];
    const source = this.terminal(net, netStart[net]);
    let left = 0;
    for (let pin = netStart[net] + 1; pin < netStart[net + 1] && source !== NO_NODE; pin++) {
      sinks[left] = this.terminal(net, pin);
      if (sinks[left] === NO_NODE) continue;
      tablesOfSinks[left] = this.context.tables(sinks[left]);
      distances[left++] = UNREACHABLE;
    }
    if (left === 0) return;
    this.grow(tree, source === ANY_PAD ? this.bestPad(left) : source, left);
    while (left > 0) {
      let best = 0;
      for (let sink = 1; sink < left; sink++) if (distances[sink] < distances[best]) best = sink;
      const table = tablesOfSinks[best];
      const from = distances[best] === UNREACHABLE ? NO_NODE : nearest[best];
      left--;
      tablesOfSinks[best] = tablesOfSinks[left];
      nearest[best] = nearest[left];
      distances[best] = distances[left];
      if (from === NO_NODE) tree.unreached++;
      for (let node = from; node !== NO_NODE && this.context.graph.kind[node] !== Node.sink; ) {
        node = this.nextWire(node, table);
        this.grow(tree, node, left);
      }
    }
    this.unreached += tree.unreached;
  }

  private exchange(net: number): void {
    const tree = this.trees[net];
    this.trees[net] = this.earlier[net];
    this.earlier[net] = tree;
  }

  private count({ nodes, unreached }: NetTree, change: 1 | -1): void {
    for (const node of nodes) this.congestion.occupy(node, change);
    this.unreached += change * unreached;
  }

  private terminal(net: number, pin: number): number {
    const { problem, graph, slots, pads } = this.context;
    const block = problem.circuit.netlist.blockOfPin[pin];
    if (pads.isFree[block]) return ANY_PAD;
    const slot = this.assignment[block];
    const known = this.terminals[pin];
    if (known[slot] === ANY_PAD) known[slot] = terminalOf(problem.circuit, graph, net, pin, slots.positionOf(slot));
    return known[slot];
  }

  private conflicts(node: number): number {
    const resource = this.congestion.resourceOf(node);
    return resource < 0 ? 0 : this.congestion.use[resource];
  }

  /** The paper's GlobalInputs: a net starts at the least used of the pads that are nearest to any sink. */
  private bestPad(sinkCount: number): number {
    const { sources } = this.context.pads;
    let best = sources[0];
    let least = Number.POSITIVE_INFINITY;
    for (let sink = 0; sink < sinkCount; sink++) {
      const table = this.tablesOfSinks[sink];
      for (const source of sources) {
        if (table[source] >= least) continue;
        const rank = table[source] + this.conflicts(source) / 1024;
        if (rank < least) best = source;
        least = Math.min(least, rank);
      }
    }
    return best;
  }

  /** Of the wires that lie on a shortest path, the one with the fewest conflicts. */
  private nextWire(node: number, table: Uint16Array): number {
    const { edgeStart, edgeTo, weight } = this.context.graph;
    let best = NO_NODE;
    let fewest = Number.POSITIVE_INFINITY;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1] && fewest > 0; edge++) {
      const to = edgeTo[edge];
      if (table[to] + weight[to] !== table[node]) continue;
      const conflicts = this.conflicts(to);
      if (conflicts < fewest) best = to;
      fewest = Math.min(fewest, conflicts);
    }
    return best;
  }

  /** Adds a node, and updates each sink's nearest node. A tie goes to the one with fewer conflicts ahead. */
  private grow(tree: NetTree, node: number, sinkCount: number): void {
    const { tablesOfSinks, nearest, distances } = this;
    tree.nodes.push(node);
    this.congestion.occupy(node, 1);
    for (let sink = 0; sink < sinkCount; sink++) {
      const table = tablesOfSinks[sink];
      if (table[node] > distances[sink] || table[node] === UNREACHABLE) continue;
      const isTie = table[node] === distances[sink];
      if (isTie && this.conflictsAhead(node, table) >= this.conflictsAhead(nearest[sink], table)) continue;
      distances[sink] = table[node];
      nearest[sink] = node;
    }
  }

  private conflictsAhead(node: number, table: Uint16Array): number {
    const next = this.nextWire(node, table);
    return next === NO_NODE ? 0 : this.conflicts(next);
  }
}
