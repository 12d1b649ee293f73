// Makes room for kernels by pushing others aside.

import { type Box, contains, overlaps } from '../../../core/geometry.ts';
import { type PlacedShape, type Placement, placeAt, type Shape } from '../model.ts';
import type { Task } from './task.ts';

type Axis = 'x' | 'y';

const SIZE = { x: 'width', y: 'height' } as const;

export function shifted(placed: PlacedShape, axis: Axis, by: number): PlacedShape {
  return axis === 'x' ? placeAt(placed, placed.x + by, placed.y) : placeAt(placed, placed.x, placed.y + by);
}

/** Puts a new shape where an old one was. An anchor of 0 keeps the lower edge, 0.5 the centre and 1 the upper edge. */
export function anchored(shape: Shape, old: PlacedShape, anchorX: number, anchorY: number): PlacedShape {
  const x = old.x + Math.round(anchorX * (old.width - shape.width));
  return placeAt(shape, x, old.y + Math.round(anchorY * (old.height - shape.height)));
}

export function isAllowed({ rooms, keepOuts }: Task, kernel: number, placed: PlacedShape): boolean {
  return contains(rooms[kernel], placed) && !keepOuts.some((area) => overlaps(area, placed));
}

/**
 * Pushes whatever overlaps the `pinned` kernels along an axis, and whatever that meets in turn. `direction` is 1 or -1,
 * or 0 to push each kernel away from the one that it overlaps. It fails if a lock, a region, a keep-out or the edge of
 * the fabric is in the way.
 */
export function pushedAside(
  task: Task,
  before: Placement,
  pinned: readonly number[],
  axis: Axis,
  direction: number,
): PlacedShape[] | undefined {
  const placement = [...before] as PlacedShape[];
  const size = SIZE[axis];
  const middleOf = (box?: Box): number => (box ? box[axis] + box[size] / 2 : 0);
  const ways = new Int8Array(placement.length);
  const pushers = [...pinned];
  for (const pusher of pushers) {
    for (let other = 0; other < placement.length; other++) {
      if (other === pusher || !placement[other] || !overlaps(placement[pusher], placement[other])) continue;
      const side = middleOf(before[other]) < middleOf(before[pusher]) ? -1 : 1;
      const way = ways[pusher] || direction || side;
      // Two kernels that are pushed the same way keep their order.
      const [stays, goes] = ways[pusher] && ways[other] === way && side !== way ? [other, pusher] : [pusher, other];
      if (task.held[goes] || pinned.includes(goes) || ways[goes] === -way) return undefined;
      const [wall, old] = [placement[stays], placement[goes]];
      const pushed = shifted(old, axis, (way > 0 ? wall[axis] + wall[size] : wall[axis] - old[size]) - old[axis]);
      if (!isAllowed(task, goes, pushed)) return undefined;
      placement[goes] = pushed;
      ways[goes] = way;
      pushers.push(goes);
    }
  }
  return placement;
}
