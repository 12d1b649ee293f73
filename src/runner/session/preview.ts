import { hasBlock } from '../../core/block-set.ts';
import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Legend } from '../../core/contracts/scene.ts';
import { InputError } from '../../core/errors.ts';
import type { Box } from '../../core/geometry.ts';
import { boxOf } from '../../core/layout.ts';
import type { Raster } from '../../core/picture/raster.ts';
import { type Design, layoutOf } from '../design.ts';
import { assess } from '../editing/assess.ts';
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

export type Preview =
  | {
      readonly ghosts: readonly Ghost[];
      readonly metrics: Evaluation['metrics'];
      readonly violationCount: number;
    }
  | { readonly refusal: string };

/** Evaluates what a move would do, without making it. */
export function previewMove(design: Design, draft: Draft, move: Move): Preview {
  try {
    const { solution } = applyCommand(design, draft, { move, pin: false });
    const layout = layoutOf(design, solution);
    const { metrics, violations } = assess(design, solution, draft.constraints);
    const ghosts = Array.from(changedBlocks(design, draft.solution, solution).subarray(0, MAX_GHOSTS), (block) => ({
      block,
      box: boxOf(layout, block),
      page: layout.pages[block],
      displaced: !hasBlock(move.blocks, block),
    }));
    return { ghosts, metrics, violationCount: violations.length };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
