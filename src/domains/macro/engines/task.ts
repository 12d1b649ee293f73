import { type Box, clamp, contains, overlaps } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../core/orientation.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { violationsOf } from '../metrics/legality.ts';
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

/** What an engine may move, and where to. The phases of a run share one `placement`, and change it in turn. */
export interface Task {
  readonly problem: MacroProblem;
  readonly placement: Placement;
  /** The blocks to place, in rising order. The others stay as they are, whether they are placed or not. */
  readonly movable: Int32Array;
  /** The first area is for the blocks that are in no region. */
  readonly areas: readonly Area[];
  readonly areaOfBlock: Int32Array;
  readonly keepOuts: readonly Box[];
  readonly mayMirror: boolean;
  /**
   * How tightly macros are legalized. By default, the boxes around the macros with their halos and blockages must not
   * overlap. With `shared-halos` two macros have one gap between them. With `exact` they are as near as the rules
   * allow.
   */
  readonly packing?: 'shared-halos' | 'exact';
}

/** Makes the task of a run from its start and constraints. Fillers are removed, unless they are locked. */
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
export function isRowCell(problem: MacroProblem, block: number): boolean {
  const { onRows, kind, snapsToRows, height } = problem;
  const isLowMacro = snapsToRows && kind[block] === MACRO && rowsTaken(problem, height[block]) === 1;
  return (onRows[block] === 1 || isLowMacro) && isPlain(problem, block);
}

/** Whether a block is legalized with the macros, off the rows. */
export function isLarge(problem: MacroProblem, block: number): boolean {
  return problem.solid[block] === 1 && !isRowCell(problem, block);
}

export function boundsOf({ areas, areaOfBlock }: Task, block: number): Box {
  return areas[areaOfBlock[block]].bounds;
}

/** Makes a task of blocks that must all avoid the same boxes, and adds those boxes to its keep-outs. */
export function withClosedBoxes(task: Task, movable: Int32Array): Task {
  return { ...task, movable, keepOuts: [...task.keepOuts, ...task.areas[task.areaOfBlock[movable[0]]].closed] };
}

/** The boxes that the large blocks of an area must avoid, besides the keep-outs and blockages. */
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

/** Centres a block on a point, or as near to it as the block's bounds allow. */
export function setCentre(task: Task, block: number, x: number, y: number, into = task.placement): void {
  const bounds = boundsOf(task, block);
  const width = sizeOf(task, block, 0);
  const height = sizeOf(task, block, 1);
  into.x[block] = clamp(x - width / 2, bounds.x, bounds.x + bounds.width - width);
  into.y[block] = clamp(y - height / 2, bounds.y, bounds.y + bounds.height - height);
}

/** The solid blocks that stay where they are. */
export function stationaryBlocks({ problem, placement, movable }: Task): number[] {
  const stands = problem.solid.slice();
  for (const block of movable) stands[block] = 0;
  return [...indicesWhere(stands.length, (block) => stands[block] === 1 && hasPlace(placement, block))];
}

/** The stationary blocks with their halos and blockages, and the keep-outs. */
export function obstaclesOf(task: Task): Box[] {
  return [
    ...stationaryBlocks(task).flatMap((block) => keepOutOf(task.problem, task.placement, block)),
    ...task.keepOuts,
  ];
}

/** Whether the placement is legal, and its movable blocks are in the user's regions and out of the keep-outs. */
export function isLegal({ problem, placement, movable, areas, areaOfBlock, keepOuts }: Task): boolean {
  if (violationsOf(problem, placement).length > 0) return false;
  return movable.every((block) => {
    const { required } = areas[areaOfBlock[block]];
    if (!required && keepOuts.length === 0) return true;
    const body = bodyOf(problem, placement, block);
    return (!required || contains(required, body)) && !keepOuts.some((box) => overlaps(box, body));
  });
}

/**
 * The order in which greedy placers take the movable blocks, as indices into `movable`. Blocks in regions have the
 * least choice and come first. Within each group, those of the highest priority come first.
 */
export function greedyOrder(
  { movable, areaOfBlock }: Task,
  priorityOf: (index: number) => number,
  tieBreak: ArrayLike<number> = movable,
): number[] {
  const isConfined = (index: number): number => Math.sign(areaOfBlock[movable[index]]);
  return [...movable.keys()].sort(
    (a, b) => isConfined(b) - isConfined(a) || priorityOf(b) - priorityOf(a) || tieBreak[a] - tieBreak[b],
  );
}
