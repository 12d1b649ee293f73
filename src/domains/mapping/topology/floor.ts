import { coordinateOf, type Target } from './target.ts';

/** Where the processors are drawn: on a grid, so that each link runs along a row or a column. */
export interface Floor {
  readonly columns: number;
  readonly rows: number;
  readonly x: Int32Array;
  readonly y: Int32Array;
  /** The processor in cell `y * columns + x`. */
  readonly processorAt: Int32Array;
}

/**
 * Each axis beyond the second repeats the grid in mirror image, so that neighbouring cells stay linked. On a hypercube
 * this gives a Gray code.
 */
export function floorOf({ axes, processorCount }: Target): Floor {
  const places = [new Int32Array(processorCount), new Int32Array(processorCount)];
  const lengths = [1, 1];
  axes.forEach((axis, index) => {
    const direction = index < 2 ? index : Number(lengths[1] < lengths[0]);
    const length = lengths[direction];
    places[direction] = places[direction].map((place, processor) => {
      const copy = coordinateOf(axis, processor);
      return copy * length + (copy % 2 === 0 ? place : length - 1 - place);
    });
    lengths[direction] *= axis.size;
  });
  const [x, y] = places;
  const processorAt = new Int32Array(processorCount);
  for (const processor of x.keys()) processorAt[y[processor] * lengths[0] + x[processor]] = processor;
  return { columns: lengths[0], rows: lengths[1], x, y, processorAt };
}
