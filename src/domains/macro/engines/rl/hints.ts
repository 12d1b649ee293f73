// Features of each grid cell for the next macro, which are added to its logit. The policy learns how to weigh them.

import { sum } from 'd3-array';
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import { clamp } from '../../../../core/geometry.ts';
import { covered } from '../../metrics/routes.ts';
import type { Coarse } from '../anneal/coarse.ts';
import { obstaclesOf } from '../task.ts';
import type { ActionGrid } from './action-grid.ts';
import type { Neighbours } from './links.ts';
import { HINTS } from './model.ts';
import { wireHint } from './wire-hint.ts';

/** The four hints: wirelength, how fully the macro covers the proxy's bins, and the density under it and around it. */
const HINT = { wire: 0, cover: 1, near: 2, around: 3 };
/** The surroundings of a macro reach this many bins on each side. */
const AROUND = 2;
/** A short training only brings weights to a few units. These gains make such weights decisive. */
const GAIN = 4;
const WIRE_GAIN = 16;

/** Along one axis, the bins under a macro that stands on one line of the grid, and how much of each it covers. */
interface Span {
  readonly first: number;
  readonly shares: Float32Array;
  readonly total: number;
  /** The mean of the shares, weighted by the part of the macro in each bin. */
  readonly cover: number;
}

/** The spans for each axis and each line of the grid. */
type Spans = readonly (readonly Span[])[];

/** The cells that an episode has chosen so far. */
export interface History {
  readonly cells: number[];
  /** The density in each of the proxy's bins. */
  readonly densities: Float32Array;
}

export class Hints {
  private readonly wireLengths: (cells: readonly number[]) => Float64Array[];
  private readonly stationary: Float32Array;
  private readonly spans: { readonly near: Spans; readonly around: Spans }[] = [];
  private readonly strips: Float32Array;

  constructor(
    private readonly coarse: Coarse,
    private readonly grid: ActionGrid,
    private readonly order: readonly number[],
    neighbours: Neighbours,
  ) {
    const { die, proxy } = coarse.task.problem;
    const fixed = new AreaGrid(die, proxy.columns, proxy.rows);
    for (const { x, y, width, height } of obstaclesOf(coarse.task)) fixed.add(x, y, width, height);
    this.stationary = Float32Array.from(fixed.values());
    this.wireLengths = wireHint(coarse, grid, order, neighbours);
    this.strips = new Float32Array(grid.columns * proxy.rows);
  }

  newHistory(): History {
    return { cells: [], densities: this.stationary.slice() };
  }

  /** Records that the next macro went to a cell. */
  extend({ cells, densities }: History, cell: number): void {
    const { columns } = this.grid;
    const stride = this.coarse.task.problem.proxy.columns;
    const { near } = this.spansOf(this.order[cells.length]);
    const [across, up] = [near[0][cell % columns], near[1][Math.floor(cell / columns)]];
    for (let row = 0; row < up.shares.length; row++)
      for (let column = 0; column < across.shares.length; column++)
        densities[(up.first + row) * stride + across.first + column] += up.shares[row] * across.shares[column];
    cells.push(cell);
  }

  /** Returns the hints for the next macro at each of the cells. */
  at(history: History, cells: Int32Array): Float32Array {
    const { columns } = this.grid;
    const { near } = this.spansOf(this.order[history.cells.length]);
    const [across, up] = this.wireLengths(history.cells);
    const hints = new Float32Array(HINTS * cells.length);
    for (let at = 0; at < cells.length; at++) {
      const column = cells[at] % columns;
      const row = (cells[at] - column) / columns;
      hints[HINTS * at + HINT.wire] = WIRE_GAIN * (across[column] + up[row]);
      hints[HINTS * at + HINT.cover] = GAIN * near[0][column].cover * near[1][row].cover;
    }
    this.addCrowding(hints, 'near', history, cells);
    this.addCrowding(hints, 'around', history, cells);
    return hints;
  }

  /** Computes the mean density under the macro for each cell. The sum is separable, so it takes one axis at a time. */
  private addCrowding(hints: Float32Array, hint: 'near' | 'around', history: History, cells: Int32Array): void {
    const { strips } = this;
    const { densities } = history;
    const spans = this.spansOf(this.order[history.cells.length])[hint];
    const { columns } = this.grid;
    const { proxy } = this.coarse.task.problem;
    for (let column = 0, strip = 0; column < columns; column++) {
      const { first, shares, total } = spans[0][column];
      for (let from = first, row = 0; row < proxy.rows; row++, from += proxy.columns) {
        let density = 0;
        for (let bin = 0; bin < shares.length; bin++) density += shares[bin] * densities[from + bin];
        strips[strip++] = density / total;
      }
    }
    for (let at = 0; at < cells.length; at++) {
      const column = cells[at] % columns;
      const { first, shares, total } = spans[1][(cells[at] - column) / columns];
      let density = 0;
      for (let bin = 0; bin < shares.length; bin++) density += shares[bin] * strips[column * proxy.rows + first + bin];
      hints[HINTS * at + HINT[hint]] = (GAIN * density) / total;
    }
  }

  private spansOf(macro: number): Hints['spans'][number] {
    const { columns, rows } = this.grid;
    const grownBy = (margin: number): Spans =>
      [columns, rows].map((count, axis) =>
        Array.from({ length: count }, (_, line) => this.spanOf(macro, axis, line, margin)),
      );
    this.spans[macro] ??= { near: grownBy(0), around: grownBy(AROUND) };
    return this.spans[macro];
  }

  private spanOf(macro: number, axis: number, line: number, margin: number): Span {
    const { coarse, grid } = this;
    const { die, proxy } = coarse.task.problem;
    const [origin, side, count] = axis ? [die.y, die.height, proxy.rows] : [die.x, die.width, proxy.columns];
    const corner = grid.edgesAt(macro, axis ? line * grid.columns : line)[axis];
    const length = (coarse.sizes[2 * macro + axis] * count) / side + 2 * margin;
    const from = ((coarse.macroCentre(macro, axis, corner, 0) - origin) * count) / side - length / 2;
    const [first, last] = [from, from + length].map((edge) => clamp(Math.floor(edge), 0, count - 1));
    const shares = Float32Array.from({ length: last - first + 1 }, (_, bin) => covered(from, length, 1, first + bin));
    const total = sum(shares) || 1;
    return { first, shares, total, cover: sum(shares, (share) => share * share) / total };
  }
}
