import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CORPUS } from '../../../scripts/corpus.ts';
import { InputError } from '../../../src/core/errors.ts';
import { NO_LOCKS } from '../../../src/core/reading.ts';
import { goodDieDollars, yieldOf } from '../../../src/domains/chiplet/metrics/cost.ts';
import { builtIn } from '../../../src/domains/chiplet/technologies.ts';
import { readSource } from '../../../src/runner/node/files.ts';
import { comparable, paretoFront, sweptSettings } from '../../../src/runner/trade-off.ts';
import { file, open, place } from '../../support.ts';
import { faultsOf, openJson, TRIO, TRIO_PLACED } from './support.ts';

const TABLES = {
  'blocks.csv': `block,technology,area,power,tns,aspect,hard
cpu,7nm,100,10,-2,,yes
phy,fab,64,3,0,4,yes
dsp,fab,16,4,5,1,
dsp,7 NM,4,1,1,1 4,
`,
  'nets.csv': 'net,blocks,weight\nnet1,cpu dsp,2\nnet2,phy dsp,\n',
  'dies.csv': 'die,technology\ntop,7nm\nbase,fab\n',
  'fabs.csv': 'technology,defects,clustering,wafer_cost,logic_area,memory_area,power\nfab,0.5,2,7068.583,1,1,1\n',
};
const CHIPLETPART = {
  'block_definitions.txt': 'core 10 5.19 45nm 0\ncache 10 5.19 45nm 1\nlink 1 1 45nm 0\n',
  'block_level_netlist.xml':
    '<netlist>\n<net block0="core" block1="cache" bandwidth="30"/>\n<net block0="core" block1="link" bandwidth="10"/>\n</netlist>\n',
};
const filesOf = (texts) => Object.entries(texts).map(([name, text]) => file(name, text));

test('yield, cost and the objective are those worked out by hand', async () => {
  // (1 + 0.09 × 1 cm² / 10)^-10, and (1 + 0.5 × 0.8 cm² / 2)^-2 = 1 / 1.44.
  expect(yieldOf(builtIn('7nm'), 100)).toBeCloseTo(0.914299, 6);
  expect(yieldOf(TRIO.technologies[0], 80)).toBeCloseTo(1 / 1.44, 9);
  // π 145² / 10.2² - 2π 145 / (√2 × 10.2) = 634.871 - 63.159 dies a wafer.
  expect(goodDieDollars(builtIn('7nm'), 100)).toBeCloseTo(9346 / 571.712 / 0.914299, 3);
  const design = await openJson(TRIO);
  const { metrics, violations } = design.evaluate(design.read(TRIO_PLACED, 'placed.csv'));
  // Centres at (5, 5), (19, 2) and (29, 2). A wafer has 706.858 cm².
  const wirelength = 2 * (24 + 3) + 10;
  const cost = 9346 / 706.8583 / 0.914299 + 10 * 1.44;
  expect(violations).toEqual([]);
  expect(metrics).toMatchObject({ wirelength, interDieWirelength: 54, power: 17, tns: 7, area: 180, interDieNets: 1 });
  expect(metrics.cost).toBeCloseTo(cost, 4);
  expect(metrics.objective).toBeCloseTo(wirelength + 17 + 0.5 * cost + 2 * 7, 4);
});

test.each([
  [{ maxNets: 0 }, [], /top \(7nm\) and base \(fab\) share 1 nets?, over maxNets of 0/],
  [{ maxArea: 90 }, [], /top \(7nm\) has 100 mm², over maxArea of 90/],
  [{ minArea: 90 }, [], /base \(fab\) has 80 mm², under minArea of 90/],
  [{ spacing: 2 }, [], /nearer than 2 mm/],
  [{}, ['base,16', 'base,15'], /"dsp" overlaps "phy"/],
  [{}, ['0,4,4,11', '0,3,3,11'], /a size that the design does not allow for "dsp"/],
  [{}, [/dsp.*\n/, ''], /"dsp" is not placed/],
  [{ maxArea: 999 }, ['cpu,top,0,0,10,10,0', 'cpu,base,0,4,10,10,11'], /"cpu" is a hard IP in 7nm, but is on base/],
])('%j with %j is one violation', async (settings, [from = '', to = ''], message) => {
  const design = await openJson(TRIO, settings);
  expect(faultsOf(design, design.read(TRIO_PLACED.replace(from, to), 'p.csv'))).toEqual([
    expect.stringMatching(message),
  ]);
});

