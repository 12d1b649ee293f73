// The timer keeps some thirty arrays with an entry for each net, gate, pin or arc, and visits them in topological order.
// With the numbers of a netlist's file, nearly every visit to a large design misses the cache. A copy of the graph that
// is numbered in the order of the visits reads those arrays from front to back.

import { bucketsOf } from '../../core/buckets.ts';
import { Constraints } from '../../core/gates/constraints.ts';
import type { TimingGraph } from './graph.ts';

type Values = Int32Array | Uint8Array | Float32Array | Float64Array;

/** A change of numbers. */
export class Renumbering {
  readonly newOf: Int32Array;

  /** `oldOf` has the old number for each new one. */
  constructor(readonly oldOf: Int32Array) {
    this.newOf = new Int32Array(oldOf.length);
    for (let at = 0; at < oldOf.length; at++) this.newOf[oldOf[at]] = at;
  }

  /** Puts values that are indexed by the old numbers into the new order. They may be for the first numbers only. */
  sorted<Each extends Values>(values: Each): Each {
    const sorted = values.slice() as Each;
    for (let at = 0; at < values.length; at++) sorted[at] = values[this.oldOf[at]];
    return sorted;
  }

  /** Replaces old numbers with new ones. Values that are out of range, such as marks below 0, stay. */
  applied(numbers: Int32Array): Int32Array {
    return numbers.map((old) => this.newOf[old] ?? old);
  }

  /**
   * Renumbers items that lie in ranges, as the pins of gates do, so that they follow their owners. The items of owner n
   * begin at `first[n]`. Any items after the last range stay.
   */
  ranges(first: Int32Array, count = first[this.oldOf.length]): { first: Int32Array; items: Renumbering } {
    const sorted = first.slice();
    const oldOf = countUp(count);
    let next = 0;
    for (const [owner, old] of this.oldOf.entries()) {
      sorted[owner] = next;
      for (let item = first[old]; item < first[old + 1]; item++) oldOf[next++] = item;
    }
    return { first: sorted, items: new Renumbering(oldOf) };
  }
}

function countUp(count: number): Int32Array {
  return new Int32Array(count).map((_, at) => at);
}

/** Nets, endpoints and sources each keep their own range. */
function verticesByRank({ order, netCount, vertexCount }: TimingGraph): Renumbering {
  const oldOf = countUp(vertexCount);
  oldOf.set(order.filter((vertex) => vertex < netCount));
  oldOf.set(
    order.filter((vertex) => vertex >= netCount),
    netCount,
  );
  return new Renumbering(oldOf);
}

/** For each gate, the topological rank of its last output. */
export function ranksOfGates({ circuit, firstArc, arcTo, rank, netCount }: TimingGraph): Int32Array {
  const ranks = new Int32Array(circuit.gateCount);
  for (let gate = 0; gate < ranks.length; gate++) {
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++)
      if (arcTo[arc] >> 1 < netCount) ranks[gate] = Math.max(ranks[gate], rank[arcTo[arc] >> 1]);
  }
  return ranks;
}

/** Ports keep their numbers. */
function blocksByRank(graph: TimingGraph): Renumbering {
  const ranks = ranksOfGates(graph);
  const oldOf = countUp(graph.circuit.blockNames.length);
  oldOf.subarray(0, ranks.length).sort((a, b) => ranks[a] - ranks[b] || a - b);
  return new Renumbering(oldOf);
}

/** The constraints that a timer still reads once the graph is built. The pins of ports keep their numbers. */
function limitsOf(given: Constraints, pins: Renumbering): Constraints {
  const { maxLoad, maxSlew, portPinLoads, portWireLoads } = given;
  const limits = Object.assign(new Constraints(), { maxLoad, maxSlew, portPinLoads, portWireLoads });
  for (const table of ['maxLoadOfPin', 'maxSlewOfPin'] as const)
    for (const [pin, most] of given[table]) limits[table].set(pins.newOf[pin], most);
  return limits;
}

/**
 * The same graph with other numbers, and how its blocks were renumbered. It times as the original does. It
 * serves for timing only: its hierarchy and the gaps of its wires keep the old numbers, and it has few constraints.
 */
export function inTopologicalNumbers(graph: TimingGraph): { graph: TimingGraph; blocks: Renumbering } {
  const { circuit, wires, netCount, vertexCount } = graph;
  const vertices = verticesByRank(graph);
  const nodes = new Renumbering(countUp(2 * vertexCount).map((node) => 2 * vertices.oldOf[node >> 1] + (node & 1)));
  const ends = new Renumbering(
    vertices.oldOf.subarray(netCount, graph.order.length).map((vertex) => vertex - netCount),
  );
  const blocks = blocksByRank(graph);
  const { first: firstPin, items: pins } = blocks.ranges(circuit.firstPin);
  const { first: firstArc, items: arcs } = blocks.ranges(graph.firstArc, graph.arcTo.length);
  const { first: firstLink, items: links } = arcs.ranges(graph.firstLink);
  const { first: firstSlot, items: slots } = nodes.ranges(graph.firstSlot);
  const firstDeadline = firstSlot[2 * netCount];
  const netOfPin = vertices.applied(pins.sorted(circuit.netOfPin));
  const [arcFrom, arcTo] = [graph.arcFrom, graph.arcTo].map((each) => nodes.applied(arcs.sorted(each)));
  const renumbered: TimingGraph = {
    ...graph,
    circuit: {
      ...circuit,
      blockNames: Array.from(blocks.oldOf, (block) => circuit.blockNames[block]),
      netNames: circuit.netNames.map((_, net) => circuit.netNames[vertices.oldOf[net]]),
      cellOfGate: blocks.sorted(circuit.cellOfGate),
      firstPin,
      blockOfPin: blocks.applied(pins.sorted(circuit.blockOfPin)),
      netOfPin,
      pinsOfNet: bucketsOf(netOfPin, netCount),
    },
    constraints: limitsOf(graph.constraints, pins),
    wires: {
      ...wires,
      capacitance: vertices.sorted(wires.capacitance),
      treeStart: vertices.sorted(wires.treeStart),
      treeEnd: vertices.sorted(wires.treeEnd),
      nodeOfPin: pins.sorted(wires.nodeOfPin),
    },
    isClock: vertices.sorted(graph.isClock),
    isIdeal: vertices.sorted(graph.isIdeal),
    isOnClockTree: blocks.sorted(graph.isOnClockTree),
    endPins: pins.applied(ends.sorted(graph.endPins)),
    endClockSlews: ends.sorted(graph.endClockSlews),
    isLatchEnd: ends.sorted(graph.isLatchEnd),
    firstSlot,
    deadlines: graph.deadlines.map((_, at) => graph.deadlines[slots.oldOf[firstDeadline + at] - firstDeadline]),
    firstLink,
    links: slots.applied(links.sorted(graph.links)),
    firstArc,
    arcFrom,
    arcTo,
    arcPin: pins.applied(arcs.sorted(graph.arcPin)),
    arcTable: arcs.sorted(graph.arcTable),
    arcsInto: bucketsOf(arcTo, 2 * vertexCount),
    arcsOutOf: bucketsOf(arcFrom, 2 * vertexCount),
    order: vertices.applied(graph.order),
    rank: vertices.sorted(graph.rank),
    level: vertices.sorted(graph.level),
    wireDerates: graph.wireDerates && nodes.sorted(graph.wireDerates),
  };
  return { graph: renumbered, blocks };
}
