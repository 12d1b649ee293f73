import { gapBetween } from '../../../../algorithms/packing/compaction.ts';
import { TOUCHING } from '../../../../algorithms/packing/contour.ts';
import { copyOf, type Floorplan } from '../../model.ts';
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
 * Removes overlaps on a horizontal and a vertical constraint graph. Each pair of blocks keeps its order on the axis on
 * which it is now farther apart. Blocks move as little as they can, onto multiples of the task's step where there is
 * room. Returns undefined if the blocks do not fit in that order.
 */
export function legalize(task: Task, plan: Floorplan): Floorplan | undefined {
  const { blocks, step } = task;
  const result = copyOf(plan);
  for (const axis of [0, 1]) {
    const { start, size, acrossStart, acrossSize, minStart, maxStart, order } = boundedAxis(task, plan, axis);
    const ordered = (one: number, other: number): boolean => {
      if (plan.tier[one] !== plan.tier[other] || (blocks[one].fixed && blocks[other].fixed)) return false;
      const lead = gapBetween(start, size, one, other) - gapBetween(acrossStart, acrossSize, one, other);
      return axis === 0 ? lead >= 0 : lead > 0;
    };
    for (let place = order.length - 1; place >= 0; place--) {
      const block = order[place];
      for (let later = place + 1; later < order.length; later++) {
        const limit = maxStart[order[later]] - size[block];
        if (limit < maxStart[block] && ordered(block, order[later])) maxStart[block] = limit;
      }
      if (maxStart[block] < minStart[block] - TOUCHING) return undefined;
    }
    const moved = axis === 0 ? result.x : result.y;
    order.forEach((block, place) => {
      if (blocks[block].fixed) return;
      const wanted = Math.min(Math.round(start[block] / step), Math.floor(maxStart[block] / step)) * step;
      let at = Math.max(wanted, minStart[block]);
      for (let earlier = 0; earlier < place; earlier++) {
        const edge = moved[order[earlier]] + size[order[earlier]];
        if (edge > at && ordered(order[earlier], block)) at = edge;
      }
      moved[block] = at;
    });
  }
  return result;
}
