import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acceptsUphill } from '../src/algorithms/cooling.ts';
import { selectRank } from '../src/algorithms/select.ts';
import { exp, log } from '../src/core/portable-math.ts';
import { formatNumber, globMatcher } from '../src/core/text.ts';
import './support.ts';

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

test('selectRank splits at any rank, also among equal keys', () =>
  fc.assert(
    fc.property(fc.int32Array({ min: 0, max: 9, maxLength: 40 }), fc.nat(), (keys, pick) => {
      const rank = pick % (keys.length + 1);
      const items = keys.map((_, index) => index);
      selectRank(items, keys, 0, keys.length, rank);
      const ordered = items.map((item) => keys[item]);
      expect([...ordered.slice(0, rank).sort(), ...ordered.slice(rank).sort()]).toEqual([...keys.toSorted()]);
    }),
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
