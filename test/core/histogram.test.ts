import fc from 'fast-check';
import { expect, test } from 'vitest';
import { histogramOf } from '../../src/core/picture/histogram.ts';

const INFO = { title: 'Slack', unit: 'ps', noun: 'endpoint' };

test('each finite value is counted once, in the bin that spans it, and no bin spans zero', () => {
  const value = fc.oneof(
    fc.integer({ min: -1e6, max: 1e6 }).map((whole) => whole / 64),
    fc.constantFrom(0, Number.NaN, Number.POSITIVE_INFINITY),
  );
  fc.assert(
    fc.property(fc.array(value), (values) => {
      const { firstBin, binWidth, binStart, blocks } = histogramOf(INFO, values, [...values.keys()]);
      expect([...blocks.toSorted()]).toEqual([...values.keys()].filter((index) => Number.isFinite(values[index])));
      expect(binStart.length).toBeLessThan(35);
      for (let bin = 0; bin + 1 < binStart.length; bin++) {
        for (const block of blocks.subarray(binStart[bin], binStart[bin + 1])) {
          expect(Math.abs(values[block] / binWidth - (firstBin + bin + 0.5))).toBeLessThanOrEqual(0.5);
          expect(values[block] < 0).toBe(firstBin + bin < 0);
        }
      }
    }),
    { seed: 1 },
  );
});

test('whole numbers get no bins between them', () => {
  expect(histogramOf({}, [1, 2, 5], [0, 1, 2])).toMatchObject({ firstBin: 1, binWidth: 1 });
});
