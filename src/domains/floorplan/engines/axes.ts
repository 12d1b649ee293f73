import { TOUCHING } from '../../../algorithms/packing/contour.ts';
import type { Floorplan } from '../model.ts';
import type { Task } from './task.ts';

/** A plan along x or along y. `start` and `size` are the plan's own arrays. */
export interface Axis {
  readonly start: Float64Array;
  readonly size: Float64Array;
  readonly acrossStart: Float64Array;
  readonly acrossSize: Float64Array;
  /** The least and the greatest start that each piece may have by itself. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The pieces by their centres. */
  readonly order: Int32Array;
}

export function axisOf({ pieces }: Task, plan: Floorplan, axis: number): Axis {
  const { x, y, width, height } = plan;
  const [start, size, acrossStart, acrossSize] = axis === 0 ? [x, width, y, height] : [y, height, x, width];
  const least = start.map((at, block) => (pieces[block].fixed ? at : pieces[block][axis === 0 ? 'left' : 'bottom']));
  const most = start.map((at, block) =>
    pieces[block].fixed ? at : pieces[block][axis === 0 ? 'right' : 'top'] - size[block],
  );
  const order = Int32Array.from(start.keys()).sort((a, b) => start[a] + size[a] / 2 - start[b] - size[b] / 2 || a - b);
  return { start, size, acrossStart, acrossSize, least, most, order };
}

/** The distance between two pieces along an axis; negative where they overlap on it. */
export function gapBetween(start: Float64Array, size: Float64Array, one: number, other: number): number {
  return Math.max(start[other] - start[one] - size[one], start[one] - start[other] - size[other]);
}

/** For each piece, those before it on its tier that it would run into if it slid back along the axis. */
export function blockersOf({ acrossStart, acrossSize, order }: Axis, tier: Uint8Array): number[][] {
  const blockers = Array.from(order, (): number[] => []);
  order.forEach((block, place) => {
    for (let earlier = place - 1; earlier >= 0; earlier--) {
      const other = order[earlier];
      if (tier[other] === tier[block] && gapBetween(acrossStart, acrossSize, block, other) < -TOUCHING)
        blockers[block].push(other);
    }
  });
  return blockers;
}
