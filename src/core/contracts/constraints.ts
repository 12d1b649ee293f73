import type { Box } from '../geometry.ts';

export interface Area {
  readonly name: string;
  readonly box: Box;
  /** Absent: on every page. */
  readonly page?: number;
}

/** An area that some blocks must stay inside. No block is in two. */
export interface Region extends Area {
  readonly blocks: Int32Array;
}

export type RestrictionKind = 'locks' | 'regions' | 'keep-outs';

/** What limits where an engine or a hand may put blocks. */
export interface Restrictions {
  /** 1 for each block that must stay where it is. */
  readonly locked?: Uint8Array;
  readonly regions?: readonly Region[];
  /** No block may overlap one of these. */
  readonly keepOuts?: readonly Area[];
}

/** For each block, the index of its region, or -1. */
export function regionIndex(blockCount: number, regions: readonly Region[] = []): Int32Array {
  const regionOfBlock = new Int32Array(blockCount).fill(-1);
  regions.forEach(({ blocks }, region) => {
    for (const block of blocks) regionOfBlock[block] = region;
  });
  return regionOfBlock;
}
