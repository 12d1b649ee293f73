// Plots the threshold shift of the PE that fails first, over the years, as in the paper's Figure 2(b).

import { scaleLinear } from 'd3-scale';
import type { Layer } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { type Label, labelLayer, lineLayer, polyline } from '../../../core/picture/layers.ts';
import { formatNumber } from '../../../core/text.ts';
import { years } from '../describe.ts';
import { baselineAging, FAILING_SHIFT, thresholdShift } from '../metrics/aging.ts';
import { type Subject, titleOver } from './sheet.ts';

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
    return polyline(points);
  };
  const texts: Label[] = [
    titleOver(box, 'Threshold shift of the PE that fails first', size),
    ...y.ticks(6).map((shift): Label => [`${Math.round(100 * shift)}%`, left - 1.5 * size, y(shift)]),
    ...x.ticks(7).map((time): Label => [formatNumber(time), x(time), bottom - size]),
    ['Years', left + box.width / 2, bottom - 2.4 * size],
    ['Failure', left + 2.2 * size, failing + 0.7 * size],
    ...['Baseline', 'Now'].map((when, index): Label => {
      const aside = (x(lives[index]) + 11 * size < right ? 5.4 : -5.4) * size;
      return [`${when}: ${years(lives[index])}`, x(lives[index]) + aside, y(FAILING_SHIFT * (0.1 + 0.2 * index))];
    }),
  ];
  const grid = y.ticks(6).flatMap((shift) => [left, y(shift), right, y(shift)]);
  return [
    lineLayer(grid, 'text', 0.1),
    lineLayer([left, top, left, bottom, left, bottom, right, bottom], 'text', 0.5),
    lineLayer([left, failing, right, failing], 'text', 0.6, 1),
    ...(['accent', 'region'] as const).flatMap((role, index) => [
      lineLayer(curve(lives[index]), role, 1, 2.5),
      lineLayer([x(lives[index]), failing, x(lives[index]), bottom], role, 0.8, 1),
    ]),
    labelLayer(texts, size),
  ];
}
