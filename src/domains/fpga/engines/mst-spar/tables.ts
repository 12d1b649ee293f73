// The shortest paths from every node to every sink, as distances. The next wire is whichever the distance falls by.
import FlatQueue from 'flatqueue';
import { InputError } from '../../../../core/errors.ts';
import { accumulate } from '../../../../core/netlist.ts';
import { formatCount } from '../../../../core/text.ts';
import { Node, type RoutingGraph } from '../../route/graph.ts';
import { ANY_PAD, type FreePads } from '../route/pads.ts';

const MAX_TABLE_MIB = 256;
export const UNREACHABLE = 0xffff;

export interface PathTables {
  /** For a sink or `ANY_PAD`: the weight of the wires after each node on its shortest path there. */
  distancesTo(sink: number): Uint16Array;
}

function tableRefusal(nodeCount: number, sinkCount: number): string | undefined {
  const size = Math.ceil((2 * nodeCount * sinkCount) / 2 ** 20);
  return size <= MAX_TABLE_MIB
    ? undefined
    : `the shortest paths of this device take ${formatCount(size)} MiB (${formatCount(nodeCount)} wires and pins by ` +
        `${formatCount(sinkCount)} sinks), and the limit of mst-spar is ${MAX_TABLE_MIB} MiB; use anneal and route`;
}

function reversed({ nodeCount, edgeStart, edgeTo }: RoutingGraph): { start: Int32Array; from: Int32Array } {
  const start = new Int32Array(nodeCount + 1);
  for (let edge = 0; edge < edgeStart[nodeCount]; edge++) start[edgeTo[edge] + 1]++;
  const next = accumulate(start).slice();
  const from = new Int32Array(start[nodeCount]);
  for (let node = 0; node < nodeCount; node++)
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) from[next[edgeTo[edge]]++] = node;
  return { start, from };
}

export function* buildTables(graph: RoutingGraph, pads: FreePads): Generator<void, PathTables, void> {
  const { nodeCount, kind, weight, edgeStart, edgeTo } = graph;
  const sinks = [...new Set(edgeTo.subarray(0, edgeStart[nodeCount]).filter((node) => kind[node] === Node.sink))];
  const refusal = tableRefusal(nodeCount, sinks.length);
  if (refusal) throw new InputError(refusal);
  const { start, from } = reversed(graph);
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
  return { distancesTo: (sink) => tables.get(sink) ?? nowhere };
}
