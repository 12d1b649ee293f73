import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { arbitraryBlif, file, fixture, open, wiring } from '../../support.ts';

const BLIF = fixture('counter.blif');
const NET = fixture('counter.net');
const ARCH = fixture('island.arch');
const PLACE = fixture('counter.place');
const write = (design, name, solution) => outputFor(design, name).write({ ...design.draft, solution });

describe('packing BLIF', () => {
  test('a LUT shares a block with its flip-flop only if nothing else reads it; clocks are global', async () => {
    expect(wiring(await open(file('a.blif', BLIF)))).toEqual([
      'carry: carry late out:carry',
      'clk (global): clk late q0 q1',
      'enable: enable carry q0 q1',
      'late: late out:late',
      'q0: q0 carry out:q0 q0 q1',
      'q1: q1 carry out:q1 q1',
    ]);
  });

  test('it equals the packed netlist, and says what it dropped', async () => {
    const design = await open(file('a.blif', BLIF));
    expect(wiring(design)).toEqual(wiring(await open(file('a.net', NET))));
    expect(design.warnings).toMatchObject([{ message: '1 unused input dropped: "spare"', line: 3 }]);
  });

  test('constants, open pins and latches without a clock are understood', async () => {
    const text = '.inputs a\n.outputs y\n.names one\n1\n.names gnd\n.names a one unconn d\n11- 1\n.latch d y 0\n.end';
    expect(wiring(await open(file('a.blif', text)))).toEqual(['a: a y', 'one: one y', 'y: y out:y']);
  });

  test('a LUT is not packed with a flip-flop that was dropped', async () => {
    const text = '.inputs a\n.outputs d\n.names a d\n0 1\n.latch d dead re nowhere 0\n.end';
    expect(wiring(await open(file('a.blif', text)))).toEqual(['a: a d', 'd: d out:d']);
  });

  test('a .net is not written for an architecture that has no pin for its clock', async () => {
    const design = await open([file('a.blif', BLIF), file('a.arch', ARCH.replace(/.*global.*\n/, ''))]);
    expect(() => write(design, 'a.net')).toThrow(/a.arch has no global pin for the clock/);
  });

  test('a layout is refused for an array, which has none', async () => {
    await expect(open(file('a.net', NET), { layout: 'small' })).rejects.toThrow(/setting layout: only an XML/);
  });

  test('an empty .net is called empty, whatever the architecture', async () => {
    await expect(open([file('a.net', ''), file('a.xml', fixture('small.xml'))])).rejects.toThrow(/found no blocks/);
  });

  test('any circuit written as .net reads back the same', () =>
    fc.assert(
      fc.asyncProperty(arbitraryBlif(), async (text) => {
        const design = await open(file('a.blif', text));
        expect(wiring(await open(file('a.net', write(design, 'a.net'))))).toEqual(wiring(design));
      }),
    ));
});

describe('a classic architecture', () => {
  const uncheckedWith = async (arch) => (await open([file('a.net', NET), file('a.arch', arch)])).problem.unchecked;

  test('has nothing unchecked as it is', async () => {
    expect(await uncheckedWith(ARCH)).toEqual([]);
  });

  test.each([
    ['chan_width_x gaussian 1 0.5 0.5 0.2', /^a.arch, line 1: all channels are taken as equally wide/],
    ['Fc_inptu 0.5', /^a.arch, line 1: VPR has no keyword "Fc_inptu"/],
  ])('leaves %s unchecked', async (line, entry) => {
    expect(await uncheckedWith(`${line}\n${ARCH}`)).toEqual([expect.stringMatching(entry)]);
  });

  test('is refused if its last line is cut', async () => {
    await expect(uncheckedWith(`${ARCH}T_subblock T_comb: 2e-10 T_seq_in: 1`)).rejects.toThrow(/cut off/);
  });

  test('gives each subblock its own delays', async () => {
    const net =
      '.input a\npinlist: a\n.output y\npinlist: y\n.clb c\npinlist: a y open\nsubblock: p 0 open open\nsubblock: q ble_0 1 open\n';
    const pathWith = async (second) => {
      const delays = ['1e-9', second].map((delay) => `T_subblock T_comb: ${delay} T_seq_in: 0 T_seq_out: 0\n`).join('');
      const pins = 'inpin class: 0 top\noutpin class: 1 top\ninpin class: 2 global top\n';
      const arch = `io_rat 2\n${pins}subblocks_per_clb 2\nsubblock_lut_size 1\nsegment length: 1\nswitch 0\n${delays}`;
      const design = await open([file('a.net', net), file('a.arch', arch)]);
      return design.evaluate(design.draft.solution).metrics.criticalPath;
    };
    expect((await pathWith('4e-9')) - (await pathWith('1e-9'))).toBeCloseTo(3, 9);
  });
});

