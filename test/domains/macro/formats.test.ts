import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { readSource } from '../../../src/runner/node/files.ts';
import { completedBy, recognize } from '../../../src/runner/open/read.ts';
import { readWorkspace } from '../../../src/runner/open/workspace.ts';
import { file, open, place } from '../../support.ts';
import { DUO, faultsOf, moved, openFixtures, QUAD, TINY, text, written } from './support.ts';

const kinds = ({ problem, names }) => Object.fromEntries(names.map((name, block) => [name, problem.kind[block]]));

describe('LEF and DEF', () => {
  test('wirelength is from pin to pin, with origins, orientations and weights', async () => {
    const design = await openFixtures(TINY);
    expect(design.warnings).toEqual([]);
    const { metrics, violations } = design.evaluate(design.draft.solution);
    expect(violations).toEqual([]);
    // Worked out on paper, net by net.
    const [input, data, next, output] = [1.9 + 7, 8.6 + 18.5, 3 + 4.5, 23.9];
    expect(metrics.hpwl).toBeCloseTo(input + data + 2 * next + output, 9);
    expect(metrics.macroHpwl).toBeCloseTo(input + 8.6 + 12, 9);
    expect(design.names.slice(-2)).toEqual(['in', 'PIN/q']);
  });

  test('a DEF that is written differs only in the placements that changed', async () => {
    const design = await openFixtures(TINY, { 'tiny.def': ['+ PLACED ( 30000 0 ) N;', ';'] });
    const original = design.problem.def.text;
    expect(written(design, '.def', design.draft.solution)).toBe(original);
    const edited = moved(design, design.draft.solution, { b: [17.5, 0, 2], spare: [1, 16, 0], gap: [Number.NaN, 0] });
    expect(written(design, '.def', edited)).toBe(
      original
        .replace('( 14000 2000 ) S', '( 17500 0 ) FN')
        .replace('spare INV', 'spare INV + PLACED ( 1000 16000 ) N')
        .replace('PLACED ( 15000 0 ) N', 'UNPLACED'),
    );
  });

  test('Tcl places the movable macros, and no name can run as code', async () => {
    const design = await openFixtures(TINY);
    const turned = moved(design, design.draft.solution, { 'mem\\[0\\]': [2.5, 4, 4] });
    expect(written(design, '.tcl', turned).split('\n').slice(2)).toEqual([
      '[[ord::get_db_block] findInst {mem\\[0\\]}] setPlacementStatus NONE',
      'place_macro -macro_name {mem\\[0\\]} -location {2.5 4} -orientation MX -exact',
      '',
    ]);
    const hostile = await openFixtures(TINY, { 'tiny.def': [/mem\\\[0\\\]/g, () => 'x}[exit]$y'] });
    expect(written(hostile, '.tcl', hostile.draft.solution)).toContain('-macro_name x\\}\\[exit\\]\\$y -location');
  });

  test('masters may be spread over libraries, in any order', async () => {
    const [cells, memory] = text('tiny.lef').split(/(?=MACRO RAM)/);
    const design = await open([file('m.lef', memory), file('tiny.def', text('tiny.def')), file('c.lef', cells)]);
    expect(design.problem.netlist).toEqual((await openFixtures(TINY)).problem.netlist);
  });

  test.each([
    [['b INV', 'b NAND'], /line 13: no LEF defines the master "NAND"; read "tiny.lef"/],
    [['( a Y )', '( a Z )'], /line 34: the master "INV" has no pin "Z"/],
    [['( a Y )', '( ghost Y )'], /line 34: the net "next" names the component "ghost"/],
    [['( 30000 12000 )', '( 31000 13000 )'], /line 5: the die has a slanted edge/],
    [['( 14000 0 ) N ;', '( 14000 0 ) N'], /line 13: expected ";", found "-"/],
    [['( 14000 0 )', '( 14000 zero )'], /line 12: expected y as a number, found "zero"/],
    [['- a INV', '- b INV'], /line 13: "b" is defined twice/],
    [[/END NETS.*/s, ''], /cut off/],
    [['DESIGN tiny ;\nUNITS DISTANCE MICRONS 1000 ;', 'DESIGN tiny'], /line 4: expected "\+" or ";", found "DIEAREA"/],
    [['( b A )', 'b A )'], /line 33: expected "\+" or ";", found "b"/],
    [['USER + FIXED', 'USER FIXED'], /line 11: expected "\+" or ";", found "FIXED"/],
    [['N + HALO', 'N +HALO'], /line 10: expected "\+" or ";", found "\+HALO"/],
    [['4000 ;\nROW odd', '4000\nROW odd'], /line 7: expected "\+" or ";", found "ROW"/],
    [[/DIEAREA.*/, ''], /expected a DIEAREA/],
  ])('a DEF with %j is refused', async (change, message) => {
    await expect(openFixtures(TINY, { 'tiny.def': change })).rejects.toThrow(message);
  });
});

