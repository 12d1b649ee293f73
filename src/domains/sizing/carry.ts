import { least } from 'd3-array';
import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying } from '../../core/contracts/carrying.ts';
import { barred, cellsOf, familyOf, givenSizes, type Sizes, type SizingProblem } from './model.ts';

/** A gate keeps its cell. If it may no longer have that, it takes the one that is nearest in area and then in leakage. */
export const carrying: Carrying<SizingProblem, Sizes> = {
  ...BY_NAME,
  carry(problem, former, { locked }) {
    const [cells, formerCells] = [cellsOf(problem), cellsOf(former.problem)];
    const formerGiven = givenSizes(former.problem);
    const solution = givenSizes(problem).map((given, gate) => {
      const old = former.blocks[gate];
      const had = formerCells[former.solution[old]];
      // A gate that was never resized follows the netlist, whose new revision may give it another cell.
      if (!had || (former.solution[old] === formerGiven[old] && !locked?.[gate])) return given;
      const family = [...familyOf(problem, gate)];
      const own = family.find((cell) => cells[cell].name === had.name);
      const wasBarred = barred(former.problem, old, former.solution[old]);
      if (own !== undefined && (wasBarred || !barred(problem, gate, own))) return own;
      const misfit = (cell: number, figure: 'area' | 'leakage'): number => Math.abs(cells[cell][figure] - had[figure]);
      const open = family.filter((cell) => !barred(problem, gate, cell));
      return (
        least(open, (a, b) => misfit(a, 'area') - misfit(b, 'area') || misfit(a, 'leakage') - misfit(b, 'leakage')) ??
        given
      );
    });
    return { solution, loose: new Int32Array(), notes: [] };
  },
};
