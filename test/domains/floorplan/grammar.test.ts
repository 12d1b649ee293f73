// The rarer forms of each format, and what becomes of input that cannot be used as meant.
import { describe, expect, test } from 'vitest';
import { readDesign, recognize } from '../../../src/runner/open/read.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { file, open, place } from '../../support.ts';
import { place as at, sample, trio } from './support.ts';

const ENGINES = ['btree', 'slicing', 'interconnect', 'smart', 'plain'];
const ROOMY = { width: 100, height: 80 };
const RESULT = `alu ${at(0, 0, 40, 20)}\nram ${at(40, 0, 30, 30)}\nglue ${at(0, 20, 40, 10)}\n`;
const brief = (engine) => ({ engine, settings: { steps: 2000 } });
const swap = (from, to) => (text) => text.replace(from, to);
const own = (design) => design.evaluate(design.draft.solution);
const score = (design, text = RESULT) => design.evaluate(design.read(text, 'a.pl'));
const faultsOf = ({ violations }) => violations.map(({ message }) => message);

describe('GSRC', () => {
  test.each([
    ['(0, 20) (40, 20)', '(0, 20)\n  (40, 20)\n'],
    [/\) \(/g, '), ('],
    ['(40, 0)', '(40, 0)\n : R90 X Y'],
    ['4.0', '4.0 : RXY'],
    ['4 (0, 0) (0, 20)', '5 (0, 0) (0, 10) (0, 20)'],
    ['in terminal', 'in (2, 2) : XY terminal'],
    ['NumTerminals : 2', 'NumTerminals : 3'],
  ])('blocks are the same with %s as %j', async (from, to) => {
    expect(score(await trio(ROOMY, { blocks: swap(from, to) }))).toEqual(score(await trio(ROOMY)));
  });

  test.each(ENGINES)('%s does not rotate a block whose symmetry forbids that', async (engine) => {
    const lines = ['a', 'b', 'c', 'd'].map((name) => `${name} hardrectilinear 4 (0,0) (0,10) (30,10) (30,0) : XY`);
    const nets = 'NetDegree : 2\na\np\nNetDegree : 2\nb\np\nNetDegree : 2\nc\np\n';
    const design = await open([file('a.blocks', `${lines.join('\n')}\np terminal 0 0`), file('a.nets', nets)], ROOMY);
    const placed = await place(design, brief(engine));
    expect([faultsOf(design.evaluate(placed)), [...placed.width]]).toEqual([[], [30, 30, 30, 30]]);
    expect(faultsOf(score(design, `a ${at(0, 0, 10, 30, 'E')}`))[0]).toMatch(/"a" .* its symmetry does not allow/);
  });

  test('an L-shaped block leaves its notch to others', async () => {
    const ell = swap('4 (0, 0) (0, 20) (40, 20) (40, 0)', '6 (0, 0) (0, 20) (10, 20) (10, 10) (40, 10) (40, 0)');
    const design = await trio(ROOMY, { blocks: ell });
    const nested = `alu ${at(0, 0, 40, 20)}\nram ${at(10, 10, 30, 30)}\nglue ${at(0, 40, 40, 10)}\n`;
    expect(score(design, nested)).toMatchObject({ violations: [], metrics: { deadSpace: expect.closeTo(10, 9) } });
    expect(faultsOf(score(design, nested.replace(': N', ': FN')))).toEqual(['"alu" overlaps "ram"']);
    expect(design.problem.power[0]).toBeCloseTo(500 * 2.5e-6, 12);
    expect(faultsOf(design.evaluate(await place(design, brief('btree'))))).toEqual([]);
  });

  test.each([
    ['nets', /NetDegree : 2\nram.*/s],
    ['blocks', /glue.*/s],
  ])('%s that are cut off are refused', (part, end) =>
    expect(trio({}, { [part]: swap(end, '') })).rejects.toThrow(new RegExp(`trio.${part}, line \\d: Num.*cut off`)),
  );

  test('a list names the files, and weights apply to nets', async () => {
    const parts = ['blocks', 'nets', 'pl'].map((part) => sample(`trio.${part}`));
    const list = file('trio.aux', 'BlockPacking : trio.blocks trio.nets trio.pl trio.wts');
    const design = await open([list, ...parts, file('trio.wts', 'UCLA wts 1.0\nrequest 3\nalu 800')], ROOMY);
    expect(score(design)).toMatchObject({ unchecked: [], metrics: { hpwl: 3 * 20 + 50 + 110 } });
    expect(score(await open([list, ...parts], ROOMY)).unchecked).toEqual([
      expect.stringMatching(/"trio.wts" is listed/),
    ]);
  });

  test('a fixed position that matches no block is unchecked', async () => {
    expect(score(await trio(ROOMY, { pl: swap('ram 0 0 : N', 'RAM 0 0 /FIXED') })).unchecked).toEqual([
      'trio.pl, line 3: "RAM" is fixed, but the design has no such block',
    ]);
  });
});

