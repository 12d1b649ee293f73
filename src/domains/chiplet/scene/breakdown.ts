import type { Layer } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { type Label, labelLayer, rectLayer } from '../../../core/picture/layers.ts';
import { formatNumber } from '../../../core/text.ts';
import { evaluate } from '../evaluate.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { dieSummaries } from './dies.ts';

const TERMS = { wirelength: 'Wirelength', power: 'Power', tns: 'Slack', cost: 'Cost' } as const;
/** The height of a line, as a share of the strip's width, and the size of its text, as a share of that height. */
const LINE = 0.042;
const TEXT_SIZE = 0.62;

/** Draws a bar for each weighted term of the objective and a line of text for each die, in a strip below `top`. */
export function breakdown(
  problem: ChipletProblem,
  plan: Plan,
  left: number,
  top: number,
  width: number,
): { layers: Layer[]; bounds: Box } {
  const { metrics } = evaluate(problem, plan);
  const line = LINE * width;
  const terms = (Object.keys(TERMS) as (keyof typeof TERMS)[])
    .filter((id) => id in metrics)
    .map((id, row) => {
      const value = problem.weights[id] * metrics[id];
      return { title: TERMS[id], value, share: value / metrics.objective || 0, y: top - (row + 1) * line };
    });
  const bars = terms.map(({ share, y }) => ({
    x: left + 0.2 * width,
    y: y - 0.3 * line,
    width: 0.56 * width * share,
    height: 0.6 * line,
  }));
  const summaries = dieSummaries(problem, plan);
  const labels = [
    ...terms.flatMap(({ title, value, share, y }): Label[] => [
      [title, left + 0.1 * width, y],
      [`${formatNumber(value, 4)} (${Math.round(100 * share)}%)`, left + 0.88 * width, y],
    ]),
    ...summaries.map((text, die): Label => [text, left + 0.5 * width, top - (terms.length + 1.4 + die) * line]),
  ];
  const height = (terms.length + summaries.length + 1) * line;
  const tracks = bars.map((bar) => ({ ...bar, width: 0.56 * width }));
  return {
    bounds: { x: left, y: top - height, width, height },
    layers: [rectLayer(tracks, 'area'), rectLayer(bars, 'region'), labelLayer(labels, TEXT_SIZE * line)],
  };
}
