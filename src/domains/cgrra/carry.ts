import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying } from '../../core/contracts/carrying.ts';
import { isSameList } from '../../core/lists.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { evaluate } from './evaluate.ts';
import { type Binding, bindTo, type CgrraProblem, copyOf, peOf } from './model.ts';
import { pesNear, Sites } from './place/sites.ts';

/** A new clock or delay schedules operations into other contexts. Each keeps its PE there, unless another has it. */
export const carrying: Carrying<CgrraProblem, Binding> = {
  ...BY_NAME,
  bounds: ({ side }) => ({ x: 0, y: 0, width: side, height: side }),
  carry(problem, former, restrictions) {
    const { side, contextOf, opsOfContext } = problem;
    const binding = copyOf(problem.baseline);
    for (const [op, old] of former.blocks.entries())
      if (old >= 0) [binding.x[op], binding.y[op]] = [former.solution.x[old], former.solution.y[old]];
    const formerContexts = former.blocks.map((old) => former.problem.contextOf[old] ?? -1);
    const isLoose = new Uint8Array(contextOf.length);
    // A region goes along with its operations to their new contexts.
    const regions = restrictions.regions.map((region) => ({ ...region, page: undefined }));
    const sites = new Sites(problem, { ...restrictions, regions });
    const stays = (op: number): boolean =>
      formerContexts[op] === contextOf[op] && (peOf(side, binding, op) >= 0 || side >= former.problem.side);
    // PEs go first to the locked operations, and among those as among the others first to the ones that stay.
    const turnOf = (op: number): number => (sites.isLocked(op) ? 0 : 2) + Number(!stays(op));
    for (const ops of opsOfContext.filter((each) => !each.every(stays))) {
      const taken = new Set<number>();
      for (const op of ops.toSorted((a, b) => turnOf(a) - turnOf(b))) {
        const own = peOf(side, binding, op);
        const isOpen = (pe: number): boolean => pe >= 0 && !taken.has(pe);
        if (former.blocks[op] >= 0 && isOpen(own) && (stays(op) || sites.allows(op, own))) {
          taken.add(own);
          continue;
        }
        const open = pesNear(side, binding.x[op], binding.y[op]).filter(isOpen);
        const pe = open.find((each) => sites.allows(op, each)) ?? open[0];
        bindTo(binding, op, side, pe);
        if (sites.isLocked(op)) taken.add(pe);
        else isLoose[op] = 1;
      }
    }
    // The chains of a new schedule join other operations, which may be too far apart.
    if (!isSameList(formerContexts, contextOf))
      for (const { blocks } of evaluate(problem, binding).violations)
        for (const op of blocks) if (!sites.isLocked(op)) isLoose[op] = 1;
    return { solution: binding, loose: indicesWhere(isLoose.length, (op) => isLoose[op] === 1), notes: [] };
  },
};
