import { type Fabric, perKernel, type Shape, type WaferProblem } from '../model.ts';
import { minArea, optimalShapes } from '../placement/shapes.ts';

/** This width or height means that no shape fits. It is small enough for sums of it to stay within 32 bits. */
export const NO_FIT = 0xffff;

/** The optimal shapes of a kernel, indexed by the width or height that is available. */
export class ShapeCurve {
  /** For each height, the width of the narrowest shape that is no higher. */
  readonly widthAt: Uint16Array;
  /** For each width, the height of the lowest shape that is no wider. */
  readonly heightAt: Uint16Array;
  readonly minArea: number;
  private readonly indexAt: Int16Array;

  constructor(
    readonly shapes: readonly Shape[],
    fabric: Fabric,
  ) {
    this.widthAt = new Uint16Array(fabric.height + 1).fill(NO_FIT);
    this.heightAt = new Uint16Array(fabric.width + 1).fill(NO_FIT);
    this.indexAt = new Int16Array(fabric.height + 1).fill(-1);
    shapes.forEach(({ width, height }, index) => {
      this.widthAt.fill(width, height, shapes[index + 1]?.height);
      this.indexAt.fill(index, height, shapes[index + 1]?.height);
      this.heightAt.fill(height, width, shapes[index - 1]?.width);
    });
    this.minArea = minArea(shapes);
  }

  narrowest(height: number): Shape | undefined {
    const index = this.indexAt[height];
    return index < 0 ? undefined : this.shapes[index];
  }

  lowest(width: number): Shape | undefined {
    const height = this.heightAt[width];
    return height === NO_FIT ? undefined : this.narrowest(height);
  }
}

/** The shape curve of each kernel at one target time. */
export type Catalogue = readonly ShapeCurve[];

export function catalogueOf(problem: WaferProblem, target: number): Catalogue {
  const { fabric } = problem;
  return perKernel(problem, (kernel) => new ShapeCurve(optimalShapes(kernel, fabric, target), fabric));
}

const MAX_KEPT = 64;

/** Wraps `catalogueOf` in a cache of the most recently used targets. */
export function catalogues(problem: WaferProblem): (target: number) => Catalogue {
  const kept = new Map<number, Catalogue>();
  return (target) => {
    const catalogue = kept.get(target) ?? catalogueOf(problem, target);
    kept.delete(target);
    kept.set(target, catalogue);
    if (kept.size > MAX_KEPT) kept.delete([...kept.keys()][0]);
    return catalogue;
  };
}
