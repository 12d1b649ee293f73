// A DEF's regions and groups, and the user's regions for cells.
import { describe, expect, test } from 'vitest';
import { assess } from '../../../src/runner/editing/assess.ts';
import { place, startRun, viewOf } from '../../support.ts';
import { ENGINES, moved, openSections, quick, section, verdictOf, written } from './support.ts';

const range = (count) => [...Array(count).keys()];
const PINS = section('PINS', 'low + FIXED ( 0 0 ) N', 'high + FIXED ( 60000 40000 ) N');

/** The nets draw `key` and the cells `in*` to the lower left, and `buffer` and the cells `out*` to the upper right. */
function openPulled(region, members = 'key in*') {
  const cells = range(30).flatMap((at) => [`in${at}`, `out${at}`]);
  const nets = cells.map((name) => `${name} ( ${name} A ) ( PIN ${name.startsWith('in') ? 'low' : 'high'} )`);
  return openSections(
    60,
    40,
    section('REGIONS', `r ${region}`) +
      section('COMPONENTS', 'key RAM', 'buffer RAM', ...cells.map((name) => `${name} INV`)) +
      PINS +
      section('NETS', 'k ( key D ) ( PIN low )', 'b ( buffer D ) ( PIN high )', ...nets) +
      section('GROUPS', `g ${members} + REGION r`),
  );
}

/** The names of the blocks that lie wholly in, and of those that touch, the corner above and right of (40, 24). */
function inCorner({ names, problem }, { x, y }) {
  const blocks = range(names.length).filter((block) => !problem.fixed[block]);
  const kinds = (test) => [...new Set(blocks.filter(test).map((block) => names[block].replace(/\d+$/, '')))].sort();
  return {
    outside: kinds((block) => x[block] < 40 || y[block] < 24),
    touching: kinds((block) => x[block] + problem.width[block] > 40 && y[block] + problem.height[block] > 24),
  };
}

describe.each(ENGINES)('%s', (engine) => {
  const CORNER = '( 40000 24000 ) ( 60000 40000 )';

  test('keeps a group in its fence and all others out, against the pull of the nets', async () => {
    const design = await openPulled(`${CORNER} + TYPE FENCE`);
    const placed = await place(design, quick(engine));
    expect(verdictOf(design, placed)).toEqual([]);
    expect(inCorner(design, placed)).toEqual({ outside: ['buffer', 'out'], touching: ['in', 'key'] });
  });

  test.each(['', '+ TYPE GUIDE'])('keeps a group in a region with %j, and lets others in', async (type) => {
    const design = await openPulled(`${CORNER} ${type}`);
    const placed = await place(design, quick(engine));
    const { outside, touching } = inCorner(design, placed);
    expect(verdictOf(design, placed)).toEqual([]);
    expect(outside.filter((kind) => kind === 'in' || kind === 'key')).toEqual([]);
    expect(touching).toContain('out');
  });

  test('leaves the room of a small region to its cell', async () => {
    const chain = ['m0', 'm1', 'm2'].map((name) => `${name} ( ${name} D ) ( PIN low ) ( c A )`);
    const body =
      section('COMPONENTS', 'm0 RAM', 'm1 RAM', 'm2 RAM', 'c INV', 'd INV') + PINS + section('NETS', ...chain);
    const design = await openSections(60, 40, body);
    const run = startRun(design, { ...quick(engine), constraints: 'region r 2 2 2 2 c' });
    await run.advance(Number.POSITIVE_INFINITY);
    expect(assess(design, run.solution, run.options.draft.constraints).violations).toEqual([]);
  });
});

test('a guide that is too small, or is taken, still draws its blocks near', async () => {
  const design = await openPulled('( 56000 36000 ) ( 60000 40000 ) + TYPE GUIDE');
  const placed = await place(design);
  const { metrics } = design.evaluate(placed);
  expect(verdictOf(design, placed)).toEqual([]);
  expect(metrics.outsideGuides).toBeGreaterThan(20);
  expect(inCorner(design, placed).outside).not.toContain('in');

  const body =
    section('REGIONS', 'r ( 0 0 ) ( 10000 6000 ) + TYPE GUIDE') +
    section('COMPONENTS', 'rock RAM + FIXED ( 0 0 ) N', 'a INV + REGION r');
  const taken = await openSections(60, 40, body);
  const warnings = [];
  const result = await place(taken, {}, (message) => warnings.push(message));
  expect([verdictOf(taken, result), warnings]).toEqual([[], ['the blocks fit only by leaving their guides']]);
  expect(Math.max(result.x[1], result.y[1])).toBeLessThan(15);
});

