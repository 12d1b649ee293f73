import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { finished } from '../../../src/core/steps.ts';
import { fillEvenly } from '../../../src/domains/chiplet/engines/assignment.ts';
import { Moves } from '../../../src/domains/chiplet/engines/moves.ts';
import { guided, withRefinement } from '../../../src/domains/chiplet/engines/policies.ts';
import { spreadOut } from '../../../src/domains/chiplet/engines/spreading.ts';
import { System } from '../../../src/domains/chiplet/engines/system.ts';
import { taskOf } from '../../../src/domains/chiplet/engines/task.ts';
import { shapeOf } from '../../../src/domains/chiplet/model.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { open, place, startRun } from '../../support.ts';
import { faultsOf, openJson, TRIO, TRIO_PLACED } from './support.ts';

const arbitraryName = fc
  .tuple(fc.integer({ min: 16, max: 32 }), fc.integer({ min: 2, max: 4 }), fc.nat(4))
  .map(([blocks, dies, hard]) => `chiplets-${blocks}x${dies}h${hard}`);
const ROOMY = { minArea: 0, maxArea: 60 };
const placeOf = ({ die, shape, x, y }, block) => [die[block], shape[block], x[block], y[block]];

test("the running objective and limits are the evaluator's after any moves, kept or undone", async () => {
  await fc.assert(
    fc.asyncProperty(
      arbitraryName,
      fc.nat(),
      fc.constantFrom(guided(), withRefinement(2)),
      async (name, seed, policy) => {
        const { problem, evaluate } = await open(name, { ...ROOMY, maxNets: 18 });
        const random = new Random(seed);
        const task = taskOf(problem, {});
        const system = new System(task, random, fillEvenly(task));
        const moves = new Moves(system, random);
        for (let made = 0; made < 120; made++) {
          if (!policy(system, moves, random, made)) continue;
          system.measure();
          if (random.below(2)) system.keep();
          else system.undo();
          const { metrics, violations } = evaluate(system.toPlan());
          expect(system.objective).toBeCloseTo(metrics.objective, 6);
          expect(system.violation > 0, JSON.stringify(violations)).toBe(violations.length > 0);
        }
      },
    ),
    { numRuns: 12 },
  );
});

describe.each(['auto', 'mmfp-sa', 'mincut'])('%s', (engine) => {
  test('is legal, and never changes a hard IP', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryName, fc.nat(99), async (name, seed) => {
        const design = await open(name, { ...ROOMY, maxArea: 200 });
        const { problem } = design;
        const hardOf = (plan) =>
          problem.blocks.flatMap(({ hardIn }, block) =>
            hardIn ? [[problem.dies[plan.die[block]].technology.name, shapeOf(problem, plan, block)]] : [],
          );
        const stated = problem.blocks.flatMap(({ hardIn, fallback }) => (hardIn ? [[hardIn, fallback]] : []));
        const run = startRun(design, { engine, seed });
        await run.advance(Number.POSITIVE_INFINITY, (step) => void expect(hardOf(step.current())).toEqual(stated));
        expect([faultsOf(design, run.solution), hardOf(run.solution)]).toEqual([[], stated]);
      }),
      { numRuns: 3 },
    );
  });

  test('keeps a cap and the bounds, gives one result for one seed, and leaves locked blocks alone', async () => {
    const design = await open('chiplets-30', { maxNets: 14 });
    const start = await place(design, { engine });
    expect(faultsOf(design, start)).toEqual([]);
    expect(await place(design, { engine })).toEqual(start);
    const locked = [...design.names.keys()].filter((block) => design.names[block].startsWith('gpu'));
    const again = await place(design, { engine, seed: 2, start, locks: ['gpu*'], reoptimize: undefined });
    expect(locked.map((block) => placeOf(again, block))).toEqual(locked.map((block) => placeOf(start, block)));
    expect(again.x).not.toEqual(start.x);
    expect(faultsOf(design, again).join()).not.toMatch(/overlaps|nearer/);
  });
});

test.each([
  [{ dies: 'fab,fab' }, '"cpu" is a hard IP in 7nm, and no die has that technology'],
  [{ maxArea: 70 }, '"cpu" needs 100 mm² on any die, over maxArea of 70 mm²'],
  [{ minArea: 300 }, 'minArea of 300 mm² is over maxArea of 200 mm²'],
])('%j is refused before the run', async (settings, message) => {
  const design = await openJson(TRIO, settings);
  expect(() => startRun(design)).toThrow(message);
});

