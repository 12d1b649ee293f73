import { beforeAll, describe, expect, test, vi } from 'vitest';
import { boost, forestFlaw, predict } from '../../../src/algorithms/learning/boosted-trees.ts';
import * as yosys from '../../../src/compute/yosys/run.ts';
import { Random } from '../../../src/core/random.ts';
import { finished } from '../../../src/core/steps.ts';
import { mappingLibrary } from '../../../src/domains/chiplet/ppa/mapping-library.ts';
import { PPA_MODEL, technologiesIn } from '../../../src/domains/chiplet/ppa/model.ts';
import { togglesOf } from '../../../src/domains/chiplet/ppa/power.ts';
import { processOf } from '../../../src/domains/chiplet/ppa/process.ts';
import { train } from '../../../src/domains/chiplet/ppa/training.ts';
import { readLiberty } from '../../../src/formats/liberty/index.ts';
import { libraryText } from '../../../src/formats/liberty/sample-library.ts';
import { loadDesign } from '../../../src/formats/timed-design.ts';
import { readVerilog } from '../../../src/formats/verilog/netlist/parse.ts';
import { weightsFor, writeWeights } from '../../../src/formats/weights.ts';
import { recognize } from '../../../src/runner/open/read.ts';
import { file, open, place } from '../../support.ts';

vi.mock('../../../src/compute/yosys/run.ts', { spy: true });

const ignore = () => {};
const [library] = readLiberty({ name: 'a.lib', text: libraryText() }, ignore);
const { tensors: shipped } = await weightsFor(PPA_MODEL);
const weightsFile = (tensors) =>
  file('own.weights', writeWeights({ model: 'ppa', revision: PPA_MODEL.revision, work: 1, tensors }));

describe('boosted trees', () => {
  const random = new Random(1);
  const draw = (count) =>
    Array.from({ length: count }, () => [random.fraction(), random.below(3), random.fraction(), 7]);
  const truth = ([x, kind]) => 10 + (kind === 1 ? 4 * x : -x * x);
  const rows = draw(300);
  const forest = finished(
    boost(rows, rows.map(truth), { trees: 80, depth: 3, rate: 0.2, penalty: 1, featureShare: 0.75 }, random),
  );

  test('they learn an interaction, and predict new rows', () => {
    const errors = draw(100).map((row) => Math.abs(predict(forest, row) - truth(row)));
    // A constant would be off by about 1.
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.15);
  });

  test('a forest that would read beyond a row or its own leaves is refused', () => {
    expect(forestFlaw(forest, 4)).toBeUndefined();
    expect(forestFlaw(forest, 1)).toContain('feature');
    expect(forestFlaw({ ...forest, leaves: forest.thresholds }, 4)).toContain('full trees');
  });
});

const VERILOG = `
module stage #(parameter W = 8) (input clk, input [W-1:0] a, b, output reg [W-1:0] y);
  always @(posedge clk) y <= a + b;
endmodule
module bank #(parameter N = 1) (input clk, input [16*N-1:0] a, b, output [16*N-1:0] y);
  for (genvar i = 0; i < N; i = i + 1) stage #(16) one (clk, a[16*i +: 16], b[16*i +: 16], y[16*i +: 16]);
endmodule
module product (input clk, input [15:0] a, b, output reg [31:0] y);
  always @(posedge clk) y <= a * b;
endmodule
module hollow (input a, output y);
  assign y = a;
endmodule
`;
const BLOCKS = [
  { name: 'one', module: 'bank' },
  { name: 'many', module: 'bank', parameters: { N: 200 } },
  { name: 'hurried', module: 'product', period: 0.3 },
  { name: 'calm', module: 'product', period: 30, utilization: 0.35, aspect: 2 },
  { name: 'stated', technology: '45nm', area: 0.01, power: 0.001, tns: 0 },
];
const filesOf = (blocks, verilog = VERILOG) => [
  file(
    'soc.json',
    JSON.stringify(
      { blocks, dies: [{ technology: '7nm' }, { technology: '45nm' }], nets: [], settings: { minArea: 0, maxArea: 1 } },
      undefined,
      1,
    ),
  ),
  file('soc.v', verilog),
];

