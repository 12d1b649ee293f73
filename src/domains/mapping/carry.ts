import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying } from '../../core/contracts/carrying.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from './model.ts';

/** Processors are renumbered when a target changes its size, so a task keeps the cell in which its processor is drawn. */
export const carrying: Carrying<MappingProblem, Mapping> = {
  ...BY_NAME,
  carry({ floor }, former, { locked }) {
    const { columns, rows, processorAt } = floor;
    const before = former.blocks.map((task) => former.solution.processorOf[task] ?? UNMAPPED);
    const processorOf = before.map((processor, task) => {
      if (processor === UNMAPPED) return UNMAPPED;
      const [x, y] = [former.problem.floor.x[processor], former.problem.floor.y[processor]];
      const stays = (x < columns && y < rows) || locked?.[task];
      return stays ? processorAt[Math.min(y, rows - 1) * columns + Math.min(x, columns - 1)] : UNMAPPED;
    });
    const isLoose = (task: number): boolean => former.blocks[task] < 0 || (before[task] >= 0 && processorOf[task] < 0);
    return { solution: { processorOf }, loose: indicesWhere(processorOf.length, isLoose), notes: [] };
  },
};
