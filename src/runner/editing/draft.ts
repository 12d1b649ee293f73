import type { Area, Region } from '../../core/contracts/constraints.ts';
import type { RawFile } from '../../formats/text/decode.ts';

/** A user's constraints. Lists of blocks are sorted. */
export interface Constraints {
  /** Neither engines nor edits may move these blocks. */
  readonly locked: Int32Array;
  /** Engines may not move these blocks, but the user may. No block is both locked and pinned. */
  readonly pinned: Int32Array;
  /** No two areas share a name. */
  readonly regions: readonly Region[];
  readonly keepOuts: readonly Area[];
}

/** A solution with the user's constraints on it. A draft is immutable, so undo simply keeps the earlier ones. */
export interface Draft {
  readonly solution: unknown;
  /** Where the solution came from, in words for the user. */
  readonly origin: string;
  /** Whether the solution was made up to have something to show. It stays so when it is edited by hand. */
  readonly isPlaceholder: boolean;
  readonly constraints: Constraints;
  /** The blocks that edits have moved since the last run. */
  readonly edited: Int32Array;
  /** The file that the solution was read from, until it is changed. */
  readonly file?: RawFile;
  /** The solution that this one was re-optimized from. */
  readonly before?: unknown;
}

export const NO_BLOCKS = new Int32Array();
export const UNCONSTRAINED: Constraints = { locked: NO_BLOCKS, pinned: NO_BLOCKS, regions: [], keepOuts: [] };

export function draftOf(solution: unknown, origin: string, constraints = UNCONSTRAINED, file?: RawFile): Draft {
  return { solution, origin, isPlaceholder: false, constraints, edited: NO_BLOCKS, file };
}

export function isConstrained({ locked, pinned, regions, keepOuts }: Constraints): boolean {
  return locked.length + pinned.length + regions.length + keepOuts.length > 0;
}

export function areasOf({ regions, keepOuts }: Constraints): readonly (Area | Region)[] {
  return [...regions, ...keepOuts];
}

/** The first of `stem-1`, `stem-2`… that no area has. */
export function freeName(constraints: Constraints, stem: string): string {
  const taken = new Set(areasOf(constraints).map(({ name }) => name));
  let number = 1;
  while (taken.has(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}
