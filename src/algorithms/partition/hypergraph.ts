import { type Connectivity, connect } from '../../core/netlist.ts';
import type { Random } from '../../core/random.ts';

export interface Hypergraph {
  readonly nets: Connectivity;
  readonly netWeights: Float64Array;
  readonly blockWeights: Float64Array;
}

/** A larger net says little about which of its blocks belong together. */
const MAX_PINS_MATCHED = 32;
const BLOCKS_PER_STEP = 16_384;

/**
 * Merges the blocks that `merged` maps to the same number, and drops those that it maps to -1. Nets that are left with
 * one block are dropped too.
 */
export function contract(graph: Hypergraph, merged: Int32Array, count: number): Hypergraph {
  const { netCount, netStart, blockOfPin } = graph.nets;
  const blockWeights = new Float64Array(count);
  merged.forEach((block, old) => {
    if (block >= 0) blockWeights[block] += graph.blockWeights[old];
  });
  const pins = new Int32Array(blockOfPin.length);
  const starts = [0];
  const weights: number[] = [];
  const lastNet = new Int32Array(count).fill(-1);
  for (let net = 0; net < netCount; net++) {
    let end = starts[weights.length];
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = merged[blockOfPin[pin]];
      if (block < 0 || lastNet[block] === net) continue;
      lastNet[block] = net;
      pins[end++] = block;
    }
    if (end - starts[weights.length] < 2) continue;
    starts.push(end);
    weights.push(graph.netWeights[net]);
  }
  const kept = pins.slice(0, starts[weights.length]);
  const nets = connect(count, Int32Array.from(starts), kept, new Uint8Array(weights.length));
  return { nets, netWeights: Float64Array.from(weights), blockWeights };
}

/**
 * First-choice coarsening: each block joins the cluster to which it is most strongly connected, relative to their joint
 * weight. Blocks of different `groups` stay apart. Returns each block's cluster.
 */
export function* coarsen(
  graph: Hypergraph,
  maxWeight: number,
  random: Random,
  groups?: Int32Array,
): Generator<void, { merged: Int32Array; count: number }, void> {
  const { blockCount, blockStart, netsOfBlock, netStart, blockOfPin } = graph.nets;
  const leader = new Int32Array(blockCount).map((_, block) => block);
  const weights = graph.blockWeights.slice();
  const isJoined = new Uint8Array(blockCount);
  const connection = new Float64Array(blockCount);
  const neighbours: number[] = [];
  const join = (block: number): void => {
    if (isJoined[block]) return;
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) {
      const net = netsOfBlock[at];
      const size = netStart[net + 1] - netStart[net];
      for (let pin = netStart[net]; size <= MAX_PINS_MATCHED && pin < netStart[net + 1]; pin++) {
        const other = leader[blockOfPin[pin]];
        if (connection[other] === 0) neighbours.push(other);
        connection[other] += graph.netWeights[net] / (size - 1);
      }
    }
    let bestRating = 0;
    for (let other = neighbours.pop(); other !== undefined; other = neighbours.pop()) {
      const together = weights[other] + weights[block];
      const mayJoin = other !== block && together <= maxWeight && groups?.[other] === groups?.[block];
      if (mayJoin && connection[other] / together > bestRating) {
        bestRating = connection[other] / together;
        leader[block] = other;
      }
      connection[other] = 0;
    }
    if (leader[block] === block) return;
    weights[leader[block]] += weights[block];
    isJoined[leader[block]] = 1;
  };
  const order = random.shuffle(leader.slice());
  for (let first = 0; first < blockCount; first += BLOCKS_PER_STEP) {
    order.subarray(first, first + BLOCKS_PER_STEP).forEach(join);
    yield;
  }
  let count = 0;
  const numbers = leader.map((own, block) => (own === block ? count++ : -1));
  return { merged: leader.map((own) => numbers[own]), count };
}
