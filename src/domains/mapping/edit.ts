import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target } from '../../core/contracts/editing.ts';
import type { HeatLayer } from '../../core/contracts/scene.ts';
import { clamp } from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { heatLayer } from '../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../core/picture/tones.ts';
import { costOn } from './metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from './model.ts';
import { bodyOf, taskRects } from './scene/tasks.ts';
import { rangeOf } from './topology/graph.ts';

/** A task's box is its processor's whole cell, so that a lock does not depend on the tasks that share it. */
function layout({ floor }: MappingProblem, { processorOf }: Mapping): Layout {
  const boxes = new Float64Array(4 * processorOf.length).fill(1);
  for (const [task, processor] of processorOf.entries())
    boxes.set(processor === UNMAPPED ? [Number.NaN, Number.NaN] : [floor.x[processor], floor.y[processor]], 4 * task);
  return plainLayout(boxes);
}

/**
 * The point of its cell by which a task is dragged. A single task is held where it is drawn, so that it lands under the
 * pointer. A group is held by the centres of its cells, so that it keeps its shape.
 */
function gripOf(problem: MappingProblem, mapping: Mapping, moves: readonly Target[]): number[] {
  if (moves.length !== 1 || mapping.processorOf[moves[0].block] === UNMAPPED) return [0.5, 0.5];
  const rect = taskRects(problem, mapping).subarray(4 * moves[0].block);
  return [0, 1].map((axis) => (rect[axis] + rect[2 + axis] / 2) % 1);
}

function move(problem: MappingProblem, before: Mapping, _: Restrictions, moves: readonly Target[]): Mapping {
  const { columns, rows, processorAt } = problem.floor;
  const [across, up] = gripOf(problem, before, moves);
  const processorOf = before.processorOf.slice();
  for (const { block, x, y } of moves) {
    const column = clamp(Math.floor(x + across), 0, columns - 1);
    const row = clamp(Math.floor(y + up), 0, rows - 1);
    processorOf[block] = processorAt[row * columns + column];
  }
  return { processorOf };
}

function dropAreas({ floor }: MappingProblem): Float32Array {
  return Float32Array.from([...floor.x.keys()].flatMap((processor) => bodyOf(floor, processor)));
}

function costMap(problem: MappingProblem, mapping: Mapping, task: number): HeatLayer {
  const { columns, rows, processorAt } = problem.floor;
  const costs = Float64Array.from(processorAt, (processor) => costOn(problem, mapping, task, processor));
  const { least: low, most: high } = rangeOf(costs);
  const tones = scaleTones(costs, linearScale('heat', 'Cost of its edges', 'hops', low, high));
  return heatLayer({ x: 0, y: 0, width: columns, height: rows }, columns, tones);
}

export const editing: Editing<MappingProblem, Mapping> = {
  canvas: () => plainCanvas('processors'),
  layout,
  put({ floor }, before, placements) {
    const processorOf = before.processorOf.slice();
    for (const { block, box } of placements)
      processorOf[block] = Number.isNaN(box.x) ? UNMAPPED : floor.processorAt[box.y * floor.columns + box.x];
    return { processorOf };
  },
  move: { apply: move, sites: () => undefined, dropAreas, costMap },
};
