// An orientation is three bits: whether x and y change places, and then whether each is negated.
import type { Turn } from './contracts/editing.ts';

export const TURNED = 1;
export const MIRRORED_X = 2;
export const MIRRORED_Y = 4;

/** The bit that each turn toggles. A rotation may toggle the others too, so it comes first. */
export const TURN_BITS = new Map<Turn, number>([
  ['rotate', TURNED],
  ['flip-x', MIRRORED_X],
  ['flip-y', MIRRORED_Y],
]);

/** The names that DEF and Bookshelf use, by orientation. */
export const ORIENTATION_NAMES: readonly string[] = ['N', 'FW', 'FN', 'W', 'FS', 'E', 'S', 'FE'];

/** The orientation after a quarter turn clockwise. */
export function rotated(orientation: number): number {
  const x = orientation & MIRRORED_Y ? MIRRORED_X : 0;
  const y = orientation & MIRRORED_X ? 0 : MIRRORED_Y;
  return (~orientation & TURNED) | x | y;
}

/** One coordinate of an offset from a block's centre, along x (axis 0) or y (axis 1). */
export function oriented(orientation: number, offsetX: number, offsetY: number, axis: number): number {
  const value = (orientation & TURNED) === axis ? offsetX : offsetY;
  return orientation & (MIRRORED_X << axis) ? -value : value;
}
