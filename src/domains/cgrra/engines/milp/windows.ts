// The parts of a design that HiGHS is given, one at a time.

import { range } from 'd3-array';
import { largest, placeOf, TOLERANCE_NS } from '../../model.ts';
import { pesNear } from '../../place/sites.ts';
import type { Search } from '../search.ts';
import type { Window } from './window-model.ts';

/** A slice, which is a window of one context, has a patch of this many PEs around a hot PE and around a cool one. */
const PATCH_PES = 9;
const SCATTERED_PES = 6;
/** A stack is a window of many contexts, and so has fewer PEs. */
const STACK_PES = 5;
const STACK_CONTEXTS = 8;
/** Both are in squares of the slowest delay. The noise lets equally good bindings alternate. */
const PEAK_PENALTY = 0.2;
const NOISE = 0.01;

export class Windows {
  private readonly unitNs: number;

  constructor(
    private readonly search: Search,
    private readonly isHeld: (op: number) => boolean,
  ) {
    this.unitNs = largest(search.problem.delayNs);
  }

  /** The whole design as one window, with every PE held to the target. As in the paper, it has no objective. */
  whole(targetNs: number): Window {
    const { fabric, openPes } = this.search;
    const ops = range(fabric.x.length).filter((op) => !this.isHeld(op));
    return { ops, pes: openPes, capNs: () => targetNs, cost: () => 0 };
  }

  /** The cost of a PE's stress: the square of its distance from the target, plus a penalty if it is above. */
  costOf(stressNs: number, targetNs: number): number {
    const excess = (stressNs - targetNs) / this.unitNs;
    return excess * excess + (excess > TOLERANCE_NS ? PEAK_PENALTY * (1 + 4 * excess) : 0);
  }

  /** A slice gives each PE at most one operation, so its cost is linear and its relaxation nearly integral. */
  slice(hot: number, targetNs: number): Window {
    const { problem, random, openPes } = this.search;
    const { side, delayNs, contextOf } = problem;
    const movable = this.opsOn([hot], [...problem.opsOfContext.keys()]);
    const context = contextOf[this.bestOf(2, movable, (op) => delayNs[op])];
    const patches = [hot, this.coolPe()].flatMap((pe) => {
      const [x, y] = [pe % side, Math.floor(pe / side)].map((at) => at + random.fraction() - 0.5);
      return pesNear(side, x, y, openPes).slice(0, PATCH_PES);
    });
    const scattered = Array.from({ length: SCATTERED_PES }, (_, index) =>
      index % 2 ? this.coolPe() : openPes[random.below(openPes.length)],
    );
    const pes = [...new Set([hot, ...patches, ...scattered])];
    return {
      ops: this.opsOn(pes, [context]),
      pes,
      capNs: () => Infinity,
      cost: (op, _, restNs) =>
        this.costOf(restNs + delayNs[op], targetNs) - this.costOf(restNs, targetNs) + NOISE * random.fraction(),
    };
  }

  /** In a stack, the hot PE must come down to the target, and no other PE may rise above it. */
  stack(hot: number, targetNs: number): Window {
    const { problem, fabric, random, openPes } = this.search;
    const contexts = random.shuffle(Int32Array.from(problem.opsOfContext.keys())).slice(0, STACK_CONTEXTS);
    const { x, y } = placeOf(problem.side, hot);
    const neighbour = pesNear(problem.side, x, y, openPes)[1 + random.below(4)] ?? hot;
    const cool = Array.from({ length: STACK_PES - 2 }, () => this.coolPe());
    const pes = [...new Set([hot, neighbour, ...cool])];
    return {
      ops: this.opsOn(pes, [...contexts]),
      pes,
      capNs: (pe) => (pe === hot ? targetNs : Math.max(targetNs, fabric.stressNs[pe])),
      // With this cost most operations stay where they are, so the relaxation decides them.
      cost: (op, pe) => (pe === fabric.peOfOp[op] ? 0 : 1 + random.fraction()),
    };
  }

  /** Picks one of some PEs, with a bias towards the most stressed. */
  hotPe(among: readonly number[]): number {
    return this.bestOf(3, among, (pe) => this.search.fabric.stressNs[pe]);
  }

  private coolPe(): number {
    const { random, fabric, openPes } = this.search;
    return this.bestOf(1 + random.below(Math.ceil(openPes.length / 8)), openPes, (pe) => -fabric.stressNs[pe]);
  }

  /** The best of `count` random draws. */
  private bestOf(count: number, items: readonly number[], merit: (item: number) => number): number {
    const drawn = Array.from({ length: count }, () => items[this.search.random.below(items.length)]);
    return drawn.reduce((best, item) => (merit(item) > merit(best) ? item : best));
  }

  private opsOn(pes: readonly number[], contexts: readonly number[]): number[] {
    const ops = contexts.flatMap((context) => pes.map((pe) => this.search.fabric.opAt(context, pe)));
    return ops.filter((op) => op >= 0 && !this.isHeld(op));
  }
}
