import { TOUCHING } from '../../../../algorithms/packing/contour.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import { axisOf, gapBetween } from '../axes.ts';
import type { Task } from '../task.ts';

/** The shares by which bounds are widened in turn. */
const WIDENINGS = [0.002, 0.005, 0.01, 0.015, 0.02, 0.03, 0.05, 0.08, 0.15, 0.3];

/** For a plan that does not fit: parts it with as little beyond the right and top bounds as will do. */
export function separateLoosely(task: Task, plan: Floorplan, step: number): Floorplan | undefined {
  const { width, height } = task.problem;
  for (const share of WIDENINGS) {
    const pieces = task.pieces.map((piece) => ({
      ...piece,
      right: piece.right + share * width,
      top: piece.top + share * height,
    }));
    const parted = separate({ ...task, pieces }, plan, step);
    if (parted) return parted;
  }
  return undefined;
}

/**
 * Parts overlapping blocks while keeping their order: each pair stays apart on the axis on which it is farther apart
 * now. Blocks move little, onto multiples of `step` where that is free. Returns nothing if that order does not fit.
 */
export function separate(task: Task, plan: Floorplan, step: number): Floorplan | undefined {
  const { pieces } = task;
  const result = copyOf(plan);
  for (const axis of [0, 1]) {
    const { start, size, acrossStart, acrossSize, least, most, order } = axisOf(task, plan, axis);
    const ordered = (one: number, other: number): boolean => {
      if (plan.tier[one] !== plan.tier[other] || (pieces[one].fixed && pieces[other].fixed)) return false;
      const lead = gapBetween(start, size, one, other) - gapBetween(acrossStart, acrossSize, one, other);
      return axis === 0 ? lead >= 0 : lead > 0;
    };
    for (let place = order.length - 1; place >= 0; place--) {
      const block = order[place];
      for (let later = place + 1; later < order.length; later++) {
        const limit = most[order[later]] - size[block];
        if (limit < most[block] && ordered(block, order[later])) most[block] = limit;
      }
      if (most[block] < least[block] - TOUCHING) return undefined;
    }
    const moved = axis === 0 ? result.x : result.y;
    order.forEach((block, place) => {
      if (pieces[block].fixed) return;
      const wanted = Math.min(Math.round(start[block] / step), Math.floor(most[block] / step)) * step;
      let at = Math.max(wanted, least[block]);
      for (let earlier = 0; earlier < place; earlier++) {
        const edge = moved[order[earlier]] + size[order[earlier]];
        if (edge > at && ordered(order[earlier], block)) at = edge;
      }
      moved[block] = at;
    });
  }
  return result;
}
