// A block that the files fix reaches the user as a lock, which the runner enforces and the user may release. As long as
// it stays where the files have it, it is judged as a fixed block. Such a block may lie off the grid or beside the core,
// and the design is no less legal for that.

import { inverseOf, turnedBox } from '../../algorithms/packing/pieces.ts';
import { hasBlock, withoutBlocks } from '../../core/block-set.ts';
import type { Locks } from '../../core/contracts/format.ts';
import { entryOf } from '../../core/lists.ts';
import { oncePer } from '../../core/memo.ts';
import type { Conditions } from '../../core/steps.ts';
import { type Blockage, bodyOf, hasMoved, type MacroProblem, type Placement } from './model.ts';

function releasing(problem: MacroProblem, blocks: Int32Array): MacroProblem {
  const fixed = problem.fixed.slice();
  for (const block of blocks) fixed[block] = 0;
  const blockages: Blockage[] = [];
  const carried = new Map<number, Blockage[]>();
  for (const blockage of problem.blockages) {
    const { owner } = blockage;
    if (owner === undefined || fixed[owner]) {
      blockages.push(blockage);
      continue;
    }
    const { x, y, width, height } = bodyOf(problem, problem.own, owner);
    const fromCentre = { ...blockage, x: blockage.x - x - width / 2, y: blockage.y - y - height / 2 };
    entryOf(carried, owner, () => []).push(turnedBox(fromCentre, inverseOf(problem.own.orientation[owner])));
  }
  const ownBlockages = new Map([...problem.ownBlockages, ...carried]);
  return { ...problem, fixed, preplaced: withoutBlocks(problem.preplaced, blocks), blockages, ownBlockages };
}

/** Much is computed once for each problem, so the same releases should give the same object from frame to frame. */
const lastRelease = oncePer((problem: MacroProblem) => ({ blocks: '', problem }));

function withReleased(problem: MacroProblem, isReleased: (block: number) => boolean): MacroProblem {
  const blocks = problem.preplaced.filter(isReleased);
  if (blocks.length === 0) return problem;
  const last = lastRelease(problem);
  if (last.blocks !== blocks.join())
    Object.assign(last, { blocks: blocks.join(), problem: releasing(problem, blocks) });
  return last.problem;
}

/** The design as edits see it, to which a preplaced block is just a locked one. */
export const allReleased = oncePer((problem: MacroProblem) =>
  problem.preplaced.length > 0 ? releasing(problem, problem.preplaced) : problem,
);

/** The design as a placement is judged by. */
export function asPlaced(problem: MacroProblem, placement: Placement): MacroProblem {
  return withReleased(problem, (block) => hasMoved(problem, placement, block));
}

/** The design as a run sees it. */
export function underLocks(problem: MacroProblem, { start, locked }: Conditions<Placement>): MacroProblem {
  return withReleased(problem, (block) => !locked?.[block] || hasMoved(problem, start?.solution ?? problem.own, block));
}

/** Returns a test of whether an export marks a block as fixed. */
export function markTest(problem: MacroProblem, placement: Placement, locks: Locks): (block: number) => boolean {
  const { fixed } = asPlaced(problem, placement);
  return (block) => hasBlock(locks.locked, block) || (fixed[block] === 1 && !hasBlock(locks.released, block));
}
