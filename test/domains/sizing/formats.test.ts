import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { NameIndex } from '../../../src/core/gates/name-index.ts';
import { cellsOf, familyOf } from '../../../src/domains/sizing/model.ts';
import { fixture, viewOf } from '../../support.ts';
import {
  arbitraryFiles,
  arbitraryPicks,
  cellIn,
  givenOf,
  metricsOf,
  openPipe,
  openTexts,
  PIPE,
  resized,
  slacksOf,
  uncheckedOf,
  warningsOf,
  written,
} from './support.ts';

const DEF = fixture('sizing/pipe.def');
const edited = (ending, from, to) => openPipe({ [ending]: PIPE[ending].replace(from, to) });
const slackWith = async (changes, settings) => slacksOf(await openPipe(changes, settings))['second/D'];
const namesOf = (design, cells) => Array.from(cells, (cell) => cellsOf(design.problem)[cell].name);

test('the index of names finds the first place of each, as it grows', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ maxLength: 2 }), { maxLength: 300, size: 'max' }), (names) => {
      const index = new NameIndex(names);
      names.forEach((name, place) => {
        const first = names.indexOf(name);
        expect(index.get(name)).toBe(first < place ? first : undefined);
        expect([index.add(place), index.get(name)]).toEqual([first === place, first]);
      });
    }),
    { numRuns: 30 },
  );
});

describe('Liberty', () => {
  test('units scale the tables, the leakage and the constraints, and not the parasitics', async () => {
    const lib = PIPE.lib.replace('"1ps"', '"1ns"').replace('1uW', '1nW').replace('1, ff', '1, pf');
    const design = await openPipe({ lib, spef: PIPE.spef.replace('1 FF', '1000 FF') });
    expect(metricsOf(design).worstSlackPs).toBeCloseTo(10_200, 1);
    expect(metricsOf(design).leakageMicrowatts).toBeCloseTo(0.023, 9);
  });

  test('a template may have the load first', async () => {
    const lib = PIPE.lib
      .replace(/(variable|index)_([12])/g, (_, word, axis) => `${word}_${3 - axis}`)
      .replace(/"(\d+), (\d+)", "(\d+), (\d+)"/g, '"$1, $3", \\\n "$2, $4"');
    expect(await slackWith({ lib })).toBe(10.2);
  });

  test('cells are interchangeable by function, however it is written, within a footprint', async () => {
    const familyIn = (design) => namesOf(design, familyOf(design.problem, design.names.indexOf('u2')));
    expect(familyIn(await openPipe())).toEqual(['nand1', 'nand4']);
    expect(familyIn(await edited('lib', "A' + B'", "A' B'"))).toEqual(['nand1']);
    const lib = PIPE.lib.replace('footprint : nand', 'footprint : narrow');
    expect(familyIn(await openPipe({ lib }))).toEqual(['nand1']);
    expect(familyIn(await openPipe({ lib }, { footprints: false }))).toEqual(['nand1', 'nand4']);
  });

  test('cells may come from several libraries', async () => {
    const [head] = PIPE.lib.split('  cell (');
    const [gates, register] = PIPE.lib.split('  cell (dff)');
    expect(await slackWith({ lib: `${gates}}`, liberty: `${head}cell (dff)${register}` })).toBe(10.2);
  });

  test('leakage by state is averaged where the cell has no figure of its own', async () => {
    const states = 'leakage_power () { when : "A"; value : 3; } leakage_power () { when : "!A"; value : 9; }';
    expect(metricsOf(await edited('lib', 'cell_leakage_power : 1;', states)).leakageMicrowatts).toBe(28);
  });
});

const NESTED = `\`timescale 1ns/1ps
// Two uses of one module.
module stage (input [1:0] a, output y);
  (* keep *) wire \\m[0] ;
  inv1 \\u.1 (a[0], \\m[0] ), spare (.A(a[1]), .Y());
  nand1 u2 (.A(\\m[0] ), .B(1'b1), .Y(y)); /* tied */
endmodule
module top (clk, in, out);
  input clk, in;
  output [0:1] out;
  stage left (.a({2{in}}), .y(between));
  stage right ({in, between}, last);
  assign out = {between, last};
endmodule
`;

