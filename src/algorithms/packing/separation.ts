import type { Box } from '../../core/geometry.ts';
import { BoxIndex } from './box-index.ts';

/** Where many boxes pile up, each is pushed by at most this many others in a pass, which keeps the pass linear. */
const MAX_NEIGHBOURS = 24;

/** Pushes overlapping boxes apart, each pair along the axis that needs the shorter move. The larger box moves less. */
export class Separation {
  private readonly index: BoxIndex;
  private readonly count: number;

  /** `corners` and `sizes` hold x and y of each box. Lengths along an axis are multiplied by `scales[axis]`. */
  constructor(
    bounds: Box,
    private readonly corners: Float64Array,
    private readonly sizes: ArrayLike<number>,
    obstacles: readonly Box[],
    private readonly confined: (box: number, axis: number, corner: number) => number,
    private readonly scales: readonly number[] = [1, 1],
  ) {
    this.count = corners.length / 2;
    this.index = new BoxIndex(bounds, this.count + obstacles.length);
    for (let box = 0; box < this.count; box++) this.enter(box);
    for (const [at, { x, y, width, height }] of obstacles.entries())
      this.index.add(this.count + at, x, y, width, height);
  }

  /**
   * Pushes each overlapping pair apart once, and returns the deepest overlap that it met, scaled. With an
   * `overRelaxation` between 1 and 2, two boxes are pushed further than they need, so a crowd expands in fewer passes.
   */
  pass(overRelaxation = 1): number {
    const { index, corners, sizes } = this;
    let deepest = 0;
    for (let box = 0; box < this.count; box++) {
      const at = 2 * box;
      const found = index.search(corners[at], corners[at + 1], sizes[at], sizes[at + 1], MAX_NEIGHBOURS);
      for (let each = 0; each < found; each++)
        if (index.found[each] > box) deepest = Math.max(deepest, this.separate(box, index.found[each], overRelaxation));
    }
    return deepest;
  }

  private separate(box: number, other: number, overRelaxation: number): number {
    const { edges } = this.index;
    const { sizes, scales } = this;
    const across = this.clearance(box, other, 0);
    const up = this.clearance(box, other, 1);
    const axis = Math.abs(across) * scales[0] <= Math.abs(up) * scales[1] ? 0 : 1;
    const depth = axis ? up : across;
    const push = other < this.count ? overRelaxation * depth : depth;
    if (other >= this.count) this.shift(box, axis, push);
    else {
      const own = sizes[2 * box] * sizes[2 * box + 1];
      const theirs = sizes[2 * other] * sizes[2 * other + 1];
      // If a bound stops one of the boxes, the other moves the rest of the way.
      const start = edges[4 * box + axis] - edges[4 * other + axis];
      this.shift(box, axis, (push * theirs) / (own + theirs || 1));
      this.shift(other, axis, edges[4 * box + axis] - edges[4 * other + axis] - start - push);
      this.shift(box, axis, start + push - edges[4 * box + axis] + edges[4 * other + axis]);
    }
    return Math.abs(depth) * scales[axis];
  }

  /** The shortest shift of `box` along an axis that clears `other`. It is 0 if they do not overlap. */
  private clearance(box: number, other: number, axis: number): number {
    const { edges } = this.index;
    const forwards = edges[4 * other + 2 + axis] - edges[4 * box + axis];
    const backwards = edges[4 * box + 2 + axis] - edges[4 * other + axis];
    return forwards < backwards ? Math.max(forwards, 0) : -Math.max(backwards, 0);
  }

  private shift(box: number, axis: number, by: number): void {
    const corner = this.confined(box, axis, this.corners[2 * box + axis] + by);
    if (corner === this.corners[2 * box + axis]) return;
    this.index.remove(box);
    this.corners[2 * box + axis] = corner;
    this.enter(box);
  }

  private enter(box: number): void {
    const { corners, sizes } = this;
    this.index.add(box, corners[2 * box], corners[2 * box + 1], sizes[2 * box], sizes[2 * box + 1]);
  }
}
