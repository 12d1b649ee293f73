import { firstWhere } from './bisect.ts';

// Sets of blocks as sorted arrays without repeats, which cross threads cheaply.

export function blockSet(blocks: ArrayLike<number>): Int32Array {
  return Int32Array.from(blocks)
    .sort()
    .filter((block, index, sorted) => index === 0 || block !== sorted[index - 1]);
}

export function hasBlock(set: Int32Array, block: number): boolean {
  return set[firstWhere(0, set.length, (at) => set[at] >= block)] === block;
}

export function withBlocks(...sets: readonly Int32Array[]): Int32Array {
  const all = new Int32Array(sets.reduce((count, { length }) => count + length, 0));
  let filled = 0;
  for (const set of sets) {
    all.set(set, filled);
    filled += set.length;
  }
  return blockSet(all);
}

export function withoutBlocks(set: Int32Array, removed: Int32Array): Int32Array {
  return set.filter((block) => !hasBlock(removed, block));
}

/** 1 for each block in any of the sets. */
export function blockFlags(blockCount: number, ...sets: readonly Int32Array[]): Uint8Array {
  const flags = new Uint8Array(blockCount);
  for (const set of sets) for (let at = 0; at < set.length; at++) flags[set[at]] = 1;
  return flags;
}
