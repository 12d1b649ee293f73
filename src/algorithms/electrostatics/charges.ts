import type { Box } from '../../core/geometry.ts';

/** Objects to spread over an area. The first `blockCount` are blocks, and the rest fillers, which have no nets. */
export interface Charges {
  readonly area: Box;
  /** The numbers of bins must be powers of two, and at least 4. */
  readonly columns: number;
  readonly rows: number;
  readonly targetDensity: number;
  /** The density of fixed objects in each bin, from 0 to `targetDensity`. */
  readonly fixedDensity: Float64Array;
  readonly blockCount: number;
  /** If set, a net with more pins than this stiffens each of them that much less, so that it does not slow them. */
  readonly pulledPins?: number;
  /** These two hold an x and a y for each object. */
  readonly sizes: Float64Array;
  readonly centres: Float64Array;
  /** How much of its rectangle an object fills. */
  densityOf(object: number): number;
  boundsOf(object: number): Box;
  /** A pin of the block numbered `blockCount` is fixed, and its offset is its position. */
  readonly nets: {
    readonly netStart: Int32Array;
    readonly blockOfPin: Int32Array;
    readonly pinX: Float64Array;
    readonly pinY: Float64Array;
    readonly netWeight: Float64Array;
  };
}
