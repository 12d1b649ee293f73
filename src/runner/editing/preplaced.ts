// The blocks that a design's files fix, such as a DEF's FIXED macros. They are ordinary locks, which a user can release.

import { hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import type { Locks } from '../../core/contracts/format.ts';
import { type Design, layoutOf } from '../design.ts';
import { type Constraints, type Draft, NO_BLOCKS, UNCONSTRAINED } from './draft.ts';

export function preplacedBlocks({ preplaced }: Design): Int32Array {
  return Int32Array.from(preplaced, ({ block }) => block);
}

/** The constraints that a design opens with. */
export function givenConstraints(design: Design): Constraints {
  return { ...UNCONSTRAINED, locked: preplacedBlocks(design) };
}

/** The preplaced blocks that are still locked where the files have them. */
export function stillPreplaced({ preplaced }: Design, layout: Layout, locked: Int32Array): Int32Array {
  const { boxes, pages, orientations } = layout;
  const kept = preplaced.filter(
    ({ block, box, page, orientation }) =>
      hasBlock(locked, block) &&
      boxes[4 * block] === box.x &&
      boxes[4 * block + 1] === box.y &&
      boxes[4 * block + 2] === box.width &&
      pages[block] === page &&
      orientations[block] === orientation,
  );
  return Int32Array.from(kept, ({ block }) => block);
}

/** What an export of a draft says of its locks. */
export function locksOf(design: Design, { solution, constraints: { locked } }: Draft): Locks {
  if (design.preplaced.length === 0) return { locked, released: NO_BLOCKS };
  const kept = stillPreplaced(design, layoutOf(design, solution), locked);
  return { locked, released: withoutBlocks(preplacedBlocks(design), kept) };
}

/** A draft in which some blocks are neither locked nor pinned. */
export function releasing(draft: Draft, blocks: Int32Array): Draft {
  if (blocks.length === 0) return draft;
  const { constraints } = draft;
  const [locked, pinned] = [constraints.locked, constraints.pinned].map((held) => withoutBlocks(held, blocks));
  return { ...draft, constraints: { ...constraints, locked, pinned } };
}

/**
 * Takes a result's word on locks. `adopt` puts the result under the constraints of the draft that it is given, which no
 * longer holds the blocks that the result released. The blocks that the result marks as fixed are then locked too.
 */
export function underLocksOf(design: Design, working: Draft, locks: Locks, adopt: (working: Draft) => Draft): Draft {
  const preplaced = preplacedBlocks(design);
  const released = locks.released.filter((block) => hasBlock(preplaced, block));
  const marked = withoutBlocks(locks.locked, design.fixed);
  const draft = releasing(adopt(releasing(working, released)), marked);
  if (marked.length === 0) return draft;
  return { ...draft, constraints: { ...draft.constraints, locked: withBlocks(draft.constraints.locked, marked) } };
}
