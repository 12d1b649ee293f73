import { pushedInside, snapped } from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Alternatives, Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, union } from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { packBoxes } from '../../core/picture/layers.ts';
import { formatNumber } from '../../core/text.ts';
import { type Task, taskOf } from './engines/task.ts';
import { distance, slowestTime } from './evaluate.ts';
import {
  boundsOf,
  fitsIn,
  type Seat,
  type Seats,
  type Shape,
  seatAt,
  seated,
  shapeOf,
  timeOf,
  type WaferProblem,
} from './model.ts';
import { anchored, isAllowed, pushedAside } from './push.ts';
import { optimalShapes, squarest } from './sizing.ts';

/** The rotation, and the execution's arguments as a `.paint` lists them. */
function idOf({ execution: { h, w, c, k }, rotated }: Shape): string {
  return [rotated ? 'R90' : 'R0', h, w, ...c, ...k].join(' ');
}

function shapeWithId({ kernels, netlist }: WaferProblem, kernel: number, id: string): Shape {
  const count = kernels[kernel].convolutions.length;
  if (!new RegExp(`^R9?0( [1-9]\\d*){${2 + 2 * count}}$`).test(id))
    throw new InputError(`${quote(id)} is no shape of ${quote(netlist.blockNames[kernel])}`);
  const [h, w, ...rest] = id.split(' ').slice(1).map(Number);
  return shapeOf({ h, w, c: rest.slice(0, count), k: rest.slice(count) }, id.startsWith('R90'));
}

function layout(_: WaferProblem, seats: Seats): Layout {
  const boxes = seats.flatMap((seat) => (seat ? [seat.x, seat.y, seat.width, seat.height] : [Number.NaN, 0, 0, 0]));
  return { ...plainLayout(Float64Array.from(boxes)), choices: seats.map((seat) => (seat ? idOf(seat) : '')) };
}

/** The optimal shapes that keep pace with the other kernels or, if it cannot be as fast as they are, with itself. */
function candidatesFor(problem: WaferProblem, seats: Seats, kernel: number): Shape[] {
  const targets = [
    slowestTime(problem, seats.with(kernel, undefined)),
    slowestTime(problem, seats),
    Number.POSITIVE_INFINITY,
  ];
  for (const target of targets) {
    const shapes = optimalShapes(problem.kernels[kernel], problem.fabric, target);
    if (shapes.length > 0) return shapes;
  }
  return [];
}

/** In its region, or as near as the fabric allows if it is too large for that. */
function confined({ problem, rooms }: Task, kernel: number, seat: Seat): Seat {
  return pushedInside(pushedInside(seat, rooms[kernel]), boundsOf(problem.fabric));
}

function alternatives(problem: WaferProblem, seats: Seats, kernel: number): Alternatives | undefined {
  const seat = seats[kernel];
  if (!seat) return undefined;
  const shapes = new Map([seat, ...candidatesFor(problem, seats, kernel)].map((shape) => [idOf(shape), shape]));
  const options = [...shapes]
    .sort(([, a], [, b]) => a.width - b.width)
    .map(([id, shape]) => {
      const { x, y, width, height } = pushedInside(anchored(shape, seat, 0.5, 0.5), boundsOf(problem.fabric));
      const detail = `time ${formatNumber(timeOf(problem.kernels[kernel], shape.execution))}`;
      return { id, title: `${width} × ${height}`, detail, box: { x, y, width, height } };
    });
  return { title: 'Shapes', options };
}

/** Of all ways to clear the `firm` kernels in any of some layouts, the one that moves least. */
function cleared(task: Task, before: Seats, layouts: readonly Seats[], firm: readonly number[]): Seats | undefined {
  const travel = (seats: Seats): number =>
    seated(seats).reduce((sum, [kernel, seat]) => sum + distance(seat, before[kernel] ?? seat), 0);
  const ways = layouts.flatMap((seats) =>
    (['x', 'y'] as const).flatMap((axis) =>
      ([0, -1, 1] as const).map((way) => pushedAside(task, seats, firm, axis, way)),
    ),
  );
  return ways.filter((seats) => seats !== undefined).sort((a, b) => travel(a) - travel(b))[0];
}

/** Where the others cannot make way, the overlap stays for the user or the next run to mend. */
function reshaped(task: Task, seats: Seats, kernel: number, shape: Shape): Seats {
  const { problem } = task;
  if (!fitsIn(shape, problem.fabric))
    throw new InputError(
      `${quote(problem.netlist.blockNames[kernel])} would not fit the fabric at ${shape.width} × ${shape.height}`,
    );
  const old = seats[kernel] ?? seatAt(shape, 0, 0);
  const places = [0.5, 0, 1].map((anchor) => confined(task, kernel, anchored(shape, old, anchor, anchor)));
  const layouts = places.filter((seat) => isAllowed(task, kernel, seat)).map((seat) => seats.with(kernel, seat));
  return cleared(task, seats, layouts, [kernel]) ?? seats.with(kernel, places[0]);
}

function shapeToMove(problem: WaferProblem, seats: Seats, kernel: number): Shape {
  const shape = seats[kernel] ?? squarest(candidatesFor(problem, seats, kernel));
  if (shape) return shape;
  throw new InputError(
    `${quote(problem.netlist.blockNames[kernel])} has no shape that fits the fabric and the memory limit`,
  );
}

function move(
  problem: WaferProblem,
  before: Seats,
  restrictions: Restrictions,
  targets: readonly Target[],
  snapDistance: number,
): Seats {
  if (targets.length === 0) return before;
  const task = taskOf(problem, before, restrictions);
  const firm = targets.map(({ block }) => block);
  const wishes = targets.map(({ block, x, y }) => seatAt(shapeToMove(problem, before, block), x, y));
  const others = seated(before).flatMap(([kernel, seat]) => (firm.includes(kernel) ? [] : seat));
  const group = wishes.reduce<Box>(union, wishes[0]);
  const goal = snapDistance > 0 ? snapped(group, others, snapDistance) : group;
  const [right, up] = [goal.x - group.x, goal.y - group.y];
  const seats = [...before];
  wishes.forEach((wish, at) => {
    seats[firm[at]] = confined(task, firm[at], seatAt(wish, Math.round(wish.x + right), Math.round(wish.y + up)));
  });
  return cleared(task, before, [seats], firm) ?? seats;
}

function turn(problem: WaferProblem, before: Seats, restrictions: Restrictions, kernels: Int32Array): Seats {
  return kernels.reduce((seats: Seats, kernel) => {
    const seat = seats[kernel];
    return seat
      ? reshaped(taskOf(problem, seats, restrictions), seats, kernel, shapeOf(seat.execution, !seat.rotated))
      : seats;
  }, before);
}

export const editing: Editing<WaferProblem, Seats> = {
  canvas: () => plainCanvas('tiles'),
  layout,
  move: {
    apply: move,
    dropAreas: (problem, seats, restrictions, kernel) =>
      packBoxes([taskOf(problem, seats, restrictions).rooms[kernel]]),
  },
  turn: { apply: turn, turns: ['rotate'] },
  choose: {
    apply: (problem, seats, restrictions, kernel, id) =>
      reshaped(taskOf(problem, seats, restrictions), seats, kernel, shapeWithId(problem, kernel, id)),
    alternatives,
  },
};