describe('blocks in Verilog', () => {
  let kept = [];
  const shapeIn = ({ problem, names }, name, die = 1) => problem.blocks[names.indexOf(name)].shapes[die][0];
  const areaIn = (...args) => shapeIn(...args).width * shapeIn(...args).height;
  beforeAll(async () => {
    kept = (await recognize({ files: filesOf(BLOCKS) }, ignore)).files.map(({ name, text }) => file(name, text));
  }, 120_000);

  test('estimates follow parameters, clock, utilization and technology, and the design is planned', async () => {
    const design = await open(kept);
    expect(design.problem.dies.map(({ technology }) => technology.name)).toEqual(['7nm', '45nm']);
    expect(design.problem.blocks[1].origin).toContainEqual({ label: 'Register bits', value: '3,200' });
    // 16 flip-flops of 3.7 µm² and 16 full adders of some 6, at a utilization of 0.7.
    expect(areaIn(design, 'one') * 1e6).toSatisfy((area) => area > 170 && area < 300);
    expect(areaIn(design, 'many') / areaIn(design, 'one')).toBeCloseTo(200, 0);
    expect(areaIn(design, 'one', 0)).toBeLessThan(0.1 * areaIn(design, 'one'));
    expect(areaIn(design, 'calm')).toBeGreaterThan(1.3 * areaIn(design, 'hurried'));
    const [hurried, calm] = ['hurried', 'calm'].map((name) => shapeIn(design, name));
    expect([calm.tns, calm.width / calm.height]).toEqual([0, expect.closeTo(2)]);
    expect(hurried.tns).toBeGreaterThan(shapeIn(design, 'hurried', 0).tns);
    expect(hurried.power).toBeGreaterThan(50 * calm.power);
    expect(design.evaluate(await place(design)).violations).toEqual([]);
  });

  test('kept estimates need no Yosys, even for another clock, but give way to other Verilog', async () => {
    yosys.runYosys.mockClear();
    const [usual, quick] = [await open(kept), await open(kept, { period: 0.1 })];
    expect([shapeIn(usual, 'one').tns, shapeIn(quick, 'one').tns > 0]).toEqual([0, true]);
    expect(yosys.runYosys).not.toHaveBeenCalled();
    const simpler = await open(kept.with(1, file('soc.v', VERILOG.replace('a + b', 'a & b'))));
    expect(areaIn(simpler, 'one')).toBeLessThan(0.7 * areaIn(usual, 'one'));
  });

  test("a technology without trees borrows the nearest, and the user's weights come first", async () => {
    const design = await open(kept, { dies: '40nm,45nm' });
    expect(design.problem.unchecked).toEqual([]);
    expect(shapeIn(design, 'hurried', 0).tns / shapeIn(design, 'hurried').tns).toSatisfy(
      (ratio) => ratio > 0.8 && ratio < 0.95,
    );
    expect(areaIn(design, 'one', 0) / areaIn(design, 'one')).toBeCloseTo(
      design.problem.dies[0].technology.logicArea,
      3,
    );
    const renamed = Object.entries(shipped).map(([name, tensor]) => [name.replace(/^7nm/, '40nm'), tensor]);
    const own = await open([...kept, weightsFile(Object.fromEntries(renamed))], { dies: '40nm,45nm' });
    expect(areaIn(own, 'one', 0)).toBeLessThan(0.1 * areaIn(own, 'one'));
  });

  test.each([
    [{ module: 'absent' }, /soc.json, line 3: found no module "absent"/],
    [{ module: 'bank; x' }, /plain Verilog name/],
    [{ module: 'bank', area: 3 }, /cannot have "area"/],
    [{ module: 'bank', aspect: 0 }, /an aspect of "x"/],
    [{ technology: '7nm', area: 1, power: 1, period: 2 }, /expected a module/],
    [{ module: 'bank', parameters: { M: 2 } }, /Yosys: .*M/],
    [{ module: 'hollow' }, /expected logic .* "hollow"/],
  ])('%j is refused', async (block, message) => {
    await expect(open(filesOf([{ name: 'x', ...block }]))).rejects.toThrow(message);
  });

  test('Verilog is read as for an FPGA: with defines, testbenches, messages and the files that parameters name', async () => {
    const text = `module lookup #(parameter FILE = "") (input clk, input [\`BITS-1:0] a, output reg [3:0] bit);
      reg [3:0] m [0:3]; initial $readmemh(FILE, m);
      always @(posedge clk) begin bit <= m[a[1:0]] ^ ^a; $finish; end
    endmodule
    module lookup_tb; initial forever @(x); endmodule`;
    const files = [
      ...filesOf([{ name: 'x', module: 'lookup', parameters: { FILE: 'words.lst' } }], text),
      file('words.lst', '1 7 c 2'),
    ];
    const [small, large] = [await open(files, { defines: 'BITS=4' }), await open(files, { defines: 'BITS=64' })];
    expect(areaIn(large, 'x')).toBeGreaterThan(2 * areaIn(small, 'x'));
    await expect(open(files)).rejects.toThrow(/soc.v, line 1: the macro "BITS" is not defined/);
  });

  test('a black box is unchecked, also in kept estimates', async () => {
    const text =
      '(* blackbox *) module sram(input a, output y); endmodule module m(input a, b, output y); wire w; sram s(a, w); assign y = w & b; endmodule';
    const { files } = await recognize({ files: filesOf([{ name: 'x', module: 'm' }], text) }, ignore);
    yosys.runYosys.mockClear();
    const design = await open(
      files.map((each) => file(each.name, each.text)),
      { period: 9 },
    );
    expect(design.evaluate(design.draft.solution).unchecked).toEqual([
      expect.stringMatching(/^soc.json, line 3: .*leaves out its "sram"/),
    ]);
    expect(yosys.runYosys).not.toHaveBeenCalled();
  });

  test('weights that lack a forest are refused', async () => {
    const { '7nm:power.leaves': _, ...rest } = shipped;
    await expect(open([...kept, weightsFile(rest)])).rejects.toThrow('expected the tensor "7nm:power.leaves"');
  });
});

