import { clamp } from '../../../../core/geometry.ts';
import type { Edges, Lattice } from '../lattice.ts';
import { MAP_CELLS, MAP_SIDE, mapIndex } from './model.ts';

const MIN_CELLS = 16;

/** Returns which of `count` equal columns or rows holds the point at a `share` of the side. */
export function lineAt(share: number, count: number): number {
  return clamp(Math.floor(share * count), 0, count - 1);
}

/** Chooses the columns and rows that waste least area when each macro takes whole cells. Ties go to the finest grid. */
export function chooseGrid({ sizes, extent }: Pick<Lattice, 'sizes' | 'extent'>): [number, number] {
  const taken = (at: number, cells: number): number => Math.ceil((sizes[at] * cells) / extent[at % 2]) / cells;
  let best: [number, number] = [MAP_SIDE, MAP_SIDE];
  let least = Number.POSITIVE_INFINITY;
  for (let columns = MAP_SIDE; columns >= MIN_CELLS; columns--) {
    for (let rows = MAP_SIDE; rows >= MIN_CELLS; rows--) {
      let area = 0;
      for (let at = 0; at < sizes.length; at += 2) area += taken(at, columns) * taken(at + 1, rows);
      if (area < least) [best, least] = [[columns, rows], area];
    }
  }
  return best;
}

/** The action space: a grid on whose cells the macros are centred. A mask has a word per row, with a bit per column. */
export class ActionGrid {
  readonly columns: number;
  readonly rows: number;
  /** For each cell, row by row, its action: the cell of the policy's map that lies over it. */
  readonly actions: Int32Array;
  /** For each macro and axis, its corner at each column or row. */
  private readonly corners: Int32Array[];
  /** For each macro, the cells that its region allows. */
  private readonly inside: Int32Array[];
  /** For each macro, the cells that both its region and the obstacles allow. */
  private readonly open: Int32Array[];
  private readonly cells = new Int32Array(MAP_CELLS);

  constructor(private readonly lattice: Lattice) {
    const { sizes, extent, count } = lattice;
    const counts = chooseGrid(lattice);
    [this.columns, this.rows] = counts;
    const onMap = (line: number, axis: number): number => Math.floor(((line + 0.5) * MAP_SIDE) / counts[axis]);
    this.actions = Int32Array.from({ length: this.columns * this.rows }, (_, cell) =>
      mapIndex(onMap(cell % this.columns, 0), onMap(Math.floor(cell / this.columns), 1)),
    );
    const pitch = (at: number): number => extent[at % 2] / counts[at % 2];
    const centred = (at: number, line: number): number => Math.floor((line + 0.5) * pitch(at) - sizes[at] / 2);
    this.corners = Array.from(sizes, (_, at) =>
      Int32Array.from({ length: counts[at % 2] }, (_, line) => lattice.confined(at >> 1, at % 2, centred(at, line))),
    );
    // A line up to one pitch beyond a macro's bounds is allowed too, and puts the macro against those bounds.
    const reach = (at: number): number =>
      this.corners[at].reduce(
        (bits, corner, line) => bits | (Number(Math.abs(corner - centred(at, line)) <= pitch(at)) << line),
        0,
      ) || -1 >>> (32 - counts[at % 2]);
    this.inside = Array.from({ length: count }, (_, macro) =>
      Int32Array.from({ length: this.rows }, (_, row) => ((reach(2 * macro + 1) >> row) & 1 ? reach(2 * macro) : 0)),
    );
    this.open = this.inside.map((inside, macro) => {
      const mask = inside.slice();
      for (const edges of [...lattice.obstacles, ...lattice.closed[macro]]) this.close(mask, macro, edges);
      return mask;
    });
  }

  /** The density mask: where a macro overlaps nothing. If there is no such cell it is `forced`, and may go anywhere. */
  maskFor(macro: number, placed: readonly Edges[]): { mask: Int32Array; forced: boolean } {
    const mask = this.open[macro].slice();
    for (const edges of placed) this.close(mask, macro, edges);
    return mask.some(Boolean) ? { mask, forced: false } : { mask: this.inside[macro], forced: true };
  }

  /** Lists the cells that a mask allows. The result is valid until the next call. */
  cellsIn(mask: Int32Array): Int32Array {
    const { cells, columns } = this;
    let count = 0;
    for (let row = 0; row < this.rows; row++)
      for (let bits = mask[row]; bits !== 0; bits &= bits - 1)
        cells[count++] = row * columns + 31 - Math.clz32(bits & -bits);
    return cells.subarray(0, count);
  }

  edgesAt(macro: number, cell: number): Edges {
    const { sizes } = this.lattice;
    const x = this.corners[2 * macro][cell % this.columns];
    const y = this.corners[2 * macro + 1][Math.floor(cell / this.columns)];
    return [x, y, x + sizes[2 * macro], y + sizes[2 * macro + 1]];
  }

  private close(mask: Int32Array, macro: number, edges: Edges): void {
    const { sizes } = this.lattice;
    const xs = this.corners[2 * macro];
    const ys = this.corners[2 * macro + 1];
    const left = edges[0] - sizes[2 * macro];
    const bottom = edges[1] - sizes[2 * macro + 1];
    let hit = 0;
    for (let column = 0; column < xs.length && xs[column] < edges[2]; column++)
      if (xs[column] > left) hit |= 1 << column;
    for (let row = 0; row < ys.length && ys[row] < edges[3]; row++) if (ys[row] > bottom) mask[row] &= ~hit;
  }
}
