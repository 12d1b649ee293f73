import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { type Box, intersection } from '../../../core/geometry.ts';
import { regionIndex } from '../../../core/restrictions.ts';
import { boundsOf, type Seats, seatAt, shapeOf, type WaferProblem } from '../model.ts';

/** A problem with its constraints, on whole tiles. */
export interface Task {
  readonly problem: WaferProblem;
  /** The seats of the locked kernels. */
  readonly held: Seats;
  /** The others, along the data path. */
  readonly free: readonly number[];
  readonly keepOuts: readonly Box[];
  /** For each kernel, its region or else the fabric. */
  readonly rooms: readonly Box[];
  readonly isConstrained: boolean;
}

type Rounding = (edge: number) => number;

function onTiles({ x, y, width, height }: Box, low: Rounding, high: Rounding): Box {
  return { x: low(x), y: low(y), width: high(x + width) - low(x), height: high(y + height) - low(y) };
}

export function taskOf(
  problem: WaferProblem,
  start: Seats | undefined,
  { locked, regions = [], keepOuts = [] }: Restrictions,
): Task {
  const bounds = boundsOf(problem.fabric);
  const held = problem.kernels.map((_, kernel) => (locked?.[kernel] ? start?.[kernel] : undefined));
  const free = problem.order.filter((kernel) => !held[kernel]);
  return {
    problem,
    held,
    free,
    keepOuts: keepOuts
      .map(({ box }) => intersection(onTiles(box, Math.floor, Math.ceil), bounds))
      .filter(({ width, height }) => width * height > 0),
    rooms: Array.from(regionIndex(held.length, regions), (region) =>
      region < 0 ? bounds : intersection(onTiles(regions[region].box, Math.ceil, Math.floor), bounds),
    ),
    isConstrained: free.length < held.length || regions.length + keepOuts.length > 0,
  };
}

export function transposedSeats(seats: Seats): Seats {
  return seats.map((seat) => seat && seatAt(shapeOf(seat.execution, !seat.rotated), seat.y, seat.x));
}

/** The task with x and y exchanged, so that its rows are the fabric's columns. */
export function transposed(task: Task): Task {
  const { problem } = task;
  const turned = ({ x, y, width, height }: Box): Box => ({ x: y, y: x, width: height, height: width });
  return {
    ...task,
    problem: { ...problem, fabric: { ...problem.fabric, width: problem.fabric.height, height: problem.fabric.width } },
    held: transposedSeats(task.held),
    keepOuts: task.keepOuts.map(turned),
    rooms: task.rooms.map(turned),
  };
}
