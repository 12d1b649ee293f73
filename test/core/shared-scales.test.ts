import { expect, test } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { DEFAULT_VIEW } from '../../src/core/picture/builder.ts';
import { heatLayer, tonesOf } from '../../src/core/picture/layers.ts';
import { onScales, sharedScales } from '../../src/core/picture/shared-scales.ts';
import { linearScale, scaleTones } from '../../src/core/picture/tones.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { reportFor } from '../../src/runner/compare/reports.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { resultOf } from '../../src/runner/results.ts';
import { open, place } from '../support.ts';

const tonesIn = (pages) => pages.flatMap(({ layers }) => layers.flatMap((layer) => tonesOf(layer) ?? []));

function together(pages) {
  const scales = sharedScales(tonesIn(pages).map(({ legend }) => legend));
  return tonesIn(pages.map((page) => onScales(page, scales)));
}

const mapOf = (values, low, high, unit = 'K') => ({
  layers: [heatLayer({}, values.length, scaleTones(values, linearScale('heat', 'Heat', unit, low, high)))],
});

test('one value gets one tone, also where its own scale had cut it off, and another unit keeps its own scale', () => {
  const tones = together([mapOf([0, 10, 51], 0, 10), mapOf([10, 255], 0, 255), mapOf([1], 0, 1, 'ns')]);
  expect(tones.map(({ values }) => [...values])).toEqual([[0, 10, 51], [10, 255], [255]]);
  const falling = together([mapOf([0], 100, 0), mapOf([0, -155], 20, -155)]);
  expect(falling.map(({ values }) => [...values])).toEqual([[100], [100, 255]]);
});

test.each(DOMAINS.map(({ id }) => id))('every scale of two results in %s can be shared', async (domain) => {
  const design = await open(sampleOf(domain));
  const solutions = [design.draft.solution, await place(design)];
  const { colorings, layers } = design.domain.scene(design.problem, solutions[0], DEFAULT_VIEW);
  const views = [
    ...colorings.map(({ id }) => ({ coloring: id })),
    ...layers.map(({ id }) => ({ layers: { [id]: true } })),
  ];
  const seen = new Set();
  for (const view of views) {
    const scenes = solutions.map((each) => design.domain.scene(design.problem, each, { ...DEFAULT_VIEW, ...view }));
    const tones = together(scenes.flatMap(({ pages }) => pages)).filter(({ legend }) => legend.kind !== 'categories');
    for (const { legend, values, amounts } of tones) {
      expect(legend).toEqual(tones.find((other) => other.legend.title === legend.title).legend);
      expect(amounts).toHaveLength(values.length);
      seen.add(legend.title);
    }
  }
  expect(seen.size).toBeGreaterThan(0);
});

test("the pictures of a report have one scale, which is the worse result's", async () => {
  const design = await open(sampleOf('mapping'));
  const results = [design.draft.solution, await place(design)].map((each) => resultOf(design, draftOf(each, 'given')));
  const peaksOf = (...shown) => {
    const contenders = shown.map((result) => ({ results: [result] }));
    const html = reportFor('a.html')(design, { seeds: 1, contenders, spare: [] });
    return html.match(/[\d,.]+\w? volume</g);
  };
  const [[worse], [better]] = results.map((result) => peaksOf(result));
  expect(worse).not.toBe(better);
  expect(peaksOf(...results)).toEqual([worse, worse]);
});
