// Makes room for kernels by pushing others aside.
import { contains, overlaps } from '../../core/geometry.ts';
import type { Task } from './engines/task.ts';
import { type Seat, type Seats, type Shape, seatAt } from './model.ts';

export type Axis = 'x' | 'y';
/** Towards lower or higher coordinates or, at 0, each away from what it overlaps. */
export type Direction = -1 | 0 | 1;

const SIZE = { x: 'width', y: 'height' } as const;

export function shifted(seat: Seat, axis: Axis, by: number): Seat {
  return axis === 'x' ? seatAt(seat, seat.x + by, seat.y) : seatAt(seat, seat.x, seat.y + by);
}

/** A new shape on an old seat. An anchor of 0 keeps its lower edge along that axis, 0.5 its centre and 1 its upper edge. */
export function anchored(shape: Shape, old: Seat, anchorX: number, anchorY: number): Seat {
  const x = old.x + Math.round(anchorX * (old.width - shape.width));
  return seatAt(shape, x, old.y + Math.round(anchorY * (old.height - shape.height)));
}

export function isAllowed({ rooms, keepOuts }: Task, kernel: number, seat: Seat): boolean {
  return contains(rooms[kernel], seat) && !keepOuts.some((area) => overlaps(area, seat));
}

/** The seats with all that overlaps the `firm` kernels pushed along an axis. Nothing if a lock, an area or an edge is in the way. */
export function pushedAside(
  task: Task,
  before: Seats,
  firm: readonly number[],
  axis: Axis,
  direction: Direction,
): Seats | undefined {
  const seats = [...before];
  const size = SIZE[axis];
  const middleOf = (kernel: number): number => (before[kernel] as Seat)[axis] + (before[kernel] as Seat)[size] / 2;
  const ways = new Int8Array(seats.length);
  const pushers = [...firm];
  for (const pusher of pushers) {
    for (let other = 0; other < seats.length; other++) {
      if (other === pusher || !seats[other] || !overlaps(seats[pusher] as Seat, seats[other] as Seat)) continue;
      const side = middleOf(other) < middleOf(pusher) ? -1 : 1;
      const way = ways[pusher] || direction || side;
      // Two that are pushed the same way keep their order.
      const [stays, goes] = ways[pusher] && ways[other] === way && side !== way ? [other, pusher] : [pusher, other];
      if (task.held[goes] || firm.includes(goes) || ways[goes] === -way) return undefined;
      const [wall, seat] = [seats[stays], seats[goes]] as Seat[];
      const pushed = shifted(seat, axis, (way > 0 ? wall[axis] + wall[size] : wall[axis] - seat[size]) - seat[axis]);
      if (!isAllowed(task, goes, pushed)) return undefined;
      seats[goes] = pushed;
      ways[goes] = way;
      pushers.push(goes);
    }
  }
  return seats;
}