test('tables give the same design as JSON', async () => {
  const [tables, json] = await Promise.all([open(filesOf(TABLES), TRIO.settings), openJson(TRIO)]);
  expect({ ...tables.problem, name: 'trio' }).toEqual(json.problem);
  expect([...tables.warnings, ...json.warnings]).toEqual([]);
});

test('nothing in a later row of a block, or after the name of a die, is passed over', async () => {
  const withFlag = (flag) =>
    open(filesOf({ ...TABLES, 'blocks.csv': TABLES['blocks.csv'].replace('1 4,', `1 4,${flag}`) }));
  await expect(withFlag('yes')).rejects.toThrow('"dsp" is hard');
  await expect(withFlag('maybe')).rejects.toThrow('line 5: expected hard as yes or no');
  await expect(openJson(TRIO, { dies: '7nm:top:fab' })).rejects.toThrow('expected "," after "7nm:top", found "fab"');
});

test('a table that lacks a column is still known, and the column is named', async () => {
  await expect(open(file('blocks.csv', 'block,technology,area\ncpu,7nm,1\n'))).rejects.toThrow(/power/);
});

test('one reference is scaled, logic and memory apart, and no slack is made up', async () => {
  const design = await open(filesOf(CHIPLETPART), { dies: '7nm,45nm' });
  const [core, cache] = design.problem.blocks.map(({ shapes }) => shapes[0][0]);
  expect([core.width * core.height, cache.width * cache.height]).toEqual([expect.closeTo(0.59), expect.closeTo(1.7)]);
  expect(core.power).toBeCloseTo(0.789, 2);
  expect([...design.problem.netWeights]).toEqual([1.5, 0.5]);
  expect(design.evaluate(design.draft.solution).metrics).not.toHaveProperty('tns');
  expect(design.domain.outline(design.problem).conventions.timing).toBe('no data');
});

test('a design that states no dies and no limits is one die, at the price of one die', async () => {
  const design = await open(filesOf(CHIPLETPART));
  const { metrics, violations } = design.evaluate(await place(design));
  expect([design.problem.dies.map(({ technology }) => technology.name), violations]).toEqual([['45nm'], []]);
  expect(metrics.assembledDollars).toBe(metrics.dollars);
});

test('without limits, dies may differ in size and may touch; a balance limits them', async () => {
  const faultsWith = async (settings) => {
    const design = await openJson({ ...TRIO, settings });
    return faultsOf(design, design.read(TRIO_PLACED.replaceAll(',11,0', ',10,0'), 'p.csv'));
  };
  expect(await faultsWith({})).toEqual([]);
  expect(await faultsWith({ balance: 0.01 })).toContainEqual(expect.stringMatching(/under minArea/));
});

test('keys and columns may be in any case, and a misspelt one is refused', async () => {
  const { settings: _, ...rest } = TRIO;
  expect((await openJson({ ...rest, Settings: { max_area: 90 } })).problem.maxArea).toBe(90);
  await expect(openJson({ ...rest, settings: { maxAera: 90 } })).rejects.toThrow(
    /"maxAera" is unknown; if it is "maxArea"/,
  );
  await expect(openJson({ ...rest, settings: { size: 90 } })).rejects.toThrow(/expected a setting .* found "size"/);
  await expect(openJson({ ...rest, settings: { maxArea: 9, maxarea: 90 } })).rejects.toThrow(
    /"maxArea" is given twice/,
  );
  await expect(openJson({ ...rest, maxArea: 90 })).rejects.toThrow(/"maxArea" sounds like a limit/);
  const withHeader = (name) => open(filesOf({ ...TABLES, 'nets.csv': TABLES['nets.csv'].replace('weight', name) }));
  expect((await withHeader(' WEIGHT')).problem.netWeights[0]).toBe(2);
  for (const name of ['wieght', 'Weight (bits)', 'bus_weight'])
    await expect(withHeader(name)).rejects.toThrow(/if it is "weight"/);
  await expect(withHeader('')).rejects.toThrow(/line 2: expected a name in the header for the column of "2"/);
  expect((await withHeader('owner')).warnings).toMatchObject([{ message: 'passed over the column "owner"' }]);
});

