import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assess } from '../../../src/runner/editing/assess.ts';
import { open, place, startRun } from '../../support.ts';
import {
  arbitrarySettings,
  arbitraryShape,
  DUO,
  ENGINES,
  faultsOf,
  moved,
  openFixtures,
  openGenerated,
  quick,
  TINY,
} from './support.ts';

const hpwlOf = (design, solution) => design.evaluate(solution).metrics.hpwl;
const placeOf = ({ x, y, orientation }, block) => [x[block], y[block], orientation[block]];

describe.each(ENGINES)('%s', (engine) => {
  const numRuns = engine === 'auto' ? 24 : 8;

  test('is legal on any design, within regions and out of keep-outs', async () => {
    const areas = ({ cells }) => `region r 2.2 26.3 27 22 m0 ${cells > 10 ? 'c1?' : ''}\nkeepout k 20.1 5.5 7 9\n`;
    await fc.assert(
      fc.asyncProperty(arbitraryShape, arbitrarySettings, fc.boolean(), async (shape, settings, hasAreas) => {
        const constraints = hasAreas ? areas(shape) : '';
        const design = await openGenerated(shape, settings);
        const run = startRun(design, { ...quick(engine), seed: shape.seed % 100, constraints });
        await run.advance(Number.POSITIVE_INFINITY);
        const { violations } = assess(design, run.solution, run.options.draft.constraints);
        // Cells without rows are only spread.
        expect(violations.filter(({ message }) => shape.hasRows || !/on other blocks$/.test(message))).toEqual([]);
      }),
      { numRuns },
    );
  });

  test('mends around a locked macro that was dropped on others', async () => {
    const design = await openGenerated({ seed: 3, macros: 5, cells: 100, hasHalos: true });
    const placed = await place(design);
    const start = moved(design, placed, { m0: [18, 31, 6] });
    expect(faultsOf(design, start)).not.toEqual([]);
    const mended = await place(design, { ...quick(engine), start, locks: ['m0'] });
    expect(faultsOf(design, mended)).toEqual([]);
    expect(placeOf(mended, 0)).toEqual([18, 31, 6]);
  });

  test('gives one result however it is watched, and a legal one wherever it is stopped', async () => {
    const design = await openGenerated({ seed: 4, macros: 4, cells: 60, hasHalos: true, isL: true });
    const run = startRun(design, quick(engine));
    let [progress, looks, steps] = [0, 0, 0];
    await run.advance(Number.POSITIVE_INFINITY, (step) => {
      expect(step.progress).toBeGreaterThanOrEqual(progress);
      progress = step.progress;
      if (steps++ % (engine === 'rl' ? 23 : 97) > 0) return false;
      looks++;
      step.current();
      expect(faultsOf(design, step.best()), step.phase).toEqual([]);
      return false;
    });
    expect([progress, looks > 5]).toEqual([1, true]);
    expect(run.solution).toEqual(await place(design, quick(engine)));
  });

  test('names what finds no room', async () => {
    const design = await openGenerated({ seed: 5, macros: 3, cells: 0 });
    const warnings = [];
    const constraints = 'region r 2 26 12 9 m0 m1\n';
    await place(design, { ...quick(engine), constraints }, (message) => warnings.push(message));
    expect(warnings.join()).toMatch(/found no room in their regions for 1 block: "m[01]"/);
  });

  test('places a netlist of clusters', async () => {
    const design = await openFixtures(DUO);
    expect(faultsOf(design, await place(design, quick(engine)))).toEqual([]);
  });
});

test('a polish after an edit leaves the other macros, and most cells, about where they were', async () => {
  const design = await open('die-3');
  const placed = await place(design);
  const ram = design.names.findIndex((name) => name.endsWith('ram2'));
  const start = moved(design, placed, {
    [design.names[ram]]: [placed.x[ram] + (placed.x[ram] < 50 ? 4 : -4), placed.y[ram]],
  });
  const mended = await place(design, { start, locks: [design.names[ram]] });
  expect(faultsOf(design, mended)).toEqual([]);
  const shifts = placed.x.map((x, block) => Math.hypot(x - mended.x[block], placed.y[block] - mended.y[block])).sort();
  expect(shifts[shifts.length >> 1]).toBeLessThan(0.04 * design.problem.core.width);
  expect(hpwlOf(design, mended)).toBeLessThan(1.08 * hpwlOf(design, placed));
  expect(hpwlOf(design, placed)).toBeLessThan(0.25 * hpwlOf(design, design.draft.solution));
});

