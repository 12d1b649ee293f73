import type { Buckets } from '../../core/buckets.ts';
import type { Constraints } from '../../core/gates/constraints.ts';
import type { Circuit } from '../../core/gates/netlist.ts';
import type { Waveform } from './waveform.ts';
import type { Wires } from './wires.ts';

/**
 * The vertices are the nets, then the endpoints, then the sources. A source is an ideal clock at a register, or the
 * driver outside an input, and supplies only a slew. Each vertex has a rising and a falling node, `2 * vertex + edge`.
 *
 * A net's nodes lie at its driver, so an arc leads over the wire to a pin and on through the gate. An arc into an
 * endpoint has the setup time as its delay, so that one rule times gates, ports and checks. Resizing a gate never
 * changes the graph.
 *
 * A node has a slot for the times of each tag that reaches it, and an arc has a link for each tag that passes it.
 */
export interface TimingGraph {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly wires: Wires;
  readonly waveform: Waveform;
  readonly netCount: number;
  readonly vertexCount: number;
  /** The period of the fastest clock or, without a clock, the shortest maximum delay. */
  readonly period: number;
  /**
   * For each net, whether it takes a clock to a register. It is ideal, and its wire untimed, if it does nothing else.
   */
  readonly isClock: Uint8Array;
  readonly isIdeal: Uint8Array;
  /**
   * Marks the gates that drive or load the tree of a propagated clock. The graph is valid only while they keep their
   * cells.
   */
  readonly isOnClockTree: Uint8Array;
  readonly sourceSlews: Float64Array;
  // These have an entry for each endpoint, whose number is its vertex minus `netCount`.
  readonly endPins: Int32Array;
  readonly endClockSlews: Float64Array;
  readonly isLatchEnd: Uint8Array;
  /** The slots of node n are `firstSlot[n]` up to the next node's. After all those comes one for each of `startTimes`. */
  readonly firstSlot: Int32Array;
  readonly startTimes: Float64Array;
  /** The required time of each slot of the endpoints. */
  readonly deadlines: Float64Array;
  /**
   * The links of arc a run from `links[firstLink[a]]` to the next arc's. Each is a slot before the arc and a slot after
   * it.
   */
  readonly firstLink: Int32Array;
  readonly links: Int32Array;
  /**
   * The arcs of block b are `firstArc[b]` up to the next block's. Those into one node stand together.
   * The last arcs are of no block: they lead to the endpoints inside gates for which the library has no table.
   */
  readonly firstArc: Int32Array;
  // These have an entry for each arc.
  readonly arcFrom: Int32Array;
  readonly arcTo: Int32Array;
  readonly arcPin: Int32Array;
  /**
   * For a gate's arc, an index into `tablesOfCell`, which repeats a cell's arcs for each variant. For other arcs, the
   * table.
   */
  readonly arcTable: Int32Array;
  // These list the arcs at each node.
  readonly arcsInto: Buckets;
  readonly arcsOutOf: Buckets;
  /** The nets and endpoints in topological order. */
  readonly order: Int32Array;
  /** For each vertex, its position in `order`, and the largest number of gates on a path to it. */
  readonly rank: Int32Array;
  readonly level: Int32Array;
  readonly pool: Float64Array;
  /** The table of each arc of each cell. It is empty for a cell that no gate can become. */
  readonly tablesOfCell: readonly Int32Array[];
  /** The derating factor on the wire delay of each node. */
  readonly wireDerates?: Float32Array;
}

export function isEndpoint({ netCount, order }: TimingGraph, vertex: number): boolean {
  return vertex >= netCount && vertex < order.length;
}
