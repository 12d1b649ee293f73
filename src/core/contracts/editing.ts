import type { Box } from '../geometry.ts';
import type { Restrictions } from './constraints.ts';
import type { HeatLayer } from './scene.ts';

/** The room that each block takes, in the coordinates that a user types. */
export interface Layout {
  /** x, y, width and height of each block. x is NaN for a block that is not placed. */
  readonly boxes: Float64Array;
  /** Absent where there is one page. */
  readonly pages?: Uint16Array;
  /** Where blocks have alternatives: the id of the one that each has. A lock holds it, as it holds the box. */
  readonly choices?: readonly string[];
}

/** One of the forms that a block can take, such as a shape or a cell size. */
export interface Alternative {
  readonly id: string;
  readonly title: string;
  /** What else a user needs to choose, in a few words. */
  readonly detail?: string;
  /** The room that it would take, to be outlined on the canvas. */
  readonly box?: Box;
}

export interface Alternatives {
  /** What they are, in the plural. */
  readonly title: string;
  /** With the one that the block has. */
  readonly options: readonly Alternative[];
}

/** Where the lower left corner of a block should go. */
export interface Target {
  readonly block: number;
  readonly x: number;
  readonly y: number;
  readonly page: number;
}

export type Turn = 'rotate' | 'flip-x' | 'flip-y';

/** The edits that a domain allows. Each returns a new solution, and leaves the one it was given as it was. */
export interface Editing<Problem, Solution> {
  /** The unit of length, in the plural. */
  unit(problem: Problem): string;
  /** Blocks only take alternatives, so the studio offers nothing that would move them. */
  readonly stationary?: boolean;
  /** How far an arrow key moves a block. Drawn areas snap to multiples of it. */
  step(problem: Problem): number;
  /** Absent where there is one page. */
  pageTitles?(problem: Problem): string[] | undefined;
  /** The blocks that the design itself holds in place, sorted. No edit, engine or area has a say in them. */
  fixed?(problem: Problem): Int32Array;
  /** The blocks with those that must move and lock with them, sorted. */
  together?(problem: Problem, blocks: Int32Array): Int32Array;
  layout(problem: Problem, solution: Solution): Layout;
  /**
   * Puts each block at or near its target, and whatever is in the way where they came from. No target is locked.
   * Where positions are not on a grid, edges within `snapDistance` attract.
   */
  move(
    problem: Problem,
    solution: Solution,
    targets: readonly Target[],
    restrictions: Restrictions,
    snapDistance: number,
  ): Solution;
  /** Where a block may be dropped on a page: x, y, width and height of each area. */
  targets(problem: Problem, solution: Solution, block: number, page: number, restrictions: Restrictions): Float32Array;
  /** What it would cost to have a block's centre at each place on the first page. */
  costMap?(problem: Problem, solution: Solution, block: number): HeatLayer | undefined;
  /** Those that `turn` takes. */
  readonly turns?: readonly Turn[];
  turn?(problem: Problem, solution: Solution, blocks: Int32Array, turn: Turn): Solution;
  /** Gives a block another width at the same area. Throws an `InputError` if its shape is fixed. */
  reshape?(problem: Problem, solution: Solution, block: number, width: number): Solution;
  /** What a block could be instead, if anything. It goes with `choose`, and with `choices` in the layout. */
  alternatives?(problem: Problem, solution: Solution, block: number): Alternatives | undefined;
  /** Takes any id that `choices` has for this block in some solution. Throws an `InputError` for one it cannot take. */
  choose?(problem: Problem, solution: Solution, block: number, id: string, restrictions: Restrictions): Solution;
}

export function isPlaced({ boxes }: Layout, block: number): boolean {
  return !Number.isNaN(boxes[4 * block]);
}

export function boxOf({ boxes }: Layout, block: number): Box {
  return { x: boxes[4 * block], y: boxes[4 * block + 1], width: boxes[4 * block + 2], height: boxes[4 * block + 3] };
}

export function pageOf({ pages }: Layout, block: number): number {
  return pages?.[block] ?? 0;
}

/** The centre of a block along x (axis 0) or y (axis 1). */
export function centreOf({ boxes }: Layout, block: number, axis: number): number {
  return boxes[4 * block + axis] + boxes[4 * block + 2 + axis] / 2;
}

/** Whether a block has another place, shape or alternative in the second layout. */
export function differs(one: Layout, other: Layout, block: number): boolean {
  for (let at = 4 * block; at < 4 * block + 4; at++) if (!Object.is(one.boxes[at], other.boxes[at])) return true;
  return pageOf(one, block) !== pageOf(other, block) || one.choices?.[block] !== other.choices?.[block];
}
