import type { Buckets } from '../../core/buckets.ts';
import type { Constraints } from '../../core/gates/constraints.ts';
import type { Circuit } from '../../core/gates/netlist.ts';
import type { Waveform } from './waveform.ts';
import type { Wires } from './wires.ts';

/**
 * The vertices are the nets, then the endpoints, then the sources. Each has a node for either edge, `2 * vertex + edge`,
 * and a net's nodes are at its driver. An arc leads over the wire to a pin and on through the gate. An arc into an
 * endpoint has the setup time as its delay, so one rule times gates, ports and checks. No resizing changes the graph.
 * A source is an ideal clock at a register, or what lies behind an input, and gives only a slew.
 *
 * A node has a slot for the times of each lane that gets to it, and an arc has a link for each that takes it.
 */
export interface TimingGraph {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly wires: Wires;
  readonly waveform: Waveform;
  readonly netCount: number;
  readonly vertexCount: number;
  /** Of the fastest clock. Without a clock, the shortest maximum delay. */
  readonly period: number;
  /** By net: whether it takes a clock to a register, and whether that is all that it does, so that its wire is not timed. */
  readonly isClock: Uint8Array;
  readonly isIdeal: Uint8Array;
  /** By gate: whether it is on the tree of a propagated clock or loads it. The graph holds only for the cell that it has. */
  readonly isOnClockTree: Uint8Array;
  readonly sourceSlews: Float64Array;
  // By endpoint, which is its vertex less `netCount`.
  readonly endPins: Int32Array;
  readonly endClockSlews: Float64Array;
  readonly isLatchEnd: Uint8Array;
  /** The slots of node n are `firstSlot[n]` up to the next node's. After all those comes one for each of `startTimes`. */
  readonly firstSlot: Int32Array;
  readonly startTimes: Float64Array;
  /** For the slots of the endpoints. */
  readonly deadlines: Float64Array;
  /** The links of arc a are `links[firstLink[a]]` up to the next arc's: in turn a slot before it and one after it. */
  readonly firstLink: Int32Array;
  readonly links: Int32Array;
  /**
   * The arcs of block b are `firstArc[b]` up to the next block's. Those into one node stand together.
   * The last arcs are of no block: they lead to the endpoints inside gates for which the library has no table.
   */
  readonly firstArc: Int32Array;
  // By arc.
  readonly arcFrom: Int32Array;
  readonly arcTo: Int32Array;
  readonly arcPin: Int32Array;
  /** Of a gate, its place in `tablesOfCell`, where the cell's arcs repeat for each variant. Of any other, its table. */
  readonly arcTable: Int32Array;
  // By node.
  readonly arcsInto: Buckets;
  readonly arcsOutOf: Buckets;
  /** The nets and endpoints, each after all that lead to it. */
  readonly order: Int32Array;
  /** By vertex: its place in `order`, and the most gates on a path to it. */
  readonly rank: Int32Array;
  readonly level: Int32Array;
  readonly pool: Float64Array;
  /** By cell and arc. Empty for cells that no gate can become. */
  readonly tablesOfCell: readonly Int32Array[];
  /** By node, the factor on the delay of its wire. */
  readonly wireDerates?: Float32Array;
}

export function isEndpoint({ netCount, order }: TimingGraph, vertex: number): boolean {
  return vertex >= netCount && vertex < order.length;
}
