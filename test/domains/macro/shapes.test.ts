// Macros that are no rectangles, blockages that move, fixed blocks, and what is written of them.
import { describe, expect, test } from 'vitest';
import { file, open, place, viewOf } from '../../support.ts';
import { ENGINES, moved, openSections, quick, section, text, verdictOf, written } from './support.ts';

const components = (...items) => section('COMPONENTS', ...items);
const reopened = (design, solution) =>
  open([file('tiny.lef', text('tiny.lef')), file('out.def', written(design, '.def', solution))]);

describe('an L-shaped macro', () => {
  // In each orientation: a place for a cell in the notch. The same cell at the opposite corner is on the macro.
  test.each([
    ['N', 9, 6],
    ['S', 0, 0],
    ['FN', 0, 6],
    ['FS', 9, 0],
    ['W', 0, 8],
    ['E', 7, 0],
    ['FW', 7, 8],
    ['FE', 0, 0],
  ])('leaves its notch free in the orientation %s', async (orientation, x, y) => {
    const [width, height] = /[WE]/.test(orientation) ? [8, 10] : [10, 8];
    const body = components(`m ELL + PLACED ( 0 0 ) ${orientation}`, `c INV + PLACED ( ${1000 * x} ${1000 * y} ) N`);
    const design = await openSections(20, 20, body);
    expect(verdictOf(design)).toEqual([]);
    const opposite = moved(design, design.draft.solution, { c: [width - 1 - x, height - 2 - y] });
    expect(verdictOf(design, opposite)).toEqual(['"c" is in the way of "m"']);
  });

  test('has a halo that follows its edges', async () => {
    const body = components('m ELL + PLACED ( 0 0 ) N + HALO 0 0 1000 2000', 'c INV + PLACED ( 5000 6000 ) N');
    const design = await openSections(20, 20, body);
    expect(verdictOf(design)).toEqual([]);
    for (const c of [
      [4.5, 6],
      [5, 4],
    ])
      expect(verdictOf(design, moved(design, design.draft.solution, { c }))).toEqual([
        '"c" is in the way of "m" or its halo',
      ]);
  });

  test.each([
    ['as a polygon', ['RECT 0 0 10 4 ; RECT 0 4 4 8 ;', 'POLYGON 0 0 10 0 10 4 4 4 4 8 0 8 ;'], []],
    [
      'from another origin',
      [/SIZE 10 BY 8(.*)RECT 0 0 10 4 ; RECT 0 4 4 8/s, 'ORIGIN 5 1 ; SIZE 10 BY 8$1RECT -5 -1 5 3 ; RECT -5 3 -1 7'],
      [],
    ],
    ['as an array', ['RECT 0 4 4 8', 'RECT MASK 1 ITERATE 0 4 2 6 DO 2 BY 2 STEP 2 2'], []],
    [
      'on a layer of another name',
      [/SITE unit(.*)LAYER OVERLAP/s, 'LAYER prb TYPE OVERLAP ; END prb SITE unit$1LAYER prb'],
      [],
    ],
    ['on a routing layer', ['LAYER OVERLAP', 'LAYER m1'], [/in the way/]],
    [
      'with a slanted edge',
      ['RECT 0 4 4 8', 'POLYGON 0 4 4 4 0 8'],
      [/in the way/, /unchecked: tiny.lef, line \d+: the shape of "ELL"/],
    ],
  ])('is read %s', async (_, change, verdict) => {
    const body = components('m ELL + PLACED ( 0 0 ) N', 'c INV + PLACED ( 4000 4000 ) N');
    const design = await openSections(20, 20, body, {}, text('tiny.lef').replace(...change));
    expect(verdictOf(design)).toEqual(verdict.map((each) => expect.stringMatching(each)));
  });

  test.each(ENGINES)(
    '%s fills its notch with cells, or with another macro, where the die needs that',
    async (engine) => {
      const cells = Array.from({ length: 12 }, (_, at) => `c${at} INV`);
      for (const [width, others] of [
        [10, cells],
        [14, ['n ELL']],
      ]) {
        const design = await openSections(width, 8, components('m ELL', ...others));
        expect(verdictOf(design, await place(design, quick(engine)))).toEqual([]);
      }
    },
  );

  test('stays in the notch of another when the cells are mended, and the Tcl allows that', async () => {
    const body = components(
      'm ELL + PLACED ( 0 0 ) N',
      'n ELL + PLACED ( 4000 0 ) S',
      'k RAM + PLACED ( 20000 0 ) N',
      'c INV',
    );
    const design = await openSections(40, 20, body);
    const mended = await place(design, { start: design.draft.solution });
    expect([verdictOf(design, mended), ...mended.x.subarray(0, 3)]).toEqual([[], 0, 4, 20]);
    expect(written(design, '.tcl', mended).match(/-exact.*/g)).toEqual([
      '-exact -allow_overlap',
      '-exact -allow_overlap',
      '-exact',
    ]);
  });

  test('is drawn as its pieces', async () => {
    const { domain, problem, draft } = await openSections(20, 20, components('m ELL + PLACED ( 2000 0 ) FN'));
    const { rects, blocks } = domain
      .scene(problem, draft.solution, viewOf())
      .pages[0].layers.find((layer) => layer.blocks);
    expect([[...blocks], [...rects]]).toEqual([
      [0, 0],
      [2, 0, 10, 4, 8, 4, 4, 4],
    ]);
  });
});

