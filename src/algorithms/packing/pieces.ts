// Rectilinear shapes, as the rectangles that make them up.

import type { Box } from '../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y, oriented, TURNED } from '../../core/orientation.ts';
import { borders } from '../../core/picture/layers.ts';

/** The limit on the rectangles of one block. It is low because they are compared in pairs. */
export const MAX_PIECES = 256;
/** Lengths that differ by less than this are equal but for rounding. */
const ROUNDING = 1e-6;

/** N, W, E and S. */
const ROTATIONS = [0, TURNED | MIRRORED_X, TURNED | MIRRORED_Y, MIRRORED_X | MIRRORED_Y];

/**
 * Whether the flips and rotations of a symmetry lead from N to an orientation. Rotation and a flip together reach all
 * eight.
 */
export function isReachable(orientation: number, symmetry: number): boolean {
  if (symmetry === TURNED) return ROTATIONS.includes(orientation);
  return (symmetry & TURNED) !== 0 || (orientation & ~symmetry) === 0;
}

/** The orientation that undoes another. */
export function inverseOf(orientation: number): number {
  if (!(orientation & TURNED)) return orientation;
  return TURNED | (orientation & MIRRORED_X ? MIRRORED_Y : 0) | (orientation & MIRRORED_Y ? MIRRORED_X : 0);
}

/** Turns and mirrors a box about the origin. */
export function turnedBox<Kind extends Box>(box: Kind, orientation: number): Kind {
  const [across, up] = [0, 1].map((axis) => [
    oriented(orientation, box.x, box.y, axis),
    oriented(orientation, box.x + box.width, box.y + box.height, axis),
  ]);
  const [width, height] = orientation & TURNED ? [box.height, box.width] : [box.width, box.height];
  return { ...box, x: Math.min(...across), y: Math.min(...up), width, height };
}

/** The parts of a range that none of the others covers. */
function uncovered([from, to]: readonly number[], others: readonly (readonly number[])[]): number[][] {
  const parts: number[][] = [];
  let reached = from;
  for (const [start, end] of [...others.toSorted((a, b) => a[0] - b[0]), [to, to]]) {
    if (Math.min(start, to) > reached + ROUNDING) parts.push([reached, Math.min(start, to)]);
    reached = Math.max(reached, end);
  }
  return parts;
}

/** The border of the union of some boxes: x1, y1, x2 and y2 of each line. */
export function borderOf(boxes: readonly Box[]): number[] {
  if (boxes.length === 1) return [...borders(boxes)];
  const ranges = boxes.map(({ x, y, width, height }) => [
    [x, x + width],
    [y, y + height],
  ]);
  const linesAt = (own: number[][], axis: number, side: number): number[] => {
    const edge = own[axis][side];
    const beyond = edge + (side ? ROUNDING : -ROUNDING);
    const covers = ranges.filter((other) => other[axis][0] < beyond && beyond < other[axis][1]);
    const ranged = covers.map((other) => other[1 - axis]);
    return uncovered(own[1 - axis], ranged).flatMap(([from, to]) =>
      axis ? [from, edge, to, edge] : [edge, from, edge, to],
    );
  };
  return ranges.flatMap((own) => [0, 1].flatMap((axis) => [0, 1].flatMap((side) => linesAt(own, axis, side))));
}