test('settings replace the dies and change a technology', async () => {
  const { problem } = await openJson(TRIO, { dies: 'fab:a,7nm,7nm', technologies: '7nm:::5000' });
  expect(problem.dies.map(({ name, technology }) => [name, technology.waferCost, technology.defects])).toEqual([
    ['a', 7068.583, 0.5],
    ['die2', 5000, 0.09],
    ['die3', 5000, 0.09],
  ]);
});

test.each([
  [{ nets: [{ blocks: ['cpu', 'gpu'] }] }, /line \d+: expected a block of the design, found "gpu"/],
  [{ blocks: [TRIO.blocks[0], TRIO.blocks[0]], nets: [] }, /"cpu" is defined twice/],
  [{ blocks: [{ ...TRIO.blocks[0], area: -1 }], nets: [] }, /expected an area of "cpu"/],
  [{ blocks: [{ ...TRIO.blocks[2], hard: true }], nets: [] }, /"dsp" is hard, so it has one technology/],
  [{ technologies: [] }, /expected a technology from 3nm to 55nm.*found "fab"/],
  [{ technologies: [{ name: 'fab' }] }, /expected defects for the technology "fab"/],
])('a design with %j is refused', async (change, message) => {
  await expect(openJson({ ...TRIO, ...change })).rejects.toThrow(message);
});

test('a damaged file is read or refused by name, and never crashes the reader or the scorer', async () => {
  const sets = [TABLES, CHIPLETPART, { 'design.json': JSON.stringify(TRIO) }];
  const junk = fc.constantFrom('', '-', '0', '"', ',', '\n', '1e999', 'null', '<', '[');
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...sets),
      fc.nat(),
      fc.nat(),
      fc.nat(6),
      junk,
      async (texts, which, at, length, put) => {
        const [name, text] = Object.entries(texts)[which % Object.keys(texts).length];
        const damaged = text.slice(0, at % text.length) + put + text.slice((at % text.length) + length);
        const design = await open(filesOf({ ...texts, [name]: damaged })).catch((error) => {
          expect(error).toBeInstanceOf(InputError);
        });
        if (design) expect(design.evaluate(design.draft.solution).metrics.objective).not.toBeNaN();
      },
    ),
    { numRuns: 300 },
  );
});

test.each(['.json', '.csv'])('a result survives %s', async (extension) => {
  const design = await open('chiplets-16x3h2');
  const plan = await place(design);
  const format = design.domain.outputFormats.find(({ extensions }) => extensions[0] === extension);
  expect(design.read(format.write(design.problem, plan, NO_LOCKS), `out${extension}`)).toEqual(plan);
});

test('a sweep shifts weight between two terms, and its front has the results that none beats', () => {
  const terms = ['a', 'b'].map((metric) => ({ metric, setting: `${metric}Weight`, weight: 2 }));
  const swept = sweptSettings({ dies: '7nm' }, ...terms);
  expect(swept[0]).toEqual({ dies: '7nm', aWeight: 2, bWeight: 2 });
  expect(new Set(swept.map(({ aWeight, bWeight }) => aWeight / bWeight)).size).toBe(9);
  const result = (a, b, settings = swept[1], violationCount = 0) => ({ metrics: { a, b }, settings, violationCount });
  const all = [result(3, 1), result(1, 5), result(2, 5), result(1, 6), result(0, 0, {}), result(0, 0, swept[2], 1)];
  expect(paretoFront(comparable(all, { settings: { dies: '7nm' } }, terms), 'a', 'b')).toEqual([all[1], all[0]]);
});

describe('the corpus', { tags: 'corpus' }, () => {
  test('every design is floorplanned legally', async () => {
    const folders = readdirSync(join(CORPUS, 'chiplet'), { withFileTypes: true }).filter((entry) =>
      entry.isDirectory(),
    );
    expect(folders.length).toBeGreaterThan(2);
    for (const { name } of folders) {
      const design = await open(readSource([join(CORPUS, 'chiplet', name, 'block_definitions.txt')]).files);
      expect([design.warnings, faultsOf(design, await place(design))], name).toEqual([[], []]);
    }
  });
});
