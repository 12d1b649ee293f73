// The routing graph of a fabric that is given wire by wire. After the wires come a source and a sink for each slot.

import { entryOf } from '../../../core/lists.ts';
import type { WireList } from '../architecture/wiring.ts';
import { collectEdges, edgesFrom, NO_NODE, Node, type RoutingGraph } from './graph.ts';

/** The least cost of coming one site closer. With this lower bound, A* misses no shorter path. */
function minPerSite(graph: Omit<RoutingGraph, 'perSite'>): RoutingGraph['perSite'] {
  const { reach, weight, delay, kind } = graph;
  const least = { weight: Number.POSITIVE_INFINITY, delay: Number.POSITIVE_INFINITY };
  for (let from = 0; from < graph.nodeCount; from++) {
    for (const to of edgesFrom(graph, from).filter((node) => kind[node] === Node.wire)) {
      const growth = (side: number): number => reach[4 * to + side] - reach[4 * from + side];
      const gain = (axis: number): number => Math.max(-growth(axis), growth(2 + axis), 0);
      const sites = Math.max(gain(0) + gain(1), 1);
      least.weight = Math.min(least.weight, weight[to] / sites);
      least.delay = Math.min(least.delay, delay[to] / sites);
    }
  }
  return Number.isFinite(least.weight) ? least : { weight: 1, delay: 0 };
}

export function* listedGraph({ wires, slots }: WireList): Generator<void, RoutingGraph, void> {
  const nodeCount = wires.length + 2 * slots.length;
  const slotOf = (node: number): number => (node - wires.length) >> 1;
  const sourceOf = (slot: number): number => wires.length + 2 * slot;
  const kind = Uint8Array.from({ length: nodeCount }, (_, node) =>
    node < wires.length ? Node.wire : node === sourceOf(slotOf(node)) ? Node.source : Node.sink,
  );
  const edges = yield* collectEdges(kind, function* (edge) {
    for (const [from, { drives }] of wires.entries()) for (const to of drives) edge(from, to);
    yield;
    slots.forEach(({ reads, drives }, slot) => {
      for (const wire of reads) edge(wire, sourceOf(slot) + 1);
      for (const wire of drives) edge(sourceOf(slot), wire);
    });
  });
  const ends = (node: number): readonly number[] => {
    const { x, y } = slots[slotOf(node)] ?? {};
    return wires[node]?.ends ?? [x + 0.5, y + 0.5, x + 0.5, y + 0.5];
  };
  const reach = new Int16Array(4 * nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    const [x1, y1, x2, y2] = ends(node);
    reach.set([Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)], 4 * node);
  }
  const slotsAt = new Map<string, number[]>();
  const places = slots.map(({ x, y }, slot) => {
    const place = `(${x},${y})`;
    return `${place} Block: ${entryOf(slotsAt, place, () => []).push(slot) - 1}`;
  });
  const describe = (node: number): string =>
    node < wires.length
      ? `WIRE ${wires[node].name}`
      : `${kind[node] === Node.source ? 'SOURCE' : 'SINK'} ${places[slotOf(node)]}`;
  const nodeByName = new Map(Array.from(kind, (_, node) => [describe(node), node]));
  const graph: Omit<RoutingGraph, 'perSite'> = {
    ...edges,
    nodeCount,
    kind,
    weight: Uint16Array.from(kind, (_, node) => wires[node]?.weight ?? 0),
    delay: Float32Array.from(kind, (_, node) => wires[node]?.delay ?? 0),
    reach,
    terminal({ x, y, subblock, drives }) {
      const slot = slotsAt.get(`(${x},${y})`)?.[subblock];
      return slot === undefined ? NO_NODE : sourceOf(slot) + Number(!drives);
    },
    ends,
    describe,
    find: (description) => nodeByName.get(description) ?? NO_NODE,
  };
  return { ...graph, perSite: minPerSite(graph) };
}
