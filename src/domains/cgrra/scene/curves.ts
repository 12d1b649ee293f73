// The threshold shift of the PE that fails first, over the years, as in the paper's Figure 2(b).
import { scaleLinear } from 'd3-scale';
import type { Layer } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { formatNumber } from '../../../core/text.ts';
import { years } from '../describe.ts';
import { baselineAging, FAILING_SHIFT, thresholdShift } from '../metrics/aging.ts';
import { type Label, labels, lines, type Subject, titleOver } from './sheet.ts';

const POINTS = 80;
const HIGHEST_SHIFT = 1.4 * FAILING_SHIFT;
const YEARS_PAST_FAILURE = 1.2;

export function curveLayers({ problem, aging }: Subject, box: Box, size: number): Layer[] {
  const lives = [baselineAging(problem).mttfYears, aging.mttfYears];
  if (!lives.every(Number.isFinite)) return [];
  const [left, right, bottom, top] = [box.x, box.x + box.width, box.y, box.y + box.height];
  const x = scaleLinear([0, YEARS_PAST_FAILURE * Math.max(...lives)], [left, right]);
  const y = scaleLinear([0, HIGHEST_SHIFT], [bottom, top]);
  const failing = y(FAILING_SHIFT);
  const curve = (life: number): number[] => {
    // The shift rises steeply at first, so the points crowd there.
    const points = Array.from({ length: POINTS + 1 }, (_, step) => x.domain()[1] * (step / POINTS) ** 4)
      .map((time) => [x(time), y(thresholdShift(problem, life, time))])
      .filter(([, height]) => height <= top);
    return points.slice(1).flatMap((point, index) => [...points[index], ...point]);
  };
  const texts: Label[] = [
    titleOver(box, 'Threshold shift of the PE that fails first', size),
    ...y.ticks(6).map((shift) => ({ x: left - 1.5 * size, y: y(shift), text: `${Math.round(100 * shift)}%` })),
    ...x.ticks(7).map((time) => ({ x: x(time), y: bottom - size, text: formatNumber(time) })),
    { x: left + box.width / 2, y: bottom - 2.4 * size, text: 'Years' },
    { x: left + 2.2 * size, y: failing + 0.7 * size, text: 'Failure' },
    ...['Baseline', 'Now'].map((when, index) => ({
      x: x(lives[index]) + (x(lives[index]) + 11 * size < right ? 5.4 : -5.4) * size,
      y: y(FAILING_SHIFT * (0.1 + 0.2 * index)),
      text: `${when}: ${years(lives[index])}`,
    })),
  ];
  return [
    lines(
      y.ticks(6).flatMap((shift) => [left, y(shift), right, y(shift)]),
      'text',
      0.1,
    ),
    lines([left, top, left, bottom, left, bottom, right, bottom], 'text', 0.5),
    lines([left, failing, right, failing], 'text', 0.6, 1),
    ...(['accent', 'region'] as const).flatMap((role, index) => [
      lines(curve(lives[index]), role, 1, 2.5),
      lines([x(lives[index]), failing, x(lives[index]), bottom], role, 0.8, 1),
    ]),
    labels(texts, size),
  ];
}
