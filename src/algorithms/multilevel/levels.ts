// The hierarchy of clusters for multilevel placement.

import { connect } from '../../core/netlist.ts';
import type { Random } from '../../core/random.ts';
import { coarsen } from '../partition/hypergraph.ts';
import { type Nets, renumbered } from './nets.ts';

/** A netlist of clusters. Terminals are numbered after the clusters, and are the same at every level. */
export interface Level {
  readonly nets: Nets;
  /** For each cluster, the number of blocks in it. */
  readonly sizes: Float64Array;
  /** For each cluster, its group. Clusters of different groups are never merged. */
  readonly groups: Int32Array;
  /** For each cluster and terminal of the next finer level, its number here. It is empty at the finest level. */
  readonly clusterOfChild: Int32Array;
}

/** Coarsening stops at about this many clusters, or once it keeps more than this share of them. */
const COARSEST = 400;
const STALLED = 0.8;
/** A cluster may have this many times the mean size of the level before. */
const MAX_GROWTH = 6;

/** Returns the levels from the given one, which is the finest, to the coarsest. */
export function* levelsOf(finest: Level, terminalCount: number, random: Random): Generator<void, Level[], void> {
  const levels = [finest];
  for (let fine = finest; fine.sizes.length > COARSEST; fine = levels[levels.length - 1]) {
    const clusterCount = fine.sizes.length;
    const { netStart, blockOfPin, weights } = fine.nets;
    const nets = connect(clusterCount + terminalCount, netStart, blockOfPin, new Uint8Array(weights.length));
    const blockWeights = new Float64Array(nets.blockCount).fill(Number.POSITIVE_INFINITY);
    blockWeights.set(fine.sizes);
    const maxSize = (MAX_GROWTH * finest.sizes.length) / clusterCount;
    const { merged, count } = yield* coarsen({ nets, netWeights: weights, blockWeights }, maxSize, random, fine.groups);
    if (count - terminalCount > STALLED * clusterCount) break;
    const sizes = new Float64Array(count - terminalCount);
    const groups = new Int32Array(sizes.length);
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      sizes[merged[cluster]] += fine.sizes[cluster];
      groups[merged[cluster]] = fine.groups[cluster];
    }
    const contracted = yield* renumbered(fine.nets, merged, count);
    levels.push({ nets: compact(contracted), sizes, groups, clusterOfChild: merged });
  }
  return levels;
}

/** A copy that holds no spare memory. */
export function compact({ netStart, blockOfPin, weights }: Nets): Nets {
  return { netStart: netStart.slice(), blockOfPin: blockOfPin.slice(), weights: weights.slice() };
}