describe('bad input names its cause and line', () => {
  const cut = (text, at) => text.slice(0, text.indexOf(at) + at.length);
  test.each([
    ['a.blif', BLIF.replace('enable q0 d0', 'ghost q0 d0'), /line 6: net "ghost" is used here but is undriven/],
    ['a.blif', BLIF.replace('q1 carry\n111', 'q1 d0\n111'), /line 15: net "d0" is driven twice: here and on line 6/],
    ['a.blif', cut(BLIF, '.latch d0 q0 re clk 0'), /undriven.*stops at line 9 without .end.*cut off/],
    ['a.blif', cut(BLIF, '.latch d1'), /line 14: expected the latch's output net, found the end of the line/],
    ['a.blif', BLIF.replace('0-1 1', '0-12 1'), /line 11: expected a truth-table row with 3/],
    [
      'a.blif',
      BLIF.replace('.end', '.subckt ram a=q0\n.end'),
      /line 18: k6-n10 has no block for cells of the model "ram"/,
    ],
    ['a.blif', BLIF.replace('d1 q1 re', 'd1 q1 up'), /line 14: expected a latch type/],
    ['a.net', NET.replace('pinlist: carry open', 'pinlist: ghost open'), /line 20: net "ghost" .* undriven/],
    ['a.net', NET.replace('open late clk', 'open carry clk'), /line 20: net "carry" is driven twice/],
    ['a.net', cut(NET, '.clb carry'), /line 16: block "carry" has no pinlist.*cut off/],
    ['a.net', cut(NET, 'pinlist: carry open'), /line 20: expected 6 pins/],
    ['a.net', cut(NET, 'pinlist: q0\n'), /line 19: net "late" .* nothing reads it.*cut off/],
    ['a.net', NET.replace('.clb late', '.clb q0'), /line 19: block "q0" is already defined on line 9/],
    ['a.net', '<block name="top">', /line 1: .*packed XML netlist needs the XML architecture/],
    [
      'a.arch',
      ARCH.replace('io_rat 3', 'io_rat many'),
      /line 2: expected the value of io_rat as a whole number, found "many"/,
    ],
    ['a.net', `${NET}.global clock\n`, /global net "clock" is on no block/],
    ['a.arch', cut(ARCH, 'global left'), /line 11: expected a line with subblocks_per_clb/],
  ])('%s %#', async (name, text, message) => {
    await expect(open(file(name, text))).rejects.toThrow(message);
  });

  test('a design too large for the array', async () => {
    await expect(open(file('a.net', NET), { width: 3, height: 1 })).rejects.toThrow(
      /line 19: the design is too large for a 3 x 1 array: it has 4 logic blocks .* room for 3, so "late" .* needs 2 x 2/,
    );
  });

  test('a LUT too wide for the architecture', async () => {
    const narrow = file('a.arch', ARCH.replace('lut_size 4', 'lut_size 2'));
    await expect(open([file('a.blif', BLIF), narrow])).rejects.toThrow(/a.blif, line 10: this LUT has 3 inputs/);
  });

  test.each([
    ['a.blif', BLIF],
    ['a.net', NET],
    ['a.arch', ARCH],
    ['a.place', PLACE],
  ])('%s, cut or garbled anywhere, gives a design or an error in its name', (name, text) =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(text.length),
        fc.nat(30),
        fc.string({ unit: fc.constantFrom(...' \n\\#.01-xq') }),
        async (at, lost, noise) => {
          const companions = /arch|place/.test(name) ? [file('b.net', NET)] : [];
          const damaged = text.slice(0, at) + noise + (lost === 30 ? '' : text.slice(at + lost));
          const outcome = await open([file(name, damaged), ...companions]).catch((error) => error);
          if (outcome instanceof Error) {
            expect(outcome).toBeInstanceOf(InputError);
            expect(outcome.message).toContain(name);
          } else {
            expect(outcome.evaluate(outcome.domain.initial(outcome.problem).solution()).violations).toEqual([]);
          }
        },
      ),
      { numRuns: 400 },
    ),
  );
});