describe('a blockage of a component', () => {
  const openOwned = (owner = 'm RAM + PLACED ( 10000 10000 ) N', width = 40, height = 40) =>
    openSections(
      width,
      height,
      components(owner, 'c INV + PLACED ( 0 0 ) N') +
        section(
          'BLOCKAGES',
          'PLACEMENT + COMPONENT m RECT ( 10000 10000 ) ( 23000 16000 )',
          'LAYER m1 + COMPONENT m POLYGON ( 10000 10000 ) ( 12000 * ) ( * 11000 ) ( 10000 * )',
        ),
    );

  test('does not bar it, bars others, and moves and turns with it', async () => {
    const design = await openOwned();
    const at = (places) => verdictOf(design, moved(design, design.draft.solution, places));
    expect(at({})).toEqual([]);
    expect(at({ c: [22, 10] })).toEqual(['"c" is on the blockage of "m"']);
    expect(at({ m: [10, 20], c: [22, 10] })).toEqual([]);
    expect(at({ m: [10, 10, 2], c: [22, 10] })).toEqual([]);
    expect(at({ m: [10, 10, 2], c: [7, 10] })).toEqual(['"c" is on the blockage of "m"']);
  });

  test('is written where it has moved to, in the DEF and in the Tcl', async () => {
    const design = await openOwned();
    const turned = moved(design, design.draft.solution, { m: [30, 20, 3] });
    const def = written(design, '.def', turned);
    expect(def).toContain('+ COMPONENT m RECT ( 30000 20000 ) ( 36000 33000 ) ;');
    expect(def).toContain('POLYGON ( 36000 20000 ) ( 36000 22000 ) ( 35000 22000 ) ( 35000 20000 ) ;');
    const again = await reopened(design, turned);
    expect(written(again, '.def', design.draft.solution)).toContain('RECT ( 10000 10000 ) ( 23000 16000 )');
    const create = written(design, '.tcl', turned).match(/dbBlockage_create.*/)[0];
    expect(create.match(/\d+/g)).toEqual(['30', '20', '36', '33']);
  });

  test.each(ENGINES)('may leave a die that %s could not fill otherwise', async (engine) => {
    const design = await openOwned(undefined, 12, 8);
    expect(verdictOf(design, await place(design, quick(engine)))).toEqual([]);
  });

  test.each(['m RAM', 'other RAM + PLACED ( 0 20000 ) N'])('is unchecked beside %j', async (owner) => {
    expect(verdictOf(await openOwned(owner)).at(-1)).toMatch(
      /unchecked: d.def, line 7: a blockage cannot move with "m"/,
    );
  });
});

test.each([
  [['m RAM + FIXED ( 0 0 ) N', 'k RAM + COVER ( 5000 2000 ) N'], ['"k" is fixed on top of "m"']],
  [['tap INV + FIXED ( 1000 0 ) N', 'm RAM + FIXED ( 0 0 ) N'], ['"tap" is fixed on top of "m"']],
  [['m RAM + FIXED ( 35000 0 ) N'], ['"m" is fixed outside the die']],
  [['m RAM + FIXED ( 0 0 ) N + HALO 900 900 900 900', 'k RAM + FIXED ( 10000 0 ) N'], []],
  [['m ELL + FIXED ( 0 0 ) N', 'k RAM + FIXED ( 4000 4000 ) N'], []],
])('of the fixed %j, a run can mend nothing: %j', async (fixed, verdict) => {
  const design = await openSections(40, 20, components(...fixed, 'c INV'));
  expect(verdictOf(design, await place(design))).toEqual(verdict);
});

test.each([
  ['SYMMETRY X Y ;', 'E', 1],
  ['SYMMETRY R90 ;', 'FW', 1],
  ['SYMMETRY R90 ;', 'S', 0],
  ['', 'FS', 0],
])('a macro with %j that stands %s has %i violations, and none after a run', async (symmetry, orientation, count) => {
  const body = components(`m RAM + PLACED ( 0 0 ) ${orientation}`);
  const design = await openSections(20, 20, body, {}, text('tiny.lef').replace('SYMMETRY X Y R90 ;', symmetry));
  expect(verdictOf(design)).toEqual(Array(count).fill(expect.stringMatching(/SYMMETRY forbids/)));
  expect(verdictOf(design, await place(design))).toEqual([]);
});

