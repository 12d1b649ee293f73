import { type Box, clamp } from '../../core/geometry.ts';

/** Sums rectangles over a grid of bins, each in constant time whatever its size. Parts outside the grid are ignored. */
export class AreaGrid {
  /** Second differences, with a spare column and row for rectangles that end on the far edges. */
  private readonly steps: Float64Array;
  private readonly stride: number;

  constructor(
    readonly bounds: Box,
    readonly columns: number,
    readonly rows: number,
  ) {
    this.stride = columns + 2;
    this.steps = new Float64Array(this.stride * (rows + 2));
  }

  add(x: number, y: number, width: number, height: number, density = 1): void {
    this.addQuadrant(x, y, density);
    this.addQuadrant(x + width, y, -density);
    this.addQuadrant(x, y + height, -density);
    this.addQuadrant(x + width, y + height, density);
  }

  /** The mean density in each bin, row by row from the bottom. */
  values(): Float64Array {
    const { columns, rows, steps, stride } = this;
    const values = new Float64Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let column = 0, bin = row * columns; column < columns; column++, bin++) {
        sum += steps[row * stride + column];
        values[bin] = sum + (row > 0 ? values[bin - columns] : 0);
      }
    }
    return values;
  }

  private addQuadrant(x: number, y: number, density: number): void {
    const { bounds, columns, rows, steps, stride } = this;
    const across = clamp(((x - bounds.x) / bounds.width) * columns, 0, columns);
    const up = clamp(((y - bounds.y) / bounds.height) * rows, 0, rows);
    const right = across - Math.floor(across);
    const above = up - Math.floor(up);
    const at = Math.floor(up) * stride + Math.floor(across);
    steps[at] += density * (1 - right) * (1 - above);
    steps[at + 1] += density * right * (1 - above);
    steps[at + stride] += density * (1 - right) * above;
    steps[at + stride + 1] += density * right * above;
  }
}
