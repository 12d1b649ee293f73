import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { globMatcher } from '../../../src/core/text.ts';
import { enginesOf } from '../../../src/runner/engines.ts';
import { arbitraryDesign, file, open, place, startRun } from '../../support.ts';

const BRIEF = { anneal: { sweeps: 60 }, classic: { innerNum: 0.3 }, spa: { innerNum: 0.3 } };
const costOf = (design, solution) => design.evaluate(solution).metrics.bbCost;
const siteOf = ({ x, y }, block) => [x[block], y[block]];

describe.each(Object.keys(BRIEF))('%s', (engine) => {
  const brief = { engine, settings: BRIEF[engine] };

  test('is legal at every report, with a running cost that matches the evaluator', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, fc.nat(), async (opening, seed) => {
        const design = await opening;
        const run = startRun(design, { ...brief, seed });
        let progress = 0;
        await run.advance(Number.POSITIVE_INFINITY, (step) => {
          expect(step.progress).toBeGreaterThanOrEqual(progress);
          progress = step.progress;
          const { metrics, violations } = design.evaluate(step.current());
          expect(violations).toEqual([]);
          // Kernels round net weights to 1/128.
          if (step.series)
            expect(Math.abs(step.series.cost / metrics.bbCost - 1) || 0).toBeLessThan(
              engine === 'anneal' ? 0.004 : 1e-9,
            );
          return false;
        });
        expect(design.evaluate(run.solution).violations).toEqual([]);
      }),
      { numRuns: 40 },
    ));

  test('keeps locked blocks where they are, and is never worse than a legal start', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, fc.subarray(['n1*', 'out:*', 'i?', 'n?']), async (opening, patterns) => {
        const design = await opening;
        const locks = patterns.filter((pattern) => design.names.some(globMatcher(pattern)));
        const start = await place(design, { ...brief, seed: 5 });
        const result = await place(design, { ...brief, start, locks });
        const locked = new RegExp(`^(${locks.join('|').replaceAll('*', '.*').replaceAll('?', '.')})$`);
        design.names.forEach((name, block) => {
          if (locked.test(name)) expect(siteOf(result, block)).toEqual(siteOf(start, block));
        });
        expect(design.evaluate(result).violations).toEqual([]);
        expect(costOf(design, result)).toBeLessThanOrEqual(costOf(design, start) + 1e-9);
      }),
      { numRuns: 60 },
    ));

  test('gives one result for one seed, however it is watched', async () => {
    const design = await open('mesh-22');
    const watched = startRun(design, brief);
    while (!watched.ending) await watched.advance(0, (step) => Boolean(step.current() && step.best()));
    expect(watched.solution).toEqual(await place(design, brief));
    expect(watched.solution).not.toEqual(await place(design, { ...brief, seed: 2 }));
  });

  test('repairs an illegal and partial start, with a warning', async () => {
    const design = await open('crc-32');
    const start = await place(design, brief);
    start.x.fill(1, 40, 50).fill(-(2 ** 31), 60, 70);
    start.y.fill(1, 40, 50);
    const warnings = [];
    const result = await place(design, { ...brief, start }, (message) => warnings.push(message));
    expect(design.evaluate(result).violations).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/placing (19|20) blocks anew/)]);
    await expect(place(design, { ...brief, start, locks: ['*'] })).rejects.toThrow(/is locked, but/);
  });

  test('does no work when everything is locked', async () => {
    const design = await open('crc-32');
    const start = design.domain.initial(design.problem).solution();
    const run = startRun(design, { engine, start, locks: ['*'] });
    await run.advance(Number.POSITIVE_INFINITY);
    expect(run.solution).toEqual(start);
    expect(run.step?.work ?? 0).toBe(0);
  });

  test('keeps the best so far when it is stopped', async () => {
    const design = await open('crc-32');
    const run = startRun(design, { engine });
    const seen = [];
    await run.advance(
      Number.POSITIVE_INFINITY,
      (step) => Boolean(step.series) && seen.push(costOf(design, step.current())) === 8,
    );
    await run.stop();
    expect(run.ending).toBe('stopped');
    expect(costOf(design, run.solution)).toBeLessThanOrEqual(Math.min(...seen) * 1.004);
  });

  test.each(['.inputs a\n.outputs a\n.end', '.names y y\n1 1\n.end', '.outputs k\n.names k\n1\n.end'])(
    'places the degenerate design %j',
    async (text) => {
      const design = await open(file('a.blif', text));
      expect(design.evaluate(await place(design, { engine })).violations).toEqual([]);
    },
  );

  test('comes near the known optimum of a mesh', async () => {
    const design = await open('mesh-12');
    const optimum = 0.04 * 12 * 12 + 0.02 * 12;
    const ratio = costOf(design, await place(design, { engine, effort: 'default' })) / optimum;
    expect(ratio).toBeGreaterThan(1 - 1e-9);
    expect(ratio).toBeLessThan(1.15);
  });
});

