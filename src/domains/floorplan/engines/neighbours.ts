import { BoxIndex } from '../../../algorithms/packing/box-index.ts';
import { type Floorplan, TOLERANCE } from '../model.ts';
import type { Task } from './task.ts';

/**
 * For each block, the others on its tier that are less than `reach` away along both axes. Two fixed blocks are never
 * neighbours, since nothing can part them.
 */
export function neighboursOf({ problem, blocks }: Task, plan: Floorplan, reach: number): number[][] {
  const { x, y, width, height, tier } = plan;
  const index = new BoxIndex({ x: 0, y: 0, width: problem.width, height: problem.height }, blocks.length);
  const neighbours = blocks.map((): number[] => []);
  for (let block = 0; block < blocks.length; block++) {
    const count = index.search(x[block] - reach, y[block] - reach, width[block] + 2 * reach, height[block] + 2 * reach);
    for (let at = 0; at < count; at++) {
      const other = index.found[at];
      if (tier[other] !== tier[block] || (blocks[block].fixed && blocks[other].fixed)) continue;
      neighbours[block].push(other);
      neighbours[other].push(block);
    }
    index.add(block, x[block], y[block], width[block], height[block]);
  }
  return neighbours;
}

export function hasOverlaps(task: Task, plan: Floorplan, tolerance = TOLERANCE): boolean {
  return neighboursOf(task, plan, -tolerance).some(({ length }) => length > 0);
}
