// The routing-resource graph: a node for each wire and pin, and an edge for each switch.

import { accumulate } from '../../../core/netlist.ts';
import type { SlotPosition } from '../architecture/device.ts';

/** A source or sink stands for a class of a block's pins, and serves any number of nets. Other nodes carry one. */
export const Node = { source: 0, sink: 1, output: 2, input: 3, horizontal: 4, vertical: 5, wire: 6 } as const;

export const isTerminal = (kind: number): boolean => kind <= Node.sink;
export const isWire = (kind: number): boolean => kind >= Node.horizontal;

export const NO_NODE = -1;

/** Where a block is, and which of its pins is meant. A negative `pin` stands for the first that has the role. */
export interface BlockPin extends SlotPosition {
  readonly pin: number;
  readonly drives: boolean;
}

export interface RoutingGraph {
  readonly channelWidth?: number;
  readonly nodeCount: number;
  readonly kind: Uint8Array;
  /** The base cost of using a node. For a wire in a channel it is the number of tiles that the wire spans. */
  readonly weight: Uint16Array;
  /** The delay through the switch that drives a node, and along the node. */
  readonly delay: Float32Array;
  /** The first and last column and row of the sites that each node touches. */
  readonly reach: Int16Array;
  /** The edges from node n are `edgeStart[n]` up to `edgeStart[n + 1]`. Those from `exitStart[n]` lead into blocks. */
  readonly edgeStart: Int32Array;
  readonly exitStart: Int32Array;
  readonly edgeTo: Int32Array;
  /** The usual cost and delay of coming one site closer to a sink, for the estimates of A*. */
  readonly perSite: { readonly weight: number; readonly delay: number };
  /** The source or sink of a pin, or `NO_NODE` if the routing does not serve it. */
  terminal(pin: BlockPin): number;
  /** x and y of a node's two ends on the canvas. */
  ends(node: number): readonly number[];
  /** Converts a node to its name in a `.route` file, and back. */
  describe(node: number): string;
  find(description: string): number;
}

export type Edges = Pick<RoutingGraph, 'edgeStart' | 'exitStart' | 'edgeTo'>;

/** `list` is called twice, and must give the same edges both times. Repeated edges are dropped. */
export function* collectEdges(
  kind: Uint8Array,
  list: (edge: (from: number, to: number) => void) => Iterable<void>,
): Generator<void, Edges, void> {
  const start = new Int32Array(kind.length + 1);
  yield* list((from) => start[from + 1]++);
  const all = new Int32Array(accumulate(start)[kind.length]);
  const next = start.slice();
  yield* list((from, to) => {
    all[next[from]++] = to;
  });
  const edges = { edgeStart: next, exitStart: new Int32Array(kind.length), edgeTo: new Int32Array(all.length) };
  const lastFrom = new Int32Array(kind.length).fill(NO_NODE);
  let size = 0;
  const copy = (from: number, exits: boolean): void => {
    for (let edge = start[from]; edge < start[from + 1]; edge++) {
      const to = all[edge];
      if (lastFrom[to] === from || to === from || (kind[to] === Node.input || kind[to] === Node.sink) !== exits)
        continue;
      lastFrom[to] = from;
      edges.edgeTo[size++] = to;
    }
  };
  for (let from = 0; from < kind.length; from++) {
    if (from % 65_536 === 0) yield;
    edges.edgeStart[from] = size;
    copy(from, false);
    edges.exitStart[from] = size;
    copy(from, true);
  }
  edges.edgeStart[kind.length] = size;
  return edges;
}

export function edgesFrom({ edgeStart, edgeTo }: Edges, node: number): Int32Array {
  return edgeTo.subarray(edgeStart[node], edgeStart[node + 1]);
}
