// The first floorplans of a large design. A move in a tree repacks a whole die, so there are too few of them to order
// hundreds of blocks from a random start.

import { max, minIndex, range, sum } from 'd3-array';
import { placeGlobally } from '../../../algorithms/packing/global-placement.ts';
import { areaOf } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { emptyPlan, type Plan, type Shape } from '../model.ts';
import { bestShape } from './assignment.ts';
import type { Task } from './task.ts';

/** Rows are expected to need this much area for each unit of their blocks' area. */
const DEAD_SPACE = 1.15;

/** Lays a die's blocks in rows of about one width, in the order of their centres. Each takes a shape near the mean height. */
function layRows({ problem }: Task, plan: Plan, die: number, blocks: Int32Array, side: number): void {
  const centreX = plan.x.slice();
  const meanSide = side / Math.sqrt(DEAD_SPACE * blocks.length);
  const shapeOf = (block: number): Shape =>
    problem.blocks[block].shapes[die][plan.shape[block]] ?? problem.blocks[block].fallback;
  const waiting = [...blocks].sort((a, b) => plan.y[b] - plan.y[a]);
  for (const block of blocks) {
    const shapes = problem.blocks[block].shapes[die];
    plan.shape[block] = Math.max(
      minIndex(shapes, ({ height }) => Math.abs(height - meanSide)),
      0,
    );
  }
  for (let floor = 0; waiting.length > 0; ) {
    const row: number[] = [];
    for (let used = 0; waiting.length > 0; ) {
      const { width } = shapeOf(waiting[waiting.length - 1]);
      if (used > 0 && used + width / 2 > side) break;
      used += width;
      row.push(waiting.pop() as number);
    }
    let left = 0;
    for (const block of row.sort((a, b) => centreX[a] - centreX[b])) {
      [plan.x[block], plan.y[block]] = [left, floor];
      left += shapeOf(block).width;
    }
    floor += max(row, (block) => shapeOf(block).height) ?? 0;
  }
}

/** Makes a plan without overlaps for an assignment, with square dies in a grid. It knows nothing of locks. */
export function* spreadOut(task: Task, dieOfBlock: Int32Array, random: Random): Generator<void, Plan, void> {
  const { problem, nets } = task;
  const plan = emptyPlan(problem);
  plan.die.set(dieOfBlock);
  plan.shape.set(problem.blocks.map((block, at) => bestShape(problem, block, dieOfBlock[at])));
  const areas = Float64Array.from(problem.blocks, ({ shapes, fallback }, block) =>
    areaOf(shapes[dieOfBlock[block]][plan.shape[block]] ?? fallback),
  );
  const members = range(problem.dies.length).map((die) =>
    indicesWhere(areas.length, (block) => dieOfBlock[block] === die),
  );
  const sides = members.map((blocks) => Math.sqrt(DEAD_SPACE * sum(blocks, (block) => areas[block])));
  const [pitch, columns] = [Math.max(...sides), Math.ceil(Math.sqrt(members.length))];
  const rooms = members.map((blocks, die) => {
    [plan.dieX[die], plan.dieY[die]] = [pitch * (die % columns), pitch * Math.floor(die / columns)];
    return { blocks, box: { x: plan.dieX[die], y: plan.dieY[die], width: sides[die], height: sides[die] } };
  });
  const noPads = new Float64Array(nets.netCount).fill(Number.NaN);
  yield* placeGlobally({ nets, weights: nets.weights, pads: [noPads, noPads], areas, rooms }, [plan.x, plan.y], random);
  for (const [die, blocks] of members.entries()) layRows(task, plan, die, blocks, sides[die]);
  // Rows may reach beyond their rooms. Only the order of the dies counts, so they are simply moved well apart.
  for (const corners of [plan.dieX, plan.dieY]) corners.set(corners.map((corner) => 4 * corner));
  return plan;
}
