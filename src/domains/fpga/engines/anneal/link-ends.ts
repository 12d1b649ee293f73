// The links of the timing graph, as the kernel's blocks see them. Link n has its source at end 2n, and its sink at 2n + 1.

import { type Buckets, bucketsOf } from '../../../../core/buckets.ts';
import type { DesignTiming } from '../../timing/lookup.ts';
import type { Model } from './model.ts';

export interface LinkEnds {
  /** The number in the model of the block at each end, or -1. */
  readonly blockOfEnd: Int32Array;
  /**
   * The ends at each block that swaps, by the block at their other end and then by their table. So links that always
   * have the same delay are mostly adjacent, and the kernel makes one connection of them.
   */
  readonly endsOfBlock: Buckets;
}

function sortedBy(ends: Int32Array, keys: Int32Array, keyCount: number): Buckets {
  const sortKeys = new Int32Array(ends.length);
  for (let at = 0; at < ends.length; at++) sortKeys[at] = keys[ends[at]];
  const buckets = bucketsOf(sortKeys, keyCount);
  for (let at = 0; at < buckets.items.length; at++) buckets.items[at] = ends[buckets.items[at]];
  return buckets;
}

/** Without a timing graph there are none. */
export function linkEndsOf({ numberOfBlock, swappingCount, blocks }: Model, graph?: DesignTiming): LinkEnds {
  const endCount = 2 * (graph?.links.net.length ?? 0);
  const [blockOfEnd, otherOfEnd, tableOfEnd] = [0, 1, 2].map(() => new Int32Array(endCount));
  for (let end = 0; graph && end < endCount; end++) {
    const { from, to } = graph.links;
    const own = numberOfBlock[(end & 1 ? to : from)[end >> 1]];
    const other = numberOfBlock[(end & 1 ? from : to)[end >> 1]];
    const counts = own >= 0 && own < swappingCount && other >= 0 && other !== own;
    blockOfEnd[end] = own;
    otherOfEnd[end] = other;
    tableOfEnd[end] = counts ? 2 * graph.lookup.tableOfLink[end >> 1] + (end & 1) : -1;
  }
  const byTable = bucketsOf(tableOfEnd, 2 * (graph?.lookup.tables.length ?? 0));
  const byOther = sortedBy(byTable.items, otherOfEnd, blocks.length);
  return { blockOfEnd, endsOfBlock: sortedBy(byOther.items, blockOfEnd, swappingCount) };
}
