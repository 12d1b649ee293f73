// Figure 2 of the paper: Takahashi and Matsuyama's Steiner tree for each net, along shortest paths alone.
import type { FpgaProblem } from '../../model.ts';
import { NO_NODE, Node, type RoutingGraph } from '../../route/graph.ts';
import { terminalOf } from '../../route/nets.ts';
import { Congestion } from '../route/congestion.ts';
import { ANY_PAD, type FreePads } from '../route/pads.ts';
import type { Assignment, Slots } from '../slots.ts';
import type { NetCost } from './costs.ts';
import { type PathTables, UNREACHABLE } from './tables.ts';

/** What a sink costs that no path leads to. */
const STRANDED = 100;

interface Terrain {
  readonly problem: FpgaProblem;
  readonly graph: RoutingGraph;
  readonly slots: Slots;
  readonly pads: FreePads;
  readonly tables: PathTables;
}

interface NetTree {
  readonly nodes: number[];
  stranded: number;
}

export class SteinerTrees implements NetCost {
  /** Its weight is the paper's Resources, and its overuse the Sharings. */
  readonly congestion: Congestion;
  readonly trees: NetTree[];
  private readonly earlier: NetTree[];
  private stranded = 0;
  /** For each pin of the netlist, its source or sink at each slot, filled in on first use. */
  private readonly terminals: Int32Array[];
  /** For the net at hand: each sink that is left, with its table, its nearest node of the tree and how far that is. */
  private readonly sinks: number[] = [];
  private readonly tablesOfSinks: Uint16Array[] = [];
  private readonly nearest: number[] = [];
  private readonly distances: number[] = [];

  constructor(
    private readonly terrain: Terrain,
    private readonly assignment: Assignment,
    private readonly sharingWeight: number,
  ) {
    const { netStart, netCount, blockOfPin } = terrain.problem.circuit.netlist;
    this.congestion = new Congestion(terrain.graph, terrain.pads);
    [this.trees, this.earlier] = [0, 1].map(() => Array.from({ length: netCount }, () => ({ nodes: [], stranded: 0 })));
    const drivers = new Set(netStart);
    const shared = new Map<string, Int32Array>();
    this.terminals = Array.from(blockOfPin, (_, pin) => {
      const key = `${drivers.has(pin)} ${terrain.problem.circuit.pinNumbers?.[pin]}`;
      const table = shared.get(key) ?? new Int32Array(terrain.slots.count).fill(ANY_PAD);
      shared.set(key, table);
      return table;
    });
  }

  get cost(): number {
    return this.congestion.weight + this.sharingWeight * this.congestion.overuse + STRANDED * this.stranded;
  }

  series(): Record<string, number> {
    return { overuse: this.congestion.overuse };
  }

  remove(net: number): void {
    this.count(this.trees[net], -1);
    this.exchange(net);
    this.trees[net].nodes.length = 0;
    this.trees[net].stranded = 0;
  }

  restore(net: number): void {
    this.count(this.trees[net], -1);
    this.exchange(net);
    this.count(this.trees[net], 1);
  }

  add(net: number): void {
    const { netStart } = this.terrain.problem.circuit.netlist;
    const { sinks, tablesOfSinks, nearest, distances } = this;
    const tree = this.trees[net];
    const source = this.terminal(net, netStart[net]);
    let left = 0;
    for (let pin = netStart[net] + 1; pin < netStart[net + 1] && source !== NO_NODE; pin++) {
      sinks[left] = this.terminal(net, pin);
      if (sinks[left] === NO_NODE) continue;
      tablesOfSinks[left] = this.terrain.tables.distancesTo(sinks[left]);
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
      if (from === NO_NODE) tree.stranded++;
      for (let node = from; node !== NO_NODE && this.terrain.graph.kind[node] !== Node.sink; ) {
        node = this.nextWire(node, table);
        this.grow(tree, node, left);
      }
    }
    this.stranded += tree.stranded;
  }

  private exchange(net: number): void {
    const tree = this.trees[net];
    this.trees[net] = this.earlier[net];
    this.earlier[net] = tree;
  }

  private count({ nodes, stranded }: NetTree, change: 1 | -1): void {
    for (const node of nodes) this.congestion.occupy(node, change);
    this.stranded += change * stranded;
  }

  private terminal(net: number, pin: number): number {
    const { problem, graph, slots, pads } = this.terrain;
    const block = problem.circuit.netlist.blockOfPin[pin];
    if (pads.isFree[block]) return ANY_PAD;
    const slot = this.assignment[block];
    const known = this.terminals[pin];
    if (known[slot] === ANY_PAD)
      known[slot] = terminalOf(problem, graph, [net, pin], [slots.x[slot], slots.y[slot], slots.subblockOf(slot)]);
    return known[slot];
  }

  private conflicts(node: number): number {
    const resource = this.congestion.resourceOf(node);
    return resource < 0 ? 0 : this.congestion.use[resource];
  }

  /** The first wire after the paper's GlobalInputs: of the pads nearest to any sink, the least conflicted. */
  private bestPad(sinkCount: number): number {
    const { sources } = this.terrain.pads;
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
    const { edgeStart, edgeTo, weight } = this.terrain.graph;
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

  /** Adds a node to the tree. It becomes the nearest of each sink for which it is, or ties with fewer conflicts ahead. */
  private grow(tree: NetTree, node: number, sinkCount: number): void {
    const { tablesOfSinks, nearest, distances } = this;
    tree.nodes.push(node);
    this.congestion.occupy(node, 1);
    for (let sink = 0; sink < sinkCount; sink++) {
      const table = tablesOfSinks[sink];
      if (table[node] > distances[sink] || table[node] === UNREACHABLE) continue;
      if (
        table[node] === distances[sink] &&
        this.conflictsAhead(node, table) >= this.conflictsAhead(nearest[sink], table)
      )
        continue;
      distances[sink] = table[node];
      nearest[sink] = node;
    }
  }

  private conflictsAhead(node: number, table: Uint16Array): number {
    const next = this.nextWire(node, table);
    return next === NO_NODE ? 0 : this.conflicts(next);
  }
}