describe('training', () => {
  test('a clock changes twice a cycle, and a NAND less often than its inputs', () => {
    const text = `module m (clk, a, y); input clk, a; output y; wire q;
      DFF_X1_SVT r (.CK(clk), .D(a), .Q(q)); NAND2_X1_SVT g (.A(a), .B(q), .Y(y)); endmodule`;
    const { graph } = loadDesign(
      { libraries: [library], modules: readVerilog({ name: 'm.v', text }) },
      { period: 1000 },
      ignore,
    );
    const toggles = togglesOf(graph);
    expect(['clk', 'q', 'y'].map((net) => toggles[graph.circuit.netNames.indexOf(net)])).toEqual([
      2,
      0.2,
      expect.closeTo(0.15),
    ]);
  });

  test('what a library or its settings lack is named', () => {
    const without = (kind) => () =>
      mappingLibrary({ ...library, cells: library.cells.filter(({ name }) => !name.startsWith(kind)) });
    expect(without('DFF')).toThrow('flip-flop');
    expect(without('BUF')).toThrow('a buffer');
    const files = [{ name: 'a.lib', text: libraryText() }];
    expect(() => processOf(files, {}, ignore)).toThrow('the setting technology');
    expect(() => processOf(files, { technology: 'own' }, ignore)).toThrow('nom_voltage');
    expect(() => processOf([], { technology: 'own' }, ignore)).toThrow('expected a Liberty file');
  });

  test('a few modules on a library give trees for it, beside the earlier ones', async () => {
    const settings = { technology: 'own', volts: 1, modules: 3, tests: 2 };
    const files = [{ name: 'a.lib', text: libraryText() }];
    const steps = [];
    for await (const step of train({ files, start: shipped, seed: 1, effort: 'fast', settings, warn: ignore }))
      steps.push(step);
    const last = steps.at(-1);
    expect(technologiesIn(last.tensors())).toEqual([...technologiesIn(shipped), 'own']);
    expect(PPA_MODEL.flawIn(last.tensors())).toBeUndefined();
    expect(last.series.areaError).toBeLessThan(0.4);
  });
});
