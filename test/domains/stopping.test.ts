// What a run shows must be true of what Stop gives.
import { expect, test } from 'vitest';
import { everyEngine } from '../../scripts/samples.ts';
import { rank } from '../../src/core/rank.ts';
import { goalOf } from '../../src/runner/engines.ts';
import { open, startRun } from '../support.ts';

/** Calls `check` with the scores of what is shown and of what Stop would give, at several points of a run. */
async function watch(example, engine, { until = 1, spacing = 0.2 }, check) {
  const design = await open(example);
  const run = startRun(design, { engine });
  const scoreOf = (solution) => {
    const { metrics, violations } = design.evaluate(solution);
    return { metrics, violationCount: violations.length };
  };
  let [next, checks] = [0.05, 0];
  await run.advance(Number.POSITIVE_INFINITY, (step) => {
    if (step.progress < next) return false;
    next = step.progress + spacing;
    checks++;
    check(
      scoreOf(step.current()),
      scoreOf(step.best() ?? step.nearest()),
      goalOf(design.domain, run.engine, {}, design.goal),
    );
    return next > until;
  });
  await run.stop();
  expect(checks).toBeGreaterThan(0);
}

const engines = (await everyEngine()).filter(({ domain }) => ['macro', 'floorplan', 'chiplet'].includes(domain));

test.each(engines)('a stopped $engine in $domain is no worse than a legal state that it shows', ({ example, engine }) =>
  watch(example, engine, { until: 0.8 }, (shown, stopped, goal) => {
    if (shown.violationCount === 0) expect(rank(goal, stopped, shown)).toBeLessThanOrEqual(0);
  }),
);

test.each([
  ['die-2', 'anneal'],
  ['soc-60', 'btree'],
])('on %s, a stopped %s removes the overlaps that it shows at little cost', (example, engine) =>
  watch(example, engine, { until: 0.5 }, (shown, stopped) => {
    expect([shown.violationCount > 0, stopped.violationCount]).toEqual([true, 0]);
    expect(stopped.metrics.hpwl).toBeLessThan(1.35 * shown.metrics.hpwl);
  }),
);
