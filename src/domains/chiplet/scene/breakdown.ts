import { type Layer, packBoxes } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { formatNumber } from '../../../core/text.ts';
import { evaluate } from '../evaluate.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { dieSummaries } from './dies.ts';

const TERMS = { wirelength: 'Wirelength', power: 'Power', tns: 'Slack', cost: 'Cost' } as const;
/** The height of a line, in the width of the whole. */
const LINE = 0.042;
const TYPE = 0.62;

/** A bar for each weighted term of the objective, and a line for each die, in a strip of this width below `top`. */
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
    ...terms.flatMap(({ title, value, share, y }) => [
      { text: title, x: 0.1, y },
      { text: `${formatNumber(value, 4)} (${Math.round(100 * share)}%)`, x: 0.88, y },
    ]),
    ...summaries.map((text, die) => ({ text, x: 0.5, y: top - (terms.length + 1.4 + die) * line })),
  ];
  const height = (terms.length + summaries.length + 1) * line;
  const points = Float32Array.from(labels.flatMap(({ x, y }) => [left + x * width, y]));
  return {
    bounds: { x: left, y: top - height, width, height },
    layers: [
      {
        kind: 'rects',
        id: 'breakdown',
        rects: packBoxes(bars.map((bar) => ({ ...bar, width: 0.56 * width }))),
        fill: 'area',
      },
      { kind: 'rects', id: 'breakdown', rects: packBoxes(bars), fill: 'region' },
      { kind: 'labels', id: 'breakdown', points, texts: labels.map(({ text }) => text), size: TYPE * line },
    ],
  };
}
