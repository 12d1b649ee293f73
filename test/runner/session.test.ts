import { expect, test, vi } from 'vitest';
import * as z from 'zod/mini';
import { firstStage } from '../../src/core/steps.ts';
import { resultSchema } from '../../src/runner/project/read.ts';
import { storedFile } from '../../src/runner/results.ts';
import { Run } from '../../src/runner/run.ts';
import { buffersIn, withOwnBuffers } from '../../src/runner/session/buffers.ts';
import { Player } from '../../src/runner/session/player.ts';
import { Session } from '../../src/runner/session/session.ts';
import { TaskQueue } from '../../src/runner/session/task-queue.ts';
import { open, place, viewOf } from '../support.ts';

const OPTIONS = { effort: 'fast', seed: 1, threads: 1, settings: {} };

async function begin(example, options, pace, spawn) {
  const session = new Session(spawn);
  await session.open({ example, files: [] }, {});
  const reports = [];
  const ended = session.run({ ...OPTIONS, ...options }, pace, (report) => reports.push(report));
  const samples = () => reports.flatMap((report) => report.samples);
  return { session, reports, ended, samples };
}

test('stepping, pausing and looking leave the result as it is unwatched', async () => {
  const { session, reports, ended, samples } = await begin('crc-32', {}, 'step');
  for (let steps = 1; steps <= 5; steps++) {
    await vi.waitFor(() => expect(samples()).toHaveLength(steps));
    expect(reports.at(-1).state).toBe('paused');
    expect((await session.picture('live', viewOf())).verdict.metrics.bbCost / samples().at(-1).series.cost).toBeCloseTo(
      1,
      2,
    );
    session.step();
  }
  session.setPaused(false);
  const { report, update } = await ended;
  const design = await open('crc-32');
  expect(report).toMatchObject({ state: 'finished', progress: 1 });
  expect(update.results[0].file).toEqual(storedFile(design, await place(design)));
});

test('each frame of the timeline is the solution of its point on the charts', async () => {
  const { session, ended } = await begin('crc-32', { effort: 'default' }, 'full');
  const kept = (await ended).report.samples.filter(({ frame }) => frame !== undefined);
  expect(kept.length).toBeGreaterThan(30);
  for (const { frame, series } of kept)
    expect((await session.picture(frame, viewOf())).verdict.metrics.bbCost / series.cost).toBeCloseTo(1, 2);
});

test('a helper that dies fails the run, which keeps its best result and ends its threads', async () => {
  const end = vi.fn();
  const spawn = (_, onError) => {
    setTimeout(() => onError(new Error('out of memory')));
    return end;
  };
  const { ended } = await begin('mesh-32', { threads: 2, effort: 'best' }, 'full', spawn);
  const { report, update } = await ended;
  expect(report).toMatchObject({ state: 'failed', error: expect.stringContaining('out of memory') });
  expect(update.results).toMatchObject([{ violationCount: 0 }]);
  expect(end).toHaveBeenCalledOnce();
});

test.each([
  ['is stopped at once', {}, 'stopped'],
  ['fails to start', { engine: 'spa', settings: { backend: 'webgpu' } }, 'failed'],
])('a run that %s offers no result in place of a better one', async (_, options, state) => {
  const { session, ended } = await begin('crc-32', {}, 'full');
  await ended;
  const ending = await session.run({ ...OPTIONS, ...options }, state === 'failed' ? 'full' : 'step', (report) => {
    if (report.state === 'paused') setTimeout(() => session.stop());
  });
  expect(ending).toEqual({ report: expect.objectContaining({ state }) });
});

test('trials that share a session take turns, and give what they would alone', async () => {
  const design = await open('multiplier-16');
  const session = new Session();
  await session.open({ example: 'multiplier-16', files: [] }, {});
  const recipes = [{ engine: 'classic' }, { engine: 'classic', seed: 2 }];
  const order = [];
  const began = performance.now();
  const outcomes = await Promise.all(
    recipes.map((recipe, id) => session.trial(id, { ...OPTIONS, ...recipe }, () => order.push(id))),
  );
  const elapsed = (performance.now() - began) / 1000;
  expect(order.indexOf(1)).toBeLessThan(order.lastIndexOf(0));
  // Neither is charged for the other's turns.
  expect(outcomes[0].result.run.seconds + outcomes[1].result.run.seconds).toBeLessThanOrEqual(elapsed);
  for (const [id, recipe] of recipes.entries())
    expect(outcomes[id].result.file).toEqual(storedFile(design, await place(design, recipe)));
});

/** A design whose one engine reports `cost` and returns its start, and whose evaluator gives `metrics`. */
async function idleRun(cost, metrics) {
  const opened = await open('mesh-6');
  const { solution } = opened.draft;
  const engine = {
    ...opened.domain.stages[0].engines[0],
    *run() {
      yield { progress: 1, work: 1, series: { cost }, current: () => solution };
      return solution;
    },
  };
  const domain = {
    ...opened.domain,
    stages: [firstStage('Placement', [engine])],
    evaluate: () => ({ metrics, violations: [], unchecked: [] }),
  };
  const design = { ...opened, domain };
  const run = new Run(design, { ...OPTIONS, draft: opened.draft }, () => {});
  const player = new Player(design, run, { pace: 'trial', queue: new TaskQueue(), warnings: [], listener() {} });
  return (await player.play()).outcome?.result;
}

test('a trial that leaves its start as it was still has a result', async () => {
  expect(await idleRun(1, { bbCost: 1 })).toMatchObject({ metrics: { bbCost: 1 } });
});

test.each([Infinity, NaN])('a result in which a figure is %d can be stored and read again', async (value) => {
  const stored = JSON.parse(JSON.stringify(await idleRun(value, { bbCost: 1, hpwl: value })));
  expect(z.parse(resultSchema(z.any()), stored).metrics).toEqual({ bbCost: 1 });
});

test('a measurement of speed is of the whole design, whatever is locked', async () => {
  const session = new Session();
  const source = { example: 'multiplier-16', files: [] };
  const design = await open(source.example);
  const locked = Int32Array.from({ length: design.netlist.blockCount }, (_, block) => block);
  await session.open(source, {});
  session.edit('working', { constrain: { kind: 'lock', blocks: locked } });
  expect((await session.measure({ ...OPTIONS, engine: 'classic' })).workPerSecond).toBeGreaterThan(0);
});

test('a copy for the page shares no buffer with the original, and keeps one object as one', () => {
  const file = { name: 'a', bytes: Buffer.from('abc') };
  const whole = { files: [file, file], paths: new Map([[file, 'inputs/a']]), part: Int32Array.of(1, 2, 3).subarray(1) };
  const copy = withOwnBuffers(whole);
  expect(copy).toEqual(whole);
  expect(copy.paths.get(copy.files[1])).toBe('inputs/a');
  expect(buffersIn(copy).filter((buffer) => buffersIn(whole).includes(buffer))).toEqual([]);
});
