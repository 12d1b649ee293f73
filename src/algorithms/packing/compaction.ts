// One-dimensional compaction: the order of rectangles along an axis, and which of them block each other.
import { TOUCHING } from './contour.ts';

/** The lower left corners and the sizes of some rectangles. */
export type Rectangles = Readonly<Record<'x' | 'y' | 'width' | 'height', Float64Array>>;

/** The same arrays, named as seen along x or along y, so that one piece of code serves both axes. */
export type Axis = Readonly<Record<'start' | 'size' | 'acrossStart' | 'acrossSize', Float64Array>>;

export function axisOf({ x, y, width, height }: Rectangles, axis: number): Axis {
  const [start, size, acrossStart, acrossSize] = axis === 0 ? [x, width, y, height] : [y, height, x, width];
  return { start, size, acrossStart, acrossSize };
}

export function byCentre({ start, size }: Axis): (one: number, other: number) => number {
  return (one, other) => start[one] + size[one] / 2 - start[other] - size[other] / 2;
}

/** The distance between two rectangles along an axis. It is negative where they overlap on that axis. */
export function gapBetween(start: Float64Array, size: Float64Array, one: number, other: number): number {
  return Math.max(start[other] - start[one] - size[one], start[one] - start[other] - size[other]);
}

/** The constraint graph: for each rectangle, the earlier ones on its layer that it would hit if it slid back. */
export function blockersOf({ acrossStart, acrossSize }: Axis, order: Int32Array, layerOf?: Uint8Array): number[][] {
  const blockers = Array.from(acrossStart, (): number[] => []);
  order.forEach((item, place) => {
    for (let earlier = place - 1; earlier >= 0; earlier--) {
      const other = order[earlier];
      if (layerOf?.[other] === layerOf?.[item] && gapBetween(acrossStart, acrossSize, item, other) < -TOUCHING)
        blockers[item].push(other);
    }
  });
  return blockers;
}

/**
 * Slides the movable rectangles back, in order, until each rests on a blocker or at its `minStart`. This also removes
 * overlaps. Returns whether any moved.
 */
export function compact(
  { start, size }: Axis,
  movable: Int32Array,
  blockers: number[][],
  minStart?: Float64Array,
): boolean {
  let moved = false;
  for (const item of movable) {
    const rest = blockers[item].reduce(
      (edge, other) => Math.max(edge, start[other] + size[other]),
      minStart?.[item] ?? 0,
    );
    moved ||= rest !== start[item];
    start[item] = rest;
  }
  return moved;
}
