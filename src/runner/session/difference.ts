// Compares two solutions block by block. They may be of two revisions of the design, whose blocks the domain matches.

import type { Layout } from '../../core/contracts/editing.ts';
import { centreOf, isPlaced } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { type Design, hasMoved, layoutOf } from '../design.ts';

const MAX_LISTED = 100;

export interface Side {
  readonly design: Design;
  readonly draft: { readonly solution: unknown };
}

export interface Difference {
  readonly blockCount: number;
  readonly movedCount: number;
  /** The blocks that only the second has, and those that only the first has. */
  readonly cameCount: number;
  readonly wentCount: number;
  /** The longest moves, the longest first. */
  readonly moves: readonly { readonly name: string; readonly distance: number }[];
}

/** The layout of `side`, in the order of the blocks of `design`. Blocks that it lacks are not placed. */
export function layoutIn(design: Design, side: Side): Layout {
  const layout = layoutOf(side.design, side.draft.solution);
  if (side.design === design) return layout;
  const theirs = design.domain.carrying.match(side.design.problem, design.problem);
  return {
    boxes: Float64Array.from({ length: 4 * theirs.length }, (_, at) => layout.boxes[4 * theirs[at >> 2] + (at & 3)]),
    pages: Uint16Array.from(theirs, (block) => layout.pages[block]),
    orientations: Uint8Array.from(theirs, (block) => layout.orientations[block]),
    choices: layout.choices.length > 0 ? Array.from(theirs, (block) => layout.choices[block] ?? '') : [],
  };
}

/** The blocks that changed, the farthest first, and the Manhattan distance of each block, which is -1 if it did not. */
export function movesBetween(design: Design, from: Layout, to: Layout): { moved: Int32Array; distances: Float32Array } {
  const { blockCount } = design.netlist;
  const moved = indicesWhere(
    blockCount,
    (block) => isPlaced(from, block) && isPlaced(to, block) && hasMoved(design, from, to, block),
  );
  const distances = new Float32Array(blockCount).fill(-1);
  for (const block of moved) {
    distances[block] = 0;
    for (const axis of [0, 1]) distances[block] += Math.abs(centreOf(to, block, axis) - centreOf(from, block, axis));
  }
  return { moved: moved.sort((a, b) => distances[b] - distances[a]), distances };
}

export function differenceOf(first: Side, second: Side): Difference {
  const { design } = second;
  const { blockNames, blockCount } = design.netlist;
  const { moved, distances } = movesBetween(design, layoutIn(design, first), layoutIn(design, second));
  const shared = design.domain.carrying
    .match(first.design.problem, design.problem)
    .filter((block) => block >= 0).length;
  return {
    blockCount,
    movedCount: moved.length,
    cameCount: blockCount - shared,
    wentCount: first.design.netlist.blockCount - shared,
    moves: Array.from(moved.subarray(0, MAX_LISTED), (block) => ({
      name: blockNames[block],
      distance: distances[block],
    })),
  };
}
