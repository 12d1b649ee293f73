import { IncrementalTimer } from '../../algorithms/timing/incremental.ts';
import type { Alternatives, Editing } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { boxOf, plainCanvas, plainLayout } from '../../core/layout.ts';
import { oncePer } from '../../core/memo.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { formatNumber } from '../../core/text.ts';
import { barred, cellsOf, familyOf, givenSizes, type Sizes, type SizingProblem } from './model.ts';

const trialTimerOf = oncePer((problem: SizingProblem) => new IncrementalTimer(problem.graph, givenSizes(problem)));

/** Lists the cells that a gate may become, each with the slack that the gate would then have. */
function alternatives(problem: SizingProblem, sizes: Sizes, gate: number): Alternatives | undefined {
  if (gate >= sizes.length) return undefined;
  const family = familyOf(problem, gate).filter((cell) => cell === sizes[gate] || !barred(problem, gate, cell));
  if (family.length < 2) return undefined;
  const timer = trialTimerOf(problem);
  timer.resizeAll(sizes);
  timer.update();
  const { excess } = timer;
  const options = Array.from(family, (cell) => {
    const { name, leakage } = cellsOf(problem)[cell];
    timer.resize(gate, cell);
    timer.update();
    const slack = timer.blockSlack(gate);
    const notes = [
      `${formatNumber(leakage, 3)} µW`,
      Number.isFinite(slack) && `${slack.toFixed(1)} ps`,
      timer.excess > excess && 'over a limit',
    ];
    return { id: name, title: name, detail: notes.filter(Boolean).join(', '), box: boxOf(problem.floor, gate) };
  });
  return { title: 'Cells', options };
}

function cellNamed(problem: SizingProblem, sizes: Sizes, gate: number, name: string): number {
  const cell =
    gate < sizes.length ? familyOf(problem, gate).find((each) => cellsOf(problem)[each].name === name) : undefined;
  if (cell === undefined)
    throw new InputError(`${quote(problem.netlist.blockNames[gate])} cannot become ${quote(name)}`);
  return cell;
}

export const editing: Editing<SizingProblem, Sizes> = {
  canvas: ({ floor, netlist, isUntouchable }) => ({
    ...plainCanvas(floor.isPlacement ? 'µm' : 'slots'),
    fixed: indicesWhere(netlist.blockCount, (block) => isUntouchable[block] !== 0),
  }),
  layout(problem, sizes) {
    const cells = cellsOf(problem);
    const choices = problem.netlist.blockNames.map((_, block) =>
      block < sizes.length ? cells[sizes[block]].name : '',
    );
    return { ...plainLayout(problem.floor.boxes), choices };
  },
  put(problem, before, placements) {
    const sizes = before.slice();
    for (const { block, choice } of placements) if (choice) sizes[block] = cellNamed(problem, sizes, block, choice);
    return sizes;
  },
  choose: {
    apply: (problem, sizes, _, gate, name) => sizes.with(gate, cellNamed(problem, sizes, gate, name)),
    alternatives,
  },
};
