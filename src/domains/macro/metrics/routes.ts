// The routing model of Circuit Training's proxy, as the MacroPlacement project documents it.
import { type Box, clamp } from '../../../core/geometry.ts';
import type { ProxyModel } from '../model.ts';

/** A macro's edge counts as on a bin's edge within this. */
const FLUSH = 1e-5;

/**
 * The share of routing tracks in use. Horizontal tracks have a line for each row of bins, and vertical tracks then have
 * one for each column. A line holds the differences between adjacent bins, so adding a wire takes two additions.
 */
export class Routes {
  readonly steps: Float64Array;
  readonly stride: number;
  /** 1 for each line that has changed. Only the annealer reads and clears it, but a subclass would slow its moves. */
  readonly touched: Uint8Array;
  private readonly binWidth: number;
  private readonly binHeight: number;
  /** The share of a bin's tracks that one wire takes. */
  private readonly acrossShare: number;
  private readonly upShare: number;
  private readonly lastNetIn: Float64Array;
  private readonly others: Int32Array;
  private netNumber = 0;

  constructor(
    private readonly die: Box,
    readonly model: ProxyModel,
  ) {
    const { columns, rows, tracks } = model;
    this.binWidth = die.width / columns;
    this.binHeight = die.height / rows;
    this.acrossShare = 1 / (this.binHeight * tracks[0]);
    this.upShare = 1 / (this.binWidth * tracks[1]);
    this.stride = Math.max(columns, rows) + 1;
    this.steps = new Float64Array((columns + rows) * this.stride);
    this.touched = new Uint8Array(columns + rows);
    this.lastNetIn = new Float64Array(columns << 8);
    this.others = new Int32Array(columns * rows);
  }

  /** Returns a bin with its row in the lowest eight bits and its column above them, so bins sort by column first. */
  binAt(x: number, y: number): number {
    const { die, model } = this;
    const column = clamp(Math.floor((x - die.x) / this.binWidth), 0, model.columns - 1);
    return (column << 8) | clamp(Math.floor((y - die.y) / this.binHeight), 0, model.rows - 1);
  }

  /** Routes the net whose pins are in `bins[from]` up to `to`, the driver first. A pin in bin -1 is left out. */
  addNet(bins: Int32Array, from: number, to: number, wires: number): void {
    const { others, lastNetIn } = this;
    const number = ++this.netNumber;
    let count = 0;
    for (let pin = from; pin < to; pin++) {
      const bin = bins[pin];
      if (bin < 0 || lastNetIn[bin] === number) continue;
      lastNetIn[bin] = number;
      others[count++] = bin;
    }
    if (count === 3) this.addThreePins(others[0], others[1], others[2], wires);
    else for (let sink = 1; sink < count; sink++) this.addBend(others[0], others[sink], wires);
  }

  /** A macro takes tracks in every bin that it covers, except that a partly covered last bin is left out. */
  addMacro(x: number, y: number, width: number, height: number, sign: number): void {
    const { die, model, binWidth, binHeight } = this;
    const across = sign * model.macroTracks[0] * this.acrossShare;
    const up = sign * model.macroTracks[1] * this.upShare;
    const [left, bottom] = [x - die.x, y - die.y];
    const firstColumn = Math.max(Math.floor(left / binWidth), 0);
    const lastColumn = Math.min(Math.floor((left + width) / binWidth), model.columns - 1);
    const firstRow = Math.max(Math.floor(bottom / binHeight), 0);
    const lastRow = Math.min(Math.floor((bottom + height) / binHeight), model.rows - 1);
    if (firstColumn > lastColumn || firstRow > lastRow) return;
    const endColumn = endOfRun(left, width, binWidth, firstColumn, lastColumn);
    const endRow = endOfRun(bottom, height, binHeight, firstRow, lastRow);
    for (let row = firstRow; row <= lastRow; row++)
      this.addRun(row, firstColumn, endColumn, across * covered(bottom, height, binHeight, row));
    for (let column = firstColumn; column <= lastColumn; column++)
      this.addRun(model.rows + column, firstRow, endRow, up * covered(left, width, binWidth, column));
  }