describe('an outline that nothing gives', () => {
  test('is no limit, and the figures are for a die that holds the blocks', async () => {
    const [assumed, stated] = await Promise.all([trio(), trio({ whitespace: 0.15 })]);
    expect(faultsOf(score(stated))).toEqual([expect.stringMatching(/"ram" leaves the outline/)]);
    const { violations, metrics } = score(assumed);
    const held = score(await trio({ width: 70, height: assumed.problem.height }));
    expect([violations, metrics.peakTemperature]).toEqual([[], held.metrics.peakTemperature]);
  });

  test.each(ENGINES)('lets %s place blocks that no square holds', async (engine) => {
    const design = await open([
      file('a.block', 'NumBlocks: 3\nbar 5 100\nx 30 30\ny 28 28'),
      file('a.nets', 'NetDegree: 2\nx\ny'),
    ]);
    const warnings = [];
    const placed = await place(design, brief(engine), (message) => warnings.push(message));
    expect([design.warnings, faultsOf(design.evaluate(placed))]).toEqual([[], []]);
    expect(warnings.join()).toMatch(/no outline was given, and the blocks need/);
  });
});

describe('ATPlace', () => {
  const DIES = `NumHardRectilinearBlocks : 2
InterposerWidth : 9000
InterposerHeight: 5000
soc hardrectilinear 4 (0, 0) (0, 5000) (6000, 5000) (6000, 0)
mem hardrectilinear 4 (0, 0) (0, 5000) (3000, 5000) (3000, 0)`;
  const openDies = (blocks = DIES, power = 'mem \t7.5\nsoc \t30\n') =>
    open([
      file('a.blocks', blocks),
      file('a.nets', 'NetDegree : 2\nsoc B : %50 %0\nmem B : %-50 %0'),
      file('a.power', power),
    ]);

  test('gives the interposer, and watts by name', async () => {
    const design = await openDies();
    const { width, height, power } = design.problem;
    expect([design.names, width, height, [...power]]).toEqual([['soc', 'mem'], 9000, 5000, [30, 7.5]]);
    expect(design.evaluate(await place(design))).toMatchObject({ violations: [], metrics: { hpwl: 4500 } });
  });

  test('needs both sides, and a block for each name', async () => {
    await expect(openDies(DIES.replace(/InterposerH.*/, ''))).rejects.toThrow('both InterposerWidth and');
    await expect(openDies(DIES, 'soc 1\nmme 2')).rejects.toThrow(
      'no block is named "mme", and no power is given for "mem"',
    );
  });
});

