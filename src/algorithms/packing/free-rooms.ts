import { type Box, clamp, EVERYWHERE } from '../../core/geometry.ts';
import { TOUCHING } from './contour.ts';

/** Cuts what the barred boxes leave of `bounds` into vertical strips that do not overlap. */
export function freeRooms(bounds: Box, barred: readonly Box[]): Box[] {
  const [right, top] = [bounds.x + bounds.width, bounds.y + bounds.height];
  const inner = barred.flatMap(({ x, width }) => [x, x + width]).filter((edge) => edge > bounds.x && edge < right);
  const edges = [...new Set([bounds.x, right, ...inner])].sort((a, b) => a - b);
  const upward = barred.toSorted((a, b) => a.y - b.y);
  return edges.slice(1).flatMap((end, strip) => {
    const x = edges[strip];
    const inStrip = upward.filter((box) => box.x < end && box.x + box.width > x && box.y < top);
    const rooms: Box[] = [];
    let y = bounds.y;
    for (const box of [...inStrip, { y: top, height: 0 }]) {
      if (box.y > y) rooms.push({ x, y, width: end - x, height: box.y - y });
      y = Math.max(y, box.y + box.height);
    }
    return rooms;
  });
}

/**
 * The ranges of y, from `floor` up, in which a box at a given x clears the obstacles. `upward` has them sorted by y.
 */
export function freeHeights({ x, width, height }: Omit<Box, 'y'>, upward: readonly Box[], floor: number): number[][] {
  const ranges: number[][] = [];
  let low = floor;
  for (const other of upward) {
    if (other.x >= x + width - TOUCHING || other.x + other.width <= x + TOUCHING) continue;
    if (other.y - height >= low - TOUCHING) ranges.push([low, Math.max(other.y - height, low)]);
    low = Math.max(low, other.y + other.height);
  }
  ranges.push([low, Number.POSITIVE_INFINITY]);
  return ranges;
}

/** Moves a box to the nearest place within `bounds` that clears the barred boxes, if there is such a place. */
export function nearestFree(box: Box, barred: readonly Box[], bounds = EVERYWHERE): Box | undefined {
  const [right, top] = [bounds.x + bounds.width - box.width, bounds.y + bounds.height - box.height];
  const upward = barred.toSorted((a, b) => a.y - b.y);
  const xs = [clamp(box.x, bounds.x, right), ...barred.flatMap(({ x, width }) => [x - box.width, x + width])]
    .filter((x) => x >= bounds.x - TOUCHING && x <= right + TOUCHING)
    .sort((a, b) => Math.abs(a - box.x) - Math.abs(b - box.x));
  let best: Box | undefined;
  let shortest = Number.POSITIVE_INFINITY;
  for (const x of xs) {
    if (Math.abs(x - box.x) >= shortest) break;
    for (const [low, high] of freeHeights({ ...box, x }, upward, bounds.y)) {
      const y = clamp(Math.min(box.y, top), low, high);
      const distance = Math.abs(x - box.x) + Math.abs(y - box.y);
      if (y <= top + TOUCHING && distance < shortest) [best, shortest] = [{ ...box, x, y }, distance];
    }
  }
  return best;
}
