import fc from 'fast-check';
import { expect, test } from 'vitest';
import { holm, rankSumTest, signTest } from '../../src/runner/compare/rank-tests.ts';
import { rankingOf, standingsOf, verdictsOf } from '../../src/runner/compare/standings.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { paint } from '../../src/runner/session/picture.ts';
import { constrained, open, sightOf, viewOf } from '../support.ts';

const range = (count, from = 0, step = 1) => Array.from({ length: count }, (_, index) => from + step * index);
const engine = (costs) => ({
  recipe: { engine: 'e', effort: 'default', settings: {} },
  results: costs.map((cost) => ({
    metrics: { cost: cost ?? 0 },
    violationCount: Number(cost === undefined),
    uncheckedCount: 0,
  })),
});

test('the rank-sum test equals a count over every way to split the values, ties included', () =>
  fc.assert(
    fc.property(
      ...range(2).map(() => fc.array(fc.constantFrom(1, 2, 3, 4, 5, Infinity), { minLength: 1, maxLength: 6 })),
      (first, second) => {
        const all = [...first, ...second];
        const wins = (mine, others) =>
          mine.reduce((sum, a) => others.reduce((more, b) => more + (a > b) - (a < b), sum), 0);
        const splits = range(2 ** all.length)
          .map((mask) => [1, 0].map((side) => all.filter((_, at) => ((mask >> at) & 1) === side)))
          .filter(([mine]) => mine.length === first.length);
        const extreme = splits.filter((split) => Math.abs(wins(...split)) >= Math.abs(wins(first, second)));
        const { p, direction } = rankSumTest(first, second);
        expect(p).toBeCloseTo(extreme.length / splits.length, 12);
        expect(Math.sign(direction)).toBe(Math.sign(wins(first, second)));
      },
    ),
  ));

test('its approximation for many seeds has the known value', () => {
  // U = 300 of 900, with a deviation of sqrt(900 * 61 / 12): z = 149.5 / 67.64.
  expect(rankSumTest(range(30), range(30, 5.5)).p).toBeCloseTo(0.0271, 3);
});

test("the sign test and Holm's correction have their textbook values", () => {
  expect(signTest(range(10), 1.5)).toEqual({ p: (2 * (1 + 10 + 45)) / 1024, direction: 6 });
  expect(signTest([3, 3], 3).p).toBe(1);
  expect(holm([0.04, 0.01, 0.03]).map((p) => p.toFixed(2))).toEqual(['0.06', '0.03', '0.06']);
});

test.each([
  [range(5, 110), range(5, 98), /^B is better than A by 11% \(p = 0.0079\)/],
  [range(3, 110), range(3, 98), /too few seeds/],
  [range(8, 0, 2), range(8, 1, 2), /could be chance/],
  [[...range(9, 5, 0), ...range(8, 9, 0)], [...range(8, 1, 0), ...range(9, 5, 0)], /^B is better than A \(p/],
  [range(5).map(() => undefined), range(5, 98), /^B is better than A, being legal more often/],
])('%j against %j', (first, second, text) => {
  expect(
    verdictsOf({ contenders: [engine(first), engine(second)] }, { goal: ['cost'], metrics: [{ id: 'cost' }] })[0].text,
  ).toMatch(text);
});

test('an illegal result counts for no median', () => {
  const [standing] = standingsOf({ contenders: [engine([5, undefined, 1, 2, 4, 3])] }, [{ id: 'cost' }]);
  expect(standing).toMatchObject({ runs: 6, legal: 5, metrics: { cost: { min: 1, q1: 2, median: 3, q3: 4, max: 5 } } });
});

test('a displacement colours the blocks that moved, and only those', async () => {
  const design = await open('mesh-6');
  const before = design.draft.solution;
  const name = design.names.find((_, block) => before.x[block] === 1 && before.y[block] === 1);
  const { solution, edited } = constrained(design, `pin ${name} 4 3`);
  const { layers } = paint(sightOf(design, { ...draftOf(solution, ''), before }), viewOf({ moved: true })).page;
  const { fill, blocks } = layers.find((layer) => layer.blocks);
  expect([blocks.filter((_, index) => fill.values[index] > 0), fill.legend.high]).toEqual([edited, 5]);
  expect(layers.at(-1).note).toMatch(/^2 of \d+ blocks moved. Median in sites: 5/);
});

test.each([
  ['what both engines aim at', ['r', { width: 8, wire: 9 }], ['s', { width: 9, wire: 8 }], 'width'],
  ['their next aim, after a tie', ['r', { width: 8, wire: 9 }], ['s', { width: 8, wire: 8 }], 'wire'],
  ["the design's, after a tie in all", ['r', { width: 8, wire: 8 }], ['s', { width: 8, wire: 8 }], 'cost'],
  ["the design's, where aims differ", ['r', { width: 8 }], ['placer', { width: 9 }], 'cost'],
  ['an aim that a given result has', ['r', { width: 8 }], [undefined, { width: 9 }], 'width'],
  ['no aim that a given result lacks', ['r', { width: 8, wire: 8 }], [undefined, {}], 'cost'],
])('contenders are ranked by %s', (_, first, second, expected) => {
  const domain = {
    metrics: ['cost', 'wire', 'width'].map((id) => ({ id })),
    engines: ['placer', 'r', 's'].map((id) => ({ id, rankedBy: id === 'placer' ? [] : ['width', 'wire'] })),
  };
  const contenders = [first, second].map(([id, metrics], cost) => ({
    recipe: id && { engine: id },
    results: [{ metrics: { cost, ...metrics }, violationCount: 0 }],
  }));
  expect(rankingOf({ contenders }, domain, ['cost']).metrics[0].id).toBe(expected);
});