  /** The horizontal shares and then the vertical ones, each row by row from the bottom. */
  values(): Float64Array {
    const { columns, rows } = this.model;
    const values = new Float64Array(2 * columns * rows);
    for (let line = 0; line < rows + columns; line++) {
      const isRow = line < rows;
      for (let along = 0, sum = 0; along < (isRow ? columns : rows); along++) {
        sum += this.steps[line * this.stride + along];
        values[isRow ? line * columns + along : (rows + along) * columns + line - rows] = sum;
      }
    }
    return values;
  }

  /** Adds an L-shaped route, along the driver's row and then along the sink's column. */
  addBend(driver: number, sink: number, wires: number): void {
    this.addAcross(driver & 255, driver >> 8, sink >> 8, wires);
    this.addUp(sink >> 8, driver & 255, sink & 255, wires);
  }

  private addThreePins(one: number, two: number, three: number, wires: number): void {
    const first = Math.min(one, two, three);
    const last = Math.max(one, two, three);
    const middle = one + two + three - first - last;
    const [x1, x2, x3] = [first >> 8, middle >> 8, last >> 8];
    const [y1, y2, y3] = [first & 255, middle & 255, last & 255];
    const staircase = x1 < x2 && x2 < x3 && Math.min(y1, y3) < y2 && y2 < Math.max(y1, y3);
    if (staircase || y2 === y3 || (x1 < x2 && x2 === x3 && y1 < y2)) {
      this.addBend(first, middle, wires);
      this.addBend(middle, last, wires);
    } else this.addTrunk(transposed(one), transposed(two), transposed(three), x1, x3, wires);
  }

  /** Adds a trunk along the row of the middle pin, with a branch to the lowest pin and one to the highest. */
  private addTrunk(one: number, two: number, three: number, left: number, right: number, wires: number): void {
    const lowest = Math.min(one, two, three);
    const highest = Math.max(one, two, three);
    const row = (one + two + three - lowest - highest) >> 8;
    this.addAcross(row, left, right, wires);
    this.addUp(lowest & 255, lowest >> 8, row, wires);
    this.addUp(highest & 255, highest >> 8, row, wires);
  }

  private addAcross(row: number, from: number, to: number, wires: number): void {
    if (from !== to) this.addSmoothed(0, this.model.rows, row, from, to, wires * this.acrossShare);
  }

  private addUp(column: number, from: number, to: number, wires: number): void {
    if (from !== to) this.addSmoothed(this.model.rows, this.model.columns, column, from, to, wires * this.upShare);
  }

  /** Smoothing shares a wire among the lines beside its own. */
  private addSmoothed(base: number, lines: number, line: number, from: number, to: number, share: number): void {
    const first = Math.max(line - this.model.smoothing, 0);
    const last = Math.min(line + this.model.smoothing, lines - 1);
    const each = from < to ? share / (last - first + 1) : -share / (last - first + 1);
    for (let at = first; at <= last; at++) this.addRun(base + at, from, to, each);
  }

  private addRun(line: number, from: number, to: number, share: number): void {
    this.steps[line * this.stride + from] += share;
    this.steps[line * this.stride + to] -= share;
    this.touched[line] = 1;
  }
}

function transposed(bin: number): number {
  return ((bin & 255) << 8) | (bin >> 8);
}

/** Returns the length of the part of a span that lies in one bin. */
export function covered(start: number, length: number, binSize: number, bin: number): number {
  return Math.max(Math.min(start + length, (bin + 1) * binSize) - Math.max(start, bin * binSize), 0);
}

function endOfRun(start: number, length: number, binSize: number, first: number, last: number): number {
  const least = Math.min(covered(start, length, binSize, first), covered(start, length, binSize, last));
  return first < last && least < binSize - FLUSH ? last : last + 1;
}
