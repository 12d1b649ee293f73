import type { Buckets } from '../../core/buckets.ts';
import type { Circuit } from './circuit.ts';
import type { Constraints } from './constraints.ts';
import type { Wires } from './wires.ts';

/** Where paths start: a clock edge at a register, or what lies behind an input. */
export interface Source {
  readonly vertex: number;
  readonly slew: number;
  /** At its rising node, which is the only one in use. */
  readonly arrivals: readonly { readonly lane: number; readonly time: number }[];
}

/**
 * The vertices are the nets, then the endpoints, then the sources. Each has a node for either edge, `2 * vertex + edge`,
 * and a net's nodes are at its driver. An arc leads over the wire to a pin and on through the gate. An arc into an
 * endpoint has the setup time as its delay, so one rule times gates, ports and checks. No resizing changes the graph.
 */
export interface TimingGraph {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly wires: Wires;
  readonly netCount: number;
  readonly vertexCount: number;
  readonly laneCount: number;
  readonly isClock: Uint8Array;
  readonly sources: readonly Source[];
  // By endpoint, which is its vertex less `netCount`.
  readonly endPins: Int32Array;
  readonly endClockSlews: Float64Array;
  /** By endpoint, edge and lane. */
  readonly deadlines: Float64Array;
  /** The arcs of block b are `firstArc[b]` up to the next block's. Those into one node stand together. */
  readonly firstArc: Int32Array;
  // By arc.
  readonly arcFrom: Int32Array;
  readonly arcTo: Int32Array;
  readonly arcPin: Int32Array;
  /** Of a gate, the arc's number in its cell. Of a port, its table. */
  readonly arcSlot: Int32Array;
  // By node.
  readonly arcsInto: Buckets;
  readonly arcsOutOf: Buckets;
  /** The nets and endpoints, each after all that lead to it. */
  readonly order: Int32Array;
  /** By vertex: its place in `order`, and the most gates on a path to it. */
  readonly rank: Int32Array;
  readonly level: Int32Array;
  readonly pool: Float64Array;
  /** By cell and slot. Empty for cells that no gate can become. */
  readonly tablesOfCell: readonly Int32Array[];
}

export function isEndpoint({ netCount, order }: TimingGraph, vertex: number): boolean {
  return vertex >= netCount && vertex < order.length;
}
