import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { recognize } from '../../../src/runner/open/read.ts';
import { file, fixture, open, place } from '../../support.ts';
import { SMALL, simulator, written } from './support.ts';

const models = ({ problem }) => new Set(problem.packing.logic.cells.map(({ model }) => model));

describe('Verilog', () => {
  test('goes to hard blocks and computes what it says', async () => {
    const design = await open(file('datapath.v', fixture('datapath.v')));
    expect([...models(design)]).toEqual(
      expect.arrayContaining(['adder', 'multiply', 'single_port_ram', 'dual_port_ram']),
    );
    expect(design.warnings).toEqual([]);
    expect(design.problem.chains.length).toBeGreaterThan(0);
    expect(design.domain.outline(design.problem).groups.names).toContain('mac');
    expect(written(design, 'a.log')).toMatch(/Executing ABC pass/);
    expect(design.evaluate(await place(design)).violations).toEqual([]);

    const run = simulator(design.problem.packing.logic);
    const random = new Random(1);
    const draw = (bits) => BigInt.asUintN(bits, (BigInt(random.bits()) << 32n) | BigInt(random.bits()));
    const [queue, notes] = [new Map(), new Map()];
    let [q, noted, sum] = [0n, 0n, 0n];
    for (let clock = 0; clock < 300; clock++) {
      const [d, x, y, we, clear] = [draw(8), draw(40), draw(40), draw(1), BigInt(clock % 70 === 0)];
      const expected = {
        total: BigInt.asUintN(30, ~sum),
        less: BigInt(x < y),
        noted,
        product: BigInt.asUintN(50, x * y),
      };
      expect(run({ d, x, y, we, clear }), `clock ${clock}`).toEqual(expected);
      const address = (x & 31n) | ((d >> 7n) << 5n);
      sum = clear ? 0n : sum - BigInt.asIntN(8, q) * BigInt.asIntN(8, d);
      [q, noted] = [queue.get(y & 31n) ?? 0n, notes.get(address) ?? 0n];
      if (we) queue.set(x & 31n, d);
      if (we) notes.set(address, d & 15n);
    }
  });

  const TWO =
    '`include "width.vh"\nmodule parity(input [`W-1:0] a, output y); assign y = ^a; endmodule\nmodule all(input [`W-1:0] a, output y); assign y = &a; endmodule\n';
  const files = [file('my design.v', TWO), file('width.vh', '`define W 9\n')];

  test("is mapped to the architecture's LUTs, with its headers and its top module", async () => {
    const design = await open([...files, file('small.xml', SMALL)], { top: 'parity' });
    const { logic } = design.problem.packing;
    expect(design.name).toBe('parity');
    expect(logic.cells.filter(({ model }) => model === '.names')).toHaveLength(3);
    expect([7n, 5n].map((a) => simulator(logic)({ a }).y)).toEqual([1n, 0n]);
  });

  test('is synthesized once for a target, and again for another', async () => {
    const first = await recognize({ files }, () => {}, { top: 'all' });
    const stored = first.files.map(({ name, text }) =>
      file(name, name.endsWith('.synthesized') ? `${text}kept` : text),
    );
    const texts = async (settings) =>
      (await recognize({ files: stored }, () => {}, settings)).files.map(({ text }) => text).join();
    expect(await texts({ top: 'all', width: 9 })).toMatch(/kept$/);
    expect(await texts({ top: 'all', fabric: 'k4' })).not.toMatch(/kept$/);
  });

  test.each([
    ['module m(input a, output y);\n  assign y = a +;\nendmodule\n', {}, /^bad name.v, line 2: Yosys: syntax error/],
    [
      'module m(input a, output y);\n  ghost g(a, y);\nendmodule\n',
      {},
      /Yosys: Module .*ghost.* is not part of the design/,
    ],
    [
      'module m(input a, output y);\nINV_X1 g(.A(a), .ZN(y));\nendmodule\n',
      {},
      /INV_X1.*\n.*open its Liberty library/s,
    ],
    ['module m(input a, output y);\nendmodule\n', { top: 'm; shell' }, /setting top: expected the name of a module/],
  ])('with a fault is refused by name: %#', async (text, settings, message) => {
    await expect(open(file('bad name.v', text), settings)).rejects.toThrow(message);
  });
});

describe('BLIF', () => {
  test("of Yosys's own cells is mapped, with buses at its ports", async () => {
    const cell = '.subckt $dff CLK=c D[0]=a[0] D[1]=a[1] Q[0]=y[0] Q[1]=y[1]\n.param CLK_POLARITY 1\n.param WIDTH 10';
    const text = `.model m\n.inputs c a[0] a[1]\n.outputs y[0] y[1]\n${cell}\n.end\n`;
    const run = simulator((await open(file('a.eblif', text))).problem.packing.logic);
    expect([run({ a: 2n }), run({ a: 1n }), run({})].map(({ y }) => y)).toEqual([0n, 2n, 1n]);
  });

  test('is mapped anew to smaller LUTs when asked', async () => {
    const wide = file('a.blif', '.model m\n.inputs a b c d e\n.outputs y\n.names a b c d e y\n11111 1\n.end\n');
    await expect(open(wide, { fabric: 'triptych3-4x16' })).rejects.toThrow(/set remap=true/);
    const { problem, warnings } = await open(wide, { fabric: 'triptych3-4x16', remap: true });
    expect([problem.circuit.widestLut.inputs, problem.typeOfBlock.length, warnings]).toEqual([3, 8, []]);
  });
});

describe('Yosys JSON', () => {
  const port = (direction, ...bits) => ({ direction, bits });
  const json = JSON.stringify(
    {
      modules: {
        top: {
          ports: { a: port('input', 2, 3), b: port('input', 4, 5), y: port('output', 6, 7) },
          cells: {
            sum: {
              type: '$add',
              parameters: { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: 2, B_WIDTH: 2, Y_WIDTH: 2 },
              connections: { A: [2, 3], B: [4, 5], Y: [6, 7] },
            },
          },
        },
      },
    },
    undefined,
    1,
  );

  test('of word-level cells is mapped to LUTs', async () => {
    const run = simulator((await open(file('a.json', json))).problem.packing.logic);
    expect([run({ a: 1n, b: 1n }), run({ a: 3n, b: 2n })]).toEqual([{ y: 2n }, { y: 1n }]);
  });

  test('may have the comments and models that `write_json -aig` adds', async () => {
    const text = json.replace(/\}$/, ', "models": { "$and": [ /* 0 */ [ "port", "A", 0 ] ] } }');
    expect(simulator((await open(file('a.json', text))).problem.packing.logic)({ a: 1n, b: 2n })).toEqual({ y: 3n });
  });

  test('that is cut off is refused with its line', async () => {
    await expect(open(file('a.json', json.slice(0, 200)))).rejects.toThrow(/a.json, line \d+: expected JSON/);
  });
});
