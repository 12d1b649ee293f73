import { InputError, type Location } from '../../core/errors.ts';
import type { Box } from '../../core/geometry.ts';
import { overLimit } from '../limits.ts';

export type Point = readonly [number, number];

/** This is far above real outlines. Cutting a polygon into rectangles takes time quadratic in its corners. */
const MAX_CORNERS = 2000;

export function boxBetween([x1, y1]: Point, [x2, y2]: Point): Box {
  return { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1) };
}

/**
 * Two points are the corners of a rectangle. More are a polygon, which is cut into vertical strips. Empty boxes are
 * dropped.
 */
export function boxesIn(points: readonly Point[], what: string, at: Location): Box[] {
  if (points.length > MAX_CORNERS) throw overLimit(what, MAX_CORNERS, 'corners', at);
  const boxes = points.length === 2 ? [boxBetween(points[0], points[1])] : stripsOf(points, what, at);
  return boxes.filter(({ width, height }) => width > 0 && height > 0);
}

function edgesOf(points: readonly Point[]): Box[] {
  return points.map((point, index) => boxBetween(point, points[(index + 1) % points.length]));
}

export function isRectilinear(points: readonly Point[]): boolean {
  return edgesOf(points).every(({ width, height }) => width === 0 || height === 0);
}

export function boxAround(points: readonly Point[]): Box {
  const [x, y] = [0, 1].map((axis) => points.reduce((least, point) => Math.min(least, point[axis]), Infinity));
  const [right, top] = [0, 1].map((axis) => points.reduce((most, point) => Math.max(most, point[axis]), -Infinity));
  return { x, y, width: right - x, height: top - y };
}

/** Pairs up a flat list of coordinates. */
export function pointsOf(numbers: readonly number[]): Point[] {
  return Array.from({ length: numbers.length >> 1 }, (_, at) => [numbers[2 * at], numbers[2 * at + 1]]);
}

function stripsOf(points: readonly Point[], what: string, at: Location): Box[] {
  const edges = edgesOf(points);
  if (!isRectilinear(points))
    throw new InputError(`${what} has a slanted edge; only horizontal and vertical ones are supported`, at);
  const cuts = [...new Set(points.map(([x]) => x))].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((right, strip) => {
    const left = cuts[strip];
    const middle = (left + right) / 2;
    const crossings = edges.filter(({ x, width }) => x < middle && x + width > middle).map(({ y }) => y);
    return crossings
      .sort((a, b) => a - b)
      .flatMap((y, index) => (index % 2 ? boxBetween([left, crossings[index - 1]], [right, y]) : []));
  });
}
