import { minIndex, sum } from 'd3-array';
import { Contour } from '../../../algorithms/packing/contour.ts';
import { areaOf } from '../../../core/geometry.ts';
import { TURNED } from '../../../core/orientation.ts';
import { copyOf, type Floorplan, ownWidthOf, setShape, turnsOf } from '../model.ts';
import { obstaclesOf, type Task } from './task.ts';

/** Each block tries only this many of the newest edges, which keeps a large design quick. */
const MAX_PLACES_TRIED = 400;

/**
 * Completes the start with a greedy bottom-left packing that ignores wires. The largest block goes first, to the lowest
 * place on the emptiest tier. Unless the start is warm, only its fixed blocks stay.
 */
export function packBottomLeft(task: Task): Floorplan {
  const { problem, blocks, movable, start } = task;
  const plan = copyOf(start);
  const { x, y, width, height } = plan;
  const tiers = obstaclesOf(task).map((obstacles) => ({
    contour: new Contour(blocks.length),
    obstacles,
    edges: obstacles.boxes.map((box) => box.x + box.width),
  }));
  const usedAreas = tiers.map(({ obstacles }) => sum(obstacles.boxes, areaOf));
  const unplaced = movable.filter((block) => !task.warm || Number.isNaN(x[block]));
  unplaced.sort((a, b) => blocks[b].area - blocks[a].area || a - b);
  for (const block of unplaced) {
    const module = blocks[block];
    const tier = module.tier ?? minIndex(usedAreas);
    const { contour, obstacles, edges } = tiers[tier];
    let best = { top: Number.POSITIVE_INFINITY, left: 0, bottom: 0, orientation: 0 };
    for (const orientation of turnsOf(problem, module) & TURNED ? [0, TURNED] : [0]) {
      setShape(plan, block, module, orientation, ownWidthOf(start, block));
      const last = Math.max(module.right - width[block], module.left);
      const between = edges.slice(-MAX_PLACES_TRIED).filter((edge) => edge > module.left && edge < last);
      for (const left of [module.left, ...between.sort((a, b) => a - b), last]) {
        obstacles.land(contour, left, module.bottom, width[block], height[block]);
        const { bottom } = obstacles;
        const top = bottom + height[block] + 2 * Math.max(left + width[block] - module.right, 0);
        if (top < best.top) best = { top, left, bottom, orientation };
      }
    }
    setShape(plan, block, module, best.orientation, ownWidthOf(start, block));
    [x[block], y[block], plan.tier[block]] = [best.left, best.bottom, tier];
    contour.heightOver(x[block], x[block] + width[block]);
    contour.raise(x[block], x[block] + width[block], y[block] + height[block], block);
    edges.push(x[block] + width[block]);
    usedAreas[tier] += module.area;
  }
  return plan;
}
