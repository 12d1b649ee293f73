// Maps stress and temperature over the fabric. The baseline and the binding share a scale.

import { AMBIENT_KELVIN } from '../../../algorithms/thermal/package.ts';
import type { Layer, Scale } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { heatLayer, labelLayer } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { nanoseconds } from '../describe.ts';
import { baselineAging, stressOf } from '../metrics/aging.ts';
import { largest } from '../model.ts';
import { type Subject, titleOver } from './sheet.ts';

/** Where the baseline's map goes, and where the binding's. */
export type Pair = readonly [Box, Box];

export function stressScale({ problem, aging }: Pick<Subject, 'problem' | 'aging'>): Scale {
  const high = Math.max(largest(baselineAging(problem).stressNs), largest(aging.stressNs));
  return linearScale('heat', 'Stress', 'ns', 0, high);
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
  const maps = places.map((bounds, index) => heatLayer(bounds, side, scaleTones(values[index], scale)));
  return [...maps, labelLayer(titles, titleSize)];
}

/** Given `last`, the maps show only the stress that has built up by the end of that context. */
export function stressMaps(subject: Subject, places: Pair, titleSize: number, last?: number): Layer[] {
  const { problem, binding } = subject;
  const values = [problem.baseline, binding].map((each) => stressOf(problem, each, last));
  const titleOf = (peak: number, when: string): string => `${when}: peak ${nanoseconds(peak)}`;
  return mapPair(problem.side, places, values, stressScale(subject), titleOf, titleSize);
}

export function temperatureMaps({ problem, aging }: Subject, places: Pair, titleSize: number): Layer[] {
  const values = [baselineAging(problem), aging].map(({ kelvin }) => kelvin.map((each) => each - AMBIENT_KELVIN));
  const scale = linearScale('scale', 'Temperature', 'K above the air', 0, largest(values.map(largest)));
  const titleOf = (peak: number, when: string): string => `${when}: peak ${(AMBIENT_KELVIN + peak).toFixed(1)} K`;
  return mapPair(problem.side, places, values, scale, titleOf, titleSize);
}
