// Formulation (3) of the paper, for the operations and PEs of a window. All else stays where it is.

import { group } from 'd3-array';
import type { Point } from '../../../../core/geometry.ts';
import { entryOf } from '../../../../core/lists.ts';
import { longestPaths, type Timing } from '../../metrics/timing.ts';
import { hops, largest, placeOf, TOLERANCE_NS } from '../../model.ts';
import type { Search } from '../search.ts';
import type { Path, WatchedPaths } from './paths.ts';
import { Program, type Term } from './solver.ts';

export interface Window {
  /** The operations that may move. Each of them is now on one of the PEs. */
  readonly ops: readonly number[];
  readonly pes: readonly number[];
  /** The most stress that a PE may end with. */
  capNs(pe: number): number;
  /** The cost of an operation on a PE, which has `restNs` of stress from outside the window. */
  cost(op: number, pe: number, restNs: number): number;
}

/** The binary OP(i, j, k): operation j of context i runs on PE k. */
interface Choice extends Point {
  readonly op: number;
  readonly pe: number;
  readonly column: number;
}

function termsOf(choices: readonly Choice[], coefficient: (choice: Choice) => number = () => 1): Term[] {
  return choices.map((choice) => [choice.column, coefficient(choice)]);
}

function distance(one: Point, other: Point): number {
  return Math.abs(one.x - other.x) + Math.abs(one.y - other.y);
}

export class WindowModel {
  readonly program = new Program();
  private readonly choicesOfOp = new Map<number, Choice[]>();
  private readonly restNs: Float64Array;
  /** The timing if every wire that may change were as short as possible. */
  private readonly soonest: Timing;
  private readonly lengthColumns = new Map<string, number>();

  constructor(
    private readonly search: Search,
    private readonly window: Window,
    watched: WatchedPaths,
  ) {
    const { problem, fabric } = search;
    const { chains, delayNs, wireDelayNs, contextOf } = problem;
    this.restNs = fabric.stressNs.slice();
    for (const op of window.ops) {
      this.restNs[fabric.peOfOp[op]] -= delayNs[op];
      this.choicesOfOp.set(op, []);
    }
    const contexts = new Set(window.ops.map((op) => contextOf[op]));
    const order = chains.order.filter((op) => contexts.has(contextOf[op]));
    this.soonest = longestPaths({ ...chains, order }, delayNs, (producer, consumer) =>
      this.moves(producer) || this.moves(consumer) ? wireDelayNs : wireDelayNs * hops(fabric, producer, consumer),
    );
    for (const op of window.ops) this.addChoices(op);
    this.addPeRows();
    if (wireDelayNs === 0) return;
    for (const op of window.ops)
      for (const consumer of new Set(chains.consumers[op])) if (this.moves(consumer)) this.addReachRows(op, consumer);
    for (const path of watched.through(window.ops)) this.addPathRow(path);
  }

  /** Whether some operation has no PE to choose. */
  get isInfeasible(): boolean {
    return [...this.choicesOfOp.values()].some(({ length }) => length === 0);
  }

  /** Applies a solution to the fabric. The caller keeps or undoes that change. */
  apply(values: Float64Array): void {
    for (const { op, pe, column } of [...this.choicesOfOp.values()].flat())
      if (values[column] > 0.5) this.search.fabric.send(op, pe);
  }

  private moves(op: number): boolean {
    return this.choicesOfOp.has(op);
  }

  private choices(op: number): Choice[] {
    return this.choicesOfOp.get(op) ?? [];
  }

  private placeOf(op: number): Point {
    return { x: this.search.fabric.x[op], y: this.search.fabric.y[op] };
  }

  /** A lower bound on the longest path through an operation that is at a point. */
  private minPathNs(op: number, at: Point): number {
    const { chains, delayNs, wireDelayNs } = this.search.problem;
    const lengthTo = (other: number): number => (this.moves(other) ? 1 : distance(at, this.placeOf(other)));
    const longest = (others: readonly number[], beyondNs: Float64Array): number =>
      largest(others.map((other) => beyondNs[other] + wireDelayNs * lengthTo(other)));
    const { arrivalNs, onwardNs } = this.soonest;
    return longest(chains.producers[op], arrivalNs) + delayNs[op] + longest(chains.consumers[op], onwardNs);
  }

