import { group } from 'd3-array';
import { nearestFree } from '../../../algorithms/packing/free-rooms.ts';
import { type Box, contains } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { finished } from '../../../core/steps.ts';
import { bodyOf, hasPlace, type Placement, tidy } from '../model.ts';
import { indexOfBoxes } from '../shapes.ts';
import { Lattice } from './lattice.ts';
import { legalizeCells } from './legalize-cells.ts';
import { canLegalizeExactly, legalizeExactly } from './legalize-exactly.ts';
import { legalizeMacros } from './legalize-macros.ts';
import { boundsOf, isLarge, only, setCentre, type Task, withClosedBoxes } from './task.ts';

/** Puts each unplaced movable block at a random position. */
export function scatter(task: Task, random: Random): void {
  for (const block of task.movable) {
    if (hasPlace(task.placement, block)) continue;
    const { x, y, width, height } = boundsOf(task, block);
    setCentre(task, block, x + random.fraction() * width, y + random.fraction() * height);
  }
}

/** Narrows a task to some of its blocks. Its other movable blocks are not obstacles to them. */
export function withoutOthers(task: Task, test: (block: number) => boolean): Task {
  const solid = task.problem.solid.slice();
  for (const block of task.movable) if (!test(block)) solid[block] = 0;
  return { ...only(task, test), problem: { ...task.problem, solid } };
}

export function largeOf(task: Task): Task {
  return withoutOthers(task, (block) => isLarge(task.problem, block));
}

/** What clusters, and cells in a design without rows, must stay out of. */
export function closedToCells({ problem, keepOuts }: Task): Box[] {
  return [...problem.blockages.filter(({ barsCells }) => barsCells), ...keepOuts];
}

/** Splits a task into groups of blocks that must avoid the same boxes. */
export function byClosedBoxes(task: Task): Task[] {
  const groups = group(task.movable, (block) => task.areas[task.areaOfBlock[block]].closed);
  return Array.from(groups.values(), (blocks) => withClosedBoxes(task, Int32Array.from(blocks)));
}

/** Blocks that may overlap each other only have to leave the boxes that are closed to them, by the shortest way. */
function clearSoftBlocks(task: Task): number[] {
  const { problem, placement } = task;
  const closed = closedToCells(task);
  const index = indexOfBoxes(problem.core, closed);
  const margin = 1e-7;
  const isClear = ({ x, y, width, height }: Box): boolean =>
    index.search(x + margin, y + margin, width - 2 * margin, height - 2 * margin, 1) === 0;
  return [...task.movable].filter((block) => {
    const { x, y, width, height } = bodyOf(problem, placement, block);
    setCentre(task, block, x + width / 2, y + height / 2);
    const body = { x: tidy(placement.x[block]), y: tidy(placement.y[block]), width, height };
    const bounds = boundsOf(task, block);
    const place = contains(bounds, body) && isClear(body) ? body : nearestFree(body, closed, bounds);
    [placement.x[block], placement.y[block]] = [(place ?? body).x, (place ?? body).y];
    return !place;
  });
}

/** Returns the blocks that found no room. */
export function* legalizeLarge(task: Task): Generator<void, number[], void> {
  const large = largeOf(task);
  if (task.packing === 'exact' && canLegalizeExactly(large)) return yield* legalizeExactly(large);
  const lattice = new Lattice(large);
  const unplaced = yield* legalizeMacros(lattice);
  lattice.write(task.placement);
  return unplaced;
}

/** Moves every movable block to a legal place near its own. Returns those that found none. */
export function* legalize(task: Task): Generator<void, number[], void> {
  const soft = byClosedBoxes(only(task, (block) => !task.problem.solid[block]));
  return [...(yield* legalizeLarge(task)), ...(yield* legalizeCells(task)), ...soft.flatMap(clearSoftBlocks)];
}

/**
 * Legalizes the task's placement in place, without yielding. It serves a stopped run, and a design that has no run yet.
 */
export function legalized(task: Task): Placement {
  scatter(task, new Random(0));
  finished(legalize(task));
  return task.placement;
}
