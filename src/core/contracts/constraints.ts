import type { Box } from '../geometry.ts';

/** A named rectangle that the user drew. */
export interface Area {
  readonly name: string;
  readonly box: Box;
  /** An area without a page applies to every page. */
  readonly page?: number;
}

/** An area that some blocks must stay inside. No block belongs to two regions. */
export interface Region extends Area {
  readonly blocks: Int32Array;
}

export type RestrictionKind = 'locks' | 'regions' | 'keep-outs';

/** The user's constraints, in the form in which engines and edits receive them. */
export interface Restrictions {
  /** 1 for each block that must keep its place, orientation and shape. It is absent if nothing is locked. */
  readonly locked?: Uint8Array;
  readonly regions: readonly Region[];
  /** No block may overlap one of these. */
  readonly keepOuts: readonly Area[];
}
