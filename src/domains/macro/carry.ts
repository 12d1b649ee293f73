import { mean } from 'd3-array';
import { blockFlags, hasBlock, withBlocks } from '../../core/block-set.ts';
import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying, Former } from '../../core/contracts/carrying.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import { type Box, contains, EVERYWHERE, grown } from '../../core/geometry.ts';
import { indicesWhere, neighboursOf } from '../../core/netlist.ts';
import { finished } from '../../core/steps.ts';
import { legalize } from './engines/legalize.ts';
import { isLarge, only, taskOf } from './engines/task.ts';
import { violationsOf } from './metrics/legality.ts';
import { blankPlacement, bodyOf, copyOf, FILLER, hasPlace, type MacroProblem, type Placement } from './model.ts';
import { allReleased, underLocks } from './preplaced.ts';
import { indexOfBoxes, keepOutOf } from './shapes.ts';

type Before = Former<MacroProblem, Placement>;

function boundsOf({ isDieAssumed, core, tolerance }: MacroProblem): Box {
  return isDieAssumed ? EVERYWHERE : grown(core, tolerance);
}

/** The blocks that are illegal where they were because of their new size, a smaller core, other rows or a newly fixed block. */
function displacedBlocks(problem: MacroProblem, placement: Placement, former: Before): Int32Array {
  const { fixed, solid, width, height, onRows, rows } = problem;
  const isResized = (block: number): boolean =>
    width[block] !== former.problem.width[former.blocks[block]] ||
    height[block] !== former.problem.height[former.blocks[block]];
  const hasArrived = (block: number): boolean =>
    isResized(block) ||
    placement.x[block] !== former.solution.x[former.blocks[block]] ||
    placement.y[block] !== former.solution.y[former.blocks[block]];
  // A macro that has grown stays, as a fixed block does. The blocks that it now covers make way.
  const intruders = indicesWhere(
    fixed.length,
    (block) =>
      solid[block] === 1 && (fixed[block] === 1 || !onRows[block]) && hasPlace(placement, block) && hasArrived(block),
  );
  const covered = indexOfBoxes(
    problem.core,
    [...intruders].flatMap((block) => keepOutOf(problem, placement, block)),
  );
  const bounds = boundsOf(problem);
  const hasShrunk = !contains(bounds, boundsOf(former.problem));
  const hasOtherRows = JSON.stringify(rows) !== JSON.stringify(former.problem.rows);
  const suspects = indicesWhere(fixed.length, (block) => {
    if (fixed[block] || !hasPlace(placement, block)) return false;
    if (isResized(block) || (onRows[block] && (hasOtherRows || !former.problem.onRows[former.blocks[block]])))
      return true;
    const body = bodyOf(problem, placement, block);
    return (hasShrunk && !contains(bounds, body)) || covered.search(body.x, body.y, body.width, body.height, 1) > 0;
  });
  if (suspects.length === 0) return suspects;
  const blamed = new Set(violationsOf(problem, placement).flatMap(({ blocks }) => blocks));
  return suspects.filter((block) => blamed.has(block));
}

/**
 * Puts each new block amid its neighbours, or else where its file has it, and returns those blocks. Where only the macros
 * were placed so far, a new cell stays unplaced too.
 */
function dropNewBlocks(problem: MacroProblem, placement: Placement, former: Before): Int32Array {
  const { kind, fixed, own, netlist, core, width, height } = problem;
  const placedKinds = new Set(kind.filter((_, block) => !fixed[block] && hasPlace(placement, block)));
  const unplacedKinds = new Set(kind.filter((_, block) => former.blocks[block] >= 0 && !hasPlace(placement, block)));
  const isWanted = (own: number): boolean => own !== FILLER && (placedKinds.has(own) || !unplacedKinds.has(own));
  const fresh = indicesWhere(
    kind.length,
    (block) => former.blocks[block] < 0 && !fixed[block] && isWanted(kind[block]),
  );
  for (const block of fresh) {
    const bodies = neighboursOf(netlist, block).flatMap((other) =>
      hasPlace(placement, other) ? bodyOf(problem, placement, other) : [],
    );
    const around = bodies.length > 0 ? bodies : [hasPlace(own, block) ? bodyOf(problem, own, block) : core];
    placement.x[block] = (mean(around, (box) => box.x + box.width / 2) ?? 0) - width[block] / 2;
    placement.y[block] = (mean(around, (box) => box.y + box.height / 2) ?? 0) - height[block] / 2;
  }
  return fresh;
}

/** Legalizes some blocks among the others. If there is no room, the cells make way, and then the macros too. */
function fitted(
  problem: MacroProblem,
  placement: Placement,
  blocks: Int32Array,
  restrictions: Restrictions,
): Placement | undefined {
  const isLoose = blockFlags(placement.x.length, blocks);
  const yielding = [(): boolean => false, (block: number): boolean => !isLarge(problem, block), (): boolean => true];
  for (const yields of yielding) {
    const locked = isLoose.map((loose, block) => Number(!loose && (restrictions.locked?.[block] || !yields(block))));
    const start = { kind: 'repair', solution: placement, shake: 0 } as const;
    const task = only(taskOf(problem, { ...restrictions, locked, start }, false), (block) =>
      hasPlace(placement, block),
    );
    if (finished(legalize(task)).length === 0) return copyOf(task.placement);
  }
  return undefined;
}

/** The legalizer goes first. If it finds no room, an engine tries, unless that would also place cells that the user left unplaced. */
export const carrying: Carrying<MacroProblem, Placement> = {
  ...BY_NAME,
  bounds: boundsOf,
  carry(design, former, restrictions) {
    const placement = blankPlacement(design);
    const { fixed } = allReleased(design);
    for (const [block, old] of former.blocks.entries()) {
      if (old < 0 || fixed[block] || hasBlock(former.preplaced, block)) continue;
      placement.x[block] = former.solution.x[old];
      placement.y[block] = former.solution.y[old];
      placement.orientation[block] = former.solution.orientation[old];
    }
    const problem = underLocks(design, { ...restrictions, start: { kind: 'fresh', solution: placement } });
    const blocks = withBlocks(displacedBlocks(problem, placement, former), dropNewBlocks(problem, placement, former));
    const solution = blocks.length > 0 ? fitted(problem, placement, blocks, restrictions) : placement;
    const isWhole = problem.kind.every(
      (kind, block) => kind === FILLER || problem.fixed[block] || hasPlace(placement, block),
    );
    const loose = blocks.filter((block) => !solution && isWhole && !restrictions.locked?.[block]);
    return { solution: solution ?? placement, loose, notes: [] };
  },
};
