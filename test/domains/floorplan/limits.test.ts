import { describe, expect, test } from 'vitest';
import { NO_LOCKS } from '../../../src/core/reading.ts';
import { readSolution } from '../../../src/runner/open/read.ts';
import { constrained, file, open, place, startRun } from '../../support.ts';
import { place as at, trio } from './support.ts';

const ROOMY = { width: 100, height: 80 };
const RESULT = `alu ${at(0, 0, 20, 40, 'E')}\nram ${at(60, 40, 30, 30)}\nglue ${at(0, 60, 20, 20)}`;
const messagesOf = (design, plan) => design.evaluate(plan).violations.map(({ message }) => message);

test.each([
  ['pin ram 90 0', /lock or pin cannot be kept: "ram" leaves the outline by 20/],
  ['pin ram 10 10\nlock glue 20 20', /"ram" overlaps "glue"/],
  ['region r 0 0 29 80 ram', /"ram" cannot fit in the region "r", of which 29 x 80 is in/],
  ['region r 200 0 50 50 ram', /of which 0 x 50 is in the outline/],
  ['region r 0 0 40 40 alu ram', /cannot fit in the region "r": they need 1,700 µm², and it has 1,600/],
  ['keepout a -9 0 69 80\nkeepout b 50 0 25 90', /what the keep-outs leave: they need 2,100 µm², and it has 2,000/],
])('%j is refused', async (constraints, message) => {
  await expect(place(await trio(ROOMY), { constraints })).rejects.toThrow(message);
});

test('every block of a large pile is named in a violation', async () => {
  const design = await open('soc-200');
  const { solution } = design.draft;
  const pile = { ...solution, x: solution.x.map(() => 0), y: solution.y.map(() => 0) };
  const { violations } = design.evaluate(pile);
  expect(new Set(violations.flatMap(({ blocks }) => blocks)).size).toBe(200);
  expect(violations).toHaveLength(199);
});

test('keep-outs that overlap count once', async () => {
  const design = await trio(ROOMY);
  const constraints = 'keepout a 0 0 55 80\nkeepout b 1 0 54 80';
  expect(messagesOf(design, await place(design, { constraints }))).toEqual([]);
});

test('a lock that the settings forbid is refused, and fixed blocks that collide are warned of', async () => {
  const design = await trio({ ...ROOMY, rotate: false });
  await expect(place(design, { start: design.read(RESULT, 'a.pl'), locks: ['alu'] })).rejects.toThrow(
    /cannot be kept: "alu" may not be rotated/,
  );
  const { warnings } = await trio(ROOMY, { pl: (text) => text.replace(/^(alu|ram).*/gm, '$& /FIXED') });
  expect(warnings).toEqual([{ message: 'the fixed blocks cannot fit: "alu" overlaps "ram"' }]);
});

test('a lock without a start leaves a block unturned', async () => {
  const design = await open('soc-30');
  const { solution } = constrained(
    design,
    design.names
      .slice(0, 30)
      .map((name) => `lock ${name} 0 0`)
      .join('\n'),
  );
  expect([...solution.width]).toEqual(design.problem.modules.map(({ width }) => width));
});

describe.each(['btree', 'slicing', 'smart'])('%s', (engine) => {
  test('gives its nearest plan if it is stopped before any fits', async () => {
    const design = await open('soc-30', { whitespace: 0.001 });
    const run = startRun(design, { engine });
    await run.advance(Number.POSITIVE_INFINITY, (step) => step.progress > 0.1);
    await run.stop();
    expect(new Set(messagesOf(design, run.solution).map((message) => /leaves the outline/.test(message)))).toEqual(
      new Set([true]),
    );
  });
});

test.each(['btree', 'smart'])('%s does not leave the outline for a limit that it cannot meet', async (engine) => {
  const design = await trio({ width: 70, height: 31, maxTemperature: 318.15 });
  const start = design.read(`alu ${at(0, 0, 40, 20)}\nram ${at(40, 0, 30, 30)}\nglue ${at(0, 20, 40, 10)}`, 'a.pl');
  expect(messagesOf(design, await place(design, { engine, start, settings: { steps: 300 } }))).toEqual([
    expect.stringContaining('peak temperature'),
  ]);
});

test('a run that gets no further than its first packing says so', async () => {
  const warnings = [];
  const design = await open('soc-30', { whitespace: 0.3 });
  await place(design, { engine: 'plain', settings: { steps: 1 }, seed: 2 }, (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringContaining('first packing')]);
});

test('a .pl of ours names the settings that it was made with, if they differ', async () => {
  const settings = { ...ROOMY, tiers: 2, pins: 'offsets', pads: 'scaled' };
  const made = await trio(settings);
  const text = made.domain.storedFormat.write(made.problem, made.read(`${RESULT} TIER = 2`, 'a.pl'), NO_LOCKS);
  const warnings = [];
  for (const design of [made, await trio()])
    readSolution(design, file('a.pl', text), (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringContaining('width=100, height=80, pins=offsets, pads=scaled, tiers=2')]);
});

test('blocks too small to tell an overlap are refused', async () => {
  await expect(trio({}, { blocks: (text) => text.replace('400', '1e-8') })).rejects.toThrow(
    /"glue" has a side under 0.01/,
  );
});

test.each(['smart', 'plain'])('%s keeps to its own method where it finds nothing legal', async (engine) => {
  const blocks = file('a.block', 'Outline: 30 30\nrock 10 10\nx 19 19\ny 5 5');
  const design = await open([blocks, file('a.nets', 'NetDegree: 2\nx\ny'), file('a.pl', 'rock 10 10 /FIXED')]);
  const [phases, warnings] = [new Set(), []];
  const run = startRun(design, { engine }, (message) => warnings.push(message));
  await run.advance(Number.POSITIVE_INFINITY, ({ phase }) => void phases.add(phase));
  expect([...phases]).toEqual(['Preparing', 'Annealing', 'Annealing again']);
  expect(warnings).toEqual([expect.stringMatching(/found nothing legal.*try btree/)]);
});
