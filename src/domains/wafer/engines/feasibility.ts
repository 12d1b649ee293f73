import { quoteSome } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { convolutionTime, type WaferProblem } from '../model.ts';
import { leastArea, shapesOfKernels } from '../sizing.ts';

/** No execution of any kernel takes longer. */
export function longestTime({ kernels }: WaferProblem): number {
  return Math.max(
    ...kernels.flatMap(({ convolutions }) => convolutions.map((each) => convolutionTime(each, 1, 1, 1, 1))),
  );
}

/** No layout is faster: a convolution takes three tiles for each of its h w c k parts. */
export function shortestTime({ kernels, fabric }: WaferProblem): number {
  const works = kernels.flatMap(({ convolutions }) =>
    convolutions.map(({ H, W, R, S, C, K, T }) => (H * W * R * S * C * K) / (T * T)),
  );
  return (3 * works.reduce((sum, work) => sum + work, 0)) / (fabric.width * fabric.height);
}

export function whyImpossible(problem: WaferProblem): string | undefined {
  const { fabric, netlist } = problem;
  const size = `${fabric.width} × ${fabric.height} tiles`;
  const shapeless = (memoryLimit: number): string[] =>
    shapesOfKernels({ ...problem, fabric: { ...fabric, memoryLimit } }, Number.POSITIVE_INFINITY).flatMap(
      (shapes, kernel) => (shapes.length > 0 ? [] : netlist.blockNames[kernel]),
    );
  const area = shapesOfKernels(problem, Number.POSITIVE_INFINITY).reduce((sum, shapes) => sum + leastArea(shapes), 0);
  if (area <= fabric.width * fabric.height) return undefined;
  const limit = `the memory limit of ${formatCount(fabric.memoryLimit)}`;
  if (Number.isFinite(area))
    return `within ${limit} the kernels need at least ${formatCount(area)} tiles, and the fabric has ${size}`;
  const tooLarge = shapeless(Number.POSITIVE_INFINITY);
  if (tooLarge.length > 0) return `no shape of ${quoteSome(tooLarge)} fits ${size}`;
  return `${quoteSome(shapeless(fabric.memoryLimit))} cannot meet ${limit} in any shape that fits ${size}`;
}
