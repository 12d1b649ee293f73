import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { ClusterSwapper } from '../../../src/domains/mapping/engines/kl/cluster-swapper.ts';
import { machineOf } from '../../../src/domains/mapping/engines/machine.ts';
import { open, place, startRun } from '../../support.ts';
import { arbitraryMapping, asMetis, openGraph } from './support.ts';

const ENGINES = ['multilevel', 'mfa', 'mfa-general', 'kl', 'anneal'];
const range = (count) => [...Array(count).keys()];

/** A square grid of equal tasks. */
const grid = (side, moreEdges = []) =>
  asMetis({
    weights: range(side * side).map(() => 1),
    edges: range(side * side)
      .flatMap((task) => [
        ...(task % side > 0 ? [[task - 1, task, 1]] : []),
        ...(task >= side ? [[task - side, task, 1]] : []),
      ])
      .concat(moreEdges),
  });

describe.each(ENGINES)('%s', (engine) => {
  test('is legal at every report, with running figures that match the evaluator', () =>
    fc.assert(
      fc.asyncProperty(arbitraryMapping(), fc.nat(), async (opening, seed) => {
        const design = await opening;
        const run = startRun(design, { engine, seed });
        const reports = [];
        await run.advance(Number.POSITIVE_INFINITY, ({ series, progress, current }) => {
          if (series) reports.push({ series, progress, ...design.evaluate(current()) });
          return false;
        });
        reports.forEach(({ series, progress, metrics, violations }, index) => {
          expect([series.communicationCost, series.imbalancePercent, violations]).toEqual([
            metrics.communicationCost,
            metrics.imbalancePercent,
            [],
          ]);
          expect(Object.values(series).every(Number.isFinite)).toBe(true);
          expect(progress).toBeGreaterThanOrEqual(reports[index - 1]?.progress ?? 0);
        });
        expect(
          run.solution.processorOf.every(
            (processor) => processor >= 0 && processor < design.problem.target.processorCount,
          ),
        ).toBe(true);
      }),
      { numRuns: 25 },
    ));

  test.each(['mesh4x4', 'hcub4'])('comes near the best mapping of a grid onto %s', async (target) => {
    const design = await openGraph(grid(16), { target });
    const { metrics } = design.evaluate(await place(design, { engine, effort: 'default' }));
    // Sixteen squares cut 96 edges, and a random mapping costs ten times that.
    expect(metrics.communicationCost).toBeLessThan(96 * 1.6);
    expect(metrics.imbalancePercent).toBeLessThanOrEqual(25);
  });

  test('gives one result for one seed, however it is watched', async () => {
    const design = await open('tasks-120x3', { target: 'mesh3x3' });
    const watched = startRun(design, { engine });
    while (!watched.ending)
      await watched.advance(0, (step) => Boolean(step.current() && step.best() && (step.overlay?.draw() ?? 1)));
    expect(watched.solution).toEqual(await place(design, { engine }));
    expect(watched.solution).not.toEqual(await place(design, { engine, seed: 2 }));
  });

  test('meets a limit on the imbalance', async () => {
    const design = await open('tasks-200x3', { target: 'mesh3x3', imbalance: 2 });
    const { metrics, violations } = design.evaluate(await place(design, { engine }));
    expect([violations, metrics.imbalancePercent <= 2]).toEqual([[], true]);
  });

  test('says so if the limit cannot be met', async () => {
    const design = await openGraph('3 0 10\n9\n1\n1\n', { target: 'hcub1', imbalance: 10 });
    expect(design.evaluate(await place(design, { engine })).violations).toMatchObject([
      { message: expect.stringMatching(/load of 9 .* of 2: .* over the limit/) },
    ]);
  });
});

describe.each(ENGINES.filter((engine) => engine !== 'kl'))('%s with a start', (engine) => {
  test('keeps locked tasks where they are, afresh or not', () =>
    fc.assert(
      fc.asyncProperty(
        arbitraryMapping(),
        fc.constantFrom('t1*', 't?', '*'),
        fc.constantFrom(undefined, 0, 1),
        async (opening, lock, shake) => {
          const design = await opening;
          const start = design.draft.solution;
          const reoptimize = shake === undefined ? undefined : { scope: 'all', shake };
          const { processorOf } = await place(design, { engine, start, locks: [lock], reoptimize });
          const locked = new RegExp(`^${lock.replace('*', '.*').replace('?', '.')}$`);
          design.names.forEach((name, task) => {
            if (locked.test(name)) expect(processorOf[task]).toBe(start.processorOf[task]);
          });
        },
      ),
      { numRuns: 20 },
    ));

  test('spreads a start that has all tasks on one processor, though that costs nothing', async () => {
    const design = await open('plate-16', { target: 'mesh3x3' });
    const start = { processorOf: new Int32Array(design.names.length) };
    expect(design.evaluate(await place(design, { engine, start })).metrics.imbalancePercent).toBeLessThan(50);
  });
});

