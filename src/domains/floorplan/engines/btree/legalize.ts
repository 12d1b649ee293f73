import { gapBetween } from '../../../../algorithms/packing/compaction.ts';
import { TOUCHING } from '../../../../algorithms/packing/contour.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import { hasOverlaps, neighboursOf } from '../neighbours.ts';
import { boundedAxis, type Task } from '../task.ts';

/** The shares of the outline by which the bounds are widened, in turn. */
const WIDENINGS = [0.002, 0.005, 0.01, 0.015, 0.02, 0.03, 0.05, 0.08, 0.15, 0.3];

/** Legalizes a plan that does not fit, by widening the right and top bounds as little as possible. */
export function legalizeLoosely(task: Task, plan: Floorplan): Floorplan | undefined {
  for (const share of WIDENINGS) {
    const [across, up] = [share * task.problem.width, share * task.problem.height];
    const blocks = task.blocks.map((module) => ({ ...module, right: module.right + across, top: module.top + up }));
    const legal = legalize({ ...task, blocks }, plan);
    if (legal) return legal;
  }
  return undefined;
}

/**
 * Removes overlaps on a horizontal and a vertical constraint graph. Each pair of neighbours keeps its order on the axis
 * on which it is now farther apart. Blocks move as little as they can, onto multiples of the task's step where there is
 * room. Returns undefined if the blocks do not fit in that order.
 */
export function legalize(task: Task, plan: Floorplan): Floorplan | undefined {
  const { meanSide, problem } = task;
  // Blocks that were no neighbours may be pushed into each other. The graphs then take in more pairs.
  for (let reach = meanSide / 2; reach < 4 * (problem.width + problem.height + meanSide); reach *= 2) {
    const result = separated(task, plan, neighboursOf(task, plan, reach));
    if (!result || !hasOverlaps(task, result, 10 * TOUCHING)) return result;
  }
  return undefined;
}

function separated(task: Task, plan: Floorplan, neighbours: readonly number[][]): Floorplan | undefined {
  const { blocks, step } = task;
  const result = copyOf(plan);
  const rank = new Int32Array(blocks.length);
  for (const axis of [0, 1]) {
    const { start, size, acrossStart, acrossSize, minStart, maxStart, order } = boundedAxis(task, plan, axis);
    for (let place = 0; place < order.length; place++) rank[order[place]] = place;
    const precedes = (one: number, other: number): boolean => {
      if (rank[one] > rank[other]) return false;
      const lead = gapBetween(start, size, one, other) - gapBetween(acrossStart, acrossSize, one, other);
      return axis === 0 ? lead >= 0 : lead > 0;
    };
    for (const block of order.toReversed()) {
      for (const other of neighbours[block])
        if (precedes(block, other)) maxStart[block] = Math.min(maxStart[block], maxStart[other] - size[block]);
      if (maxStart[block] < minStart[block] - TOUCHING) return undefined;
    }
    const moved = axis === 0 ? result.x : result.y;
    for (const block of order) {
      if (blocks[block].fixed) continue;
      const wanted = Math.min(Math.round(start[block] / step), Math.floor(maxStart[block] / step)) * step;
      moved[block] = Math.max(wanted, minStart[block]);
      for (const other of neighbours[block])
        if (precedes(other, block)) moved[block] = Math.max(moved[block], moved[other] + size[other]);
    }
  }
  return result;
}
