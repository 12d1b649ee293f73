// Renumbers the blocks of weighted nets. That serves to contract clusters, to cut out a part, and to sort for the cache.

import { bucketsOf } from '../../core/buckets.ts';
import { mixSeed } from '../../core/random.ts';

/** Each block appears once on each of its nets. */
export interface Nets {
  readonly netStart: Int32Array;
  readonly blockOfPin: Int32Array;
  readonly weights: Float64Array;
}

export interface Renumbered extends Nets {
  /** For each pin, one of the old pins that it stands for. */
  readonly oldOfPin: Int32Array;
}

const NETS_PER_STEP = 65_536;

function* lowestBlocks(nets: Nets, numberOfBlock: Int32Array, freeCount: number): Generator<void, Int32Array, void> {
  const { netStart, blockOfPin } = nets;
  const lowest = new Int32Array(nets.weights.length);
  const find = (first: number, end: number): void => {
    for (let net = first; net < end; net++) {
      let least = freeCount;
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const block = numberOfBlock[blockOfPin[pin]];
        if (block >= 0 && block < least) least = block;
      }
      lowest[net] = least < freeCount ? least : -1;
    }
  };
  for (let first = 0; first < lowest.length; first += NETS_PER_STEP) {
    find(first, Math.min(first + NETS_PER_STEP, lowest.length));
    yield;
  }
  return lowest;
}

/**
 * Gives each block the number `numberOfBlock[block]`, below `count`, or drops it for -1. A net is dropped if it is left
 * with one block, or with none below `freeCount`. Nets are sorted by their lowest block, so that neighbours in the
 * numbering find their nets together in memory.
 *
 * Nets on the same blocks become one, with the sum of their weights, unless their `kinds` differ. They are recognized
 * by a hash, since a rare mistake would only misguide a search a little.
 */
export function* renumbered(
  nets: Nets,
  numberOfBlock: Int32Array,
  count: number,
  freeCount = count,
  kinds?: Int32Array,
): Generator<void, Renumbered, void> {
  const { netStart, blockOfPin } = nets;
  const lowest = yield* lowestBlocks(nets, numberOfBlock, freeCount);
  const { start, items: order } = bucketsOf(lowest, freeCount);
  const starts = new Int32Array(order.length + 1);
  const pins = new Int32Array(blockOfPin.length);
  const oldOfPin = new Int32Array(blockOfPin.length);
  const weights = new Float64Array(order.length);
  const hashes = new Int32Array(order.length);
  const lastNet = new Int32Array(count).fill(-1);
  // Equal nets have the same lowest block, so the hash table serves one such block at a time, and stays small.
  const table = new Int32Array(4 * order.length);
  let kept = 0;
  let firstOfBlock = 0;
  let mask = 0;
  const copy = (first: number, last: number): void => {
    for (let at = first; at < last; at++) {
      const net = order[at];
      if (at === start[lowest[net]]) {
        firstOfBlock = kept;
        mask = -1 >>> (Math.clz32(start[lowest[net] + 1] - at) - 1);
      }
      let end = starts[kept];
      let hash = kinds ? kinds[net] : 0;
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const block = numberOfBlock[blockOfPin[pin]];
        if (block < 0 || lastNet[block] === net) continue;
        lastNet[block] = net;
        hash = (hash + mixSeed(block, 0)) | 0;
        oldOfPin[end] = pin;
        pins[end++] = block;
      }
      if (end - starts[kept] < 2) continue;
      // The table holds net numbers plus one. Those of earlier blocks count as empty.
      let slot = hash & mask;
      while (table[slot] > firstOfBlock && hashes[table[slot] - 1] !== hash) slot = (slot + 1) & mask;
      if (table[slot] <= firstOfBlock) {
        hashes[kept] = hash;
        starts[++kept] = end;
        table[slot] = kept;
      }
      weights[table[slot] - 1] += nets.weights[net];
    }
  };
  for (let first = 0; first < order.length; first += NETS_PER_STEP) {
    yield;
    copy(first, Math.min(first + NETS_PER_STEP, order.length));
  }
  return {
    netStart: starts.subarray(0, kept + 1),
    blockOfPin: pins.subarray(0, starts[kept]),
    weights: weights.subarray(0, kept),
    oldOfPin: oldOfPin.subarray(0, starts[kept]),
  };
}
