// Locks and pins hold blocks where the working solution has them. This file applies them to any other solution.

import { withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Warn } from '../../core/errors.ts';
import { groupViolation } from '../../core/evaluation.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { countOf } from '../../core/text.ts';
import { type Design, hasMoved, layoutOf, put } from '../design.ts';
import { targetOf } from './arrange.ts';
import { assess } from './assess.ts';
import { changedBlocks, edited, moveTo } from './commands.ts';
import { type Draft, NO_BLOCKS, UNCONSTRAINED } from './draft.ts';

/** The locked and pinned blocks that `solution` has somewhere else. */
function brokenHolds(design: Design, working: Draft, solution: unknown): Int32Array {
  const held = withBlocks(working.constraints.locked, working.constraints.pinned);
  if (held.length === 0 || solution === working.solution) return NO_BLOCKS;
  const [here, there] = [working.solution, solution].map((each) => layoutOf(design, each));
  return held.filter((block) => isPlaced(here, block) && hasMoved(design, here, there, block));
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
    withBlocks(constraints.locked, pinned).filter((block) => isPlaced(layout, block)),
    (block) => targetOf(layout, block),
  );
  // The locked blocks first take their forms where they are. Moving them back then clears the way.
  const found = layoutOf(design, next.solution);
  const forms = Array.from(locked).flatMap((block) => {
    const [own, there] = [placementOf(layout, block), placementOf(found, block)];
    const reformed = { ...own, box: { ...own.box, x: there.box.x, y: there.box.y } };
    const isSame =
      own.orientation === there.orientation &&
      own.box.width === there.box.width &&
      (own.choice === there.choice || !design.domain.editing.choose);
    return isSame ? [] : isPlaced(found, block) ? reformed : own;
  });
  const formed = put(design, next.solution, forms);
  const moved = moveTo(design, { ...next, solution: formed, constraints: UNCONSTRAINED }, targets);
  // A move ends at a legal place. A block that is held at an illegal one, such as between rows, still stays there.
  const strayed = Array.from(brokenHolds(design, { ...working, constraints }, moved), (block) =>
    placementOf(layout, block),
  );
  const solution = strayed.length > 0 ? put(design, moved, strayed) : moved;
  return edited({ ...next, constraints }, solution, changedBlocks(design, next.solution, solution));
}
