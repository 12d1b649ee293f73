// Stockmeyer's shape curves: for each subtree of a slicing expression, the sizes that it can take, by rising width.

import { geometric } from '../../../../algorithms/search/cooling.ts';
import { TURNED } from '../../../../core/orientation.ts';
import { type Floorplan, type FloorplanProblem, isSoft, type Shape, setShape, turnsOf } from '../../model.ts';
import { BESIDE } from './expression.ts';

const SOFT_SHAPES = 11;
/** A longer curve keeps an even sample of its points. */
const MAX_POINTS = 40;
const CAPACITY = 2 * MAX_POINTS;

interface Size {
  readonly width: number;
  readonly height: number;
  readonly orientation: number;
  readonly ownWidth: number;
}

function sizesOf(shape: Shape, mayRotate: boolean): Size[] {
  const count = isSoft(shape) ? SOFT_SHAPES : 1;
  const upright = Array.from({ length: count }, (_, step): Size => {
    const width = count === 1 ? shape.width : geometric(shape.minWidth, shape.maxWidth, step / (count - 1));
    return { width, height: count === 1 ? shape.height : shape.area / width, orientation: 0, ownWidth: width };
  });
  const turned = upright
    .filter(({ height }) => mayRotate && (height < shape.minWidth * (1 - 1e-9) || height > shape.maxWidth * (1 + 1e-9)))
    .map(({ width, height }): Size => ({ width: height, height: width, orientation: TURNED, ownWidth: width }));
  return [...upright, ...turned].sort((a, b) => a.width - b.width);
}

export class Curves {
  /** The size of the last plan that was laid out. */
  width = 0;
  height = 0;
  private readonly sizes: Size[][];
  /**
   * The curve of the subtree that ends at token t begins at `t * CAPACITY`. For each of its points, `firsts` and `seconds`
   * say which points of the two children it combines.
   */
  private readonly widths: Float64Array;
  private readonly heights: Float64Array;
  private readonly firsts: Uint8Array;
  private readonly seconds: Uint8Array;
  private readonly counts: Int32Array;
  /** The token at which each subtree begins. */
  private readonly begins: Int32Array;
  /** For `layOut`: the chosen point and the lower left corner of each subtree. */
  private readonly choices: Int32Array;
  private readonly lefts: Float64Array;
  private readonly bottoms: Float64Array;

  constructor(private readonly problem: FloorplanProblem) {
    const length = 2 * problem.modules.length - 1;
    this.sizes = problem.modules.map((shape) => sizesOf(shape, (turnsOf(problem, shape) & TURNED) !== 0));
    [this.widths, this.heights] = [0, 1].map(() => new Float64Array(length * CAPACITY));
    [this.firsts, this.seconds] = [0, 1].map(() => new Uint8Array(length * CAPACITY));
    [this.counts, this.begins, this.choices] = [0, 1, 2].map(() => new Int32Array(length));
    [this.lefts, this.bottoms] = [0, 1].map(() => new Float64Array(length));
  }

  /** Brings the curves up to date with tokens that have changed from `first` to `last`. */
  update(tokens: Int32Array, first: number, last: number): void {
    const { begins } = this;
    for (let at = first; at < tokens.length; at++) {
      const token = tokens[at];
      begins[at] = token >= 0 ? at : begins[begins[at - 1] - 1];
      if (begins[at] > last) continue;
      if (token < 0) this.combine(at, token === BESIDE);
      else this.copySizes(at, this.sizes[token]);
    }
  }

  /**
   * Writes the plan for the smallest size that fits the outline or, if none does, for the size that exceeds it least.
   */
  layOut(tokens: Int32Array, plan: Floorplan): void {
    const { problem, widths, heights, choices, lefts, bottoms } = this;
    const root = tokens.length - 1;
    let least = Number.POSITIVE_INFINITY;
    for (let point = root * CAPACITY; point < root * CAPACITY + this.counts[root]; point++) {
      const excess = Math.max(widths[point] - problem.width, 0) + Math.max(heights[point] - problem.height, 0);
      const score = excess > 0 ? excess : -1 / (widths[point] * heights[point]);
      if (score >= least) continue;
      least = score;
      choices[root] = point;
    }
    this.width = widths[choices[root]];
    this.height = heights[choices[root]];
    for (let at = root; at >= 0; at--) {
      const token = tokens[at];
      if (token >= 0) {
        const { orientation, ownWidth } = this.sizes[token][choices[at] - at * CAPACITY];
        setShape(plan, token, problem.modules[token], orientation, ownWidth);
        plan.x[token] = lefts[at];
        plan.y[token] = bottoms[at];
        continue;
      }
      const first = this.begins[at - 1] - 1;
      choices[first] = first * CAPACITY + this.firsts[choices[at]];
      choices[at - 1] = (at - 1) * CAPACITY + this.seconds[choices[at]];
      lefts[first] = lefts[at];
      bottoms[first] = bottoms[at];
      lefts[at - 1] = lefts[at] + (token === BESIDE ? widths[choices[first]] : 0);
      bottoms[at - 1] = bottoms[at] + (token === BESIDE ? 0 : heights[choices[first]]);
    }
  }

  private copySizes(at: number, sizes: readonly Size[]): void {
    for (let point = 0; point < sizes.length; point++) {
      this.widths[at * CAPACITY + point] = sizes[point].width;
      this.heights[at * CAPACITY + point] = sizes[point].height;
    }
    this.counts[at] = sizes.length;
  }

  /**
   * Adds the curves of two children. It starts where both are longest across the cut, and always shortens the longer
   * one.
   */
  private combine(at: number, beside: boolean): void {
    const { counts, firsts, seconds } = this;
    const along = beside ? this.widths : this.heights;
    const across = beside ? this.heights : this.widths;
    const first = this.begins[at - 1] - 1;
    const step = beside ? 1 : -1;
    const origin = at * CAPACITY + (beside ? 0 : CAPACITY - 1);
    let one = beside ? 0 : counts[first] - 1;
    let other = beside ? 0 : counts[at - 1] - 1;
    let count = 0;
    while (one >= 0 && other >= 0 && one < counts[first] && other < counts[at - 1]) {
      const point = origin + step * count++;
      const ofOne = across[first * CAPACITY + one];
      const ofOther = across[(at - 1) * CAPACITY + other];
      along[point] = along[first * CAPACITY + one] + along[(at - 1) * CAPACITY + other];
      across[point] = Math.max(ofOne, ofOther);
      firsts[point] = one;
      seconds[point] = other;
      if (ofOne >= ofOther) one += step;
      if (ofOther >= ofOne) other += step;
    }
    this.gather(at, beside ? origin : origin + 1 - count, count);
  }

  /** Moves a curve to the start of its storage, and thins it if it has too many points. */
  private gather(at: number, from: number, count: number): void {
    const kept = Math.min(count, MAX_POINTS);
    this.counts[at] = kept;
    if (kept === count && from === at * CAPACITY) return;
    const stride = kept > 1 ? (count - 1) / (kept - 1) : 0;
    for (let point = 0; point < kept; point++) {
      const source = from + Math.round(point * stride);
      const target = at * CAPACITY + point;
      this.widths[target] = this.widths[source];
      this.heights[target] = this.heights[source];
      this.firsts[target] = this.firsts[source];
      this.seconds[target] = this.seconds[source];
    }
  }
}
