/** Edges that differ by less than this count as equal. */
export const TOUCHING = 1e-7;

/**
 * The upper edge of what has been packed, as a linked list of level segments. A search starts from the last segment
 * that was touched, which makes a depth-first packing linear.
 */
export class Contour {
  /** The owner of the highest segment that the last `heightOver` found, or -1 for the ground. */
  support = -1;
  private readonly start: Float64Array;
  private readonly height: Float64Array;
  private readonly owner: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private size = 0;
  private at = 0;

  constructor(capacity: number) {
    [this.start, this.height] = [0, 1].map(() => new Float64Array(2 * capacity + 2));
    [this.owner, this.next, this.previous] = [0, 1, 2].map(() => new Int32Array(2 * capacity + 2));
    this.clear();
  }

  /** Leaves two sentinels: segment 0 begins at the far left, and segment 1 at the far right. */
  clear(): void {
    this.start[0] = Number.NEGATIVE_INFINITY;
    this.start[1] = Number.POSITIVE_INFINITY;
    this.owner[0] = -1;
    this.link(0, 1);
    this.size = 2;
    this.at = 0;
  }

  heightOver(left: number, right: number): number {
    const { start, height, next } = this;
    let segment = this.at;
    while (start[segment] > left + TOUCHING) segment = this.previous[segment];
    while (start[next[segment]] <= left + TOUCHING) segment = next[segment];
    this.at = segment;
    let highest = segment;
    for (segment = next[segment]; start[segment] < right - TOUCHING; segment = next[segment]) {
      if (height[segment] > height[highest]) highest = segment;
    }
    this.support = this.owner[highest];
    return height[highest];
  }

  /** Raises a span to `top`. The last call of `heightOver` must have been for the same span. */
  raise(left: number, right: number, top: number, owner: number): void {
    const { start, next, at } = this;
    let last = at;
    while (start[next[last]] < right - TOUCHING) last = next[last];
    let after = next[last];
    if (start[after] > right + TOUCHING) {
      const rest = this.add(right, this.height[last], this.owner[last]);
      this.link(rest, after);
      after = rest;
    }
    const own = this.add(left, top, owner);
    this.link(start[at] < left - TOUCHING ? at : this.previous[at], own);
    this.link(own, after);
    this.at = own;
  }

  private add(start: number, height: number, owner: number): number {
    this.start[this.size] = start;
    this.height[this.size] = height;
    this.owner[this.size] = owner;
    return this.size++;
  }

  private link(one: number, other: number): void {
    this.next[one] = other;
    this.previous[other] = one;
  }
}
