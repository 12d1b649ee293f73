/** A point in design units, with y pointing up. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** An axis-aligned box, given by its lower left corner. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export const EVERYWHERE: Box = { x: -1e9, y: -1e9, width: 2e9, height: 2e9 };

export type Size = Pick<Box, 'width' | 'height'>;

export function areaOf({ width, height }: Size): number {
  return width * height;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** Lengths that differ by less than this are equal but for rounding. */
const TOLERANCE = 1e-6;

export function contains(outer: Box, inner: Box): boolean {
  return (
    inner.x >= outer.x - TOLERANCE &&
    inner.y >= outer.y - TOLERANCE &&
    inner.x + inner.width <= outer.x + outer.width + TOLERANCE &&
    inner.y + inner.height <= outer.y + outer.height + TOLERANCE
  );
}

/** Boxes that only touch do not overlap. */
export function overlaps(a: Box, b: Box): boolean {
  return (
    Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x) > TOLERANCE &&
    Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y) > TOLERANCE
  );
}

export function union(a: Box, b: Box): Box {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  return {
    x,
    y,
    width: Math.max(a.x + a.width, b.x + b.width) - x,
    height: Math.max(a.y + a.height, b.y + b.height) - y,
  };
}

export function grown({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

/** A round step for a length: the power of ten that is between 1/2,000 and 1/200 of it. */
export function roundStep(length: number): number {
  let step = 1;
  while (step * 2000 <= length) step *= 10;
  while (step * 200 > length) step /= 10;
  return step;
}

/**
 * The smallest shift along an axis that aligns an edge of the group with an edge of another box, if one is within
 * reach.
 */
export function snapAlong(group: Box, others: readonly Box[], axis: 'x' | 'y', reach: number): number | undefined {
  const size = axis === 'x' ? 'width' : 'height';
  const near = grown(group, reach);
  const shifts = others
    .filter((other) => overlaps(other, near))
    .flatMap((other) =>
      [other[axis], other[axis] + other[size]].flatMap((edge) => [
        edge - group[axis],
        edge - group[axis] - group[size],
      ]),
    )
    .filter((shift) => Math.abs(shift) <= reach)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  return shifts.at(0);
}

/** If the boxes do not meet, the result is an empty box inside `b`. */
export function intersection(a: Box, b: Box): Box {
  const x = clamp(a.x, b.x, b.x + b.width);
  const y = clamp(a.y, b.y, b.y + b.height);
  const width = clamp(a.x + a.width, x, b.x + b.width) - x;
  return { x, y, width, height: clamp(a.y + a.height, y, b.y + b.height) - y };
}
