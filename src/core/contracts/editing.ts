import type { Box, Point } from '../geometry.ts';
import type { Restrictions } from './constraints.ts';
import type { HeatLayer } from './scene.ts';

/** What the editor needs to know of a design, whatever its solution. */
export interface Canvas {
  /** The unit of length, in the plural. */
  readonly unit: string;
  /** How far an arrow key moves an area, or a block that needs no site. Drawn areas snap to multiples of it. */
  readonly step: number;
  /** The titles of its tiers, dies or contexts. The list is empty if there is only one page. */
  readonly pageTitles: readonly string[];
  /** The blocks that the design itself holds in place, sorted. No edit, engine or area affects them. */
  readonly fixed: Int32Array;
  /** The blocks that the files fix but that a user may release, in order. A design opens with them locked there. */
  readonly preplaced: readonly Placement[];
  /** Sets of blocks that move and lock as one, such as carry chains. */
  readonly rigidGroups: readonly Int32Array[];
}

/** A solution as the runner sees it, in the coordinates that a user types. A lock holds a block's box, page, orientation and alternative. */
export interface Layout {
  /** x, y, width and height of each block. x is NaN for a block that is not placed. */
  readonly boxes: Float64Array;
  readonly pages: Uint16Array;
  /** Each block's orientation, as the bits of `core/orientation.ts`. */
  readonly orientations: Uint8Array;
  /**
   * The id of each block's `Alternative`. A domain without the edit `choose` leaves the list empty, or says here what
   * else `put` needs to know, such as a block's slot within its site.
   */
  readonly choices: readonly string[];
}

/** All that a layout says of one block. */
export interface Placement {
  readonly block: number;
  /** Its x is NaN for a block that is not placed. */
  readonly box: Box;
  readonly page: number;
  readonly orientation: number;
  /** It is empty where the layout has none. */
  readonly choice: string;
}

/** Where the lower left corner of a block should go. */
export interface Target {
  readonly block: number;
  readonly x: number;
  readonly y: number;
  readonly page: number;
}

/**
 * Gives the next place that can hold a block, from its lower left corner in a direction, or nothing at the end. One of
 * `right` and `up` is 0, and the other is 1 or -1.
 */
export type NextPlace = (block: number, from: Point, right: number, up: number) => Point | undefined;

export type Turn = 'rotate' | 'flip-x' | 'flip-y';

/** One of the forms that a block can take, such as a shape or a cell size. */
export interface Alternative {
  readonly id: string;
  readonly title: string;
  /** A few words that help the user to choose. */
  readonly detail: string;
  /** The room that the block would take, which the canvas outlines. */
  readonly box: Box;
}

export interface Alternatives {
  /** What they are, in the plural. */
  readonly title: string;
  /** They include the one that the block has. */
  readonly options: readonly Alternative[];
}

/**
 * An edit returns a new solution and leaves the old one as it was. It throws an `InputError` if the change is impossible.
 * If it pushes other blocks aside, it must go around the locked ones, or the runner refuses the result.
 */
export type Edit<Problem, Solution, Change extends unknown[]> = {
  apply(problem: Problem, solution: Solution, restrictions: Restrictions, ...change: Change): Solution;
};

/** The table of a domain's edits. The studio offers those that are present. */
export interface Editing<Problem, Solution> {
  canvas(problem: Problem): Canvas;
  layout(problem: Problem, solution: Solution): Layout;
  /**
   * The inverse of `layout` for some blocks. It returns a copy, in which it has pushed nothing aside and legalized
   * nothing. Routes are dropped, because they may no longer reach their blocks.
   */
  put(problem: Problem, solution: Solution, placements: readonly Placement[]): Solution;
  /** Puts each block at or near its target, and clears the way. During a drag, edges within `snapDistance` attract. */
  readonly move?: Edit<Problem, Solution, [targets: readonly Target[], snapDistance: number]> & {
    /** Where a block may be dropped on a page: x, y, width and height of each area. */
    dropAreas(
      problem: Problem,
      solution: Solution,
      restrictions: Restrictions,
      block: number,
      page: number,
    ): Float32Array;
    /** How arrow keys take these blocks from site to site. If they need no sites, they move by the canvas's `step`. */
    sites(problem: Problem, solution: Solution, restrictions: Restrictions, blocks: Int32Array): NextPlace | undefined;
    /** What it would cost to have a block's centre at each place on the first page. */
    costMap?(problem: Problem, solution: Solution, block: number): HeatLayer | undefined;
  };
  readonly turn?: Edit<Problem, Solution, [blocks: Int32Array, turn: Turn]> & { readonly turns: readonly Turn[] };
  /** Gives a block another width at the same area. */
  readonly reshape?: Edit<Problem, Solution, [block: number, width: number]>;
  /** Gives a block one of its alternatives. It must accept any id that a layout has ever had for that block. */
  readonly choose?: Edit<Problem, Solution, [block: number, id: string]> & {
    alternatives(problem: Problem, solution: Solution, block: number): Alternatives | undefined;
  };
}