describe('HotSpot', () => {
  const duo = (flp, ptrace) => [sample('duo.flp', flp), sample('duo.ptrace', ptrace)];

  test('names match in any letter case', async () => {
    expect(own(await open(duo(undefined, swap('core', 'CORE'))))).toEqual(own(await open(duo())));
  });

  test('a power that matches no unit is refused, and unchecked in a project that was saved with it', async () => {
    const files = duo(undefined, swap('core', 'cpu'));
    await expect(open(files)).rejects.toThrow('duo.ptrace: no block is named "cpu"');
    const { domain, problem } = readDesign({ ...(await recognize({ files }, () => {})), isStored: true }, {}, () => {});
    expect(domain.evaluate(problem, problem.given).unchecked).toEqual([
      expect.stringMatching(/no block is named "cpu"/),
    ]);
  });

  test.each([
    [undefined, () => 'cache\n1\n', /no power is given for "core"/],
    [swap('0.003\t0', '0.003\t0\t4e6\t0.0058'), undefined, /duo.flp, line 3: .*own resistivity/],
  ])('case %# of what would change the temperature is unchecked', async (flp, ptrace, message) => {
    expect(own(await open(duo(flp, ptrace))).unchecked).toEqual([expect.stringMatching(message)]);
  });

  test('connections are nets with their wire densities, and are written again', async () => {
    const design = await open(duo((text) => `${text}\nCache\tcore\t2.500\ncore cache 2.5\n`));
    const { hpwl, peakTemperature } = own(design).metrics;
    expect([design.names.length, design.netlist.netCount, hpwl]).toEqual([2, 1, 2.5 * 4000]);
    expect(peakTemperature).toBe(own(await open(duo())).metrics.peakTemperature);
    const again = await open(file('b.flp', outputFor(design, 'b.flp').write(design.draft)));
    expect(own(again).metrics.hpwl).toBe(hpwl);
  });

  test.each([
    ['core ghost 1', /line 4: expected the name of a unit, found "ghost"/],
    ['core cache 1\ncache core 2', /line 5: .*another wire density/],
    ['third 0.001 0.002', /line 4: expected the unit's x/],
  ])('the line %j is refused', (line, message) =>
    expect(open(duo((text) => `${text}${line}\n`))).rejects.toThrow(message),
  );
});

describe('YAL', () => {
  const pair = (from, to, settings) => open(sample('pair.yal', swap(from, to)), { pins: 'offsets', ...settings });

  test.each([
    ['a B -10 10 1', 'a B LEFT 10 1'],
    ['v PWR 10 20 1', 'v PWR TOP 20 1'],
    ['VDD PWR 50 45 1', 'VDD PWR RIGHT 50 1'],
    [/DIMENSIONS 30.*?METAL1/s, 'WIDTH 40; HEIGHT 20; IOLIST; a B LEFT 10; v PWR TOP 20'],
    ['ENDNETWORK;', 'ENDNETWORK; PLACEMENT; left 0 0 RFLY ROT90; ENDPLACEMENT;'],
  ])('is the same design with %s as %j', async (from, to) => {
    expect((await pair(from, to)).problem).toEqual((await pair('', '')).problem);
  });

  test('a module may be rectilinear', async () => {
    const { problem } = await pair('30 20 -10 20', '30 10 10 10 10 20 -10 20');
    expect(problem.modules[0]).toMatchObject({ width: 40, height: 20, pieces: { length: 2 } });
  });

  test('a critical net is held to its length', async () => {
    const critical = 'ENDNETWORK; CRITICALNETS; link 25; lnik 9; ENDCRITICALNETS;';
    const design = await pair('ENDNETWORK;', critical, ROOMY);
    expect(score(design, 'left 0 0\nright 40 0')).toMatchObject({
      violations: [{ message: 'the critical net "link" spans 40, over its limit of 25', blocks: [0, 1] }],
      unchecked: [expect.stringMatching(/the design has no net "lnik"/)],
    });
    expect(design.evaluate(await place(design, brief('btree'))).violations).toEqual([]);
  });

  test('a pad without a position is unchecked', async () => {
    expect(own(await pair('VDD PWR 50 45 1 METAL1', 'link PB TOP')).unchecked).toEqual([
      expect.stringMatching(/line 16: .*no position for "link"/),
    ]);
  });
});

describe.each(['toUpperCase', 'toLowerCase'])('after %s', (convert) => {
  test.each([[['trio.blocks', 'trio.nets', 'trio.pl', 'trio.power']], [['pair.yal']], [['duo.flp', 'duo.ptrace']]])(
    '%j are the same design',
    async (names) => {
      const converted = await open(names.map((name) => sample(name, (text) => text[convert]())));
      expect(own(converted).metrics).toEqual(own(await open(names.map((name) => sample(name)))).metrics);
    },
  );
});
