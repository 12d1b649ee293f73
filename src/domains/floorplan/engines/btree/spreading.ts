import { placeGlobally } from '../../../../algorithms/packing/global-placement.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import type { Task } from '../task.ts';

/** Places the movable blocks of `layout` anew, with overlaps. Shapes and tiers stay. It yields the plan so far. */
export function* spreadOut(task: Task, layout: Floorplan, random: Random): Generator<Floorplan, void, void> {
  const { problem, blocks, movable } = task;
  const { nets, weights, padBoxes } = task.wires;
  const plan = copyOf(layout);
  const { x, y, width, height } = plan;
  const centreX = x.map((left, block) => left + width[block] / 2);
  const centreY = y.map((bottom, block) => bottom + height[block] / 2);
  const padsAlong = (axis: number): Float64Array =>
    weights.map((_, net) => (padBoxes[4 * net + axis] + padBoxes[4 * net + 2 + axis]) / 2);
  const circuit = {
    nets,
    weights,
    pads: [padsAlong(0), padsAlong(1)] as const,
    areas: Float64Array.from(blocks, ({ area }) => area),
    rooms: [{ box: { x: 0, y: 0, width: problem.width, height: problem.height }, blocks: movable }],
  };
  for (const _ of placeGlobally(circuit, [centreX, centreY], random)) {
    for (const block of movable) {
      const { left, bottom, right, top } = blocks[block];
      x[block] = clamp(centreX[block] - width[block] / 2, left, Math.max(right - width[block], left));
      y[block] = clamp(centreY[block] - height[block] / 2, bottom, Math.max(top - height[block], bottom));
      centreX[block] = x[block] + width[block] / 2;
      centreY[block] = y[block] + height[block] / 2;
    }
    yield plan;
  }
}