describe('Verilog', () => {
  const openNested = (v) => openTexts({ lib: PIPE.lib, v }, { period: 100 });

  test('a hierarchy is flattened, through buses, escaped names and assignments', async () => {
    const design = await openNested(NESTED);
    expect(design.names.slice(0, 3)).toEqual(['left/u.1', 'left/spare', 'left/u2']);
    // Falling: 12 ps and then 12 + 1.8 + 4; the second stage adds 8 + 1.8 + 4 and 12 + 1.8.
    expect(slacksOf(design)).toEqual({ 'out[0]': 70.2, 'out[1]': 42.6 });
  });

  test('uses of a module that are sized apart get a module each, and the rest of the text stays', async () => {
    const design = await openNested(NESTED);
    expect(written(design, '.v', givenOf(design))).toBe(NESTED);
    await fc.assert(
      fc.asyncProperty(arbitraryPicks, async (picks) => {
        const sizes = resized(design, picks);
        const text = written(design, '.v', sizes);
        const again = await openNested(text);
        expect([again.names, givenOf(again)]).toEqual([design.names, sizes]);
        expect(text).toContain('/* tied */');
      }),
      { numRuns: 30 },
    );
  });

  test('is not written where another cell would cross wires that go by position', async () => {
    const v = PIPE.v.replace('(.A(a), .Y(b))', '(a, b)');
    const lib = PIPE.lib.replace(/cell \(inv4\) \{/, '$& pin (Y) { direction : output; }');
    const refusalOf = async (changes) => {
      const { domain, problem } = await openPipe(changes);
      return domain.outputFormats.find(({ id }) => id === 'resized-verilog').refuses(problem);
    };
    expect([await refusalOf({ v }), await refusalOf({ lib })]).toEqual([undefined, undefined]);
    expect(await refusalOf({ v, lib })).toContain('"u1" is connected by position');
  });

  test('a cell that no library has is named, unless it is on no signal or may be a black box', async () => {
    const v = PIPE.v.replace('inv1', 'inv9');
    await expect(openPipe({ v })).rejects.toThrow(/a\.v, line 6: cell "inv9" of "u1" is not in the library/);
    expect(uncheckedOf(await openPipe({ v }, { blackBoxes: true }))).toContainEqual(expect.stringContaining('"inv9"'));
    const tapped = await edited('v', 'endmodule', 'tap t0 ();\nendmodule');
    expect(warningsOf(tapped)).toEqual([expect.stringMatching(/"tap".* 1 instance on no signal/)]);
    expect(written(tapped, '.v', givenOf(tapped))).toContain('tap t0 ();');
  });
});

describe('SPEF', () => {
  const tree = (ohms) =>
    PIPE.spef
      .replace('1 KOHM\n', '1 OHM\n*NAME_MAP\n*1 b\n*2 u1\n')
      .replace(
        '*D_NET b 4\n',
        `*D_NET *1 4\n*CONN\n*I *2:Y O\n*I u2:A I *L 1\n*CAP\n1 *1:1 1:2:3\n2 c:1 u2:A 1\n*RES\n1 *2:Y *1:1 ${ohms}\n2 *1:1 u2:A ${ohms}\n`,
      );

  test("a tree has Elmore's delay, with mapped names, worst corners and coupling to ground", async () => {
    const design = await openPipe({ spef: tree(500) });
    const facts = design.domain.inspectNet(design.problem, givenOf(design), design.netlist.netNames.indexOf('b'));
    // 0.5 kΩ before 5 fF, and 0.5 kΩ before 2.
    expect(facts).toContainEqual({ label: 'Elmore delay', value: 'up to 3.5 ps' });
    expect(slacksOf(design)['second/D']).toBeLessThan(10);
    expect(await slackWith({ spef: tree(0) })).toBe(10.2);
  });

  test('a net without parasitics is unchecked, and parasitics without a net are named', async () => {
    const design = await edited('spef', 'NET b', 'NET z');
    expect(warningsOf(design)).toEqual(['the netlist lacks 1 net of the parasitics: "z"']);
    expect(uncheckedOf(design)).toEqual(['a.spef: the parasitics lack 1 net of the netlist: "b"']);
  });

  test.each([
    ['a tree without its driver', tree(500).replace('*I *2:Y O\n', ''), 'lack the driver'],
    ['a reduced net', PIPE.spef.replace('*D_NET b', '*R_NET b'), 'reduced form'],
  ])('%s is unchecked', async (_, spef, message) => {
    expect(uncheckedOf(await openPipe({ spef }))).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    ['keywords in lower case', (spef) => spef.replace(/\*[A-Z_]+/g, (keyword) => keyword.toLowerCase())],
    ['blanks in a triplet', (spef) => spef.replace('1:2:3', '1 : 2 : 3')],
    ['sensitivities', (spef) => spef.replace('1:2:3', '1:2:3 *SC 1:0.1 2:-0.2')],
    ['a quoted name in the map', (spef) => spef.replace('*2 u1', '*2 "u1"')],
    [
      'inductances and node places',
      (spef) => spef.replace('*CAP', '*N *1:1 *C 1 2\n*CAP').replace('u2:A 500\n', '$&*INDUC\n1 *1:1 u2:A 3\n'),
    ],
  ])('may have %s', async (_, change) => {
    expect(change(tree(500))).not.toBe(tree(500));
    expect(await slackWith({ spef: change(tree(500)) })).toBe(await slackWith({ spef: tree(500) }));
  });

  test('a pin that a tree lacks is timed at its far end', async () => {
    const design = await openPipe({ spef: tree(500).replace('*I u2:A I *L 1\n', '') });
    expect(slacksOf(design)['second/D']).toBe(await slackWith({ spef: tree(500) }));
    expect(warningsOf(design)).toEqual([expect.stringContaining('lack pins of 1 net')]);
  });

  test('a total that holds the pins does not count them twice', async () => {
    const spef = PIPE.spef
      .replace('*DIVIDER', '*DESIGN_FLOW "PIN_CAP INPUT_OUTPUT"\n$&')
      .replace('b 4', 'b 5')
      .replace('a 1', 'a 2')
      .replace('c 2', 'c 3');
    expect(await slackWith({ spef })).toBe(10.2);
  });
});

test('a DEF places the gates, and without one they stand by logic level', async () => {
  const cornerOf = ({ problem, names }, gate) => [...problem.floor.boxes.slice(4 * names.indexOf(gate))].slice(0, 2);
  expect(cornerOf(await openPipe({ def: DEF }), 'second')).toEqual([7, 2]);
  const design = await openPipe();
  const lefts = ['in', 'first', 'u1', 'u2', 'out'].map((gate) => cornerOf(design, gate)[0]);
  expect(lefts).toEqual([...new Set(lefts)].sort((a, b) => a - b));
});

describe('sizes', () => {
  test('any result comes back from its sizes and from its Verilog', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryFiles(), arbitraryPicks, async (files, picks) => {
        const design = await openTexts(files);
        const sizes = resized(design, picks);
        expect(design.read(written(design, '.sizes', sizes), 'a.sizes')).toEqual(sizes);
        const again = await openTexts({ ...files, v: written(design, '.v', sizes) });
        expect(metricsOf(again)).toEqual({ ...metricsOf(design, sizes), resizedGates: 0 });
      }),
      { numRuns: 10 },
    );
  }, 60_000);

  test('a gate without a line keeps its cell', async () => {
    const design = await openPipe();
    const sizes = design.read('# by hand\nu1\tinv4\n', 'a.sizes');
    expect(['u1', 'u2'].map((gate) => cellIn(design, sizes, gate))).toEqual(['inv4', 'nand1']);
  });

  test.each(['u1,inv4', 'u1; inv4'])('%j is read as a spreadsheet saves it', async (text) => {
    const design = await openPipe();
    expect(cellIn(design, design.read(text, 'a.sizes'), 'u1')).toBe('inv4');
  });

  test.each([
    ['u9 inv4', 'has no gate "u9"'],
    ['\n', 'found an empty file'],
    ['u1 inv9', 'cell "inv9" is not in the library'],
    ['u1 nand4', '"nand4" cannot replace "inv1"'],
    ['u1 inv4\nu1 inv1', 'line 2: "u1" is given two cells'],
  ])('%j is refused', async (text, message) => {
    const design = await openPipe();
    expect(() => design.read(text, 'a.sizes')).toThrow(message);
  });
});

