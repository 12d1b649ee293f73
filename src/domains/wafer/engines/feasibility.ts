import { sum } from 'd3-array';
import { quoteSome } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { convolutionTime, type WaferProblem } from '../model.ts';
import { minArea, shapesOfKernels } from '../placement/shapes.ts';

/** An upper bound on the time of any kernel: that of the slowest convolution without any parallelism. */
export function longestTime({ kernels }: WaferProblem): number {
  const convolutions = kernels.flatMap((kernel) => kernel.convolutions);
  return Math.max(...convolutions.map((each) => convolutionTime(each, 1, 1, 1, 1)));
}

/** A lower bound on the slowest time, by area: each of a convolution's h w c k parts takes three tiles. */
export function shortestTime({ kernels, fabric }: WaferProblem): number {
  const convolutions = kernels.flatMap((kernel) => kernel.convolutions);
  const work = sum(convolutions, ({ H, W, R, S, C, K, T }) => (H * W * R * S * C * K) / (T * T));
  return (3 * work) / (fabric.width * fabric.height);
}

export function whyImpossible(problem: WaferProblem): string | undefined {
  const { fabric, netlist } = problem;
  const size = `${fabric.width} × ${fabric.height} tiles`;
  const shapeless = (memoryLimit: number): string[] => {
    const shapes = shapesOfKernels({ ...problem, fabric: { ...fabric, memoryLimit } }, Infinity);
    return netlist.blockNames.filter((_, kernel) => shapes[kernel].length === 0);
  };
  const area = sum(shapesOfKernels(problem, Infinity), minArea);
  if (area <= fabric.width * fabric.height) return undefined;
  const limit = `the memory limit of ${formatCount(fabric.memoryLimit)}`;
  if (Number.isFinite(area))
    return `within ${limit} the kernels need at least ${formatCount(area)} tiles, and the fabric has ${size}`;
  const tooLarge = shapeless(Number.POSITIVE_INFINITY);
  if (tooLarge.length > 0) return `no shape of ${quoteSome(tooLarge)} fits ${size}`;
  return `${quoteSome(shapeless(fabric.memoryLimit))} cannot meet ${limit} in any shape that fits ${size}`;
}
