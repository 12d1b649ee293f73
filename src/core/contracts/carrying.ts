import type { Box } from '../geometry.ts';
import type { Restrictions } from './constraints.ts';
import type { TextFile } from './format.ts';

/** A solution of another version of a design, which has other settings, companion files or another netlist. */
export interface Former<Problem, Solution> {
  readonly problem: Problem;
  readonly solution: Solution;
  /** For each block of the present version, the former block that it continues, or -1 if it is new. */
  readonly blocks: Int32Array;
  /** Those of the present version's `preplaced` blocks that go where its files have them, sorted. The user has taken over the rest. */
  readonly preplaced: Int32Array;
}

export interface Carried<Solution> {
  readonly solution: Solution;
  /** The blocks for which the default engine has yet to find a place, sorted. A locked one among them is released. */
  readonly loose: Int32Array;
  /** Whole sentences on what was lost besides the places of blocks, such as routes. */
  readonly notes: readonly string[];
}

/** How a domain takes work over from one version of a design to another. `core/carrying.ts` has the usual members. */
export interface Carrying<Problem, Solution> {
  /** Gives the `blocks` of `Former`. No former block is continued twice. */
  match(from: Problem, to: Problem): Int32Array;
  /** The part of a page in which blocks may lie. */
  bounds(problem: Problem): Box;
  /** Files to open together with a new revision of the netlist, so that it makes the same choices as this version did. */
  handOver(problem: Problem): TextFile[];
  /**
   * A block whose place still exists keeps it, even if it breaks a new rule there. A locked block whose place is gone
   * takes the nearest that can hold it. `restrictions` are in terms of the present version, with pins as locks.
   */
  carry(problem: Problem, former: Former<Problem, Solution>, restrictions: Restrictions): Carried<Solution>;
}