test.each([
  ['in several bands', () => open('die-8')],
  ['with a net on all cells', () => openGenerated({ seed: 2, macros: 2, cells: 300, hasClock: true })],
])("detailed placement %s shortens the wires, and reports the evaluator's length", async (_, opened) => {
  const design = await opened();
  const run = startRun(design, { start: design.draft.solution });
  const lengths = [];
  await run.advance(Number.POSITIVE_INFINITY, (step) => {
    if (step.phase !== 'Detailed placement' || !step.series) return false;
    const solution = step.current();
    expect(faultsOf(design, solution)).toEqual([]);
    expect(step.series.cost / hpwlOf(design, solution)).toBeCloseTo(1, 5);
    lengths.push(step.series.cost);
    return false;
  });
  expect(lengths.at(-1)).toBeLessThan(0.9 * hpwlOf(design, design.draft.solution));
});

test('a lower density spreads the cells', async () => {
  const design = await openGenerated({ seed: 6, macros: 2, cells: 240 }, { proxyBins: 8 });
  const placed = await Promise.all([1, 0.4].map((density) => place(design, { settings: { density } })));
  const [dense, sparse] = placed.map((solution) => design.evaluate(solution).metrics);
  expect(sparse.proxyDensity).toBeLessThan(0.9 * dense.proxyDensity);
  expect(sparse.hpwl).toBeGreaterThan(dense.hpwl);
});

test('the proxy as objective lowers the proxy', async () => {
  const costOn = async (objective) => {
    const design = await open('die-2', { proxyBins: 16, objective });
    return design.evaluate(await place(design)).metrics.proxyCost;
  };
  expect(await costOn('proxy')).toBeLessThan(await costOn('hpwl'));
});

test('without mirror no macro is flipped, and fillers are taken out', async () => {
  const design = await openFixtures(TINY);
  const placed = await place(design, { settings: { mirror: false } });
  expect(placed.orientation.map((bits) => bits & 2)).toEqual(design.draft.solution.orientation.map((bits) => bits & 2));
  expect(placed.x[design.names.indexOf('gap')]).toBeNaN();
});

test('each search improves on its first sample, and fine-tuning on a given placement', async () => {
  const design = await open('macros-30');
  const settings = (evaluations) => ({ evaluations, localSearch: false });
  const first = await place(design, { engine: 'wiremask-rs', settings: settings(1) });
  for (const engine of ENGINES.slice(3, 6)) {
    const found = await place(design, { engine, settings: settings(200) });
    expect(hpwlOf(design, found), engine).toBeLessThan(0.95 * hpwlOf(design, first));
  }
  const tuned = await place(design, { engine: 'wiremask-ea', settings: settings(100), start: first });
  expect(hpwlOf(design, tuned)).toBeLessThan(hpwlOf(design, first));
  expect(hpwlOf(design, await place(design))).toBeLessThan(hpwlOf(design, tuned));
});

test('annealing draws many macros into no heap, and never loses to the global placement that it starts from', async () => {
  const design = await open('macros-200');
  const spread = hpwlOf(design, await place(design, { engine: 'analytic' }));
  const run = startRun(design);
  let annealed = Number.NaN;
  await run.advance(Number.POSITIVE_INFINITY, ({ phase, series }) => {
    if (phase === 'Annealing' && series) annealed = series.cost;
    return false;
  });
  expect(annealed).toBeLessThan(1.08 * spread);
  expect(hpwlOf(design, run.solution)).toBeLessThanOrEqual(spread);
});

test('the engines for macros refuse a design that has none to move', async () => {
  const covers = [/RAM (\+ SOURCE USER )?\+ (PLACED|FIXED)/g, 'RAM + COVER'];
  const design = await openFixtures(TINY, { 'tiny.def': covers });
  expect(() => startRun(design, { engine: 'wiremask-ea' })).toThrow('no movable block is one');
  expect(faultsOf(design, await place(design))).toEqual([]);
});
