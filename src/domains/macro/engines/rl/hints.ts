// What each cell would mean for the next macro. The policy learns how to weigh them.
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import { clamp } from '../../../../core/geometry.ts';
import { covered } from '../../metrics/routes.ts';
import type { Coarse } from '../anneal/coarse.ts';
import { obstaclesOf } from '../task.ts';
import type { Board } from './board.ts';
import type { Neighbours } from './links.ts';
import { HINTS } from './model.ts';
import { WireHint } from './wire-hint.ts';

/** The wire's length; how fully the macro covers the proxy's bins; and how full those are, and the ones around. */
const HINT = { wire: 0, cover: 1, near: 2, around: 3 };
/** In bins, on each side of the macro. */
const AROUND = 2;
/** Makes weights of a few units decisive, which is as far as they come in a short training. */
const GAIN = 4;
const WIRE_GAIN = 16;

/** Along one axis, the bins under a macro that stands on one line of the board, and how much of each it covers. */
interface Span {
  readonly first: number;
  readonly shares: Float32Array;
  readonly total: number;
  /** The mean share, over the macro. */
  readonly cover: number;
}

/** By axis and line. */
type Spans = readonly (readonly Span[])[];

/** An episode so far. */
export interface Trail {
  readonly cells: number[];
  /** Of the proxy's bins. */
  readonly densities: Float32Array;
}

export class Hints {
  private readonly wire: WireHint;
  private readonly standing: Float32Array;
  private readonly spans: { readonly near: Spans; readonly around: Spans }[] = [];
  private readonly strips: Float32Array;

  constructor(
    private readonly coarse: Coarse,
    private readonly board: Board,
    private readonly order: readonly number[],
    neighbours: Neighbours,
  ) {
    const { die, proxy } = coarse.task.problem;
    const grid = new AreaGrid(die, proxy.columns, proxy.rows);
    for (const { x, y, width, height } of obstaclesOf(coarse.task)) grid.add(x, y, width, height);
    this.standing = Float32Array.from(grid.values());
    this.wire = new WireHint(coarse, board, order, neighbours);
    this.strips = new Float32Array(board.columns * proxy.rows);
  }

  newTrail(): Trail {
    return { cells: [], densities: this.standing.slice() };
  }

  /** Notes that the next macro went to a cell. */
  extend({ cells, densities }: Trail, cell: number): void {
    const { columns } = this.board;
    const stride = this.coarse.task.problem.proxy.columns;
    const { near } = this.spansOf(this.order[cells.length]);
    const [across, up] = [near[0][cell % columns], near[1][Math.floor(cell / columns)]];
    for (let row = 0; row < up.shares.length; row++)
      for (let column = 0; column < across.shares.length; column++)
        densities[(up.first + row) * stride + across.first + column] += up.shares[row] * across.shares[column];
    cells.push(cell);
  }

  /** The next macro's hints, cell after cell. */
  at(trail: Trail, cells: Int32Array): Float32Array {
    const { columns } = this.board;
    const { near, around } = this.spansOf(this.order[trail.cells.length]);
    const [across, up] = this.wire.after(trail.cells);
    const hints = new Float32Array(HINTS * cells.length);
    for (let at = 0; at < cells.length; at++) {
      const column = cells[at] % columns;
      const row = (cells[at] - column) / columns;
      hints[HINTS * at + HINT.wire] = WIRE_GAIN * (across[column] + up[row]);
      hints[HINTS * at + HINT.cover] = GAIN * near[0][column].cover * near[1][row].cover;
    }
    this.addCrowding(hints, HINT.near, near, trail.densities, cells);
    this.addCrowding(hints, HINT.around, around, trail.densities, cells);
    return hints;
  }

  /** The mean density under the spans of each cell, summed one axis at a time. */
  private addCrowding(
    hints: Float32Array,
    hint: number,
    spans: Spans,
    densities: Float32Array,
    cells: Int32Array,
  ): void {
    const { strips } = this;
    const { columns } = this.board;
    const { proxy } = this.coarse.task.problem;
    for (let column = 0, strip = 0; column < columns; column++) {
      const { first, shares, total } = spans[0][column];
      for (let from = first, row = 0; row < proxy.rows; row++, from += proxy.columns) {
        let sum = 0;
        for (let bin = 0; bin < shares.length; bin++) sum += shares[bin] * densities[from + bin];
        strips[strip++] = sum / total;
      }
    }
    for (let at = 0; at < cells.length; at++) {
      const column = cells[at] % columns;
      const { first, shares, total } = spans[1][(cells[at] - column) / columns];
      let sum = 0;
      for (let bin = 0; bin < shares.length; bin++) sum += shares[bin] * strips[column * proxy.rows + first + bin];
      hints[HINTS * at + hint] = (GAIN * sum) / total;
    }
  }

  private spansOf(macro: number): Hints['spans'][number] {
    const { columns, rows } = this.board;
    const grownBy = (margin: number): Spans =>
      [columns, rows].map((count, axis) =>
        Array.from({ length: count }, (_, line) => this.spanOf(macro, axis, line, margin)),
      );
    this.spans[macro] ??= { near: grownBy(0), around: grownBy(AROUND) };
    return this.spans[macro];
  }

  private spanOf(macro: number, axis: number, line: number, margin: number): Span {
    const { coarse, board } = this;
    const { die, proxy } = coarse.task.problem;
    const [origin, side, count] = axis ? [die.y, die.height, proxy.rows] : [die.x, die.width, proxy.columns];
    const corner = board.edgesAt(macro, axis ? line * board.columns : line)[axis];
    const length = (coarse.sizes[2 * macro + axis] * count) / side + 2 * margin;
    const from = ((coarse.macroCentre(macro, axis, corner, 0) - origin) * count) / side - length / 2;
    const [first, last] = [from, from + length].map((edge) => clamp(Math.floor(edge), 0, count - 1));
    const shares = Float32Array.from({ length: last - first + 1 }, (_, bin) => covered(from, length, 1, first + bin));
    const total = shares.reduce((sum, share) => sum + share, 0) || 1;
    return { first, shares, total, cover: shares.reduce((sum, share) => sum + share * share, 0) / total };
  }
}
