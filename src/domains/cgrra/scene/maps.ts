// Stress and temperature over the fabric, for the baseline and for the binding, on one scale.
import { AMBIENT_KELVIN } from '../../../algorithms/thermal/package.ts';
import { type Layer, type Legend, scaleTones } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { nanoseconds } from '../describe.ts';
import { baselineAging, stressOf } from '../metrics/aging.ts';
import { largest } from '../model.ts';
import { labels, type Subject, titleOver } from './sheet.ts';

type Scale = Exclude<Legend, { kind: 'categories' }>;

/** The baseline's place and the binding's. */
export type Pair = readonly [Box, Box];

export function stressScale({ problem, aging }: Pick<Subject, 'problem' | 'aging'>): Scale {
  const high = Math.max(largest(baselineAging(problem).stressNs), largest(aging.stressNs));
  return { kind: 'heat', title: 'Stress', unit: 'ns', low: 0, high, logarithmic: false };
}

function mapPair(
  side: number,
  places: Pair,
  values: readonly Float64Array[],
  scale: Scale,
  titleOf: (peak: number, when: string) => string,
  titleSize: number,
): Layer[] {
  const titles = ['Baseline', 'Now'].map((when, index) =>
    titleOver(places[index], titleOf(largest(values[index]), when), titleSize),
  );
  return [
    ...places.map(
      (bounds, index): Layer => ({
        kind: 'heat',
        id: 'maps',
        bounds,
        columns: side,
        rows: side,
        tones: scaleTones(values[index], scale),
      }),
    ),
    labels(titles, titleSize),
  ];
}

/** With `last`, only what has built up by the end of that context. */
export function stressMaps(subject: Subject, places: Pair, titleSize: number, last?: number): Layer[] {
  const { problem, binding } = subject;
  const values = [problem.baseline, binding].map((each) => stressOf(problem, each, last));
  return mapPair(
    problem.side,
    places,
    values,
    stressScale(subject),
    (peak, when) => `${when}: peak ${nanoseconds(peak)}`,
    titleSize,
  );
}

export function temperatureMaps({ problem, aging }: Subject, places: Pair, titleSize: number): Layer[] {
  const values = [baselineAging(problem), aging].map(({ kelvin }) => kelvin.map((each) => each - AMBIENT_KELVIN));
  const high = largest(values.map(largest));
  const scale = {
    kind: 'scale',
    title: 'Temperature',
    unit: 'K above the air',
    low: 0,
    high,
    logarithmic: false,
  } as const;
  const titleOf = (peak: number, when: string): string => `${when}: peak ${(AMBIENT_KELVIN + peak).toFixed(1)} K`;
  return mapPair(problem.side, places, values, scale, titleOf, titleSize);
}
