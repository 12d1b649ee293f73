// The distance from every node to every sink, by Dijkstra's algorithm. A shortest path follows the falling distances.

import FlatQueue from 'flatqueue';
import { bucketsOf } from '../../../../core/buckets.ts';
import { InputError } from '../../../../core/errors.ts';
import { formatCount } from '../../../../core/text.ts';
import { Node, type RoutingGraph } from '../../route/graph.ts';
import { ANY_PAD, type FreePads } from '../route/pads.ts';

const MAX_TABLE_MIB = 256;
export const UNREACHABLE = 0xffff;

/** For a sink or `ANY_PAD`, gives the weight of the wires after each node on its shortest path there. */
export type PathTables = (sink: number) => Uint16Array;

function checkSize(nodeCount: number, sinkCount: number): void {
  const size = Math.ceil((2 * nodeCount * sinkCount) / 2 ** 20);
  if (size <= MAX_TABLE_MIB) return;
  throw new InputError(
    `the shortest paths of this device take ${formatCount(size)} MiB (${formatCount(nodeCount)} wires and pins by ` +
      `${formatCount(sinkCount)} sinks), and the limit of mst-spar is ${MAX_TABLE_MIB} MiB; use anneal and route`,
  );
}

export function* buildTables(graph: RoutingGraph, pads: FreePads): Generator<void, PathTables, void> {
  const { nodeCount, kind, weight, edgeStart, edgeTo } = graph;
  const targets = edgeTo.subarray(0, edgeStart[nodeCount]);
  const sinks = [...new Set(targets.filter((node) => kind[node] === Node.sink))];
  checkSize(nodeCount, sinks.length);
  const { start, items: incoming } = bucketsOf(targets, nodeCount);
  const sources = new Int32Array(targets.length);
  for (let node = 0; node < nodeCount; node++) sources.fill(node, edgeStart[node], edgeStart[node + 1]);
  const from = incoming.map((edge) => sources[edge]);
  const queue = new FlatQueue<number>();
  const tables = new Map<number, Uint16Array>();
  for (const sink of [...sinks, ANY_PAD]) {
    const distances = new Uint16Array(nodeCount).fill(UNREACHABLE);
    for (const end of sink === ANY_PAD ? pads.sinks : [sink]) {
      distances[end] = 0;
      queue.push(end, 0);
    }
    for (let node = queue.pop(); node !== undefined; node = queue.pop()) {
      const through = distances[node] + weight[node];
      for (let edge = start[node]; edge < start[node + 1]; edge++) {
        if (through >= distances[from[edge]]) continue;
        distances[from[edge]] = through;
        queue.push(from[edge], through + weight[from[edge]]);
      }
    }
    tables.set(sink, distances);
    yield;
  }
  const nowhere = new Uint16Array(nodeCount).fill(UNREACHABLE);
  return (sink) => tables.get(sink) ?? nowhere;
}
