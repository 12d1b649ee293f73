import { sum } from 'd3-array';
import type { Coarse } from '../anneal/coarse.ts';
import { type ActionGrid, lineAt } from './action-grid.ts';
import type { Neighbours } from './links.ts';

/** Clusters are not placed until the episode ends, so a wire to a cluster is followed through up to this many. */
const HOPS = 6;

/** How strongly one macro is connected to others, relative to the mean macro's total wires. */
interface Pulls {
  readonly toMacros: Float64Array;
  /** The connections to the fixed pins in each column, and in each row. */
  readonly toLines: readonly Float64Array[];
}

/**
 * Returns a function that estimates the wirelength of the next macro, to the fixed pins and to the earlier macros in
 * `cells`, for each column and each row. Lengths are in sides of the grid, less their minimum.
 */
export function wireHint(
  { macroCount, nodeCount, nets, task }: Coarse,
  { columns, rows }: ActionGrid,
  order: readonly number[],
  { starts, ends, wires }: Neighbours,
): (cells: readonly number[]) => Float64Array[] {
  const { x, y, width, height } = task.problem.core;
  const wiresOf = (from: number, to: number): number => sum(wires.subarray(starts[from], starts[to]));
  const totals = new Float64Array(nodeCount).map((_, node) => wiresOf(node, node + 1));
  const usual = wiresOf(0, macroCount) / macroCount || 1;

  function pullsOf(macro: number): Pulls {
    const toLines = [new Float64Array(columns), new Float64Array(rows)];
    const reached = new Float64Array(nodeCount);
    const passOn = (node: number, share: number): void => {
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const pin = ends[at] - nodeCount;
        if (pin < 0) reached[ends[at]] += share * wires[at];
        else {
          toLines[0][lineAt((nets.pinX[pin] - x) / width, columns)] += share * wires[at];
          toLines[1][lineAt((nets.pinY[pin] - y) / height, rows)] += share * wires[at];
        }
      }
    };
    passOn(macro, 1 / usual);
    for (let hop = 0; hop < HOPS; hop++) {
      const held = reached.slice(macroCount);
      reached.fill(0, macroCount);
      held.forEach((pull, cluster) => {
        if (pull > 0) passOn(macroCount + cluster, pull / totals[macroCount + cluster]);
      });
    }
    return { toMacros: reached.slice(0, macroCount), toLines };
  }

  const pullsByTurn: Pulls[] = [];
  return (cells) => {
    pullsByTurn[cells.length] ??= pullsOf(order[cells.length]);
    const { toMacros, toLines } = pullsByTurn[cells.length];
    const [across, up] = toLines.map((own) => own.slice());
    for (let turn = 0; turn < cells.length; turn++) {
      across[cells[turn] % columns] += toMacros[order[turn]];
      up[Math.floor(cells[turn] / columns)] += toMacros[order[turn]];
    }
    return [lengthsTo(across), lengthsTo(up)];
  };
}

/** Returns for each line the sum of its distances to all lines, weighted by their pulls. */
function lengthsTo(pulls: Float64Array): Float64Array {
  const lengths = new Float64Array(pulls.length);
  let slope = -pulls.reduce((total, pull) => total + pull, 0);
  let least = 0;
  for (let line = 1; line < pulls.length; line++) {
    slope += 2 * pulls[line - 1];
    lengths[line] = lengths[line - 1] + slope / pulls.length;
    least = Math.min(least, lengths[line]);
  }
  for (let line = 0; line < pulls.length; line++) lengths[line] -= least;
  return lengths;
}