describe('the device', () => {
  const size = ({ problem: { device } }) => [device.width - 2, device.height - 2, device.siteTypes[1].capacity];
  const wires = (count) => {
    const names = [...Array(count).keys()].map((i) => `w${i}`).join(' ');
    return file('a.blif', `.inputs ${names}\n.outputs ${names}\n.end`);
  };

  test('is the smallest square for the logic or for the pads, unless it is given', async () => {
    expect(size(await open(file('a.net', NET)))).toEqual([2, 2, 2]);
    expect(size(await open(wires(12)))).toEqual([3, 3, 2]);
    expect(size(await open(wires(13)))).toEqual([4, 4, 2]);
    expect(size(await open([wires(12), file('a.arch', ARCH)]))).toEqual([2, 2, 3]);
    expect(size(await open(wires(12), { width: '7', height: '2', padsPerSite: '4' }))).toEqual([7, 2, 4]);
  });
});

describe('scoring a placement', () => {
  const score = async (text) => {
    const design = await open(file('a.net', NET));
    return design.evaluate(design.read(text));
  };

  test('the metrics equal a calculation on paper', async () => {
    // enable, q0, q1, carry and late have 4, 5, 4, 3 and 2 pins. Pads count as on the site beside them in bbCost.
    const bbCost = (1.0828 * 4 + 1.1536 * 4 + 1.0828 * 4 + 3 + 2) / 100;
    expect(await score(PLACE)).toEqual({
      metrics: { bbCost: expect.closeTo(bbCost, 12), hpwl: 3 + 3 + 3 + 2 + 1 },
      violations: [],
      unchecked: [],
    });
  });

  test.each([
    ['late      2 2 0', 'late 1 2 0', /site \(1, 2\) has room for 1 but holds "carry", "late"/],
    ['late      2 2 0', 'late 3 2 0', /"late" needs a logic site, but \(3, 2\) is a pad site/],
    ['late      2 2 0', 'late 9 -2 0', /is no site/],
    ['late      2 2 0', '', /"late" is not placed/],
    ['out:late  2 3 0', 'out:late 3 3 0', /is no site/],
    ['out:late  2 3 0', 'out:late 2 3 1', /subblock numbers/],
    ['enable    0 1 1', 'enable 0 1 0', /subblock numbers/],
    ['out:late  2 3 0', 'out:late 2 3 0\nghost 1 1 0', /not in the netlist: "ghost"/],
    ['2 x 2', '3 x 3', /for a 3 x 3 array.*set width=3/],
  ])('changing %j to %j is one violation', async (line, changed, message) => {
    expect((await score(PLACE.replace(line, changed))).violations).toMatchObject([
      { message: expect.stringMatching(message) },
    ]);
  });

  test('a .place that cannot be read is an error', async () => {
    await expect(score(PLACE.replace('q1        2 1 0', 'q1 2'))).rejects.toThrow(/line 7: expected the block's y/);
    await expect(score(`${PLACE}q0 1 1 0`)).rejects.toThrow(/line 14: "q0" is placed twice: here and on line 6/);
  });

  test('any placement that is written reads back the same', () =>
    fc.assert(
      fc.asyncProperty(arbitraryBlif(), async (text) => {
        const design = await open(file('my design #2.blif', text));
        const placement = design.domain.initial(design.problem).solution();
        expect(design.read(write(design, 'a.place', placement), 'no-name')).toEqual({ ...placement, mismatches: [] });
      }),
    ));
});

test('names stay text in SVG', async () => {
  const design = await open(file('<b>.blif', '.inputs <script>&\n.outputs <script>&\n.end'));
  const svg = write(design, 'a.svg', design.domain.initial(design.problem).solution());
  expect(svg).toContain('&#60;script&#62;&#38;');
  expect(svg).not.toMatch(/<script|<b>/);
});
