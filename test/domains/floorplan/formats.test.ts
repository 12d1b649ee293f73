import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { assessUnder } from '../../../src/runner/editing/holds.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { file, open, place } from '../../support.ts';
import { arbitraryFloorplan, place as at, sample, trio } from './support.ts';

const ROOMY = { width: 100, height: 80 };
const RESULT = `alu ${at(0, 0, 40, 20)}\nram ${at(40, 0, 30, 30)}\nglue ${at(0, 20, 40, 10)}\n`;
const score = (design, text = RESULT) => design.evaluate(design.read(text, 'a.pl'));
const swap = (from, to) => (text) => text.replace(from, to);

test('wirelength is as worked out by hand, for each way of taking pins and pads', async () => {
  // Centres: alu (20, 10), ram (55, 15), glue (20, 25). Pads: (0, 10) and (100, 80).
  expect(score(await trio(ROOMY))).toMatchObject({ violations: [], metrics: { hpwl: 20 + 50 + 110, deadSpace: 0 } });
  // The pins of alu are at (0, 15) and (40, 10), and the last of ram at (55, 30).
  const offsets = await trio({ ...ROOMY, pins: 'offsets' });
  expect(score(offsets).metrics.hpwl).toBe(5 + 50 + 95);
  // Turned anticlockwise, they are at (5, 0) and (10, 40).
  expect(score(offsets, RESULT.replace(at(0, 0, 40, 20), at(0, 0, 20, 40, 'W'))).metrics.hpwl).toBe(15 + 70 + 95);
  expect(score(await trio({ width: 200, height: 40, pads: 'scaled' })).metrics.hpwl).toBe(25 + 50 + 170);
});

test('TSVs count the gaps that each net crosses, from the pads on the first tier', async () => {
  const stacked = RESULT.replace('\nglue', ' TIER = 3\nglue');
  expect(score(await trio({ ...ROOMY, tiers: 3, maxTsvs: 3 }), stacked)).toMatchObject({
    metrics: { tsvs: 4 },
    violations: [{ message: 'there are 4 TSVs, over the limit of 3' }],
  });
});

test.each([
  [{}, [49.14, 49.14]],
  [{ whitespace: 1, aspect: 2 }, [91.65, 45.83]],
  [{ whitespace: 1, tiers: 2, width: 60 }, [60, 35]],
])('the outline follows from %j', async (settings, size) => {
  const { problem } = await trio(settings);
  expect([problem.width, problem.height]).toEqual(size.map((side) => expect.closeTo(side, 1)));
});

test.each([
  [at(40, 0, 30, 30), at(39, 0, 30, 30), /"alu" overlaps "ram"/],
  [at(40, 0, 30, 30), at(71, 0, 30, 30), /"ram" leaves the outline by 1/],
  [at(40, 0, 30, 30), at(40, 0, 29, 30), /"ram" cannot be 29 x 30/],
  [at(0, 20, 40, 10), at(0, 40, 50, 8), /"glue" cannot be 50 x 8/],
  [at(0, 20, 40, 10), at(0, 40, 19, 19), /"glue" cannot be 19 x 19/],
  ['glue', '# glue', /"glue" is not placed/],
  ['glue', 'gone', /names 1 block not in the design/],
  [': N', ': N TIER = 2', /"alu" is on tier 2 of 1/],
])('a result with %j as %j is illegal', async (from, to, message) => {
  expect(score(await trio(ROOMY), RESULT.replace(from, to)).violations[0].message).toMatch(message);
});

test('a fixed block, a ban on rotation and a limit on temperature are checked', async () => {
  const design = await trio(
    { ...ROOMY, rotate: false, maxTemperature: 318.2 },
    { pl: swap('ram 0 0 : N', 'ram 50 0 : N /FIXED') },
  );
  const result = design.read(RESULT.replace(at(0, 0, 40, 20), at(75, 40, 20, 40)), 'a.pl');
  expect(assessUnder(design, design.draft, result).violations.map(({ message }) => message)).toEqual([
    '"ram" is not where a lock or pin says',
    expect.stringMatching(/peak temperature is \S+ K, over the limit of 318.2 K/),
    '"alu" may not be rotated',
  ]);
});

test('the dialect with an outline needs no .pl', async () => {
  const blocks = file('a.block', 'Outline: 60 45\nNumBlocks: 2\nNumTerminals: 1\n\nx 10 20\ny 5 5\np Terminal 3 45');
  const { problem, warnings } = await open([blocks, file('a.nets', 'NumNets: 1\nNetDegree: 3\nx\ny\np')]);
  expect([problem.width, problem.height, [...problem.pads], problem.modules[0].height, warnings]).toEqual([
    60,
    45,
    [3, 45],
    20,
    [],
  ]);
});

test('YAL gives instances, pads of one net and pins from the centre', async () => {
  const { problem, names } = await open(sample('pair.yal'), { pins: 'offsets' });
  expect([names, problem.netlist.netNames, [...problem.pads]]).toEqual([
    ['left', 'right', 'VDD', 'VDD@1'],
    ['VDD', 'link'],
    [0, 5, 55, 50],
  ]);
  expect([...problem.pinOffsets.subarray(4)]).toEqual([0, 0.5, 0, 0.5, -0.5, 0, -0.5, 0]);
});

