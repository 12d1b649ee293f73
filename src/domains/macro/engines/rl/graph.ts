// The graph that the network sees. Its nodes are the macros in placement order, groups of clusters, and zones of fixed
// pins.

import { sum } from 'd3-array';
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { clamp } from '../../../../core/geometry.ts';
import { log } from '../../../../core/portable-math.ts';
import type { Coarse } from '../anneal/coarse.ts';
import type { Edges } from '../lattice.ts';
import { type ActionGrid, lineAt } from './action-grid.ts';
import { type Link, linksOf, neighboursOf } from './links.ts';
import { NODE_FEATURES } from './model.ts';

const CLUSTER_GROUPS = 32;
const ZONES_PER_SIDE = 4;
const NEIGHBOURS = 4;
/** Nodes are padded to a multiple of this, so that designs share compiled code. */
const NODE_QUANTUM = 64;
const FEATURE = { macro: 0, cluster: 1, pins: 2, width: 3, height: 4, x: 5, y: 6, placed: 7 };
/** This scales a macro's share of the die's side to about 1. */
const SIZE_SCALE = 8;

/** Joins clusters along their strongest links. Returns each one's group. */
function groupClusters({ macroCount, nodeCount }: Coarse, links: readonly Link[]): number[] {
  const count = nodeCount - macroCount;
  const groups = Array.from({ length: count }, (_, cluster) => [cluster]);
  for (const { from, to } of links.toSorted((a, b) => b.wires - a.wires)) {
    const [one, other] = [groups[from - macroCount], groups[to - macroCount]];
    if (!one || !other || one === other || one.length + other.length > (2 * count) / CLUSTER_GROUPS) continue;
    for (const cluster of other) groups[cluster] = one;
    one.push(...other);
  }
  const largestFirst = [...new Set(groups)].sort((a, b) => b.length - a.length);
  return groups.map((group) => Math.min(largestFirst.indexOf(group), CLUSTER_GROUPS - 1));
}

export class Graph {
  private readonly size: number;
  private readonly features: Float32Array;
  /** Each node's most strongly connected neighbours and their wires, by rank and node. Too short a list is repeated. */
  private readonly neighbours: Int32Array;
  private readonly wires: Float32Array;
  private readonly shares: Float32Array;
  private readonly metadata: readonly number[];

  constructor(
    private readonly coarse: Coarse,
    grid: ActionGrid,
    private readonly order: readonly number[],
    links: readonly Link[],
  ) {
    const { nets, macroCount, nodeCount, sizes } = coarse;
    const { core, proxy, objective } = coarse.task.problem;
    const nodeOf = [
      ...order.map((_, macro) => order.indexOf(macro)),
      ...groupClusters(coarse, links).map((group) => macroCount + group),
    ];
    const firstZone = macroCount + Math.min(nodeCount - macroCount, CLUSTER_GROUPS);
    const count = firstZone + ZONES_PER_SIDE * ZONES_PER_SIDE;
    const line = (share: number): number => lineAt(share, ZONES_PER_SIDE);
    const zoneOf = (pin: number): number =>
      line((nets.pinY[pin] - core.y) / core.height) * ZONES_PER_SIDE + line((nets.pinX[pin] - core.x) / core.width);
    const nodeOfPin = nets.blockOfPin.map((node, pin) => nodeOf[node] ?? firstZone + zoneOf(pin));
    this.size = NODE_QUANTUM * Math.ceil(count / NODE_QUANTUM);
    this.shares = Float32Array.from({ length: this.size }, (_, node) => Number(node < count) / count);

    const areas = new Float64Array(count);
    for (let node = 0; node < nodeCount; node++)
      areas[nodeOf[node]] += (sizes[2 * node] * sizes[2 * node + 1]) / (core.width * core.height);
    this.features = new Float32Array(this.size * NODE_FEATURES);
    for (let node = 0; node < count; node++) {
      const side = SIZE_SCALE * Math.sqrt(areas[node]);
      const zone = node - firstZone;
      const middle = (at: number): number => (2 * (at % ZONES_PER_SIDE) + 1) / ZONES_PER_SIDE - 1;
      const [width, height] = [core.width, core.height].map(
        (whole, axis) => (SIZE_SCALE * sizes[2 * order[node] + axis]) / whole,
      );
      if (node < macroCount) this.describe(node, { macro: 1, width, height });
      else if (zone < 0) this.describe(node, { cluster: 1, width: side, height: side });
      else this.describe(node, { pins: 1, placed: 1, x: middle(zone), y: middle(Math.floor(zone / ZONES_PER_SIDE)) });
    }

    const coarseLinks = linksOf(nets, count, nodeOfPin);
    const usualWires = sum(coarseLinks, ({ wires }) => wires) / coarseLinks.length || 1;
    this.neighbours = new Int32Array(NEIGHBOURS * this.size);
    this.wires = new Float32Array(NEIGHBOURS * this.size);
    neighboursOf(coarseLinks, this.size).forEach((own, node) => {
      const strongest = [...own].sort((a, b) => b[1] - a[1]);
      for (let rank = 0; rank < NEIGHBOURS; rank++) {
        const [other, wires] = strongest[rank % strongest.length] ?? [node, 0];
        this.neighbours[rank * this.size + node] = other;
        this.wires[rank * this.size + node] = log(1 + wires / usualWires) / 2;
      }
    });

    const fill = (from: number, to: number): number => sum(areas.subarray(from, to));
    const tracks = core.height * proxy.tracks[0] + core.width * proxy.tracks[1];
    this.metadata = [
      2 * fill(0, macroCount),
      2 * fill(macroCount, count),
      log(1 + macroCount) / 5,
      log(1 + nodeCount - macroCount) / 7,
      Math.min(sum(nets.netWeight) / tracks || 0, 1),
      clamp(log(core.width / core.height), -1, 1),
      log(grid.columns / grid.rows),
      objective === 'proxy' ? 1 : 0,
      objective === 'proxy' ? 0 : 1,
    ];
  }

