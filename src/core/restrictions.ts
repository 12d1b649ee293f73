// Questions that engines and edits ask about the user's constraints.
import { blockSet } from './block-set.ts';
import type { Region, RestrictionKind, Restrictions } from './contracts/constraints.ts';
import type { Violation } from './contracts/domain.ts';
import { InputError } from './errors.ts';
import type { Box } from './geometry.ts';

export const UNRESTRICTED: Restrictions = { regions: [], keepOuts: [] };
export const ALL_RESTRICTIONS: readonly RestrictionKind[] = ['locks', 'regions', 'keep-outs'];

/** For each block, the index of its region, or -1. */
export function regionIndex(blockCount: number, regions: readonly Region[] = []): Int32Array {
  const regionOfBlock = new Int32Array(blockCount).fill(-1);
  regions.forEach(({ blocks }, region) => {
    for (const block of blocks) regionOfBlock[block] = region;
  });
  return regionOfBlock;
}

export function regionHolding({ regions }: Restrictions, block: number): Region | undefined {
  return regions.find(({ blocks }) => blocks.includes(block));
}

export function keepOutsOn({ keepOuts }: Restrictions, page: number): Box[] {
  return keepOuts.filter((area) => (area.page ?? page) === page).map(({ box }) => box);
}

/** Refuses a run because of the locks or pins of some blocks. */
export class LockConflict extends InputError {
  constructor(
    message: string,
    readonly blocks: Int32Array,
  ) {
    super(message);
  }
}

export function lockConflict(cause: string, blocks: readonly number[]): LockConflict {
  return new LockConflict(`a lock or pin cannot be kept: ${cause}`, blockSet(blocks));
}

/**
 * Refuses a run whose locked blocks already break a rule, since no engine could repair that. `violations` are those of
 * the start with every movable block left unplaced.
 */
export function checkLocks(violations: readonly Violation[], isLocked: (block: number) => boolean): void {
  const conflicts = violations.filter(({ blocks }) => blocks.some(isLocked));
  const blamed = conflicts.flatMap(({ blocks }) => blocks.filter(isLocked));
  if (conflicts.length > 0) throw lockConflict(conflicts[0].message, blamed);
}
