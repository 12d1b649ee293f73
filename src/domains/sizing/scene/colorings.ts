import { quantile } from 'd3-array';
import type { Timer } from '../../../algorithms/timing/timer.ts';
import type { Tones } from '../../../core/contracts/scene.ts';
import type { Coloring } from '../../../core/picture/builder.ts';
import { groupTones, linearScale, logScale, scaleTones } from '../../../core/picture/tones.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';

/** The scale of slack covers this share of the blocks, and at least `MIN_SPAN` of the clock period. */
const SLACKS_ON_SCALE = 0.7;
const MIN_SPAN = 0.01;

/** For each cell, its area divided by that of the smallest cell of its family. */
export function relativeSizes(problem: SizingProblem): Float64Array {
  const cells = cellsOf(problem);
  return Float64Array.from(problem.families, (family, cell) => {
    const least = Math.min(...Array.from(family, (other) => cells[other].area));
    return least > 0 ? cells[cell].area / least : 1;
  });
}

/** The scale spans the whole families of the design, so that a colour means one thing all through a run. */
function familyScale(problem: SizingProblem, sizes: Sizes, title: string, unit: string, byCell: Float64Array): Tones {
  const possible = [...new Set(sizes)].flatMap((cell) => Array.from(problem.families[cell], (other) => byCell[other]));
  const positive = possible.filter((value) => value > 0);
  const [low, high] = [Math.min, Math.max].map((pick) => positive.reduce((a, b) => pick(a, b), positive[0] ?? 1));
  const values = Float64Array.from(sizes, (cell) => Math.max(byCell[cell], low));
  return scaleTones(values, logScale('scale', title, unit, low, high));
}

/**
 * Critical gates are bright. Sizing leaves most gates with little slack, so the scale ends where the bulk of them does.
 */
function slackTones(timer: Timer): Tones {
  const { circuit, period } = timer.graph;
  const slacks = Float64Array.from(circuit.blockNames, (_, block) => timer.blockSlack(block));
  const timed = slacks.filter(Number.isFinite);
  const round = (value: number): number => Number(value.toPrecision(2));
  const [worst, bulk] = [0, SLACKS_ON_SCALE].map((share) => quantile(timed, share) ?? 0);
  const high = Math.abs(worst) >= 1 ? round(worst) : 0;
  const low = round(Math.max(bulk, Math.max(high, 0) * 1.1 + MIN_SPAN * period));
  return scaleTones(slacks, linearScale('scale', 'Slack', 'ps', low, high));
}

function thresholdTones({ thresholds: { names, classOfCell }, netlist }: SizingProblem, sizes: Sizes): Tones {
  const classes = Uint16Array.from(sizes, (cell) => classOfCell[cell]);
  const shown = names.at(-1) !== 'Other' || classes.includes(names.length - 1) ? names : names.slice(0, -1);
  const groupOfBlock = new Uint16Array(netlist.blockCount).fill(shown.length);
  groupOfBlock.set(classes);
  return groupTones('Threshold', { names: [...shown, 'Port'], groupOfBlock });
}

/** The colourings by size and by leakage have no tones for ports, so these get tone 0. */
export function coloringsOf(problem: SizingProblem, sizes: Sizes, timer: Timer): Coloring[] {
  const leakages = (): Float64Array => Float64Array.from(cellsOf(problem), ({ leakage }) => leakage);
  return [
    { id: 'slack', title: 'Slack', tones: () => slackTones(timer) },
    {
      id: 'size',
      title: 'Size',
      tones: () => familyScale(problem, sizes, 'Size', '× smallest', relativeSizes(problem)),
    },
    { id: 'threshold', title: 'Vt', tones: () => thresholdTones(problem, sizes) },
    { id: 'leakage', title: 'Leakage', tones: () => familyScale(problem, sizes, 'Leakage', 'µW', leakages()) },
  ];
}
