import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acceptsUphill } from '../../src/algorithms/search/cooling.ts';
import { Spreader } from '../../src/algorithms/spreading/spreader.ts';
import { exp, log } from '../../src/core/portable-math.ts';
import { finished } from '../../src/core/steps.ts';
import { formatMetric, formatNumber, globMatcher } from '../../src/core/text.ts';
import '../support.ts';

const between = (min, max) => fc.double({ min, max, noNaN: true });

test("portable exp and log agree with the platform's", () => {
  fc.assert(fc.property(between(-600, 600), (x) => Math.abs(exp(x) / Math.exp(x) - 1) < 1e-11));
  fc.assert(fc.property(between(1e-200, 1e200), (x) => Math.abs(log(x) - Math.log(x)) < 1e-12));
});

test("the shortcuts in Metropolis's test change no answer", () => {
  for (let delta = 0.013; delta < 12; delta *= 1.1) {
    for (let draw = 0.0001; draw < 1; draw *= 1.05)
      expect(acceptsUphill(delta, 1.5, draw)).toBe(draw < Math.exp(-delta / 1.5));
    expect(acceptsUphill(delta, 0, 0)).toBe(false);
  }
});

test('the spreader gives distinct places, also to equal or undefined points, and a lone block one by its point', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 12 }),
      fc.array(fc.nat(), { minLength: 1, maxLength: 100, size: 'max' }),
      fc.constantFrom(0, 1e9, Number.NaN),
      (width, picks, noise) => {
        const places = Int32Array.from({ length: width * 9 }, (_, place) => place);
        const at = { x: places.map((place) => place % width), y: places.map((place) => place / width) };
        const crowded = picks.slice(0, places.length).map((pick) => pick % places.length);
        for (const wanted of [crowded, [...new Set(crowded)]]) {
          const exact = wanted !== crowded;
          const pointsOf = (list, shift) =>
            Float32Array.from([...list].flatMap((place) => [at.x[place] + shift, at.y[place]]));
          const spreader = new Spreader(pointsOf(places, 0), wanted.length);
          const points = pointsOf(wanted, exact ? 0 : noise);
          finished(spreader.prepare());
          const result = finished(spreader.spread(points));
          expect(new Set(result.filter((place) => places.includes(place))).size).toBe(wanted.length);
          // A cut can run through a row or column, so a block may end beside its place.
          if (exact && wanted.length === 1)
            expect(Math.hypot(at.x[result[0]] - points[0], at.y[result[0]] - points[1])).toBeLessThan(1.5);
        }
      },
    ),
  ));

test('a glob matches as its regular expression does, with brackets as plain text', () => {
  const text = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 6 });
  fc.assert(
    fc.property(text('a[*?'), text('ab['), (glob, name) => {
      const pattern = glob.replaceAll('[', '\\[').replaceAll('*', '.*').replaceAll('?', '.');
      return globMatcher(glob)(name) === new RegExp(`^${pattern}$`).test(name);
    }),
    { numRuns: 2000 },
  );
});

test.each([
  [1387.0512, 6, '1,387.05'],
  [92.04712, 6, '92.0471'],
  [1234567, 4, '1,234,567'],
  [27436.5, 4, '27,437'],
  [999.99, 3, '1,000'],
  [1999.9999, 6, '2,000'],
  [0.25, 3, '0.25'],
])('%f to %i digits reads %s', (value, digits, text) => expect(formatNumber(value, digits)).toBe(text));

test.each([
  [17, 4, '17.00'],
  [0.0123, 4, '0.0123'],
  [1234.56, 1, '1,234.6'],
  [1200, 0, '1,200'],
  [-10.2, 2, '-10.20'],
  [1 / 3, undefined, '0.333333'],
  [undefined, 2, '–'],
])('the metric %d with %d decimals reads %s', (value, decimals, text) => {
  expect(formatMetric(value, decimals)).toBe(text);
});
