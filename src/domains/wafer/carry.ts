import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying } from '../../core/contracts/carrying.ts';
import { contains, overlaps } from '../../core/geometry.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { boundsOf, type Placement, placeAt, type WaferProblem } from './model.ts';
import { taskOf } from './placement/task.ts';

export const carrying: Carrying<WaferProblem, Placement> = {
  ...BY_NAME,
  bounds: ({ fabric }) => boundsOf(fabric),
  carry(problem, former, restrictions) {
    const { kernels } = problem;
    const [bounds, formerBounds] = [problem.fabric, former.problem.fabric].map(boundsOf);
    const isNew = (kernel: number): boolean =>
      kernels[kernel].type !== former.problem.kernels[former.blocks[kernel]]?.type;
    const placement = kernels.map((_, kernel) => (isNew(kernel) ? undefined : former.solution[former.blocks[kernel]]));
    const isLoose = placement.map(
      (placed, kernel) =>
        isNew(kernel) || (placed !== undefined && !contains(bounds, placed) && !contains(bounds, formerBounds)),
    );
    const { held, keepOuts, rooms } = taskOf(problem, placement, restrictions);
    const barred = [...keepOuts, ...held.flatMap((placed, kernel) => (placed && !isLoose[kernel] ? placed : []))];
    for (const [kernel, placed] of held.entries()) {
      const box = placed && isLoose[kernel] && nearestFree(placed, barred, rooms[kernel]);
      if (!box) continue;
      placement[kernel] = placeAt(placed, box.x, box.y);
      isLoose[kernel] = false;
      barred.push(box);
      // The kernels that lie there must make way.
      for (const [other, theirs] of placement.entries())
        if (theirs && !held[other] && overlaps(theirs, box)) isLoose[other] = true;
    }
    return { solution: placement, loose: indicesWhere(kernels.length, (kernel) => isLoose[kernel]), notes: [] };
  },
};
