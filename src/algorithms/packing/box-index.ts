import { type Box, clamp } from '../../core/geometry.ts';

const MAX_BINS_PER_SIDE = 256;

/** A grid of bins that finds the rectangles overlapping a given one. Each rectangle has a number below `capacity`. */
export class BoxIndex {
  /** What the last `search` found. */
  readonly found: Int32Array;
  /** The left, bottom, right and top of each rectangle. */
  readonly edges: Float64Array;
  private readonly bins: number[][];
  private readonly side: number;
  private readonly seenIn: Float64Array;
  private searches = 0;

  /** Rectangles outside `bounds` are found too, but slowly. */
  constructor(
    private readonly bounds: Box,
    capacity: number,
  ) {
    this.side = clamp(Math.ceil(Math.sqrt(capacity)), 1, MAX_BINS_PER_SIDE);
    this.bins = Array.from({ length: this.side * this.side }, () => []);
    this.found = new Int32Array(capacity);
    this.edges = new Float64Array(4 * capacity);
    this.seenIn = new Float64Array(capacity);
  }

  add(item: number, x: number, y: number, width: number, height: number): void {
    const { edges, side, bins } = this;
    edges[4 * item] = x;
    edges[4 * item + 1] = y;
    edges[4 * item + 2] = x + width;
    edges[4 * item + 3] = y + height;
    const first = this.column(x);
    const last = this.column(x + width);
    for (let row = this.row(y), top = this.row(y + height); row <= top; row++)
      for (let column = first; column <= last; column++) bins[row * side + column].push(item);
  }

  remove(item: number): void {
    const { edges, side, bins } = this;
    const first = this.column(edges[4 * item]);
    const last = this.column(edges[4 * item + 2]);
    for (let row = this.row(edges[4 * item + 1]), top = this.row(edges[4 * item + 3]); row <= top; row++) {
      for (let column = first; column <= last; column++) {
        const bin = bins[row * side + column];
        bin[bin.indexOf(item)] = bin[bin.length - 1];
        bin.pop();
      }
    }
  }

  /** Writes up to `limit` overlapping rectangles into `found`, and returns their number. Touching is no overlap. */
  search(x: number, y: number, width: number, height: number, limit = Number.POSITIVE_INFINITY): number {
    const { edges, side, bins, seenIn, found } = this;
    const search = ++this.searches;
    const right = x + width;
    const top = y + height;
    const first = this.column(x);
    const last = this.column(right);
    let count = 0;
    for (let row = this.row(y), lastRow = this.row(top); row <= lastRow; row++) {
      for (let column = first; column <= last; column++) {
        const bin = bins[row * side + column];
        for (let index = 0; index < bin.length; index++) {
          const item = bin[index];
          const at = 4 * item;
          if (edges[at] >= right || edges[at + 2] <= x || edges[at + 1] >= top || edges[at + 3] <= y) continue;
          if (seenIn[item] === search) continue;
          seenIn[item] = search;
          found[count++] = item;
          if (count >= limit) return count;
        }
      }
    }
    return count;
  }

  private column(x: number): number {
    return clamp(((x - this.bounds.x) / this.bounds.width) * this.side, 0, this.side - 1) | 0;
  }

  private row(y: number): number {
    return clamp(((y - this.bounds.y) / this.bounds.height) * this.side, 0, this.side - 1) | 0;
  }
}