  /** Adds a binary for each PE that cannot be ruled out at once, and a row that makes exactly one of them 1. */
  private addChoices(op: number): void {
    const { window, program, restNs } = this;
    const { problem, fabric, sites, timer } = this.search;
    for (const pe of window.pes) {
      const holder = fabric.opAt(problem.contextOf[op], pe);
      const at = placeOf(problem.side, pe);
      if ((holder >= 0 && !this.moves(holder)) || !sites.allows(op, pe)) continue;
      if (restNs[pe] + problem.delayNs[op] > window.capNs(pe) + TOLERANCE_NS) continue;
      if (this.minPathNs(op, at) > timer.limitNs + TOLERANCE_NS / 2) continue;
      this.choices(op).push({ op, pe, ...at, column: program.addColumn(window.cost(op, pe, restNs[pe]), 0, 1, true) });
    }
    program.addRow(1, termsOf(this.choices(op)), 1);
  }

  /** Adds the rows by which a PE runs at most one operation in each context, and stays under its cap. */
  private addPeRows(): void {
    const { contextOf, delayNs } = this.search.problem;
    const all = [...this.choicesOfOp.values()].flat();
    for (const pe of this.window.pes) {
      const here = all.filter((choice) => choice.pe === pe);
      const byContext = group(here, ({ op }) => contextOf[op]);
      for (const rivals of byContext.values()) if (rivals.length > 1) this.program.addRow(0, termsOf(rivals), 1);
      const roomNs = this.window.capNs(pe) - this.restNs[pe] + TOLERANCE_NS;
      const stress = termsOf(here, ({ op }) => delayNs[op]);
      if (byContext.size > 1) this.program.addRow(0, stress, roomNs);
    }
  }

  /** The whole PEs of wire that fit into some time. */
  private wireWithin(ns: number): number {
    return Math.floor((ns + TOLERANCE_NS / 2) / this.search.problem.wireDelayNs);
  }

  /** Requires each end of a short wire to have the other within reach. The LP is then far tighter than by lengths. */
  private addReachRows(producer: number, consumer: number): void {
    const { arrivalNs, onwardNs } = this.soonest;
    const reach = this.wireWithin(this.search.timer.limitNs - arrivalNs[producer] - onwardNs[consumer]);
    const constrain = (ones: readonly Choice[], others: readonly Choice[]): void => {
      for (const choice of ones) {
        const near = others.filter((end) => distance(choice, end) <= reach);
        const terms = termsOf(near.filter(({ pe }) => pe !== choice.pe));
        if (near.length < others.length) this.program.addRow(0, [[choice.column, -1], ...terms], Infinity);
      }
    };
    constrain(this.choices(producer), this.choices(consumer));
    constrain(this.choices(consumer), this.choices(producer));
  }

  /** Adds a variable that is at least the Manhattan distance between two operations that both move. */
  private addLength(producer: number, consumer: number): number {
    const length = this.program.addColumn(0, 1, Infinity, false);
    for (const alongX of [-1, 1]) {
      for (const alongY of [-1, 1]) {
        const along = (op: number, sign: number): Term[] =>
          termsOf(this.choices(op), ({ x, y }) => sign * (alongX * x + alongY * y));
        this.program.addRow(0, [[length, 1], ...along(producer, 1), ...along(consumer, -1)], Infinity);
      }
    }
    return length;
  }

  /** Inequality (5). Other rows already cover a path with only one wire, or only one operation that moves. */
  private addPathRow(path: Path): void {
    if (path.length < 3 || path.filter((op) => this.moves(op)).length < 2) return;
    const { problem, fabric, timer } = this.search;
    let spare = this.wireWithin(path.reduce((leftNs, op) => leftNs - problem.delayNs[op], timer.limitNs));
    const terms = path.slice(1).flatMap((consumer, index): Term[] => {
      const producer = path[index];
      const [mover, other] = this.moves(producer) ? [producer, consumer] : [consumer, producer];
      const key = `${producer} ${consumer}`;
      if (this.moves(other)) return [[entryOf(this.lengthColumns, key, () => this.addLength(producer, consumer)), 1]];
      if (!this.moves(mover)) spare -= hops(fabric, producer, consumer);
      return termsOf(this.choices(mover), (choice) => distance(choice, this.placeOf(other)));
    });
    this.program.addRow(-Infinity, terms, spare);
  }
}
