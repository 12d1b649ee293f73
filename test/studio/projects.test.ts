import { readFileSync } from 'node:fs';
import { unzipSync, zipSync } from 'fflate';
import { openDB } from 'idb';
import { expect, test, vi } from 'vitest';
import { labelsOf } from '../../src/runner/compare/comparison.ts';
import { file, fixture, fromDisk } from '../support.ts';
import { begin, call, closePage, reload, studio } from './page.ts';

const state = studio.getState;
const labels = () => state().history.steps.map(({ label }) => label);
const inputNames = () => state().design.inputs.map(({ name }) => name);
const lock = (block) => studio.constrain('lock', { kind: 'lock', blocks: Int32Array.of(block) });

test('an autosave of version 1 opens whole, and goes on in the same place', async () => {
  await begin('mesh-4');
  await closePage();
  const database = await openDB('floorwright');
  await database.put('projects', { id: 'old', name: 'counter', description: '', savedAt: 1, revision: 3 });
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync('test/fixtures/version-1.floorwright'))))
    await database.put('entries', bytes, ['old', path]);
  await studio.openAutosave('old');
  const { results, comparison, config, working } = state();
  await lock(0);
  await reload();
  expect(await database.get('projects', 'old')).toMatchObject({ name: 'counter', revision: 4 });
  expect(state()).toMatchObject({ results, comparison, config });
  await studio.stepHistory(-1);
  expect(state().working).toEqual({ ...working, solutionId: expect.any(Number) });
});

test('a project of version 2 opens with its history, and each result under its own conditions', async () => {
  await closePage();
  await studio.openFiles([fromDisk('test/fixtures/version-2.floorwright')]);
  expect(labels()).toEqual(['open the design', 'run', 'move 1 block', 'change the design settings', 'lock']);
  expect(labelsOf(state().comparison, state().design)).toEqual([
    'anneal:fast (1 pin, default width)',
    'before (no constraints, default width)',
  ]);
  for (const result of [...state().results, ...state().comparison.spare]) {
    const { verdict } = await call((session) => session.picture(studio.solutionOf(result), state().view));
    expect(verdict.metrics).toEqual(result.metrics);
  }
  for (let step = 0; step < 2; step++) await studio.stepHistory(-1);
  expect([state().design.settings, state().working.constraints.pinned.length]).toEqual([{}, 1]);
});

test('a companion replaces the one that does its job, and undo brings that back', async () => {
  await closePage();
  await studio.openSource({ files: ['counter.blif', 'island.arch'].map((name) => file(name, fixture(name))) });
  await studio.attach([file('other.arch', `${fixture('island.arch')}\n# another\n`)]);
  expect(inputNames()).toEqual(['counter.blif', 'other.arch']);
  await studio.attach([file('other.arch', 'io_rat nonsense')]);
  expect([state().error.title, labels().length]).toEqual(['Could not open other.arch', 2]);
  await studio.stepHistory(-1);
  expect(inputNames()).toEqual(['counter.blif', 'island.arch']);
});

test('a netlist is a revision by its name and its blocks, or because the user says so', async () => {
  await closePage();
  const blif = fixture('counter.blif');
  await studio.openSource({ files: [file('counter.blif', blif)] });
  expect(await studio.attach([file('counter.blif', blif.replaceAll('\n', '\r\n'))])).toBe(true);
  expect([labels().length, state().notice.message]).toEqual([1, expect.stringContaining('nothing has changed')]);
  expect(await studio.attach([file('counter.blif', '.model m\n.inputs u\n.outputs v\n.names u v\n1 1\n.end\n')])).toBe(
    false,
  );
  const next = file('next.blif', blif.replaceAll('late', 'later'));
  expect(await studio.attach([next])).toBe(false);
  expect(await studio.attach([next], true)).toBe(true);
  expect(inputNames().filter((name) => name.endsWith('.blif'))).toEqual(['next.blif']);
});

test('weights are a step of the history, and set their results apart', async () => {
  await begin('macros-12');
  await studio.startRun();
  await studio.openFiles([file('mine.weights', fixture('rl-revision-1.weights'))]);
  expect([state().config.engine, inputNames()]).toEqual(['rl', expect.arrayContaining(['mine.weights'])]);
  const contenders = [state().results[0], await studio.keepShown()].map((result) => ({ results: [result] }));
  expect(labelsOf({ contenders }).map((label) => /\((\D*)\)$/.exec(label)[1])).toEqual([
    'pre-trained weights',
    'mine.weights',
  ]);
  await studio.replaceWeights('rl');
  await reload();
  expect(inputNames()).not.toContain('mine.weights');
  await studio.stepHistory(-1);
  expect(inputNames()).toContain('mine.weights');
});