// On the hypercube about one seed in four ends twisted, at up to a third more, so one seed would test only its luck.
test.each(['mesh4x4', 'hcub4'])(
  'the default engine mostly finds the very best mapping of a grid onto %s',
  async (target) => {
    const design = await openGraph(grid(16), { target });
    const costs = [];
    for (const seed of range(11))
      costs.push(design.evaluate(await place(design, { seed, effort: 'default' })).metrics.communicationCost);
    expect(costs.filter((cost) => cost <= 96).length, String(costs)).toBeGreaterThan(costs.length / 2);
  },
);

test('a polish repairs an edit, and moves few other tasks', async () => {
  const design = await open('plate-24', { target: 'mesh4x4' });
  const good = await place(design);
  const start = { processorOf: good.processorOf.with(40, 15 - good.processorOf[40]) };
  const result = await place(design, { start });
  const [before, after] = [good, result].map((mapping) => design.evaluate(mapping).metrics);
  expect([after.excessLoad, after.communicationCost < 1.03 * before.communicationCost]).toEqual([0, true]);
  expect(result.processorOf.filter((processor, task) => processor !== good.processorOf[task]).length).toBeLessThan(
    design.names.length / 3,
  );
});

test.each([
  ['a star', { weights: range(400).map(() => 1), edges: range(399).map((leaf) => [0, leaf + 1, 1]) }],
  ['tasks without edges', { weights: range(400).map((task) => 1 + (task % 7)), edges: [] }],
  [
    'two cliques',
    {
      weights: range(64).map(() => 1),
      edges: range(64).flatMap((one) => range(one % 32).map((back) => [one - 1 - back, one, 9])),
    },
  ],
])('the default engine evens out the loads of %s', async (_, tasks) => {
  const design = await openGraph(asMetis(tasks), { target: 'mesh4x4' });
  expect(design.evaluate(await place(design)).metrics.excessLoad).toBe(0);
});

test('a pass of swaps gains what it says', () =>
  fc.assert(
    fc.asyncProperty(arbitraryMapping(), fc.nat(), async (opening, seed) => {
      const { problem, evaluate, draft } = await opening;
      const clusterOf = draft.solution.processorOf;
      const swapper = new ClusterSwapper(problem.graph, clusterOf, machineOf(problem.target));
      const cost = () =>
        evaluate({ processorOf: clusterOf.map((cluster) => swapper.processorOf[cluster]) }).metrics.communicationCost;
      swapper.scatter(new Random(seed));
      const before = cost();
      const pass = swapper.pass();
      let next = pass.next();
      while (!next.done) next = pass.next();
      expect(before - cost()).toBe(next.value);
    }),
  ));

test('engines refuse what they cannot do', async () => {
  const design = await open('plate-200', { target: 'mesh64x64' });
  expect(() => startRun(design, { engine: 'kl' })).toThrow(/kl takes up to 512 processors/);
  expect(() => startRun(design, { engine: 'mfa-general' })).toThrow(/probabilities, over its limit/);
  const small = await open('plate-8');
  expect(() => startRun(small, { engine: 'kl', locks: ['t1'] })).toThrow(/cannot honour locks; try multilevel/);
});

test('a task that talks to all others puts none of them on a border, and goes to the middle of the machine', async () => {
  const spokes = range(60 * 60)
    .slice(62)
    .map((task) => [0, task, 1]);
  const runs = [];
  for (const edges of [[], spokes]) {
    const run = startRun(await openGraph(grid(60, edges), { target: 'mesh3x3' }));
    let moves = 0;
    await run.advance(Number.POSITIVE_INFINITY, ({ work }) => {
      moves = work;
      return false;
    });
    runs.push({ moves, hub: run.solution.processorOf[0] });
  }
  expect(runs[1].moves).toBeLessThan(1.3 * runs[0].moves);
  expect(runs[1].hub).toBe(4);
});