describe('scoring', () => {
  const open = (groups, a = '') =>
    openSections(
      60,
      40,
      section(
        'REGIONS',
        'ell ( 0 0 ) ( 20000 10000 ) ( 0 10000 ) ( 10000 20000 ) + TYPE FENCE',
        'nested ( 0 0 ) ( 4000 4000 ) + PROPERTY order 1',
        'hint ( 40000 0 ) ( 60000 10000 ) + TYPE GUIDE',
      ) +
        section(
          'COMPONENTS',
          'top/m RAM + PLACED ( 0 8000 ) N',
          `a INV + PLACED ( 30000 0 ) N ${a}`,
          'tap INV + FIXED ( 10000 0 ) N',
          'gap FILL + PLACED ( 12000 0 ) N',
        ) +
        section('GROUPS', ...groups),
    );

  test('a block may span the rectangles of its fence, and fixed cells and fillers may be in any', async () => {
    const design = await open(['g top/* + REGION ell', 'loose a']);
    expect(verdictOf(design)).toEqual([]);
    expect(verdictOf(design, moved(design, design.draft.solution, { 'top/m': [1, 8], a: [19.5, 0] }))).toEqual([
      '"top/m" is outside the fence "ell"',
      '"a" is in the fence "ell", which is for other blocks',
    ]);
    expect(written(design, '.def', design.draft.solution)).toBe(design.problem.def.text);
  });

  test("a component's own region goes before its group's, and may lie in a fence", async () => {
    const design = await open(['g top/% a + REGION ell'], '+ REGION nested');
    expect(verdictOf(design)).toEqual(['"a" is outside the region "nested"']);
    expect(verdictOf(design, moved(design, design.draft.solution, { a: [0, 0] }))).toEqual([]);
    expect(verdictOf(design, await place(design))).toEqual([]);
  });

  test('leaving a guide is counted, and is no violation', async () => {
    const design = await open(['g top/m + REGION ell', 'h a + REGION hint']);
    expect(design.evaluate(design.draft.solution)).toMatchObject({ violations: [], metrics: { outsideGuides: 1 } });
  });

  test('a group may have a rectangle of its own', async () => {
    const design = await open(['g top/m + REGION ell', 'h a + SOFT MAXX 9 + REGION ( 50000 30000 ) ( 60000 40000 )']);
    expect(verdictOf(design)).toEqual(['"a" is outside the region "h"']);
  });

  test.each([
    ['h a + REGION nowhere', /d.def, line 1\d: no region is named "nowhere"/],
    ['h a + REGION ( 0 0 )', /GROUPS was skipped \(d.def, line \d+: expected two corners/],
    ['h b* + REGION hint', /a group names "b\*", which matches no component/],
    ['h top/m + REGION hint', /groups of different regions both have "top\/m"/],
  ])('the group %j is unchecked', async (group, message) => {
    expect(verdictOf(await open(['g top/m + REGION ell', group])).at(-1)).toMatch(message);
  });

  test('the picture has the regions, and a drag keeps to them', async () => {
    const { domain, problem, draft } = await open(['g top/m + REGION ell']);
    const [{ layers }] = domain.scene(problem, draft.solution, viewOf()).pages;
    const [fence, , labels] = layers.filter(({ id }) => id === 'regions');
    const lengths = range(fence.segments.length / 4).map((line) => {
      const [x1, y1, x2, y2] = fence.segments.subarray(4 * line);
      return x2 - x1 + y2 - y1;
    });
    expect(lengths.reduce((sum, length) => sum + length)).toBe(80);
    expect(labels.texts).toEqual(['ell (fence)', 'nested (region)', 'hint (guide)']);
    const targetsOf = (block) => domain.editing.move.dropAreas(problem, draft.solution, draft.constraints, block, 0);
    const areaOf = (rects) =>
      range(rects.length / 4).reduce((sum, at) => sum + rects[4 * at + 2] * rects[4 * at + 3], 0);
    expect([areaOf(targetsOf(0)), areaOf(targetsOf(1))]).toEqual([300, 60 * 40 - 300]);
  });
});
