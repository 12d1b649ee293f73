// The detailed routes of a design.

import type { Buckets } from '../../../core/buckets.ts';

/** A tree of routing-graph nodes for each net. A net without a route has an empty tree. */
export interface Routing {
  /** Absent for a list of wires. */
  readonly channelWidth?: number;
  /** The nodes of net n are `nodes[netStart[n]]` up to `netStart[n + 1]`, each after its parent. */
  readonly netStart: Int32Array;
  readonly nodes: Int32Array;
  /** The index of each node's parent, counted from the start of the net, or -1 for the root. */
  readonly parents: Int32Array;
}

export interface Tree {
  readonly nodes: ArrayLike<number>;
  readonly parents: ArrayLike<number>;
}

export const NO_TREE: Tree = { nodes: [], parents: [] };

export function treeOf({ netStart, nodes, parents }: Routing, net: number): Record<keyof Tree, Int32Array> {
  const span = [netStart[net], netStart[net + 1]];
  return { nodes: nodes.subarray(...span), parents: parents.subarray(...span) };
}

export function treesOf(routing: Routing): Tree[] {
  return Array.from(routing.netStart.subarray(1), (_, net) => treeOf(routing, net));
}

/** Where each row would start if all were joined, and then their total length. */
export function rowStarts(rows: readonly ArrayLike<unknown>[]): Int32Array {
  const start = new Int32Array(rows.length + 1);
  for (let row = 0; row < rows.length; row++) start[row + 1] = start[row] + rows[row].length;
  return start;
}

export function concatRows(rows: readonly ArrayLike<number>[]): Buckets {
  const start = rowStarts(rows);
  const items = new Int32Array(start[rows.length]);
  // Rows are short, and a call of `set` for each would take longer than this loop.
  for (let row = 0; row < rows.length; row++)
    for (let at = 0; at < rows[row].length; at++) items[start[row] + at] = rows[row][at];
  return { start, items };
}

export function routingOf(trees: readonly Tree[], channelWidth?: number): Routing {
  const { start: netStart, items: nodes } = concatRows(trees.map((tree) => tree.nodes));
  return { channelWidth, netStart, nodes, parents: concatRows(trees.map((tree) => tree.parents)).items };
}
