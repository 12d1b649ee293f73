import { type Box, clamp } from '../../core/geometry.ts';

/** Lengths that differ by less than this are equal but for rounding. */
const ROUNDING = 1e-7;
const EVERYWHERE: Box = { x: -1e9, y: -1e9, width: 2e9, height: 2e9 };

/** What is left of `bounds` without the barred boxes, as upright strips that do not overlap. */
export function freeRooms(bounds: Box, barred: readonly Box[]): Box[] {
  const [right, top] = [bounds.x + bounds.width, bounds.y + bounds.height];
  const inner = barred.flatMap(({ x, width }) => [x, x + width]).filter((edge) => edge > bounds.x && edge < right);
  const edges = [...new Set([bounds.x, right, ...inner])].sort((a, b) => a - b);
  const upward = barred.toSorted((a, b) => a.y - b.y);
  return edges.slice(1).flatMap((end, strip) => {
    const x = edges[strip];
    const rooms: Box[] = [];
    let y = bounds.y;
    for (const box of [
      ...upward.filter((each) => each.x < end && each.x + each.width > x && each.y < top),
      { y: top, height: 0 },
    ]) {
      if (box.y > y) rooms.push({ x, y, width: end - x, height: box.y - y });
      y = Math.max(y, box.y + box.height);
    }
    return rooms;
  });
}

/** The ranges of y, from `floor` up, in which a box at its x is off the barred ones. Those are sorted by y. */
export function freeHeights(
  { x, width, height }: Omit<Box, 'y'>,
  upward: readonly Box[],
  floor: number,
): [least: number, most: number][] {
  const ranges: [number, number][] = [];
  let least = floor;
  for (const other of upward) {
    if (other.x >= x + width - ROUNDING || other.x + other.width <= x + ROUNDING) continue;
    if (other.y - height >= least - ROUNDING) ranges.push([least, Math.max(other.y - height, least)]);
    least = Math.max(least, other.y + other.height);
  }
  ranges.push([least, Number.POSITIVE_INFINITY]);
  return ranges;
}

/** The place nearest to a box's own at which it is within `bounds` and off the barred boxes, if there is one. */
export function nearestFree(box: Box, barred: readonly Box[], bounds = EVERYWHERE): Box | undefined {
  const [right, top] = [bounds.x + bounds.width - box.width, bounds.y + bounds.height - box.height];
  const upward = barred.toSorted((a, b) => a.y - b.y);
  const xs = [clamp(box.x, bounds.x, right), ...barred.flatMap(({ x, width }) => [x - box.width, x + width])]
    .filter((x) => x >= bounds.x - ROUNDING && x <= right + ROUNDING)
    .sort((a, b) => Math.abs(a - box.x) - Math.abs(b - box.x));
  let best: Box | undefined;
  let shortest = Number.POSITIVE_INFINITY;
  for (const x of xs) {
    if (Math.abs(x - box.x) >= shortest) break;
    for (const [least, most] of freeHeights({ ...box, x }, upward, bounds.y)) {
      const y = clamp(Math.min(box.y, top), least, most);
      const distance = Math.abs(x - box.x) + Math.abs(y - box.y);
      if (y <= top + ROUNDING && distance < shortest) [best, shortest] = [{ ...box, x, y }, distance];
    }
  }
  return best;
}