test('a .flp is a design with its floorplan, takes the mean of a trace, and is written as it was read', async () => {
  const design = await open([sample('duo.flp'), sample('duo.ptrace')]);
  expect([design.problem.width, [...design.problem.power], design.evaluate(design.draft.solution).violations]).toEqual([
    8000,
    [10, 2],
    [],
  ]);
  const again = await open(file('b.flp', outputFor(design, 'b.flp').write(design.draft)));
  expect(again.draft.solution).toEqual(design.draft.solution);
});

test('a written .pl loses nothing', () =>
  fc.assert(
    fc.asyncProperty(arbitraryFloorplan(), async (opening) => {
      const design = await opening;
      const solution = await place(design, { settings: { steps: 3000 } });
      expect(design.read(outputFor(design, 'a.pl').write(draftOf(solution, '')), 'a.pl')).toEqual(solution);
    }),
    { numRuns: 40 },
  ));

test("of two .pl files, the one with the design's name places the pads and the other is the result", async () => {
  const parts = ['blocks', 'nets'].map((part) => sample(`trio.${part}`));
  const design = await open([file('mine.pl', RESULT), ...parts, sample('trio.pl')], ROOMY);
  expect(design.evaluate(design.draft.solution).metrics.hpwl).toBe(180);
  const alone = await open([...parts, file('other.pl', outputFor(design, 'a.pl').write(design.draft))], ROOMY);
  expect(alone.draft.solution).toEqual(design.draft.solution);
});

test.each([
  [
    'blocks',
    swap('(40, 20) (40, 0)', '(20, 20) (40, 10) (40, 0)'),
    /trio.blocks, line 7: .*horizontal and vertical edges/,
  ],
  ['nets', () => '', /trio.nets: expected nets, found none/],
  ['nets', (text) => text.split('NetDegree')[0], /trio.nets: expected nets, found none/],
  ['blocks', swap('400', '-400'), /line 9: expected the block's area above 0/],
  [
    'blocks',
    swap('softrectangular', 'round'),
    /line 9: expected hardrectilinear, softrectangular, terminal or a width/,
  ],
  ['blocks', swap('glue', 'alu'), /line 9: "alu" is defined twice: here and on line 7/],
  ['nets', swap('glue', 'ghost'), /trio.nets, line 11: "ghost" is no block or pad of trio.blocks/],
  ['nets', swap('out B\n', ''), /line 12: expected 2 pins on this net, found 1; the file may be cut off/],
  ['pl', swap('in 0 10\n', ''), /line 10: the pad "in" has no position/],
  ['pl', swap(': N', ': UP'), /trio.pl, line 3: expected DIMS, an orientation/],
  ['power', swap('0\n', ''), /trio.power: expected 3 values, one for each block, found 2/],
])('a bad %s file is refused with its cause', (part, change, message) =>
  expect(trio({}, { [part]: change })).rejects.toThrow(message),
);

test.each([
  [[sample('trio.blocks')], {}, /the nets are missing: open trio.nets/],
  [[sample('trio.blocks'), sample('trio.nets')], {}, /open trio.pl together with this/],
  [[sample('trio.nets')], {}, /the blocks are missing/],
  [[sample('pair.yal')], { maxTemperature: 400 }, /needs the power/],
  [[sample('pair.yal', (text) => text.slice(0, -25))], {}, /line 11: this module has no ENDMODULE/],
  [
    [sample('pair.yal', swap('left cell', 'left well'))],
    {},
    /line 19: expected a module with DIMENSIONS, found "well"/,
  ],
  [
    [sample('duo.flp'), sample('duo.ptrace', swap('\t12', ''))],
    {},
    /duo.ptrace, line 3: expected the watts of 2 units/,
  ],
])('case %# of what is missing is named', (files, settings, message) =>
  expect(open(files, settings)).rejects.toThrow(message),
);

test('wrong counts, strangers and blocks that cannot fit are warnings', async () => {
  const changes = { nets: swap('NumPins : 7', 'NumPins : 6'), pl: swap('glue', 'stranger') };
  expect((await trio({ width: 25, height: 200 }, changes)).warnings.map(({ message }) => message)).toEqual([
    'NumPins is 6, but the file has 7',
    expect.stringContaining('"stranger"'),
    expect.stringMatching(/^"ram" cannot fit in the outline of 25 x 200/),
  ]);
});

test('a mangled file gives a design that can be scored and drawn, or a clear error', () => {
  const sets = [['trio.blocks', 'trio.nets', 'trio.pl', 'trio.power'], ['pair.yal'], ['duo.flp', 'duo.ptrace']];
  const junk = fc.constantFrom('', '0', '-', '1e99', '9e8', '\n', ';', ' ', '%', '(', 'x');
  return fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...sets),
      ...[0, 1].map(() => fc.noBias(fc.nat())),
      fc.nat(12),
      junk,
      async (names, which, where, length, text) => {
        const mangle = (whole) =>
          whole.slice(0, where % whole.length) + text + whole.slice((where % whole.length) + length);
        const design = await open(
          names.map((name, index) => sample(name, index === which % names.length ? mangle : undefined)),
        ).catch((error) => error);
        if (design instanceof Error) return void expect(design).toBeInstanceOf(InputError);
        expect(Object.values(design.evaluate(design.draft.solution).metrics).every(Number.isFinite)).toBe(true);
        expect(outputFor(design, 'a.svg').write(design.draft)).not.toContain('NaN');
      },
    ),
    { numRuns: 500 },
  );
});
