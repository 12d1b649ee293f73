import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sizer } from '../../../src/domains/sizing/engines/sizer.ts';
import { cellsOf, familyOf } from '../../../src/domains/sizing/model.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { open, place, startRun } from '../../support.ts';
import {
  arbitraryFiles,
  arbitraryPicks,
  cellIn,
  faultsOf,
  givenOf,
  metricsOf,
  openPipe,
  openTexts,
  PIPE,
  resized,
  slacksOf,
} from './support.ts';

const leakageOf = (design, sizes) => metricsOf(design, sizes).leakageMicrowatts;
const multiplier = await open('wallace-6');

function everyChoice(design) {
  return givenOf(design).reduce(
    (all, _, gate) =>
      all.flatMap((sizes) => Array.from(familyOf(design.problem, gate), (cell) => sizes.with(gate, cell))),
    [givenOf(design)],
  );
}

function runWith(design, options) {
  const steps = new Sizer(design.problem, { seed: 1, effort: 'fast' }, options).run();
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

test.each([100, 85, 70, 67])('at %d ps, the pipe gets the least leakage of all legal choices', async (period) => {
  const design = await openPipe({}, { period });
  const legal = everyChoice(design).filter((sizes) => faultsOf(design, sizes).length === 0);
  const sizes = await place(design);
  expect(faultsOf(design, sizes)).toEqual([]);
  expect(leakageOf(design, sizes)).toBe(Math.min(...legal.map((each) => leakageOf(design, each))));
});

test('a clock that cannot be met gives the least late sizes, marked as failing', async () => {
  const design = await openPipe({}, { period: 60 });
  const sizes = await place(design);
  const slacks = everyChoice(design).map((each) => metricsOf(design, each).worstSlackPs);
  expect(metricsOf(design, sizes).worstSlackPs).toBe(Math.max(...slacks));
  expect(faultsOf(design, sizes)).toEqual([expect.stringContaining('the clock is not met')]);
});

test('limits on load and slew are kept under a loose clock', async () => {
  const design = await openPipe({ spef: PIPE.spef.replace('b 4', 'b 24') }, { period: 5000 });
  const sizes = await place(design);
  expect([faultsOf(design, sizes), cellIn(design, sizes, 'u1')]).toEqual([[], 'inv4']);
});

test('a clock that some sizes meet is met with no more leakage, and locked gates stay', async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryFiles({ most: 20 }), arbitraryPicks, async (files, picks) => {
      const loose = await openTexts(files);
      const start = resized(loose, picks);
      const period = Math.ceil(300 - metricsOf(loose, start).worstSlackPs);
      const design = await openTexts(files, { period });
      fc.pre(faultsOf(design, start).length === 0);
      const sizes = await place(design, { start, locks: ['?1*'], reoptimize: undefined });
      expect(faultsOf(design, sizes)).toEqual([]);
      expect(leakageOf(design, sizes)).toBeLessThanOrEqual(leakageOf(design, start));
      const locked = (cells) => cells.filter((_, gate) => design.names[gate][1] === '1');
      expect(locked(sizes)).toEqual(locked(start));
    }),
    { numRuns: 20 },
  );
}, 60_000);

test('dont_touch and dont_use hold, even at the cost of the clock', async () => {
  for (const command of ['set_dont_touch u1', 'set_dont_use pipe/inv4']) {
    const design = await openPipe({ sdc: PIPE.sdc + command }, { period: 70 });
    expect(cellIn(design, await place(design), 'u1')).toBe('inv1');
    expect(faultsOf(design, design.read('u1 inv4', 'a.sizes'))[0]).toContain('dont_');
  }
  const design = await open('wallace-4', { dontUse: '*_LVT, *_SVT' });
  const names = Array.from(await place(design), (cell) => cellsOf(design.problem)[cell].name);
  expect(names.filter((name) => !name.endsWith('_HVT'))).toEqual([]);
});

test('a tighter clock costs leakage, and a seed gives one result', async () => {
  const { period } = multiplier.problem.graph.constraints.clocks[0];
  const loose = await open('wallace-6', { period: 1.15 * period });
  const sizes = await place(multiplier);
  expect(faultsOf(multiplier, sizes)).toEqual([]);
  expect(leakageOf(loose, await place(loose))).toBeLessThan(0.9 * leakageOf(multiplier, sizes));
  expect(await place(multiplier)).toEqual(sizes);
});

