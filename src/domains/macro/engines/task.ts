import { type Box, clamp, contains, overlaps } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../core/orientation.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import {
  blankPlacement,
  bodyOf,
  extentOf,
  FILLER,
  hasPlace,
  MACRO,
  type MacroProblem,
  type Placement,
  rowsTaken,
} from '../model.ts';
import { isPlain, keepOutOf, mayStand } from '../shapes.ts';
import { type Area, areasOf } from './areas.ts';

/** What an engine may move, and where to. Its stages change `placement` in turn. */
export interface Task {
  readonly problem: MacroProblem;
  readonly placement: Placement;
  /** Sorted. The others stay as they are, placed or not. */
  readonly movable: Int32Array;
  /** The first is that of the blocks in no region. */
  readonly areas: readonly Area[];
  readonly areaOfBlock: Int32Array;
  readonly keepOuts: readonly Box[];
  readonly mayMirror: boolean;
  /**
   * How tightly macros are legalized. Absent: the box around each, with its halo and blockages, has room of its own.
   * With `shared-halos` there is just one gap between two boxes. With `exact` they are as near as the rules allow.
   */
  readonly packing?: 'shared-halos' | 'exact';
}

/** Fillers are taken out, unless they are locked. */
export function taskOf(problem: MacroProblem, request: Conditions<Placement>, mayMirror: boolean): Task {
  const { locked, regions = [], keepOuts = [] } = request;
  const start = request.start?.solution;
  const afresh = !resumed(request.start);
  const { fixed, kind } = problem;
  const placement = blankPlacement(problem);
  const isHeld = (block: number): boolean =>
    fixed[block] === 1 || (locked?.[block] === 1 && start !== undefined && hasPlace(start, block));
  for (let block = 0; start && block < kind.length; block++) {
    if (fixed[block] || !(isHeld(block) || (!afresh && kind[block] !== FILLER))) continue;
    placement.x[block] = start.x[block];
    placement.y[block] = start.y[block];
    placement.orientation[block] = start.orientation[block];
  }
  const movable = indicesWhere(kind.length, (block) => !isHeld(block) && kind[block] !== FILLER);
  for (const block of movable)
    if (!mayStand(problem, block, placement.orientation[block])) placement.orientation[block] = 0;
  return {
    problem,
    placement,
    movable,
    ...areasOf(problem, movable, regions),
    keepOuts: keepOuts.map(({ box }) => box),
    mayMirror,
  };
}

export function only(task: Task, test: (block: number) => boolean): Task {
  return { ...task, movable: task.movable.filter(test) };
}

/** Whether a block is legalized with the cells, on rows. */
export function isSeated(problem: MacroProblem, block: number): boolean {
  const { onRows, kind, snapsToRows, height } = problem;
  const isLowMacro = snapsToRows && kind[block] === MACRO && rowsTaken(problem, height[block]) === 1;
  return (onRows[block] === 1 || isLowMacro) && isPlain(problem, block);
}

/** Whether a block is legalized with the macros, one by one. */
export function isLarge(problem: MacroProblem, block: number): boolean {
  return problem.solid[block] === 1 && !isSeated(problem, block);
}

export function boundsOf({ areas, areaOfBlock }: Task, block: number): Box {
  return areas[areaOfBlock[block]].bounds;
}

/** Some blocks to which the same is closed, as a task that has it among its keep-outs. */
export function enclosed(task: Task, movable: Int32Array): Task {
  return { ...task, movable, keepOuts: [...task.keepOuts, ...task.areas[task.areaOfBlock[movable[0]]].closed] };
}

/** What is closed to a large block, besides the keep-outs and blockages. */
export function closedToLarge({ areas }: Task, area: number): Box[] {
  return [...areas[area].closed, ...areas.flatMap(({ reserved }, other) => (other !== area && reserved) || [])];
}

/** The bits of a block's orientation that an engine may change. A row decides which way up its cells are. */
export function mirrorsOf({ problem, mayMirror }: Task, block: number): number {
  return mayMirror ? problem.symmetry[block] & (problem.onRows[block] ? MIRRORED_X : MIRRORED_X | MIRRORED_Y) : 0;
}

export function sizeOf({ problem, placement }: Task, block: number, axis: number): number {
  return extentOf(problem, block, placement.orientation[block], axis);
}

export function centreOf(task: Task, block: number, axis: number): number {
  return (axis ? task.placement.y : task.placement.x)[block] + sizeOf(task, block, axis) / 2;
}

/** Within the block's bounds. */
export function setCentre(task: Task, block: number, x: number, y: number, into = task.placement): void {
  const bounds = boundsOf(task, block);
  const width = sizeOf(task, block, 0);
  const height = sizeOf(task, block, 1);
  into.x[block] = clamp(x - width / 2, bounds.x, bounds.x + bounds.width - width);
  into.y[block] = clamp(y - height / 2, bounds.y, bounds.y + bounds.height - height);
}

/** The solid blocks that stay where they are. */
export function standingIn({ problem, placement, movable }: Task): number[] {
  const stands = problem.solid.slice();
  for (const block of movable) stands[block] = 0;
  return [...indicesWhere(stands.length, (block) => stands[block] === 1 && hasPlace(placement, block))];
}

/** The standing blocks with what they keep clear, and the keep-outs. */
export function obstaclesOf(task: Task): Box[] {
  return [...standingIn(task).flatMap((block) => keepOutOf(task.problem, task.placement, block)), ...task.keepOuts];
}

/** Whether the movable blocks are in the user's regions and out of the keep-outs. */
export function keepsToAreas({ problem, placement, movable, areas, areaOfBlock, keepOuts }: Task): boolean {
  return movable.every((block) => {
    const { required } = areas[areaOfBlock[block]];
    if (!required && keepOuts.length === 0) return true;
    const body = bodyOf(problem, placement, block);
    return (!required || contains(required, body)) && !keepOuts.some((box) => overlaps(box, body));
  });
}