  /** The encoder's inputs for some canvases, each given by the macros on it so far. */
  looks(canvases: readonly (readonly Edges[])[]): Tensors {
    const { size } = this;
    const { extent } = this.coarse.lattice;
    const rows = canvases.length * size;
    const features = new Float32Array(rows * NODE_FEATURES);
    const neighbours = new Int32Array(NEIGHBOURS * rows);
    const wires = new Float32Array(NEIGHBOURS * rows);
    canvases.forEach((placed, look) => {
      features.set(this.features, look * size * NODE_FEATURES);
      placed.forEach(([left, bottom, right, top], turn) => {
        const at = (look * size + turn) * NODE_FEATURES;
        features[at + FEATURE.x] = (left + right) / extent[0] - 1;
        features[at + FEATURE.y] = (bottom + top) / extent[1] - 1;
        features[at + FEATURE.placed] = 1;
      });
      for (let at = 0; at < NEIGHBOURS * size; at++) {
        const to = Math.floor(at / size) * rows + look * size + (at % size);
        neighbours[to] = look * size + this.neighbours[at];
        wires[to] = this.wires[at];
      }
    });
    return {
      features: tensor(features, rows, NODE_FEATURES),
      neighbours: tensor(neighbours, NEIGHBOURS, rows),
      wires: tensor(wires, NEIGHBOURS, rows, 1),
      shares: tensor(this.shares, size, 1),
    };
  }

  /** The design's metadata for some turns, with how far the episode has come at each. */
  metadataAt(turns: readonly number[]): Tensors {
    const rows = turns.flatMap((turn) => [...this.metadata, (2 * turn) / this.order.length - 1]);
    return { metadata: tensor(Float32Array.from(rows), turns.length, rows.length / turns.length) };
  }

  /** Makes the inputs of the heads. `turns` has the same number of turns for each look. */
  states(turns: readonly number[], lookCount: number): Tensors {
    const lookOf = (state: number): number => Math.floor((state * lookCount) / turns.length);
    const lookOfState = new Float32Array(turns.length * lookCount);
    for (let state = 0; state < turns.length; state++) lookOfState[state * lookCount + lookOf(state)] = 1;
    return {
      ...this.metadataAt(turns),
      current: tensor(Int32Array.from(turns, (turn, state) => lookOf(state) * this.size + turn)),
      lookOfState: tensor(lookOfState, turns.length, lookCount),
    };
  }

  private describe(node: number, values: Partial<typeof FEATURE>): void {
    for (const [name, value] of Object.entries(values))
      this.features[node * NODE_FEATURES + FEATURE[name as keyof typeof FEATURE]] = value;
  }
}
