import { sum } from 'd3-array';
import { areaOf, type Box, clamp, grown } from '../../../core/geometry.ts';
import { blocksOn, netsOf } from '../../../core/netlist.ts';
import { centreOf } from '../evaluate.ts';
import { blockBox, blocksOnDie, dieBox, dieBoxes, type Plan } from '../model.ts';
import type { Task } from './task.ts';

const PASSES = 6;
const TOUCHING = 1e-9;
const AXES = [
  ['x', 'width', 'y', 'height'],
  ['y', 'height', 'x', 'width'],
] as const;

/** The shift of some blocks along an axis that makes their nets shortest, which is a weighted median. */
function bestShift({ nets }: Task, centres: Float64Array, blocks: readonly number[]): number {
  const isMoved = new Uint8Array(centres.length);
  for (const block of blocks) isMoved[block] = 1;
  const bends = [...new Set(blocks.flatMap((block) => [...netsOf(nets, block)]))].flatMap((net) => {
    // These hold the extremes of the blocks that stay, and then of those that move.
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    for (const block of blocksOn(nets, net)) {
      low[isMoved[block]] = Math.min(low[isMoved[block]], centres[block]);
      high[isMoved[block]] = Math.max(high[isMoved[block]], centres[block]);
    }
    const shifts = low[0] < Infinity ? [low[0] - low[1], high[0] - high[1]] : [];
    return shifts.map((shift) => ({ shift, weight: nets.weights[net] }));
  });
  let slope = -sum(bends, ({ weight }) => weight) / 2;
  for (const { shift, weight } of bends.sort((a, b) => a.shift - b.shift)) {
    slope += weight;
    if (slope >= 0) return shift;
  }
  return 0;
}

/** Limits a shift so that a box stays inside `bounds` and clear of the others. */
function allowed(shift: number, box: Box, others: readonly Box[], bounds: Box, axis: number): number {
  const [along, size, across, breadth] = AXES[axis];
  let least = bounds[along] - box[along];
  let most = bounds[along] + bounds[size] - box[along] - box[size];
  for (const other of others) {
    if (other[across] >= box[across] + box[breadth] - TOUCHING) continue;
    if (box[across] >= other[across] + other[breadth] - TOUCHING) continue;
    if (other[along] > box[along]) most = Math.min(most, other[along] - box[along] - box[size]);
    else least = Math.max(least, other[along] + other[size] - box[along]);
  }
  return clamp(shift, Math.min(least, 0), Math.max(most, 0));
}

/**
 * Trees pack into a corner, and ignore the dead space. This slides blocks into it, and dies along each other, where
 * that saves wire.
 */
export function* slide(task: Task, plan: Plan): Generator<void, void, void> {
  const { problem, lockedDie } = task;
  const dieArea = (die: number): number => areaOf(dieBox(problem, plan, die) ?? { width: 0, height: 0 });
  for (let pass = 0; pass < 2 * PASSES; pass++) {
    const axis = pass % 2;
    const corners = axis ? plan.y : plan.x;
    for (let die = 0; die < problem.dies.length; die++) {
      const members = blocksOnDie(plan, die);
      const box = dieBox(problem, plan, die);
      if (!box) continue;
      const inside = grown({ ...box, x: box.x - plan.dieX[die], y: box.y - plan.dieY[die] }, -problem.margin);
      const places = members.map((block) => blockBox(problem, plan, block));
      const [along, size] = AXES[axis];
      const centres = corners.map((_, block) => centreOf(problem, plan, block)[axis]);
      members.forEach((block, at) => {
        if (lockedDie[block] >= 0) return;
        const place = places[at];
        const shift = allowed(bestShift(task, centres, [block]), place, places.toSpliced(at, 1), inside, axis);
        corners[block] += shift;
        // Leaving an edge may shrink the die, which minArea can forbid.
        const wasOnEdge =
          place[along] < inside[along] + TOUCHING ||
          place[along] + place[size] > inside[along] + inside[size] - TOUCHING;
        if (shift !== 0 && wasOnEdge && dieArea(die) < problem.minArea) corners[block] = place[along];
        places[at] = blockBox(problem, plan, block);
        centres[block] = centreOf(problem, plan, block)[axis];
      });
      const now = dieBoxes(problem, plan);
      const others = now.flatMap((other, index) => (other && index !== die ? grown(other, problem.spacing) : []));
      const own = now[die] ?? box;
      const reach = grown(own, own.width + own.height);
      (axis ? plan.dieY : plan.dieX)[die] += allowed(bestShift(task, centres, members), own, others, reach, axis);
      yield;
    }
  }
}