test('a comparison repeats a run only if something that decides it has changed', async () => {
  await begin('mesh-4');
  await studio.startRun();
  studio.showComparison();
  studio.setSeeds(1);
  studio.setContender(1, studio.engineContender(state(), 'mfa-route'));
  const runs = async () => {
    await studio.compare();
    return state().comparison.contenders.map(({ results }) => results[0]);
  };
  const first = await runs();
  const kept = async () => (await runs()).map((result, pane) => result === first[pane]);
  expect(await kept()).toEqual([true, true]);
  // A router starts from the working placement, and a placer does not.
  studio.setState({ pinMoved: false });
  await studio.moveBlocks('move', { kind: 'place', blocks: Int32Array.of(0), x: 5, y: 1 });
  expect(await kept()).toEqual([true, false]);
  await lock(1);
  expect(await kept()).toEqual([false, false]);
  for (let step = 0; step < 2; step++) await studio.stepHistory(-1);
  expect(await kept()).toEqual([true, true]);
});

test('key presses that pile up become one move', async () => {
  await begin('mesh-12');
  studio.setState({ selection: { blocks: Int32Array.of(60) } });
  await Promise.all([1, 2, 3].map(() => studio.nudge(1, 0)));
  expect(labels()).toEqual(['open the design', 'nudge 1 block']);
});

const zipped = (folder, files) =>
  file(`${folder}.zip`, zipSync(Object.fromEntries(files.map(({ name, bytes }) => [`${folder}/${name}`, bytes]))));

test('a copy of the folder is a revision, and brings its new companions', async () => {
  await begin('soc-9');
  const { inputs } = state().design;
  await closePage();
  await studio.openSource({
    files: [
      zipped(
        'old',
        inputs.filter(({ name }) => !name.endsWith('.power')),
      ),
    ],
  });
  expect(await studio.attach([zipped('new', inputs)])).toBe(true);
  expect([labels().length, inputNames()]).toEqual([
    2,
    expect.arrayContaining(['old.zip/old/soc-9.nets', expect.stringMatching(/soc-9.power$/)]),
  ]);
});

test("files that place nothing, and another design's companions, replace nothing", async () => {
  await begin('soc-9');
  await studio.startRun();
  const own = (ending) => state().design.inputs.find(({ name }) => name.endsWith(ending));
  const placed = await (await call((session) => session.write('working', 'a.pl', state().view, 'light'))).blob.text();
  await studio.attach([
    file(
      'zeros.pl',
      placed.replace(/^(\S+)\s+[-\d.]+\s+[-\d.]+/gm, (line, name) => (name === 'UCLA' ? line : `${name} 0 0`)),
    ),
  ]);
  expect(state().error.message).toContain('no places of their own');
  await studio.attach([{ ...own('.nets'), name: 'soc-90.nets' }]);
  expect([state().error.message, labels().length]).toEqual([expect.stringContaining("another design's"), 2]);
  await studio.attach([{ ...own('.nets'), name: 'soc-9-v2.nets' }]);
  expect(inputNames().filter((name) => name.endsWith('.nets'))).toEqual(['soc-9-v2.nets']);
});

test("the sizer's own netlist can be dropped back, and what came with the files is a result", async () => {
  await begin('wallace-4');
  expect(state().results).toMatchObject([{ origin: 'Opened with the design' }]);
  const { blob } = await call((session) => session.write('working', 'a.v', state().view, 'light'));
  expect(await studio.attach([file(`${state().design.info.name}-result.v`, await blob.text())])).toBe(true);
  expect([state().error, labels().length]).toEqual([undefined, 2]);
});

test('cancelling a change costs no run', async () => {
  await begin('mesh-4');
  void studio.startRun(undefined, true);
  const stop = studio.useStudio.subscribe(({ busy }, before) => busy && !before.busy && queueMicrotask(busy.cancel));
  expect(await studio.applyDesignSettings({ width: 9 })).toBe(false);
  stop();
  expect([state().error, state().run.state, labels().length]).toEqual([undefined, 'paused', 1]);
  await call((session) => session.setPaused(false));
  await vi.waitFor(() => expect(labels()).toEqual(['open the design', 'run']), { timeout: 20_000 });
});

test('files lead back to the project that has them now', async () => {
  await begin('mesh-4');
  await closePage();
  const [first, second] = [fixture('counter.blif'), fixture('counter.blif').replaceAll('late', 'later')].map((text) =>
    file('counter.blif', text),
  );
  await studio.openFiles([first]);
  await studio.openFiles([second]);
  for (const [netlist, steps] of [
    [second, 2],
    [first, 1],
  ]) {
    await closePage();
    await studio.openFiles([netlist]);
    expect(labels()).toHaveLength(steps);
  }
});