test('a pad is in the way of movable blocks, and a cover is not', async () => {
  const masters =
    'MACRO IO CLASS PAD INOUT ; SIZE 10 BY 20 ; END IO MACRO BUMP CLASS COVER BUMP ; SIZE 20 BY 20 ; END BUMP';
  const body = components(
    'm RAM + PLACED ( 0 0 ) N',
    'p IO + FIXED ( 0 0 ) N',
    'q IO + FIXED ( 0 0 ) N',
    'b BUMP + COVER ( 0 0 ) N',
  );
  const design = await openSections(20, 20, body, {}, text('tiny.lef').replace('END LIBRARY', masters));
  expect(verdictOf(design)).toEqual([expect.stringMatching(/"m" is in the way of "[pq]"/)]);
  expect(verdictOf(design, await place(design))).toEqual([]);
});

describe('a routed DEF', () => {
  const wire = 'm1 ( 0 0 ) ( 900 * ) via NEW m2 ( 900 0 ) ( * -500 )';
  const openRouted = () =>
    openSections(
      40,
      20,
      components(
        ...['a', 'b', 'c'].map((name, at) => `${name} INV + PLACED ( ${at}000 0 ) N`),
        'm RAM + PLACED ( 20000 0 ) N',
      ) +
        section(
          'SPECIALNETS',
          'VDD ( * VDD ) + ROUTED m1 200 + SHAPE FOLLOWPIN ( 0 0 ) ( 40000 * ) + USE POWER',
          'wide + ROUTED m1 400 + SHAPE STRIPE ( 0 0 ) ( 9 * ) + RECT m1 ( 0 0 ) ( 9 9 ) + USE CLOCK',
        ) +
        section(
          'NETS',
          `ab ( a Y ) ( b A ) + ROUTED ${wire} + WEIGHT 2 + FIXED ${wire}`,
          `bc ( b Y ) ( c A ) + ROUTED ${wire}`,
          `wide ( a A ) ( m Q ) + SUBNET s ( a A ) NONDEFAULTRULE fat ROUTED ${wire} + USE CLOCK`,
          `MUSTJOIN ( a Y ) + COVER ${wire}`,
        ),
    );

  test('loses the wires of the nets whose pins moved, and only those', async () => {
    const design = await openRouted();
    expect(written(design, '.def', design.draft.solution)).toBe(design.problem.def.text);
    const flipped = moved(design, design.draft.solution, { a: [0, 0, 2] });
    const lines = written(design, '.def', flipped)
      .replace(/ +/g, ' ')
      .match(/^- (VDD|wide|ab|bc|MUST).*/gm);
    expect(lines).toEqual([
      '- VDD ( * VDD ) + ROUTED m1 200 + SHAPE FOLLOWPIN ( 0 0 ) ( 40000 * ) + USE POWER ;',
      '- wide + USE CLOCK ;',
      '- ab ( a Y ) ( b A ) + WEIGHT 2 ;',
      `- bc ( b Y ) ( c A ) + ROUTED ${wire} ;`,
      '- wide ( a A ) ( m Q ) + SUBNET s ( a A ) NONDEFAULTRULE fat + USE CLOCK ;',
      '- MUSTJOIN ( a Y ) ;',
    ]);
    expect((await reopened(design, flipped)).problem.netlist).toEqual(design.problem.netlist);
  });

  test('makes a run say what must be routed again', async () => {
    const warnings = [];
    await place(await openRouted(), {}, (message) => warnings.push(message));
    expect(warnings.join()).toMatch(/no wires for \d nets whose pins moved.*power grid, but macros moved/);
  });
});

describe('the Tcl', () => {
  test('unplaces every macro before it places any, so that two can change places', async () => {
    const body = components(
      'm RAM + PLACED ( 0 0 ) N',
      'k RAM + PLACED ( 20000 0 ) N',
      'rock RAM + FIXED ( 0 10000 ) N',
    );
    const design = await openSections(40, 20, body);
    const swapped = moved(design, design.draft.solution, { m: [20, 0], k: [0.01, 0, 5] });
    expect(written(design, '.tcl', swapped).match(/^[^#\n].*/gm)).toEqual([
      '[[ord::get_db_block] findInst {m}] setPlacementStatus NONE',
      '[[ord::get_db_block] findInst {k}] setPlacementStatus NONE',
      'place_macro -macro_name {m} -location {20 0} -orientation R0 -exact',
      'place_macro -macro_name {k} -location {0.01 0} -orientation R270 -exact',
    ]);
  });

  test.each([
    ['of no class', 40, 20, text('tiny.lef').replaceAll('CLASS BLOCK ;', '')],
    ['too far out for a float', 40_000, 35_000.01, text('tiny.lef')],
  ])('places a macro %s through the database', async (_, width, x, lef) => {
    const design = await openSections(width, 20, components('m RAM'), {}, lef);
    const tcl = written(design, '.tcl', moved(design, design.draft.solution, { m: [x, 2, 4] }));
    expect(tcl.match(/(?<=\{m\}\] ).*/g)).toEqual([
      'setPlacementStatus NONE',
      'setOrient MX',
      `setLocation [ord::microns_to_dbu ${x}] [ord::microns_to_dbu 2]`,
      'setPlacementStatus LOCKED',
    ]);
  });
});
