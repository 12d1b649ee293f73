import { BoxIndex } from '../../../algorithms/packing/box-index.ts';
import { nearestFree } from '../../../algorithms/packing/free-rooms.ts';
import { type Box, contains } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { finished } from '../../../core/steps.ts';
import { bodyOf, hasPlace, type Placement, tidy } from '../model.ts';
import { Lattice } from './lattice.ts';
import { legalizeCells } from './legalize-cells.ts';
import { canLegalizeExactly, legalizeExactly } from './legalize-exactly.ts';
import { legalizeMacros } from './legalize-macros.ts';
import { boundsOf, enclosed, isLarge, only, setCentre, type Task } from './task.ts';

/** Gives each movable block that has no place one at random. */
export function scatter(task: Task, random: Random): void {
  for (const block of task.movable) {
    if (hasPlace(task.placement, block)) continue;
    const { x, y, width, height } = boundsOf(task, block);
    setCentre(task, block, x + random.fraction() * width, y + random.fraction() * height);
  }
}

/** Some of a task's blocks, as a task in which its other movable blocks are not in the way. */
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

/** The blocks to which the same is closed, as tasks that have it among their keep-outs. */
export function byEnclosure(task: Task): Task[] {
  const groups = new Map<readonly Box[], number[]>();
  for (const block of task.movable) {
    const { closed } = task.areas[task.areaOfBlock[block]];
    if (!groups.get(closed)?.push(block)) groups.set(closed, [block]);
  }
  return Array.from(groups.values(), (blocks) => enclosed(task, Int32Array.from(blocks)));
}

/** Blocks that may overlap only have to leave what is closed to them, by the shortest way. */
function clearSoftBlocks(task: Task): number[] {
  const { problem, placement } = task;
  const closed = closedToCells(task);
  const index = new BoxIndex(problem.core, closed.length);
  for (const [at, { x, y, width, height }] of closed.entries()) index.add(at, x, y, width, height);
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
  const homeless = yield* legalizeMacros(lattice);
  lattice.write(task.placement);
  return homeless.map((index) => lattice.task.movable[index]);
}

/** Moves every movable block to a legal place near its own. Returns those that found none. */
export function* legalize(task: Task): Generator<void, number[], void> {
  const soft = byEnclosure(only(task, (block) => !task.problem.solid[block]));
  return [...(yield* legalizeLarge(task)), ...(yield* legalizeCells(task)), ...soft.flatMap(clearSoftBlocks)];
}

/** All at once, for a run that is cut short and for a design that has had none. It changes the task's placement. */
export function legalized(task: Task): Placement {
  scatter(task, new Random(0));
  finished(legalize(task));
  return task.placement;
}
