// The rarer forms of each format, and what becomes of input that cannot be used as meant.
import { describe, expect, test } from 'vitest';
import { readSource } from '../../../src/runner/node/files.ts';
import { readDesign, recognize } from '../../../src/runner/open/read.ts';
import { file, open, place } from '../../support.ts';
import { DUO, moved, openFixtures, openSections, QUAD, section, TINY, text, verdictOf } from './support.ts';

const uncheckedOf = (design) => design.evaluate(design.draft.solution).unchecked;

describe('LEF and DEF', () => {
  test.each([
    ['tiny.def', 'TRACKS', 'HISTORY 5" wafer # END of PINS ;\nCOMPONENTMASKSHIFT m1 ;\nTRACKS'],
    ['tiny.def', /- a INV(.*)END COMPONENTS/s, 'END COMPONENTS COMPONENTS 5 ; - a INV$1END COMPONENTS'],
    ['tiny.def', '- out', 'END NETS NETS 2 ; - MUSTJOIN ( a Y ) ; - out'],
    [
      'tiny.def',
      'LAYER m1 ( -100 0 ) ( 100 400 )',
      'PORT + POLYGON m1 ( -100 0 ) ( 100 * ) ( * 300 ) ( 0 * ) ( * 400 ) ( -100 * )',
    ],
    ['tiny.def', 'LAYER m1 ( -100 0 ) ( 100 400 )', 'VIA v MASK 012 ( 0 200 )'],
    ['tiny.def', '( 40000 4000 ) ;', '( 40000 4000 ) RECT ( 5 5 ) ( 5 900 ) ;'],
    ['tiny.def', '( a A ) ( b A )', '( a A + SYNTHESIZED ) ( b A )'],
    ['tiny.lef', 'MACRO FILL', 'MACRO LOGO CLASS COVER ; END LOGO\nMACRO DOT SIZE 0 BY 0 ; END DOT\nMACRO FILL'],
    ['tiny.lef', 'RECT 0 0.4 0.2 0.6', 'RECT ITERATE 0 0.4 0.1 0.5 DO 2 BY 2 STEP 0.1 0.1'],
    ['tiny.lef', 'RECT 0 0.4 0.2 0.6', 'RECT (0 0.4) (0.2 0.6)'],
    [
      'tiny.lef',
      'SITE unit',
      'NONDEFAULTRULE fat LAYER m1 WIDTH 1 ; END m1 END\nNONDEFAULTRULE b HARDSPACING ; END b SITE unit',
    ],
    ['tiny.def', '( * VDD )', '* VDD'],
    ['tiny.lef', 'END LIBRARY', ''],
    ['tiny.lef', 'END LIBRARY', 'MACRO ELL SIZE 1 BY 1 ; END ELL'],
  ])('%s is the same design with %s as %j', async (name, from, to) => {
    const [plain, design] = await Promise.all([openFixtures(TINY), openFixtures(TINY, { [name]: [from, to] })]);
    expect(design.evaluate(design.draft.solution)).toEqual(plain.evaluate(plain.draft.solution));
  });

  test('a net on * has that pin of every component, unless it is a supply', async () => {
    const body = section('COMPONENTS', 'a INV', 'b INV', 'q FLOP') + section('NETS', 'all ( * A )', 'vdd ( * Y )');
    const lef = text('tiny.lef').replace('PIN Y DIRECTION OUTPUT', 'PIN Y USE POWER');
    const { netNames, blockOfPin } = (await openSections(20, 20, body, {}, lef)).problem.netlist;
    expect([netNames, [...blockOfPin]]).toEqual([['all'], [0, 1]]);
  });

  test('without rows, cells on one point are a violation, and no placement of them is legal', async () => {
    const design = await openFixtures(TINY, { 'tiny.def': [/ROW even.*\nROW odd.*/, ''] });
    const unchecked = expect.stringMatching(/^unchecked: tiny.def: there is no ROW/);
    expect(verdictOf(design)).toEqual([unchecked]);
    expect(verdictOf(design, moved(design, design.draft.solution, { b: [14, 0] }))).toEqual([
      '"a", "b" are on other blocks',
      unchecked,
    ]);
  });

  const site = (name, rest) => ['SITE unit', `SITE ${name} ${rest} ; END ${name} SITE unit`];
  const row = (rest) => ['TRACKS', `ROW more ${rest} ; TRACKS`];
  test.each([
    [{ 'tiny.def': row('unit 0 0 E DO 1 BY 4 STEP 0 1000') }, /line 8: left out 1 turned row/],
    [{ 'tiny.def': row('tall 0 30000 N'), 'tiny.lef': site('tall', 'SIZE 0.5 BY 4') }, /left out 1 row taller than 2/],
    [
      { 'tiny.def': [/unit (0 \d+) (N|FS) DO 80 BY 5/g, 'other $10 $2 DO 80 BY 1'] },
      /line 6: no LEF defines the site "other", so the height/,
    ],
    [{ 'tiny.lef': ['END LIBRARY', 'MACRO INV SIZE 3 BY 2 ; END INV'] }, /another size for "INV"/],
    [{ 'tiny.def': ['TRACKS', 'CANNOTOCCUPY unit 0 0 N ; TRACKS'] }, /line 8: the statement "CANNOTOCCUPY"/],
    [
      {
        'tiny.def': ['spare INV + PLACED ( 30000 0 ) N', 'spare IO'],
        'tiny.lef': ['END LIBRARY', 'MACRO IO CLASS PAD ; SIZE 9 BY 9 ; END IO'],
      },
      /no place for "spare"/,
    ],
  ])('%j is unchecked', async (changes, message) => {
    expect(uncheckedOf(await openFixtures(TINY, changes))).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    { 'tiny.def': row('io 0 0 E DO 1 BY 4 STEP 0 1000'), 'tiny.lef': site('io', 'CLASS PAD ; SIZE 1 BY 1') },
    { 'tiny.def': row('tall 0 0 N DO 80 BY 1'), 'tiny.lef': site('tall', 'SIZE 0.5 BY 4') },
  ])('rows for pads, or over the others, change nothing: %j', async (changes) => {
    expect(verdictOf(await openFixtures(TINY, changes))).toEqual([]);
  });

  test('a master that is used needs a size, and a result needs the same masters', async () => {
    await expect(openFixtures(TINY, { 'tiny.lef': ['SIZE 1 BY 2 ;', ''] })).rejects.toThrow(/line 7: expected a SIZE/);
    const design = await openFixtures(TINY);
    expect(verdictOf(design, design.read(text('tiny.def').replace('spare INV', 'spare FLOP'), 'a.def'))).toEqual([
      'the placement has another master or size than the design for "spare"',
    ]);
  });

  test('a pattern of macros that matches nothing is refused', () =>
    expect(openFixtures(TINY, {}, { macros: 'mem* typo' })).rejects.toThrow('no block matches "typo"'));
});

