import { sum } from 'd3-array';
import { clamp } from '../../../../core/geometry.ts';
import type { Coarse } from '../anneal/coarse.ts';
import type { ActionGrid } from './action-grid.ts';
import type { Neighbours } from './links.ts';

/** Clusters are not placed until the episode ends, so a wire to a cluster is followed through up to this many. */
const HOPS = 6;

/** How strongly one macro is connected to others, relative to the mean macro's total wires. */
interface Pulls {
  readonly toMacros: Float64Array;
  /** The connections to the fixed pins in each column, and in each row. */
  readonly toLines: readonly Float64Array[];
}

/** Estimates a macro's wirelength to the fixed pins and the earlier macros, for each column and each row. */
export class WireHint {
  private readonly pulls: Pulls[] = [];
  private readonly totals: Float64Array;
  private readonly usual: number;

  constructor(
    private readonly coarse: Coarse,
    private readonly grid: ActionGrid,
    private readonly order: readonly number[],
    private readonly neighbours: Neighbours,
  ) {
    const { starts, wires } = neighbours;
    const wiresOf = (from: number, to: number): number => sum(wires.subarray(starts[from], starts[to]));
    this.totals = Float64Array.from({ length: coarse.nodeCount }, (_, node) => wiresOf(node, node + 1));
    this.usual = wiresOf(0, coarse.macroCount) / coarse.macroCount || 1;
  }

  /** Returns the lengths for the macro that follows those in `cells`, in sides of the grid and less their minimum. */
  after(cells: readonly number[]): Float64Array[] {
    const { order, pulls } = this;
    const { columns } = this.grid;
    const macro = order[cells.length];
    pulls[macro] ??= this.pullsOf(macro);
    const { toMacros, toLines } = pulls[macro];
    const [across, up] = toLines.map((own) => own.slice());
    for (let turn = 0; turn < cells.length; turn++) {
      across[cells[turn] % columns] += toMacros[order[turn]];
      up[Math.floor(cells[turn] / columns)] += toMacros[order[turn]];
    }
    return [lengthsTo(across), lengthsTo(up)];
  }

  private pullsOf(macro: number): Pulls {
    const { macroCount, nodeCount, nets, task } = this.coarse;
    const { starts, ends, wires } = this.neighbours;
    const { columns, rows } = this.grid;
    const { x, y, width, height } = task.problem.core;
    const toLines = [new Float64Array(columns), new Float64Array(rows)];
    const lineAt = (share: number, count: number): number => clamp(Math.floor(share * count), 0, count - 1);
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
    passOn(macro, 1 / this.usual);
    for (let hop = 0; hop < HOPS; hop++) {
      const held = reached.slice(macroCount);
      reached.fill(0, macroCount);
      held.forEach((pull, cluster) => {
        if (pull > 0) passOn(macroCount + cluster, pull / this.totals[macroCount + cluster]);
      });
    }
    return { toMacros: reached.slice(0, macroCount), toLines };
  }
}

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