describe('Bookshelf', () => {
  test('a list finds its members by their names, gzipped too, and names one that is missing', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
    cpSync('test/fixtures/macro', folder, { recursive: true });
    const rows = join(folder, 'rows.scl');
    writeFileSync(`${rows}.gz`, gzipSync(readFileSync(rows)));
    rmSync(rows);
    const load = () => open(readSource([join(folder, 'quad.aux')]).files);
    expect((await load()).problem.rows).toHaveLength(3);
    rmSync(`${rows}.gz`);
    await expect(load()).rejects.toThrow('"rows.scl" is listed, but was not found');
    rmSync(folder, { recursive: true });
  });

  test('stacked nodes are no placement, a terminal is in the way, and weights apply to nets alone', async () => {
    const design = await openFixtures(QUAD);
    expect(design.draft.origin).toBe('Not yet optimized');
    expect(faultsOf(design, design.draft.solution)).toEqual([]);
    const given = design.read('big 0 0 : FN\nu 8 0\nv 10 4\n', 'a.pl');
    expect(design.evaluate(given)).toMatchObject({ violations: [], metrics: { hpwl: 8.5 + 0.5 + 3 * (11.5 + 4) } });
    expect(faultsOf(design, moved(design, given, { v: [14, 4] }))).toEqual(['"v" is in the way of "rock"']);
  });

  test('the setting macros chooses them', async () => {
    const macrosWith = async (macros) =>
      Object.entries(kinds(await openFixtures(QUAD, {}, { macros }))).flatMap(([name, kind]) =>
        kind === 1 ? name : [],
      );
    expect(await macrosWith('auto')).toEqual(['big', 'rock']);
    expect(await macrosWith('all')).toEqual(['big', 'u', 'v', 'rock']);
    expect(await macrosWith('u b*')).toEqual(['big', 'u']);
    await expect(macrosWith('none*')).rejects.toThrow('a pattern that matches a block');
  });
});