describe('Bookshelf', () => {
  const RESULT = 'big 0 0 : FN\nu 8 0\nv 10 4\n';
  const scored = (design, result = RESULT) => design.evaluate(design.read(result, 'a.pl'));

  test('a list may name shapes and routing resources', async () => {
    const design = await open(readSource(['test/fixtures/macro/routed.aux']).files);
    expect(design.warnings).toEqual([
      { file: 'test/fixtures/macro/quad.route', message: expect.stringMatching(/^skipped/) },
    ]);
    expect(verdictOf(design, await place(design))).toEqual([]);
    const inNotch = RESULT.replace('v 10 4', 'v 16 4');
    expect(scored(design, inNotch).violations).toEqual([]);
    expect(scored(await openFixtures(QUAD), inNotch).violations).toHaveLength(1);
  });

  test.each([
    ['quad.nodes', 'rock 4 8 terminal', 'rock 4 8 terminal : R90 Y X'],
    ['quad.nodes', 'rock 4 8 terminal', 'rock 4 8 : XY TERMINAL'],
    ['quad.nodes', 'NumNodes : 5', 'NumNodes : 6'],
    ['quad.nets', 'NumNets : 2', 'NumNets : 3'],
    ['quad.nets', 'u I : 0.5 0', 'u I : 0.5 0 : 0.2 0.2 A'],
    ['quad.pl', 'rock 16 0 : N /FIXED', 'rock 16 0 DIMS = (4, 8) / N / FIXED'],
    ['quad.pl', 'u 0 0', 'u 1.79769e+308 1.79769e+308'],
    ['quad.wts', 'big 64', 'big 3.1e+09'],
    ['rows.scl', / : /g, ':'],
  ])('%s is the same design with %s as %j', async (name, from, to) => {
    expect(scored(await openFixtures(QUAD, { [name]: [from, to] }))).toEqual(scored(await openFixtures(QUAD)));
  });

  test('a name may have a # within it', async () => {
    const changes = Object.fromEntries(
      ['nodes', 'nets', 'pl'].map((part) => [`quad.${part}`, [/^( ?)v (.*)/m, '$1v#1 $2# note']]),
    );
    const design = await openFixtures(QUAD, changes);
    expect(scored(design, RESULT.replace('v', 'v#1'))).toEqual(scored(await openFixtures(QUAD)));
  });

  test("a node's symmetry limits its flips", async () => {
    const { problem } = await openFixtures(QUAD, { 'quad.nodes': [/^\s*big.*/m, '$& : X'] });
    expect(problem.symmetry[0]).toBe(4);
  });

  test.each([
    ['quad.wts', /$/, 'nte 3\n', /no net or node is named "nte"/],
    ['quad.aux', 'rows.scl', 'rows.scl quad.shapes', /"quad.shapes" is listed, but was not found/],
    ['quad.pl', /$/, 'bgi 0 0 : N /FIXED\n', /"bgi" is fixed, but the design has no such block/],
    ['quad.pl', /^\s*rock.*/m, '', /no place for "rock"/],
    ['quad.pl', /^\s*u .*/m, 'u 0 0 DIMS = (9, 9)', /"u" has a second size/],
  ])('%s with %s as %j is unchecked', async (name, from, to, message) => {
    expect(uncheckedOf(await openFixtures(QUAD, { [name]: [from, to] }))).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    ['quad.nets', /NetDegree(?!.*NetDegree).*/s],
    ['rows.scl', /CoreRow(?!.*CoreRow).*/s],
    ['quad.nodes', /^\s*rock.*/ms],
  ])('%s is refused if it is cut off, but a project that has it opens', async (name, end) => {
    const files = QUAD.map((each) => file(each, each === name ? text(each).replace(end, '') : text(each)));
    await expect(open(files)).rejects.toThrow(new RegExp(`${name}, line \\d+: Num.*cut off`));
    if (name === 'quad.nodes') return;
    const { domain, problem } = readDesign({ ...(await recognize({ files }, () => {})), isStored: true }, {}, () => {});
    expect(domain.evaluate(problem, domain.initial(problem).solution()).unchecked[0]).toMatch(/cut off/);
  });
});

