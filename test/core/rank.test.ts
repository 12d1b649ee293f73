import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rank } from '../../src/core/rank.ts';
import { Tracker } from '../../src/core/tracker.ts';
import '../support.ts';

const legal = (metrics) => ({ metrics, violationCount: 0 });

test.each([
  ['the first metric decides', legal({ a: 1, b: 9 }), legal({ a: 2, b: 0 })],
  ['the next one settles a tie, however large the first is', legal({ a: 2 ** 70, b: 1 }), legal({ a: 2 ** 70, b: 2 })],
  ['a metric beats the lack of it', legal({ a: 9, b: 9 }), legal({ b: 0 })],
  ['a legal result beats a cheaper illegal one', legal({ a: 9, b: 9 }), { metrics: { a: 0, b: 0 }, violationCount: 1 }],
])('%s', (_, better, worse) => {
  expect([rank(['a', 'b'], better, worse), rank(['a', 'b'], worse, better), rank(['a', 'b'], worse, worse)]).toEqual([
    -1, 1, 0,
  ]);
});

test('a tracker keeps the first of the best states, and calls only a legal one its best', () =>
  fc.assert(
    fc.property(fc.array(fc.record({ cost: fc.nat(5), violation: fc.nat(2) }), { minLength: 1 }), (offers) => {
      let working = -1;
      const tracker = new Tracker(
        () => working,
        (state) => state,
      );
      for (const { cost, violation } of offers) {
        working++;
        tracker.offer(cost, violation);
      }
      const [least] = offers.toSorted((a, b) => a.violation - b.violation || a.cost - b.cost);
      const { best, nearest } = tracker.step();
      expect([nearest(), best()]).toEqual([offers.indexOf(least), least.violation ? undefined : offers.indexOf(least)]);
    }),
  ));