test('a limit of a few iterations still brings the leakage most of the way down', async () => {
  const design = await open('wallace-10');
  const sizeWithin = (budget) => {
    let step = { work: 0 };
    const request = { seed: 1, effort: 'default', timeUsed: () => step.work / budget };
    for (step of new Sizer(design.problem, request, { threshold: 0 }).run()) if (step.work > budget) break;
    return leakageOf(design, step.best());
  };
  const gateCount = givenOf(design).length;
  expect(sizeWithin(250 * gateCount)).toBeLessThan(1.35 * sizeWithin(2000 * gateCount));
});

test.each(['slack', 'lambda-delay'])('the filter %s takes another way to a legal result', async (filter) => {
  const sizes = await place(multiplier, { settings: { filter } });
  expect(faultsOf(multiplier, sizes)).toEqual([]);
  expect(sizes).not.toEqual(await place(multiplier));
});

test('a sweep resizes only candidates, tells its choices, and drops a filter that yields too few', () => {
  const even = ({ timer }) => Uint8Array.from(timer.cellOfGate, (_, gate) => 1 - (gate % 2));
  const sweeps = [];
  const record = ({ timer }, candidates) => {
    const before = timer.cellOfGate.slice();
    return (told) => {
      const changed = [...before.keys()].filter((gate) => before[gate] !== timer.cellOfGate[gate]);
      expect(told.toSorted((a, b) => a - b)).toEqual(changed);
      sweeps.push({ candidates, changed });
    };
  };
  runWith(multiplier, { filter: even, threshold: 0.2, record });
  const dropped = sweeps.findIndex(({ candidates }) => !candidates);
  const odd = (some) => some.flatMap(({ changed }) => changed).filter((gate) => gate % 2);
  expect(dropped).toBeGreaterThan(0);
  expect(odd(sweeps.slice(0, dropped))).toEqual([]);
  expect(odd(sweeps.slice(dropped))).not.toEqual([]);
  const shares = sweeps.slice(0, dropped).map(({ changed }) => (2 * changed.length) / givenOf(multiplier).length);
  expect(shares.findIndex((share) => share < 0.2)).toBe(dropped - 1);
});

test('as much multiplier flows into each net as out of it', () => {
  let checked = 0;
  const record = ({ timer: { graph }, multipliers }) => {
    const flow = ({ start, items }, node) =>
      items.subarray(start[node], start[node + 1]).reduce((sum, arc) => sum + multipliers[arc], 0);
    for (let node = 0; node < 2 * graph.netCount; node++) {
      if (flow(graph.arcsOutOf, node) < 1e-20) continue;
      expect(flow(graph.arcsInto, node) / flow(graph.arcsOutOf, node)).toBeCloseTo(1, 9);
      checked++;
    }
    return () => {};
  };
  runWith(multiplier, { threshold: 0, record });
  expect(checked).toBeGreaterThan(1000);
});

test('whenever a run is stopped, what it offers as legal is legal', async () => {
  const run = startRun(multiplier);
  let offers = 0;
  await run.advance(Number.POSITIVE_INFINITY, ({ best }) => {
    if (!best()) return;
    offers++;
    expect(faultsOf(multiplier, best())).toEqual([]);
  });
  expect(offers).toBeGreaterThan(0);
});

test('a gate is resized by hand to the slack that was offered, and is kept by the next run', async () => {
  const design = await openPipe();
  const blocks = Int32Array.of(design.names.indexOf('u1'));
  const { options } = design.domain.editing.choose.alternatives(design.problem, givenOf(design), blocks[0]);
  const draft = applyCommand(design, design.draft, { move: { kind: 'choose', blocks, id: 'inv4' }, pin: true });
  expect(slacksOf(design, draft.solution)['second/D']).toBe(25.8);
  expect(options.map(({ detail }) => detail)).toEqual(['1 µW, 10.2 ps', '4 µW, 25.8 ps']);
  expect(cellIn(design, await place(design, { start: draft.solution, locks: ['u1'] }), 'u1')).toBe('inv4');
  expect(cellIn(design, await place(design, { start: draft.solution }), 'u1')).toBe('inv1');
});
