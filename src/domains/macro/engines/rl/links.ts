import { accumulate } from '../../../../core/netlist.ts';
import type { Nets } from '../nets.ts';

/** Wires from the driver of a net to one of its sinks, summed over the nets. */
export interface Link {
  readonly from: number;
  readonly to: number;
  wires: number;
}

/** The links between the nodes that `nodeOfPin` gives, of which there are `count`. A net's sinks share its weight. */
export function linksOf({ netCount, netStart, netWeight }: Nets, count: number, nodeOfPin: Int32Array): Link[] {
  const links = new Map<number, Link>();
  for (let net = 0; net < netCount; net++) {
    const from = nodeOfPin[netStart[net]];
    const wires = netWeight[net] / (netStart[net + 1] - netStart[net] - 1);
    for (let pin = netStart[net] + 1; pin < netStart[net + 1]; pin++) {
      const to = nodeOfPin[pin];
      const known = links.get(from * count + to);
      if (known) known.wires += wires;
      else if (from !== to) links.set(from * count + to, { from, to, wires });
    }
  }
  return [...links.values()];
}

/** For each of the first `count` nodes, the wires to each of its neighbours, whichever way they run. */
export function neighboursOf(links: readonly Link[], count: number): Map<number, number>[] {
  const neighbours = Array.from({ length: count }, () => new Map<number, number>());
  for (const { from, to, wires } of links) {
    neighbours[from]?.set(to, (neighbours[from].get(to) ?? 0) + wires);
    neighbours[to]?.set(from, (neighbours[to].get(from) ?? 0) + wires);
  }
  return neighbours;
}

/** Adjacency lists in compressed rows. An end of `nodeCount` or more is a fixed pin, numbered from there. */
export interface Neighbours {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly wires: Float64Array;
}

export function neighboursWithPins(nets: Nets, nodeCount: number): Neighbours {
  const nodeOfPin = nets.blockOfPin.map((node, pin) => (node < nodeCount ? node : nodeCount + pin));
  const count = nodeCount + nodeOfPin.length;
  const lists = neighboursOf(linksOf(nets, count, nodeOfPin), nodeCount);
  return {
    starts: accumulate(Int32Array.of(0, ...lists.map(({ size }) => size))),
    ends: Int32Array.from(lists.flatMap((own) => [...own.keys()])),
    wires: Float64Array.from(lists.flatMap((own) => [...own.values()])),
  };
}

/** Returns each node's rank in a topological order. The depth-first search ignores edges that close a cycle. */
export function topologicalRanks(links: readonly Link[], count: number): Int32Array {
  const sinks = Array.from({ length: count }, (): number[] => []);
  for (const { from, to } of links.toSorted((a, b) => a.wires - b.wires)) sinks[from].push(to);
  const ranks = new Int32Array(count).fill(-1);
  let left = count;
  for (let root = count - 1; root >= 0; root--) {
    const path = ranks[root] < 0 ? [root] : [];
    while (path.length > 0) {
      const node = path[path.length - 1];
      ranks[node] = 0;
      const next = sinks[node].pop();
      if (next === undefined) ranks[path.splice(-1)[0]] = --left;
      else if (ranks[next] < 0) path.push(next);
    }
  }
  return ranks;
}
