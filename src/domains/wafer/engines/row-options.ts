import type { Fabric } from '../model.ts';
import type { ShapeCurve } from './catalogue.ts';

/** A row that holds the kernels up to `end`, each in its narrowest shape within the height. */
export interface RowOption {
  readonly end: number;
  readonly height: number;
  readonly width: number;
}

/** The ways to cut a sequence of kernels into rows, each filled as far as it goes. */
export class RowOptions {
  /** For each height, the prefix sums of the kernels' widths. */
  private readonly widthBefore: Int32Array[] = [];
  private readonly known: RowOption[][] = [];

  constructor(
    private readonly curves: readonly ShapeCurve[],
    private readonly fabric: Fabric,
  ) {
    const stride = curves.length + 1;
    const sums = new Int32Array(stride * (fabric.height + 1));
    for (let height = 0; height <= fabric.height; height++) {
      const before = sums.subarray(height * stride, (height + 1) * stride);
      for (let at = 0; at < curves.length; at++) before[at + 1] = before[at] + curves[at].widthAt[height];
      this.widthBefore.push(before);
    }
  }

  /** The rows that can begin at a kernel, by rising height. Heights that change nothing are left out. */
  from(first: number): readonly RowOption[] {
    this.known[first] ??= this.list(first);
    return this.known[first];
  }

  /**
   * Yields the lowest stackings of one row, then of two rows, and so on, each under the position at which it ends. A
   * stacking is dropped if the remaining kernels need more area than is left below `maxHeight`.
   */
  *stackings(maxHeight: number): Generator<Map<number, Stacking>, void, void> {
    const { curves, fabric } = this;
    const areaFrom = new Float64Array(curves.length + 1);
    for (let at = curves.length - 1; at >= 0; at--) areaFrom[at] = areaFrom[at + 1] + curves[at].minArea;
    for (let stackings: Stacking[] = [{ end: 0, top: 0 }]; stackings.length > 0; ) {
      const level = new Map<number, Stacking>();
      for (const below of stackings) {
        let lastEnd = below.end;
        for (const { end, height } of this.from(below.end)) {
          if (end === lastEnd) continue;
          lastEnd = end;
          const top = below.top + height;
          const leavesRoom = areaFrom[end] <= (maxHeight - top) * fabric.width;
          if (leavesRoom && top < (level.get(end)?.top ?? Infinity)) level.set(end, { end, top, below });
        }
      }
      yield level;
      stackings = [...level.values()];
    }
  }

  private list(first: number): RowOption[] {
    const options: RowOption[] = [];
    let end = first;
    let width = 0;
    for (let height = 1; height <= this.fabric.height; height++) {
      const before = this.widthBefore[height];
      const lastEnd = end;
      while (end + 1 < before.length && before[end + 1] - before[first] <= this.fabric.width) end++;
      if (end === lastEnd && before[end] - before[first] === width) continue;
      width = before[end] - before[first];
      options.push({ end, height, width });
    }
    return options;
  }
}

/** Rows that hold the kernels before position `end` and reach up to `top`. `below` lacks the last row. */
export interface Stacking {
  readonly end: number;
  readonly top: number;
  readonly below?: Stacking;
}
