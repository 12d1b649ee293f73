// Optimal kernel sizing: section III-B of the CU.POKer paper.
import {
  type Convolution,
  convolutionMemory,
  convolutionTime,
  type Fabric,
  fitsIn,
  type Kernel,
  type Shape,
  type Size,
  shapeOf,
  type WaferProblem,
} from './model.ts';

/** A k that no fabric holds. */
const TOO_WIDE = 2 ** 20;
/** More than the error of a division. */
const ROUNDING = 1e-6;

/**
 * The least k that keeps to the time. Equation 5 divides as reals and so misses that ceil(K / k) passes are made;
 * here the passes that the time allows are rounded down first.
 */
function leastForTime(convolution: Convolution, h: number, w: number, c: number, target: number): number {
  const { K } = convolution;
  const pass = convolutionTime(convolution, h, w, c, K);
  // The quotient may be a rounding error short of a whole number, so one more pass is tried against the formula.
  const passes = Math.min(Math.floor(target / pass + ROUNDING), Math.ceil(K));
  if (passes < 1) return TOO_WIDE;
  const k = Math.ceil(K / passes);
  if (passes * pass < target * (1 - 1e-9) || convolutionTime(convolution, h, w, c, k) <= target) return k;
  return passes > 1 ? Math.ceil(K / (passes - 1)) : TOO_WIDE;
}

/** The least k from `least` up that keeps to the memory. */
function leastForMemory(
  convolution: Convolution,
  h: number,
  w: number,
  c: number,
  limit: number,
  least: number,
): number {
  if (convolutionMemory(convolution, h, w, c, least) <= limit) return least;
  let k = Math.max(Math.floor(convolutionMemory(convolution, h, w, c, 1) / (limit + 1)), least);
  while (k < TOO_WIDE && convolutionMemory(convolution, h, w, c, k) > limit) k++;
  return Math.min(k, TOO_WIDE);
}

/** The least k at which a convolution meets a target time and a memory limit, or `TOO_WIDE`. */
export function leastK(
  convolution: Convolution,
  h: number,
  w: number,
  c: number,
  target: number,
  limit: number,
): number {
  const k = leastForTime(convolution, h, w, c, target);
  return k >= TOO_WIDE ? TOO_WIDE : leastForMemory(convolution, h, w, c, limit, k);
}

const factorizations = new Map<number, Int32Array>();

/** Every h, w and c with a height h w (c + 1) of up to `longest`, by rising height. */
function splitsUpTo(longest: number): Int32Array {
  const known = factorizations.get(longest);
  if (known) return known;
  const ofHeight = Array.from({ length: longest + 1 }, (): number[] => []);
  for (let h = 1; 2 * h <= longest; h++)
    for (let w = 1; 2 * h * w <= longest; w++)
      for (let c = 1; h * w * (c + 1) <= longest; c++) ofHeight[h * w * (c + 1)].push(h, w, c);
  const splits = Int32Array.from(ofHeight.flat());
  factorizations.set(longest, splits);
  return splits;
}

/**
 * For each number of parts, the three factors of each convolution's k before it is rounded: those of h, w and c.
 * Their product costs no division, and rules out most splits.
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

/** The narrowest shape of each height, unrotated, where that is narrower than all lower ones. */
function narrowestShapes({ convolutions }: Kernel, fabric: Fabric, target: number): Shape[] {
  const longest = Math.max(fabric.width, fabric.height);
  const splits = splitsUpTo(longest);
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
    for (const each of convolutions) sum += leastK(each, h, w, c, target, fabric.memoryLimit);
    if (sum >= record) continue;
    const k = convolutions.map((each) => leastK(each, h, w, c, target, fabric.memoryLimit));
    const shape = shapeOf({ h, w, c: k.map(() => c), k }, false);
    record = sum;
    if (shapes.at(-1)?.height === shape.height) shapes.pop();
    shapes.push(shape);
  }
  return shapes;
}

/** Those that fit the fabric and that no other fits inside, by rising height. Of equal ones, the first. */
export function optimalAmong<Sized extends Size>(sizes: readonly Sized[], fabric: Fabric): Sized[] {
  const optimal: Sized[] = [];
  const fitting = sizes.filter((size) => fitsIn(size, fabric));
  for (const size of fitting.sort((a, b) => a.height - b.height || a.width - b.width))
    if (size.width < (optimal.at(-1)?.width ?? Number.POSITIVE_INFINITY)) optimal.push(size);
  return optimal;
}

/**
 * The shapes that meet a target time and fit the fabric, and that no other such shape, turned or not, fits inside.
 * By rising height, and so by falling width.
 */
export function optimalShapes(kernel: Kernel, fabric: Fabric, target: number): Shape[] {
  const upright = narrowestShapes(kernel, fabric, target);
  return optimalAmong([...upright, ...upright.map(({ execution }) => shapeOf(execution, true))], fabric);
}

/** The optimal shapes of each kernel. Equal kernels share one list. */
export function shapesOfKernels({ kernels, fabric }: WaferProblem, target: number): Shape[][] {
  const known = new Map<string, Shape[]>();
  return kernels.map((kernel) => {
    const key = `${kernel.type} ${kernel.formals}`;
    const shapes = known.get(key) ?? optimalShapes(kernel, fabric, target);
    known.set(key, shapes);
    return shapes;
  });
}

export function leastArea(shapes: readonly Shape[]): number {
  return shapes.reduce((least, { width, height }) => Math.min(least, width * height), Number.POSITIVE_INFINITY);
}

/** The one with the shortest outline. */
export function squarest(shapes: readonly Shape[]): Shape | undefined {
  return shapes.toSorted((a, b) => a.width + a.height - b.width - b.height).at(0);
}
