// Locks and pins hold blocks where the working solution has them. This file applies them to any other solution.

import { withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import { unlessFaulty, type Warn } from '../../core/errors.ts';
import { groupViolation } from '../../core/evaluation.ts';
import { differs, isPlaced } from '../../core/layout.ts';
import { TURN_BITS } from '../../core/orientation.ts';
import { countOf } from '../../core/text.ts';
import { type Design, layoutOf } from '../design.ts';
import { targetOf } from './arrange.ts';
import { assess } from './assess.ts';
import { changedBlocks, edited, type Move, moved, moveTo } from './commands.ts';
import { type Draft, NO_BLOCKS, UNCONSTRAINED } from './draft.ts';

/** The locked and pinned blocks that `solution` has somewhere else. */
function brokenHolds(design: Design, working: Draft, solution: unknown): Int32Array {
  const held = withBlocks(working.constraints.locked, working.constraints.pinned);
  if (held.length === 0 || solution === working.solution) return NO_BLOCKS;
  const [here, there] = [working.solution, solution].map((each) => layoutOf(design, each));
  return held.filter((block) => isPlaced(here, block) && differs(here, there, block));
}

/** The verdict on a solution as it is, under all of a draft's constraints. */
export function assessUnder(design: Design, working: Draft, solution: unknown): Evaluation {
  const evaluation = assess(design, solution, working.constraints);
  const blocks = [...brokenHolds(design, working, solution)];
  const broken = groupViolation(blocks, (at) => design.netlist.blockNames[at], 'not where a lock or pin says');
  return { ...evaluation, violations: [...broken, ...evaluation.violations] };
}

/**
 * Like `carryOver`, but pinned blocks also stay. It serves a run's start and a result to score, which must not undo a
 * pin.
 */
export function underHolds(design: Design, working: Draft, next: Draft, warn: Warn): Draft {
  const { constraints } = working;
  const held = { ...constraints, locked: withBlocks(constraints.locked, constraints.pinned), pinned: NO_BLOCKS };
  return { ...carryOver(design, { ...working, constraints: held }, next, warn), constraints };
}

/** Gives a block the alternative and the orientation that it has in a layout. */
function withFormOf(design: Design, draft: Draft, block: number, { choices, orientations }: Layout): Draft {
  const blocks = Int32Array.of(block);
  let formed = draft;
  const apply = (move: Move): void => {
    formed = { ...formed, solution: moved(design, formed, move) ?? formed.solution };
  };
  if (block < choices.length) apply({ kind: 'choose', blocks, id: choices[block] });
  for (const [turn, bit] of TURN_BITS) {
    const isWrong = (layoutOf(design, formed.solution).orientations[block] ^ orientations[block]) & bit;
    // A cell's row decides how it is flipped, so the domain may refuse this turn. Moving the cell back then flips it.
    if (isWrong) unlessFaulty(() => apply({ kind: 'turn', blocks, turn }));
  }
  return formed;
}

/** Puts another solution under a draft's constraints. Locked blocks stay where they are; pins that it breaks are dropped. */
export function carryOver(design: Design, working: Draft, next: Draft, warn: Warn): Draft {
  const misplaced = brokenHolds(design, working, next.solution);
  const pinned = withoutBlocks(working.constraints.pinned, misplaced);
  const unpinned = working.constraints.pinned.length - pinned.length;
  const constraints = unpinned > 0 ? { ...working.constraints, pinned } : working.constraints;
  if (unpinned > 0) warn(`dropped ${countOf(unpinned, 'pin')} that ${next.origin} does not keep to`);
  const locked = withoutBlocks(misplaced, working.constraints.pinned);
  if (locked.length === 0) return { ...next, constraints };

  warn(`kept ${countOf(locked.length, 'held block')} in place, so this differs from ${next.origin}`);
  const layout = layoutOf(design, working.solution);
  const targets = Array.from(
    constraints.locked.filter((block) => isPlaced(layout, block)),
    (block) => targetOf(layout, block),
  );
  let free: Draft = { ...next, constraints: UNCONSTRAINED };
  const found = layoutOf(design, next.solution);
  const isReformed = (block: number): boolean =>
    found.choices[block] !== layout.choices[block] || found.orientations[block] !== layout.orientations[block];
  for (const block of locked.filter(isReformed)) free = withFormOf(design, free, block, layout);
  const solution = moveTo(design, free, targets);
  return edited({ ...next, constraints }, solution, changedBlocks(design, next.solution, solution));
}
