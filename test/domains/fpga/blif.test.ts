// The parts of Berkeley's specification beyond a flat netlist of LUTs and latches.
import { describe, expect, test } from 'vitest';
import { encode } from '../../../src/formats/text/decode.ts';
import { readDesign, recognize } from '../../../src/runner/open/read.ts';
import { file, open, wiring } from '../../support.ts';
import { simulator, written } from './support.ts';

const NAND = '.model nand2\n.inputs u v\n.outputs w\n.names u v w\n11 0\n.end\n';
const WHOLE = '.model whole\n.inputs a b c\n.outputs y\n.subckt nand2 u=a v=b w=n\n.subckt nand2 u=n v=c w=y\n.end\n';
const SPARE = '.model spare\n.inputs p\n.outputs q\n.names p q\n0 1\n.end\n';
const FLAT = '.model m\n.inputs a b clk\n.outputs q\n.names a b d\n10 1\n.latch d q re clk 0\n.end\n';
const messages = ({ warnings }) => warnings.map(({ message }) => message);

describe('the top model', () => {
  test.each([
    ['first', WHOLE + NAND],
    ['last', NAND + WHOLE],
    ['last, and no model has an .end', (NAND + WHOLE).replaceAll('.end\n', '')],
  ])('is the one that instantiates the others, when it comes %s', async (_, text) => {
    const design = await open(file('a.blif', text));
    expect(design.domain.outline(design.problem).conventions).toEqual({ top: 'whole' });
    const run = simulator(design.problem.packing.logic);
    expect([run({ a: 1n, b: 1n, c: 1n }), run({ a: 0n, b: 1n, c: 1n })]).toEqual([{ y: 1n }, { y: 0n }]);
  });

  test('can be chosen, and the models that it leaves out are named', async () => {
    const text = file('a.blif', NAND + WHOLE + SPARE);
    expect(messages(await open(text))).toEqual([
      expect.stringMatching(/left out 1 model that "whole" does not use: "spare"/),
    ]);
    const chosen = await open(text, { top: 'spare' });
    expect(chosen.problem.packing.logic.nets.map(({ name }) => name).sort()).toEqual(['p', 'q']);
    await expect(open(text, { top: 'hole' })).rejects.toThrow(/found no model "hole", only "nand2", "whole", "spare"/);
  });

  test('stays the one that a project was saved with', async () => {
    const topOf = async (files) =>
      readDesign(await recognize({ files, reopened: { domain: 'fpga' } }, () => {}), {}, () => {}).problem.top;
    const original = file('a.blif', NAND + WHOLE);
    expect(await topOf((await recognize({ files: [original] }, () => {})).files.map(encode))).toBe('whole');
    // Version 0.1.0 placed the first model, and kept the file as it was.
    expect(await topOf([original])).toBe('nand2');
  });
});

test('.search finds models in other files', async () => {
  const main = file('top/a.blif', `.search ../parts/gates.inc\n${WHOLE}`);
  const design = await open([main, file('parts/gates.inc', NAND + SPARE)]);
  expect(wiring(design)).toEqual(wiring(await open(file('a.blif', WHOLE + NAND))));
  await expect(open(main)).rejects.toThrow(/line 5: found no model "nand2"; open "..\/parts\/gates.inc"/);
});

test.each([
  ['no lists of ports', FLAT.replace(/\.(in|out)puts.*\n/g, '')],
  ['a row that is broken by a backslash', FLAT.replace('10 1', '1\\\n0 1')],
  ['gates of a library', FLAT.replace(/\.names.*0\n/s, '.gate andn A=a B=b O=d\n.mlatch dff D=d Q=q clk 0\n')],
  [
    'a state table beside its logic',
    FLAT.replace('.end', '.start_kiss\n.i 2\n.o 1\n10 s0 s1 0\n.end_kiss\n.latch_order q\n.code s0 0\n.end'),
  ],
  ["a don't-care network", FLAT.replace('.end', '.exdc\n.inputs a\n.outputs q\n.names a q\n1 1\n.end')],
  [
    'delays, and constraints of zero',
    FLAT.replace('.names', '.wire_load_slope 0.2\n.area 9\n.input_arrival a 0 0.00\n.names'),
  ],
])('a model with %s is the same circuit', async (_, text) => {
  const design = await open(file('a.blif', text));
  expect(wiring(design)).toEqual(wiring(await open(file('a.blif', FLAT))));
  expect([design.warnings, design.problem.unchecked]).toEqual([[], []]);
});

test('gates of a library are not exported, since their functions are not known', async () => {
  const design = await open(file('a.blif', '.inputs a\n.outputs y\n.gate inv A=a O=y\n.end\n'), { fabric: 'k6-n10' });
  expect(() => written(design, 'b.blif')).toThrow(/library gates/);
});

test.each([
  [
    FLAT.replace('.names', '.output_required q 4 4\n.names'),
    /^a.blif, line 4: the timing constraint ".output_required"/,
  ],
  [FLAT.replace('.end', '.flop d e\n.flop e f\n.end'), /^a.blif, line 7: the unknown directive ".flop"/],
  [`${FLAT}.names a z\n1 1\n`, /^a.blif, line 8: ".names" .* after .end/],
])('what cannot be used is unchecked: %#', async (text, entry) => {
  const design = await open(file('a.blif', text));
  expect(design.evaluate(design.draft.solution).unchecked).toEqual([expect.stringMatching(entry)]);
});

test('the end of the file may stand for .end, but not in the middle of a cell', async () => {
  const whole = FLAT.replace('\n.end\n', '');
  expect(wiring(await open(file('a.blif', whole)))).toEqual(wiring(await open(file('a.blif', FLAT))));
  await expect(open(file('a.blif', whole.replace(' re clk 0', '')))).rejects.toThrow(/line 6: .* cut off/);
});

test('a hierarchy is measured before it is flattened', async () => {
  const level = (depth) =>
    `.model m${depth}\n.inputs a\n.outputs y\n.subckt m${depth + 1} a=a y=n\n.subckt m${depth + 1} a=n y=y\n.end\n`;
  // Were it flattened first, the fault in the last model would show before the size does.
  const text = `${Array.from({ length: 40 }, (_, depth) => level(depth)).join('')}.model m40\n.inputs a\n.outputs y\n.names a y\n? 1\n.end\n`;
  await expect(open(file('a.blif', text))).rejects.toThrow(/over the limit of 2,000,000 blocks/);
});
