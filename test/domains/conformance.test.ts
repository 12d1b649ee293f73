// What every engine of every domain owes its users. How soon each stops is timed by the benchmark's `stopping` section.

import { describe, expect, test } from 'vitest';
import { everyEngine } from '../../scripts/samples.ts';
import { InputError, unlessFaulty } from '../../src/core/errors.ts';
import { boxOf } from '../../src/core/layout.ts';
import { Random } from '../../src/core/random.ts';
import { ALL_RESTRICTIONS } from '../../src/core/restrictions.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { assessUnder } from '../../src/runner/editing/holds.ts';
import { findEngine } from '../../src/runner/engines.ts';
import { readSolution } from '../../src/runner/open/read.ts';
import { storedFile } from '../../src/runner/results.ts';
import { open, place, startRun } from '../support.ts';
import { withRandomConstraint } from './random-constraints.ts';

/** Another seed draws other constraints. */
const SEED = Number(process.env.FLOORWRIGHT_SEED ?? 1);
const STARTS = [undefined, undefined, { scope: 'all', shake: 0.5 }];

/** Solutions as users bring them: the design's first, one with a block dropped on another, and one cut out of its file. */
function spoilt(design, solution) {
  const { editing } = design.domain;
  const free = [...design.names.keys()].filter((block) => !design.fixed.includes(block));
  const { x, y } = boxOf(editing.layout(design.problem, solution), free[0]);
  const move = { kind: 'place', blocks: Int32Array.of(free[1]), x, y };
  const { name, bytes } = storedFile(design, solution);
  const lines = new TextDecoder().decode(bytes).split('\n');
  const gap = lines.findLastIndex((line) => line.split(/[\s,]/).includes(design.names[free[1]]));
  return [
    design.draft.solution,
    unlessFaulty(() => applyCommand(design, draftOf(solution, ''), { move, pin: false }).solution),
    unlessFaulty(() => design.read(lines.toSpliced(gap, 1).join('\n'), name)),
  ].filter(Boolean);
}

test.each(DOMAINS)(
  'the default engine of $id honours locks, since the studio pins each block that is edited',
  async ({ load }) => {
    expect((await load()).stages[0].engines[0].honours).toContain('locks');
  },
);

describe.each(await everyEngine())('$engine in $domain', ({ engine, example }) => {
  const opening = open(example);
  const textOf = (design, solution) => new TextDecoder().decode(storedFile(design, solution).bytes);
  const runs = [];
  /** One run, looked at in every step as the studio would. */
  const watched = () => {
    runs[0] ??= opening.then(async (design) => {
      const run = startRun(design, { engine, seed: 5 });
      const steps = [];
      let samples = 0;
      await run.advance(Number.POSITIVE_INFINITY, (step) => {
        const looks = step.series !== undefined && samples++ % 8 === 0;
        steps.push({ ...step, current: looks ? step.current() : undefined, best: looks ? step.best() : undefined });
        return false;
      });
      return { design, steps, solution: run.solution };
    });
    return runs[0];
  };

  test('gives a legal result, and never calls an illegal one its best', async () => {
    const { design, steps, solution } = await watched();
    for (const offered of [solution, ...steps.map(({ best }) => best).filter(Boolean)])
      expect(design.evaluate(offered).violations).toEqual([]);
    const progress = steps.map((step) => step.progress);
    expect([0, ...progress, 1]).toEqual([0, ...progress, 1].toSorted((a, b) => a - b));
  });

  test('reports only series that it declares', async () => {
    const { design, steps } = await watched();
    const declared = findEngine(design, engine).series.map(({ id }) => id);
    const reported = new Set(steps.flatMap(({ series = {} }) => Object.keys(series)));
    expect([...reported].filter((id) => !declared.includes(id))).toEqual([]);
  });

  test('gives one result for one seed, watched or not', async () => {
    const { design, solution } = await watched();
    expect(textOf(design, await place(await open(example), { engine, seed: 5 }))).toBe(textOf(design, solution));
  });

  test("has the evaluator's metrics, also after its result is stored and cloned", async () => {
    const { design, steps, solution } = await watched();
    const { metrics } = design.evaluate(solution);
    expect(metrics[design.domain.metrics[0].id]).toBeGreaterThan(0);
    const stored = readSolution(design, storedFile(design, structuredClone(solution)), () => {});
    expect(design.evaluate(stored).metrics).toEqual(
      Object.fromEntries(Object.entries(metrics).map(([id, value]) => [id, expect.closeTo(value, 6)])),
    );
    const { series, objective = design.domain.metrics[0].id } = findEngine(design, engine);
    const last = steps.findLast((step) => step.current && series[0].id in step.series);
    const measured = [last.current, last.best ?? last.current].flatMap((own) =>
      [objective, design.domain.metrics[0].id].map((id) => design.evaluate(own).metrics[id]),
    );
    const error = Math.min(...measured.map((value) => Math.abs(last.series[series[0].id] / value - 1)));
    expect(error, `the running cost against ${measured}`).toBeLessThan(0.01);
  });

  test.each(ALL_RESTRICTIONS)('keeps to random %s, or refuses before it starts', async (kind) => {
    const { design, solution } = await watched();
    const honours = findEngine(design, engine).honours.includes(kind);
    const random = new Random(SEED);
    let results = 0;
    for (const reoptimize of STARTS) {
      const draft = withRandomConstraint(design, solution, kind, random, honours);
      const start = () => startRun(design, { engine, seed: 6 + results, draft, reoptimize });
      if (!honours) {
        expect(start).toThrow(`cannot honour ${kind}`);
        continue;
      }
      const run = start();
      const error = await run.advance(Number.POSITIVE_INFINITY).catch((thrown) => thrown);
      if (error) {
        // An engine may find one constraint beyond its method, as rsad does a lock on a single MAC, but must say so at once.
        expect([error, run.step]).toEqual([expect.any(InputError), undefined]);
        continue;
      }
      results++;
      expect(assessUnder(design, draft, run.solution).violations).toEqual([]);
    }
    expect(results > 0, 'it met at least one of the draws').toBe(honours);
  });

  test('makes a legal result of a start that lacks a block, or that an edit has spoilt', async () => {
    const { design, solution } = await watched();
    for (const start of spoilt(design, solution))
      expect(design.evaluate(await place(design, { engine, start })).violations).toEqual([]);
  });

  test('stops where it is, with the best that it has', async () => {
    const { design, steps } = await watched();
    const run = startRun(design, { engine, seed: 5 });
    let count = 0;
    await run.advance(Number.POSITIVE_INFINITY, () => ++count > steps.length / 2);
    const { step } = run;
    const best = step.best();
    await run.stop();
    await run.advance(Number.POSITIVE_INFINITY);
    expect([run.ending, run.step]).toEqual(['stopped', step]);
    if (best) expect(textOf(design, run.solution)).toBe(textOf(design, best));
  });
});