test('the analytic start is far better than a melt on a large design', async () => {
  const design = await open('mesh-80');
  const [analytic, melted] = await Promise.all(
    ['analytic', 'random'].map((begin) => place(design, { settings: { begin } })),
  );
  expect(costOf(design, analytic)).toBeLessThan(0.8 * costOf(design, melted));
});

test('settings are checked by name, type and range', async () => {
  const design = await open('mesh-4');
  expect(() => startRun(design, { settings: { sweep: 1 } })).toThrow(
    /unknown setting "sweep"; expected one of .*sweeps/,
  );
  expect(() => startRun(design, { settings: { sweeps: '1.5' } })).toThrow(/sweeps: expected a whole number from 1 to/);
  expect(() => startRun(design, { settings: { begin: 'hot' } })).toThrow(/one of analytic, random, found "hot"/);
  expect(() => startRun(design, { engine: 'magic' })).toThrow(/unknown engine "magic"/);
});

test.each([{ width: 60 }, { width: 400 }, { width: 300, height: 24 }])(
  'spare room costs anneal little: %j',
  async (size) => {
    const [tight, roomy] = await Promise.all([{}, size].map((settings) => open('multiplier-14', settings)));
    expect(costOf(roomy, await place(roomy))).toBeLessThan(1.3 * costOf(tight, await place(tight)));
  },
);

test('on a roomy device, new blocks are laid out beside the locked ones', async () => {
  const design = await open('multiplier-14', { width: 200 });
  const pads = design.names.filter((name) => /^[ab]\[/.test(name));
  const start = design.read(pads.map((name, index) => `${name} 201 ${150 + index} 0`).join('\n'));
  const { x } = await place(design, { start, locks: ['a[*', 'b[*'] });
  expect(Math.min(...x)).toBeGreaterThan(150);
});

test('on a roomy device, locked pads far from any corner cost little', async () => {
  const [tight, roomy] = await Promise.all([{}, { width: 400 }].map((settings) => open('multiplier-14', settings)));
  const pads = roomy.names.filter((name) => /^a\[/.test(name));
  const start = roomy.read(pads.map((name, index) => `${name} 401 ${200 + index} 0`).join('\n'));
  const result = await place(roomy, { start, locks: ['a[*'], reoptimize: undefined, effort: 'default' });
  expect(costOf(roomy, result)).toBeLessThan(1.3 * costOf(tight, await place(tight)));
});

test.each(Object.keys(BRIEF))(
  '%s fits a whole schedule into a time limit, on a clock that ticks with its steps',
  async (id) => {
    const design = await open('multiplier-14');
    const engine = enginesOf(design.domain).find((candidate) => candidate.id === id);
    for (const ticks of [4000, 12_000]) {
      let now = 0;
      const request = {
        seed: 1,
        effort: 'best',
        settings: engine.settings.parse({}),
        helpers: { count: 0 },
        regions: [],
        keepOuts: [],
        start: { kind: 'fresh', solution: design.draft.solution },
        timeUsed: () => now / ticks,
      };
      const steps = engine.run(design.problem, request);
      let next = await steps.next();
      // A step of spa holds any number of rounds, so its swaps count too.
      for (let work = 0; !next.done; next = await steps.next()) {
        now += id === 'spa' ? (next.value.work - work) / 400 : 1;
        work = next.value.work;
      }
      expect(now / ticks).toBeGreaterThan(0.7);
      expect(now / ticks).toBeLessThanOrEqual(1);
      expect(costOf(design, next.value)).toBeLessThan(1.1 * costOf(design, await place(design)));
    }
  },
);