test.each([
  ['lib', 'table_lookup', 'generic_cmos', /line 3: expected the delay model "table_lookup"/],
  ['lib', '"12, 52"', '"12"', /expected 4 values in "cell_rise", found 3/],
  ['lib', '"0, 100"', '"100, 0"', /line 11: expected rising values/],
  ['lib', /}\s*$/, '', /may be cut off/],
  ['v', '.B(', '.Z(', /line 7: instance "u2": "nand1" has no pin "Z"/],
  ['v', 'inv1 u1', 'inv1 u2', /another instance is named "u2"/],
  ['v', 'wire a, b, c;', 'always @(posedge clk) a <= in;', /line 4: .*synthesize it first/],
  ['v', 'inv1 u1', 'pipe u1', /top module/],
  ['sdc', 'period 100', 'period 0', /expected a period above 0/],
  ['sdc', 'clk]', 'clk', /line 2: this "\[" is never closed/],
  ['spef', 'b 4', 'b four', /line 17: expected a capacitance, found "four"/],
  ['spef', /\*D_NET.*/s, '', /expected a net; the file may be cut off/],
  ['v', 'endmodule', '`ifdef X\nendmodule', /never closed by "`endif"/],
  ['spef', /\*END\s*$/, '', /expected "\*END", found the end of the file/],
])('a fault in the %s is located: %s', async (ending, from, to, message) => {
  await expect(edited(ending, from, to)).rejects.toThrow(message);
});

test('a damaged file is refused as bad input, or gives finite figures', async () => {
  const files = { ...PIPE, def: DEF };
  const junk = fc.constantFrom('', ' ', '\n', '0', '-1', '1e999', ...'"(){}[];:,*\\$.');
  const damage = fc.tuple(fc.constantFrom(...Object.keys(files)), fc.nat(), fc.nat(3), junk);
  await fc.assert(
    fc.asyncProperty(damage, async ([ending, place, count, inserted]) => {
      const tokens = files[ending].match(/\w+|\W/g);
      tokens.splice(place % tokens.length, count, inserted);
      const design = await openTexts({ ...files, [ending]: tokens.join('') }).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
      });
      if (!design) return;
      expect(Object.values(metricsOf(design)).filter((value) => !Number.isFinite(value))).toEqual([]);
      const { bounds } = design.domain.scene(design.problem, givenOf(design), viewOf()).pages[0];
      expect(bounds.width * bounds.height).toBeGreaterThan(0);
    }),
    { numRuns: 600 },
  );
}, 60_000);
