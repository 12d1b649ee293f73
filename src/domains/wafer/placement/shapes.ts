// Optimal kernel sizing: section III-B of the CU.POKer paper.

import { least } from 'd3-array';
import { areaOf, type Size } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import {
  type Convolution,
  convolutionMemory,
  convolutionTime,
  type Fabric,
  fitsIn,
  type Kernel,
  perKernel,
  type Shape,
  shapeOf,
  type WaferProblem,
} from '../model.ts';

/** This value of k stands for "impossible", since no fabric is that wide. */
const TOO_WIDE = 2 ** 20;
/** This is larger than the rounding error of a division. */
const ROUNDING = 1e-6;

/**
 * The least k that meets a target time. The paper's equation 5 divides as reals, and so overlooks that ceil(K / k)
 * passes are made. Here the number of passes that the time allows is rounded down first.
 */
function minForTime(convolution: Convolution, h: number, w: number, c: number, target: number): number {
  const { K } = convolution;
  const pass = convolutionTime(convolution, h, w, c, K);
  // The quotient may be a rounding error short of a whole number, so one more pass is tried against the formula.
  const passes = Math.min(Math.floor(target / pass + ROUNDING), Math.ceil(K));
  if (passes < 1) return TOO_WIDE;
  const k = Math.ceil(K / passes);
  if (passes * pass < target * (1 - 1e-9) || convolutionTime(convolution, h, w, c, k) <= target) return k;
  return passes > 1 ? Math.ceil(K / (passes - 1)) : TOO_WIDE;
}

/** The least k at which a convolution meets a target time and a memory limit, or `TOO_WIDE`. */
export function minK(each: Convolution, h: number, w: number, c: number, target: number, limit: number): number {
  let k = minForTime(each, h, w, c, target);
  if (k >= TOO_WIDE) return TOO_WIDE;
  if (convolutionMemory(each, h, w, c, k) <= limit) return k;
  // Memory falls with 1 / k, so this estimate is at most a few steps short.
  k = Math.max(Math.floor(convolutionMemory(each, h, w, c, 1) / (limit + 1)), k);
  while (k < TOO_WIDE && convolutionMemory(each, h, w, c, k) > limit) k++;
  return Math.min(k, TOO_WIDE);
}

const factorizations = new Map<number, Int32Array>();

/** Lists every h, w and c whose height h w (c + 1) is at most `longest`, in order of rising height. */
function splitsUpTo(longest: number): Int32Array {
  const ofHeight = Array.from({ length: longest + 1 }, (): number[] => []);
  for (let h = 1; 2 * h <= longest; h++)
    for (let w = 1; 2 * h * w <= longest; w++)
      for (let c = 1; h * w * (c + 1) <= longest; c++) ofHeight[h * w * (c + 1)].push(h, w, c);
  return Int32Array.from(ofHeight.flat());
}

/**
 * Before it is rounded, a convolution's k is the product of three factors, which depend on h, w and c in turn. This
 * tabulates them for each number of parts, so that most splits can be ruled out without a division.
 */
function loadFactors(convolutions: readonly Convolution[], longest: number, target: number): Float64Array {
  const factors = new Float64Array(3 * convolutions.length * longest);
  for (let parts = 1, at = 3 * convolutions.length; parts < longest; parts++) {
    for (const { H, W, R, S, C, K, T } of convolutions) {
      factors[at++] = Math.ceil(H / parts);
      factors[at++] = Math.ceil(W / parts);
      factors[at++] = (Math.ceil(C / parts) * K * R * S) / (T * T * target);
    }
  }
  return factors;
}

/** The narrowest unrotated shape of each height, as far as it is narrower than all lower ones. */
function narrowestShapes({ convolutions }: Kernel, fabric: Fabric, target: number): Shape[] {
  const longest = Math.max(fabric.width, fabric.height);
  const splits = entryOf(factorizations, longest, () => splitsUpTo(longest));
  const factors = loadFactors(convolutions, longest, target);
  const stride = 3 * convolutions.length;
  const isSymmetric = convolutions.every(({ H, W, R, S }) => H === W && R === S);
  const shapes: Shape[] = [];
  let record = Math.floor(longest / 3) + 1;
  for (let at = 0; at < splits.length && record > convolutions.length; at += 3) {
    const h = splits[at];
    const w = splits[at + 1];
    const c = splits[at + 2];
    if (isSymmetric && h > w) continue;
    let sum = 0;
    for (let each = 0; each < stride; each += 3)
      sum += Math.ceil(
        factors[h * stride + each] * factors[w * stride + each + 1] * factors[c * stride + each + 2] - ROUNDING,
      );
    if (sum >= record) continue;
    sum = 0;
    for (const each of convolutions) sum += minK(each, h, w, c, target, fabric.memoryLimit);
    if (sum >= record) continue;
    const k = convolutions.map((each) => minK(each, h, w, c, target, fabric.memoryLimit));
    const shape = shapeOf({ h, w, c: k.map(() => c), k }, false);
    record = sum;
    if (shapes.at(-1)?.height === shape.height) shapes.pop();
    shapes.push(shape);
  }
  return shapes;
}

/** The Pareto-optimal sizes that fit the fabric, in order of rising height. Of equal sizes, the first is kept. */
export function optimalAmong<Sized extends Size>(sizes: readonly Sized[], fabric: Fabric): Sized[] {
  const optimal: Sized[] = [];
  const fitting = sizes.filter((size) => fitsIn(size, fabric));
  for (const size of fitting.sort((a, b) => a.height - b.height || a.width - b.width))
    if (size.width < (optimal.at(-1)?.width ?? Number.POSITIVE_INFINITY)) optimal.push(size);
  return optimal;
}

/**
 * The Pareto-optimal shapes that meet a target time and fit the fabric, rotated ones included. They come in order of
 * rising height, and so of falling width.
 */
export function optimalShapes(kernel: Kernel, fabric: Fabric, target: number): Shape[] {
  const upright = narrowestShapes(kernel, fabric, target);
  return optimalAmong([...upright, ...upright.map(({ execution }) => shapeOf(execution, true))], fabric);
}

export function shapesOfKernels(problem: WaferProblem, target: number): Shape[][] {
  return perKernel(problem, (kernel) => optimalShapes(kernel, problem.fabric, target));
}

export function minArea(shapes: readonly Shape[]): number {
  return Math.min(...shapes.map(areaOf));
}

/** The shape with the shortest perimeter. */
export function squarest(shapes: readonly Shape[]): Shape | undefined {
  return least(shapes, ({ width, height }) => width + height);
}
