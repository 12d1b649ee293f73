import { hasBlock } from '../../core/block-set.ts';
import type { Legend } from '../../core/contracts/scene.ts';
import { InputError } from '../../core/errors.ts';
import type { Box } from '../../core/geometry.ts';
import { boxOf } from '../../core/layout.ts';
import type { Raster } from '../../core/picture/raster.ts';
import { type Design, layoutOf } from '../design.ts';
import { applyCommand, changedBlocks, type Move } from '../editing/commands.ts';
import type { Draft } from '../editing/draft.ts';

const MAX_GHOSTS = 4000;

/** Where a block would be after a move. */
export interface Ghost {
  readonly block: number;
  readonly box: Box;
  readonly page: number;
  /** Whether it only makes way for the blocks that the user moves. */
  readonly displaced: boolean;
}

export interface CostMap {
  readonly legend: Legend;
  readonly raster: Raster;
}

export type Preview = { readonly ghosts: readonly Ghost[] } | { readonly refusal: string };

/** The draft that a move would give, or why it cannot be made. */
export function tryMove(design: Design, draft: Draft, move: Move): Draft | { readonly refusal: string } {
  try {
    return applyCommand(design, draft, { move, pin: false });
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

/** Finds what a move would do, without making it. */
export function previewMove(design: Design, draft: Draft, move: Move): Preview {
  const moved = tryMove(design, draft, move);
  if ('refusal' in moved) return moved;
  const layout = layoutOf(design, moved.solution);
  const changed = changedBlocks(design, draft.solution, moved.solution);
  const ghosts = Array.from(changed.subarray(0, MAX_GHOSTS), (block) => ({
    block,
    box: boxOf(layout, block),
    page: layout.pages[block],
    displaced: !hasBlock(move.blocks, block),
  }));
  return { ghosts };
}