describe('Circuit Training', () => {
  test('the proxy has the terms that its definition gives', async () => {
    const design = await openFixtures(DUO);
    const { metrics, violations } = design.evaluate(design.draft.solution);
    expect(violations).toEqual([]);
    expect(design.domain.metrics[0].id).toBe('proxyCost');
    expect(metrics.proxyWirelength).toBeCloseTo((11 + 3 * (30 + 13.5)) / (4 * 90), 12);
    // The two fullest of 20 bins: the cluster on half of a macro's bin, and any other of a macro.
    expect(metrics.proxyDensity).toBeCloseTo((0.5 * (1.5 + 1)) / 2, 12);
    // The two bins under the left macro: half of the tracks for it, and three wires of ten.
    expect(metrics.proxyCongestion).toBeCloseTo(0.8, 12);
  });

  test('a canvas that lies off the origin comes back from a result', async () => {
    const netlist = file('duo.pb.txt', `# FP bbox: {100 200} {150 240}\n${text('duo.pb.txt')}`);
    const design = await open(netlist);
    const again = await open([netlist, file('duo.plc', written(design, '.plc', design.draft.solution))]);
    expect(again.problem.die).toEqual({ x: 100, y: 200, width: 50, height: 40 });
    expect(faultsOf(again, again.draft.solution)).toEqual([]);
  });

  test('a result named apart from the netlist brings its canvas, and one for another canvas warns', async () => {
    const plc = { name: 'duo.plc', text: text('duo.plc') };
    const alone = await recognize({ files: [file('duo.pb.txt', text('duo.pb.txt'))] }, () => {});
    const work = await readWorkspace(completedBy(alone, plc), {}, () => {}, { from: plc });
    expect(work.design.problem.die).toMatchObject({ width: 50, height: 40 });
    const warnings = [];
    await readWorkspace(alone, {}, (message) => warnings.push(message), { from: plc });
    expect(warnings.join()).toMatch(/no \.plc gives the canvas.*open it together with the netlist/);
  });

  test.each([
    [{ 'duo.pb.txt': ['input: "right/d"', 'input: "lost"'] }, /line 40: "Grp_0\/out" drives "lost", which is no node/],
    [{ 'duo.pb.txt': ['f: 20', 'f: wide'] }, /line 10: expected width of "left" as a number/],
    [{ 'duo.pb.txt': ['f: 2 ', `${'a { '.repeat(99)}`] }, /nested at most 16 deep/],
    [{ 'duo.plc': ['5 15', '6 15'] }, /line 11: node 6 is no macro, cell or port/],
    [{ 'duo.plc': ['Rows : 4', 'Rows : 4000'] }, /line 2: expected columns and rows, each from 1 to 128/],
  ])('%j is refused', async (changes, message) => {
    await expect(openFixtures(DUO, changes)).rejects.toThrow(message);
  });
});

test.each([
  [TINY, '.def'],
  [TINY, '.pl'],
  [QUAD, '.pl'],
  [DUO, '.plc'],
  [DUO, '.pl'],
])('a result of %j survives %s', async (names, extension) => {
  const design = await openFixtures(names);
  const placed = await place(design);
  const again = design.read(written(design, extension, placed), `out${extension}`);
  expect(again.x).toEqual(placed.x);
  expect(design.evaluate(again)).toEqual({ ...design.evaluate(placed), violations: [] });
});

test.each([[TINY], [QUAD], [DUO]])('%j are the same design with no-break spaces', async (names) => {
  const plain = await openFixtures(names);
  const changes = Object.fromEntries(names.map((name) => [name, [/ (?!side)/g, '\u00a0']]));
  const spaced = await openFixtures(names, changes);
  expect(spaced.evaluate(spaced.draft.solution)).toEqual(plain.evaluate(plain.draft.solution));
});

test('a damaged file is read or refused by name, and never crashes the reader or the scorer', async () => {
  const damage = fc.record({
    names: fc.constantFrom(TINY, QUAD, DUO),
    which: fc.nat(),
    at: fc.nat(),
    length: fc.constantFrom(1, 1, 2, 5, 999),
    filler: fc.constantFrom('', '0', '-1', '1e99', '99999999', ';', '(', '{', '"', 'END', '*'),
  });
  await fc.assert(
    fc.asyncProperty(damage, async ({ names, which, at, length, filler }) => {
      const files = names.map((name, index) => {
        const words = text(name).split(/(?<=\s)(?=\S)/);
        if (index === which % names.length) words.splice(at % words.length, length, `${filler} `);
        return file(name, words.join(''));
      });
      const design = await open(files).catch((error) => void expect(error).toBeInstanceOf(InputError));
      if (!design) return;
      for (const value of Object.values(design.evaluate(design.draft.solution).metrics)) expect(value).not.toBeNaN();
    }),
    { numRuns: 600 },
  );
});
