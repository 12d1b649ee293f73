import { median } from 'd3-array';
import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying, Former } from '../../core/contracts/carrying.ts';
import { type Box, EVERYWHERE, overlaps } from '../../core/geometry.ts';
import { indicesWhere } from '../../core/netlist.ts';
import {
  blockBox,
  blocksOnDie,
  type ChipletProblem,
  type Die,
  emptyPlan,
  nearestShape,
  type Plan,
  separateDies,
  shapeOf,
} from './model.ts';

const sameTechnology = (one: Die, other: Die): boolean => one.technology.name === other.technology.name;

/** The signs that two dies are the same, the surest first. A name such as `die2` only says where in the list it is. */
const LIKENESSES: readonly ((one: Die, other: Die) => boolean)[] = [
  (one, other) => one.name === other.name && (sameTechnology(one, other) || !/^die\d+$/.test(one.name)),
  sameTechnology,
  () => true,
];

/** For each former die, the die that it has become, or -1. */
function matchDies(from: readonly Die[], to: readonly Die[]): number[] {
  const heirs = from.map(() => -1);
  for (const isLike of LIKENESSES)
    for (const [old, die] of from.entries())
      if (heirs[old] < 0) heirs[old] = to.findIndex((other, at) => !heirs.includes(at) && isLike(die, other));
  return heirs;
}

/**
 * Gives each block its former place, if its die is left and can build it. `growth` is the factor by which the block's sides
 * have grown at most.
 */
function formerPlaces(problem: ChipletProblem, former: Former<ChipletProblem, Plan>): { plan: Plan; growth: number[] } {
  const { solution } = former;
  const plan = emptyPlan(problem);
  const heirs = matchDies(former.problem.dies, problem.dies);
  for (const [old, die] of heirs.entries())
    if (die >= 0) [plan.dieX[die], plan.dieY[die]] = [solution.dieX[old], solution.dieY[old]];
  const growth = problem.blocks.map((own, block) => {
    const old = former.blocks[block];
    const die = heirs[solution.die[old]] ?? -1;
    const isBuilt = (shapes: readonly unknown[]): boolean => shapes.length > 0;
    if (die < 0 || (!isBuilt(own.shapes[die]) && isBuilt(former.problem.blocks[old].shapes[solution.die[old]])))
      return 1;
    const had = shapeOf(former.problem, solution, old);
    const same = own.shapes[die][solution.shape[old]];
    const isSame = same?.width === had.width && same.height === had.height;
    [plan.die[block], plan.x[block], plan.y[block]] = [die, solution.x[old], solution.y[old]];
    plan.shape[block] = isSame ? solution.shape[old] : nearestShape(own, die, had);
    const { width, height } = shapeOf(problem, plan, block);
    return Math.max(width / had.width, height / had.height);
  });
  return { plan, growth };
}

export const carrying: Carrying<ChipletProblem, Plan> = {
  ...BY_NAME,
  carry(problem, former, { locked }) {
    const { blocks, margin, minSpacing } = problem;
    const { plan, growth } = formerPlaces(problem, former);
    const boxOf = (block: number): Box => blockBox(problem, plan, block);
    const othersOnDie = (block: number): number[] =>
      blocksOnDie(plan, plan.die[block]).filter((each) => each !== block);
    const isLoose = blocks.map((_, block) =>
      Number.isNaN(plan.x[block])
        ? !Number.isNaN(former.solution.x[former.blocks[block]])
        : growth[block] > 1 && othersOnDie(block).some((other) => overlaps(boxOf(block), boxOf(other))),
    );
    // Where all blocks of a die have grown, as in an older technology, they keep their arrangement, and are packed again.
    for (const members of problem.dies.map((_, die) => blocksOnDie(plan, die))) {
      if (!members.every((block) => growth[block] > 1) || !members.some((block) => isLoose[block])) continue;
      const factor = median(members, (block) => growth[block]) ?? 1;
      for (const block of members)
        [plan.x[block], plan.y[block], isLoose[block]] = [factor * plan.x[block], factor * plan.y[block], true];
    }
    const hasGrown = isLoose.includes(true) || growth.some((factor) => factor > 1);
    for (const [block, own] of blocks.entries()) {
      if (!isLoose[block] || !locked?.[block]) continue;
      if (Number.isNaN(plan.x[block])) {
        const die = own.shapes.findIndex((shapes) => shapes.length > 0);
        if (die < 0) continue;
        const had = blockBox(former.problem, former.solution, former.blocks[block]);
        [plan.die[block], plan.x[block], plan.y[block]] = [die, had.x, had.y];
        plan.shape[block] = nearestShape(own, die, had);
      }
      const held = othersOnDie(block).filter((other) => locked[other] && !isLoose[other]);
      const box = nearestFree(boxOf(block), held.map(boxOf), { ...EVERYWHERE, x: 0, y: 0 }) ?? boxOf(block);
      [plan.x[block], plan.y[block], isLoose[block]] = [box.x, box.y, false];
      for (const other of othersOnDie(block)) if (overlaps(box, boxOf(other))) isLoose[other] = true;
    }
    if (hasGrown || margin > former.problem.margin || minSpacing > former.problem.minSpacing)
      separateDies(problem, plan);
    return { solution: plan, loose: indicesWhere(blocks.length, (block) => isLoose[block]), notes: [] };
  },
};
