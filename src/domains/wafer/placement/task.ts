import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { areaOf, type Box, intersection } from '../../../core/geometry.ts';
import { regionIndex } from '../../../core/restrictions.ts';
import { boundsOf, type Placement, placeAt, shapeOf, type WaferProblem } from '../model.ts';

/** A problem together with the user's constraints, which are rounded to whole tiles. */
export interface Task {
  readonly problem: WaferProblem;
  /** The placement of the locked kernels alone. */
  readonly held: Placement;
  /** The kernels that are not locked, in the order of the data path. */
  readonly free: readonly number[];
  readonly keepOuts: readonly Box[];
  /** For each kernel, the box that it must stay in: its region, or else the fabric. */
  readonly rooms: readonly Box[];
  readonly isConstrained: boolean;
}

type Rounding = (edge: number) => number;

function onTiles({ x, y, width, height }: Box, low: Rounding, high: Rounding): Box {
  return { x: low(x), y: low(y), width: high(x + width) - low(x), height: high(y + height) - low(y) };
}

export function taskOf(problem: WaferProblem, start: Placement, { locked, regions, keepOuts }: Restrictions): Task {
  const bounds = boundsOf(problem.fabric);
  const held = problem.kernels.map((_, kernel) => (locked?.[kernel] ? start[kernel] : undefined));
  const free = problem.order.filter((kernel) => !held[kernel]);
  const covered = keepOuts.map(({ box }) => intersection(onTiles(box, Math.floor, Math.ceil), bounds));
  return {
    problem,
    held,
    free,
    keepOuts: covered.filter((box) => areaOf(box) > 0),
    rooms: Array.from(regionIndex(held.length, regions), (region) =>
      region < 0 ? bounds : intersection(onTiles(regions[region].box, Math.ceil, Math.floor), bounds),
    ),
    isConstrained: free.length < held.length || regions.length + keepOuts.length > 0,
  };
}

export function transposedPlacement(placement: Placement): Placement {
  return placement.map((placed) => placed && placeAt(shapeOf(placed.execution, !placed.rotated), placed.y, placed.x));
}

/** The task with x and y exchanged, so that its rows are the fabric's columns. */
export function transposed(task: Task): Task {
  const { problem } = task;
  const turned = ({ x, y, width, height }: Box): Box => ({ x: y, y: x, width: height, height: width });
  return {
    ...task,
    problem: { ...problem, fabric: { ...problem.fabric, width: problem.fabric.height, height: problem.fabric.width } },
    held: transposedPlacement(task.held),
    keepOuts: task.keepOuts.map(turned),
    rooms: task.rooms.map(turned),
  };
}
