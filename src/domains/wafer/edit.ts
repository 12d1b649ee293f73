import { least, sum } from 'd3-array';
import { pushedInside, snapped } from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Alternatives, Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, union } from '../../core/geometry.ts';
import { layoutOfBoxes, plainCanvas } from '../../core/layout.ts';
import { packBoxes } from '../../core/picture/layers.ts';
import { formatNumber } from '../../core/text.ts';
import { distance, slowestTime } from './evaluate.ts';
import {
  argumentsOf,
  boundsOf,
  executionFrom,
  fitsIn,
  type PlacedShape,
  type Placement,
  placeAt,
  placedKernels,
  type Shape,
  shapeOf,
  timeOf,
  type WaferProblem,
} from './model.ts';
import { anchored, isAllowed, pushedAside } from './placement/push.ts';
import { optimalShapes, squarest } from './placement/shapes.ts';
import { type Task, taskOf } from './placement/task.ts';

/** A shape's id is its rotation and the arguments of its execution, as a `.paint` file writes them. */
function idOf({ execution, rotated }: Shape): string {
  return [rotated ? 'R90' : 'R0', ...argumentsOf(execution)].join(' ');
}

function shapeWithId({ kernels, netlist }: WaferProblem, kernel: number, id: string): Shape {
  const count = kernels[kernel].convolutions.length;
  if (!new RegExp(`^R9?0( [1-9]\\d*){${2 + 2 * count}}$`).test(id))
    throw new InputError(`${quote(id)} is no shape of ${quote(netlist.blockNames[kernel])}`);
  return shapeOf(executionFrom(id.split(' ').slice(1).map(Number)), id.startsWith('R90'));
}

function layout(_: WaferProblem, placement: Placement): Layout {
  const plain = layoutOfBoxes(placement.length, (at) => placement[at] ?? { x: Number.NaN, y: 0, width: 0, height: 0 });
  return { ...plain, choices: placement.map((placed) => (placed ? idOf(placed) : '')) };
}

/**
 * The optimal shapes that are as fast as the slowest of the other kernels. If there are none, it gives those that are
 * as fast as the kernel is now, and failing that those of any speed.
 */
function candidatesFor(problem: WaferProblem, placement: Placement, kernel: number): Shape[] {
  const targets = [slowestTime(problem, placement.with(kernel, undefined)), slowestTime(problem, placement), Infinity];
  for (const target of targets) {
    const shapes = optimalShapes(problem.kernels[kernel], problem.fabric, target);
    if (shapes.length > 0) return shapes;
  }
  return [];
}

/** Moves a kernel into its region. One that is too large for the region at least stays on the fabric. */
function confined({ problem, rooms }: Task, kernel: number, placed: PlacedShape): PlacedShape {
  return pushedInside(pushedInside(placed, rooms[kernel]), boundsOf(problem.fabric));
}

function alternatives(problem: WaferProblem, placement: Placement, kernel: number): Alternatives | undefined {
  const placed = placement[kernel];
  if (!placed) return undefined;
  const shapes = new Map([placed, ...candidatesFor(problem, placement, kernel)].map((shape) => [idOf(shape), shape]));
  const options = [...shapes]
    .sort(([, a], [, b]) => a.width - b.width)
    .map(([id, shape]) => {
      const { x, y, width, height } = pushedInside(anchored(shape, placed, 0.5, 0.5), boundsOf(problem.fabric));
      const detail = `time ${formatNumber(timeOf(problem.kernels[kernel], shape.execution))}`;
      return { id, title: `${width} × ${height}`, detail, box: { x, y, width, height } };
    });
  return { title: 'Shapes', options };
}

/** Pushes the other kernels off the `pinned` ones. Of all trials and directions, the one that moves least wins. */
function cleared(task: Task, before: Placement, trials: Placement[], pinned: number[]): Placement | undefined {
  const ways = trials.flatMap((trial) =>
    (['x', 'y'] as const).flatMap((axis) => [0, -1, 1].map((way) => pushedAside(task, trial, pinned, axis, way))),
  );
  return least(ways, (way) => way && sum(way, (box, kernel) => box && distance(box, before[kernel] ?? box)));
}

/** Gives a kernel another shape. If the others cannot make way, the overlap stays for the user or the next run. */
function reshaped(task: Task, placement: Placement, kernel: number, shape: Shape): Placement {
  const name = quote(task.problem.netlist.blockNames[kernel]);
  if (!fitsIn(shape, task.problem.fabric))
    throw new InputError(`${name} would not fit the fabric at ${shape.width} × ${shape.height}`);
  const old = placement[kernel] ?? placeAt(shape, 0, 0);
  const places = [0.5, 0, 1].map((anchor) => confined(task, kernel, anchored(shape, old, anchor, anchor)));
  const trials = places.filter((box) => isAllowed(task, kernel, box)).map((box) => placement.with(kernel, box));
  return cleared(task, placement, trials, [kernel]) ?? placement.with(kernel, places[0]);
}

function shapeToMove(problem: WaferProblem, placement: Placement, kernel: number): Shape {
  const shape = placement[kernel] ?? squarest(candidatesFor(problem, placement, kernel));
  if (shape) return shape;
  const name = quote(problem.netlist.blockNames[kernel]);
  throw new InputError(`${name} has no shape that fits the fabric and the memory limit`);
}

function move(
  problem: WaferProblem,
  before: Placement,
  restrictions: Restrictions,
  targets: readonly Target[],
  snapDistance: number,
): Placement {
  if (targets.length === 0) return before;
  const task = taskOf(problem, before, restrictions);
  const pinned = targets.map(({ block }) => block);
  const wanted = targets.map(({ block, x, y }) => placeAt(shapeToMove(problem, before, block), x, y));
  const others = placedKernels(before).flatMap(([kernel, placed]) => (pinned.includes(kernel) ? [] : placed));
  const group = wanted.reduce<Box>(union, wanted[0]);
  const goal = snapDistance > 0 ? snapped(group, others, snapDistance) : group;
  const placement = [...before];
  for (const [at, shape] of wanted.entries()) {
    const [x, y] = [shape.x + (goal.x - group.x), shape.y + (goal.y - group.y)].map(Math.round);
    placement[pinned[at]] = confined(task, pinned[at], placeAt(shape, x, y));
  }
  return cleared(task, before, [placement], pinned) ?? placement;
}

function turn(problem: WaferProblem, before: Placement, restrictions: Restrictions, kernels: Int32Array): Placement {
  const task = taskOf(problem, before, restrictions);
  let placement = before;
  for (const kernel of kernels) {
    const old = placement[kernel];
    if (old) placement = reshaped(task, placement, kernel, shapeOf(old.execution, !old.rotated));
  }
  return placement;
}

export const editing: Editing<WaferProblem, Placement> = {
  canvas: () => plainCanvas('tiles'),
  layout,
  put(problem, before, placements) {
    const placement = [...before];
    for (const { block, box, choice } of placements)
      placement[block] = Number.isNaN(box.x) ? undefined : placeAt(shapeWithId(problem, block, choice), box.x, box.y);
    return placement;
  },
  move: {
    apply: move,
    sites: () => undefined,
    dropAreas: (problem, placement, restrictions, kernel) =>
      packBoxes([taskOf(problem, placement, restrictions).rooms[kernel]]),
  },
  turn: { apply: turn, turns: ['rotate'] },
  choose: {
    apply: (problem, placement, restrictions, kernel, id) =>
      reshaped(taskOf(problem, placement, restrictions), placement, kernel, shapeWithId(problem, kernel, id)),
    alternatives,
  },
};