test('a cap that no assignment keeps is named in the result', async () => {
  const design = await openJson(TRIO, { maxNets: 0 });
  expect(faultsOf(design, await place(design))).toEqual([expect.stringMatching(/over maxNets of 0/)]);
});

test('the default engine beats the baseline, and a weight lowers its term', async () => {
  const design = await open('chiplets-40');
  const metricsOf = async (opened, engine) => opened.evaluate(await place(opened, { engine })).metrics;
  const usual = await metricsOf(design, 'auto');
  expect(usual.objective).toBeLessThan((await metricsOf(design, 'mincut')).objective);
  expect((await metricsOf(await open('chiplets-40', { tnsWeight: 200 }), 'auto')).tns).toBeLessThan(usual.tns);
});

test('a block that goes to another die takes its figures there, and a hard IP stays', async () => {
  const design = await openJson(TRIO);
  const draft = { ...design.draft, solution: design.read(TRIO_PLACED, 'placed.csv') };
  const send = (block, page) =>
    applyCommand(design, draft, {
      move: { kind: 'shift', x: 0, y: 0, snap: 0.01, page, blocks: Int32Array.of(block) },
      pin: true,
    }).solution;
  expect(design.evaluate(send(2, 0))).toMatchObject({ metrics: { power: 14, tns: 3 }, violations: [] });
  expect(() => send(0, 1)).toThrow('"cpu" is a hard IP in 7nm');
});

test('whatever is edited is stored and restored whole', async () => {
  const design = await open('chiplets-12h2');
  fc.assert(
    fc.property(fc.array(arbitraryCommand, { maxLength: 6 }), (commands) => {
      const draft = commands.reduce((earlier, command) => carryOut(design, earlier, command) ?? earlier, design.draft);
      const restored = readSnapshot(design, snapshotOf(design, draft), () => {});
      expect(design.evaluate(restored.solution)).toEqual(design.evaluate(draft.solution));
    }),
    { numRuns: 40 },
  );
});

test.each([
  ['auto', 'chiplets-30x3', 2],
  ['mmfp-sa', 'chiplets-30x3', 4],
  ['mincut', 'chiplets-16', 2],
])('%s fits %s afresh around one block in %i of a legal plan', async (engine, name, stride) => {
  const design = await open(name);
  const start = await place(design);
  for (const seed of [2, 3]) {
    const locked = [...design.names.keys()].filter((block) => block % stride === seed % 2);
    const locks = locked.map((block) => design.names[block]);
    const plan = await place(design, { engine, seed, start, locks, reoptimize: undefined });
    expect(faultsOf(design, plan)).toEqual([]);
    expect(locked.map((block) => placeOf(plan, block))).toEqual(locked.map((block) => placeOf(start, block)));
  }
});

test("a block that is locked far from its die's origin gets the others around it", async () => {
  const design = await open('chiplets-16');
  const start = await place(design);
  start.x[0] = 50;
  const plan = await place(design, { start, locks: [design.names[0]], reoptimize: undefined });
  expect([plan.x[0], faultsOf(design, plan)]).toEqual([50, []]);
});

test('locks that overlap are refused', async () => {
  const design = await openJson(TRIO);
  const start = design.read(TRIO_PLACED.replace('16,0,4', '15,0,4'), 'placed.csv');
  await expect(place(design, { start, locks: ['phy', 'dsp'] })).rejects.toThrow('cannot be kept: "dsp" overlaps "phy"');
  expect(faultsOf(design, await place(design, { start, locks: ['phy'] }))).toEqual([]);
});

test('a spread start keeps its assignment, has no overlaps, and needs far less wire than random trees', async () => {
  const { problem, evaluate } = await open('chiplets-150x3h8', { minArea: 0, maxArea: 1e4, maxNets: 1e4 });
  const task = taskOf(problem, {});
  const assignment = fillEvenly(task);
  const plan = finished(spreadOut(task, assignment, new Random(1)));
  const [spread, random] = [plan, new System(task, new Random(1), assignment).toPlan()].map(evaluate);
  expect([...plan.die]).toEqual([...assignment]);
  expect(spread.violations).toEqual([]);
  const withinDies = ({ metrics }) => metrics.wirelength - metrics.interDieWirelength;
  expect(withinDies(spread)).toBeLessThan(0.6 * withinDies(random));
});