describe('Circuit Training', () => {
  test.each([
    [/\{([^{}]*)\}/g, '<$1>'],
    ['input: "right/d"', 'input: [ "rig" \'ht\\057d\' ]'],
    [/f: (\d+)\b(?!\.)/g, 'f: $1.0f'],
  ])('the netlist is the same with %s as %j', async (from, to) => {
    const [plain, design] = await Promise.all([openFixtures(DUO), openFixtures(DUO, { 'duo.pb.txt': [from, to] })]);
    expect(design.problem).toEqual(plain.problem);
  });

  test('only a canvas that the files give is a limit', async () => {
    const verdicts = [DUO, ['duo.pb.txt']].map(async (names) => {
      const design = await openFixtures(names);
      return verdictOf(design, moved(design, await place(design), { left: [500, 0] }));
    });
    expect(await Promise.all(verdicts)).toEqual([['"left" is outside the core'], []]);
  });
});

describe.each(['toUpperCase', 'toLowerCase'])('after %s', (convert) => {
  test.each([[TINY], [QUAD]])('%j are the same design', async (names) => {
    const designs = [await openFixtures(names), await open(names.map((name) => file(name, text(name)[convert]())))];
    const [plain, converted] = designs.map((design) => design.evaluate(design.draft.solution));
    expect(converted).toEqual(plain);
  });
});
