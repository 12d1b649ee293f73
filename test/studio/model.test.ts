// Random sequences of what a user can do, on every domain. After each step the studio must have lost nothing, and must
// say nothing that a fresh reading of its export would contradict.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { blockSet } from '../../src/core/block-set.ts';
import { grown } from '../../src/core/geometry.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { readConstraints } from '../../src/runner/editing/constraint-file.ts';
import { assessUnder } from '../../src/runner/editing/holds.ts';
import { recognize } from '../../src/runner/open/read.ts';
import { readWorkspace } from '../../src/runner/open/workspace.ts';
import { revisionOf, storedDraftOf } from '../../src/runner/project/history.ts';
import { Session } from '../../src/runner/session/session.ts';
import { file, viewOf } from '../support.ts';
import { begin, call, internalErrors, projectId, reload, studio } from './page.ts';

const SEQUENCES = Number(process.env.FLOORWRIGHT_SEQUENCES ?? 3);
const SEED = Number(process.env.FLOORWRIGHT_SEED ?? 1);

/** Changes that add and remove room, pages and time, and one that each domain refuses. */
const SETTINGS = {
  fpga: [{ width: 12, height: 12 }, { width: 9, height: 7 }, { padsPerSite: 4 }, { width: 1, height: 1 }],
  floorplan: [{ tiers: 2 }, { whitespace: 0.5 }, { aspect: 2 }, { tiers: 0 }],
  macro: [{ halo: 2 }, { macros: 'movable' }, { snap: 'none' }, { halo: -1 }],
  cgrra: [{ side: 6 }, { clock: 12 }, { ratedYears: 3 }, { side: 0 }],
  chiplet: [{ costWeight: 5 }, { spacing: 0.5 }, { dies: 'a:7nm,b:28nm,c:7nm' }, { dies: 'a:none' }],
  wafer: [{ wlength: 7 }, { width: 500 }, { memlimit: 40_000 }, { width: 0 }],
  sizing: [{ period: 0.4 }, { margin: 0.1 }, { footprints: false }, { period: -1 }],
  mapping: [{ target: 'mesh2x2' }, { target: 'mesh9x9' }, { imbalance: 0.5 }, { target: 'none' }],
};

const state = studio.getState;
const isRunning = () => studio.isActive(state().run);
const manifestOf = ({ design }) => DOMAINS.find(({ id }) => id === design.info.domain.id);

/** The working solution and its constraints as they are exported. `ask` calls a session. */
async function exported(ask = call) {
  const { storedFormat } = await manifestOf(state()).load();
  const names = [`result${storedFormat.extensions[0]}`, 'user.constraints'];
  const written = await Promise.all(
    names.map((name) => ask((session) => session.write('working', name, viewOf(), 'light'))),
  );
  const [solution, constraints] = await Promise.all(written.map(({ blob }) => blob.text()));
  return { name: names[0], solution, constraints };
}

/** What undo or redo would show at a step, read from the history alone. */
async function exportedAt(history, at) {
  const session = new Session();
  const then = { ...history, at };
  await session.join(state().design.info.domain.id, revisionOf(then), storedDraftOf(then));
  return exported((action) => action(session));
}

async function expectTrueVerdict({ name, solution, constraints }) {
  const { inputs, settings, info } = state().design;
  const ignore = () => {};
  const recognized = await recognize({ files: inputs, reopened: { domain: info.domain.id } }, ignore, settings);
  const additions = {
    from: { name, text: solution },
    constraints: [readConstraints({ name: 'c', text: constraints })],
  };
  const { design, draft, given } = await readWorkspace(recognized, settings, ignore, additions);
  const { metrics, violations, unchecked } = assessUnder(design, draft, given);
  await call((session) => session.picture('working', viewOf()));
  const evaluation = await call((session) => session.verdict('working'));
  expect([evaluation.violationCount, evaluation.unchecked]).toEqual([violations.length, unchecked]);
  for (const [id, value] of Object.entries(metrics))
    expect(evaluation.metrics[id], id).toSatisfy(
      (shown) => Object.is(shown, value) || Math.abs(shown - value) <= 1e-6 * Math.abs(value),
    );
}

const linesOf = ({ constraints }, pattern) => constraints.split('\n').filter((line) => pattern.test(line));
const runCount = ({ comparison }) =>
  new Set(
    [...(comparison?.contenders.flatMap(({ results }) => results) ?? []), ...(comparison?.spare ?? [])]
      .filter(({ run }) => run)
      .map(({ run, settings, constraints }) => JSON.stringify([run.engine, run.seed, settings, constraints])),
  ).size;

/**
 * Makes a command. `holds` is a pattern for the locks and pins that must stay exactly where they are. A command that
 * `looks` may add no step unless it ends a run. One that `travels` moves through the history instead.
 */
function command(label, act, { holds = /^(lock|pin) /, looks = false, travels = false, when = () => true } = {}) {
  return {
    toString: () => label,
    check: when,
    async run(model) {
      const [before, wasRunning] = [state(), isRunning()];
      await act(model);
      await studio.inOrder(() => {});
      const { history, results } = state();
      const now = await exported();

      expect(internalErrors.splice(0)).toEqual([]);
      // Nothing is beyond undo: the history gives what is shown now, and still gives what was shown before.
      expect(await exportedAt(history, history.at)).toEqual(now);
      expect(await exportedAt(history, before.history.at)).toEqual(model.shown);
      if (!travels) expect(history.at).toBeGreaterThanOrEqual(before.history.at);
      if (looks && !wasRunning)
        expect([history.at, history.steps.length, now]).toEqual([
          before.history.at,
          before.history.steps.length,
          model.shown,
        ]);
      expect(results.length).toBeGreaterThanOrEqual(before.results.length);
      expect(new Set(results.map(({ origin }) => origin)).size).toBe(results.length);
      expect(runCount(state())).toBeGreaterThanOrEqual(runCount(before));
      if (holds) expect(linesOf(now, holds)).toEqual(expect.arrayContaining(linesOf(model.shown, holds)));
      await expectTrueVerdict(now);
      model.earlier.push(model.shown);
      model.shown = now;
    },
  };
}

const blocksOf = (picks) => blockSet(picks.map((pick) => pick % state().design.info.netlist.blockCount));
const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 3 });
const offset = fc.integer({ min: -3, max: 3 });
const LOCKS = { holds: /^lock / };
const whenIdle = { when: () => !isRunning() };

async function edit(blocks, x, y) {
  const [block] = blocks;
  const { place, alternatives } = await call((session) => session.inspect('working', { kind: 'block', index: block }));
  const { options = [] } = alternatives ?? {};
  const size = Math.max(place?.box.width ?? 1, state().design.info.editing.step);
  const choice = x < 0 && options.at(x);
  const move = choice
    ? { kind: 'choose', blocks: blocks.subarray(0, 1), id: choice.id }
    : { kind: 'shift', blocks, x: x * size, y: y * size };
  await studio.moveBlocks('move', move);
}

async function drawAround(blocks, kind) {
  const { place } = await call((session) => session.inspect('working', { kind: 'block', index: blocks[0] }));
  const { honoured, stationary } = state().design.info.editing;
  if (!place || stationary || !honoured.includes(`${kind.slice('add-'.length)}s`)) return;
  const area = { name: `area-${blocks[0]}`, box: grown(place.box, kind === 'add-region' ? place.box.width : 0) };
  await studio.constrain('draw', { kind, area, blocks: blocks.subarray(0, 1) });
}

function branchAt(frame) {
  studio.scrubTo(frame);
  return studio.branch();
}

async function pauseAtOnce() {
  void studio.startRun(undefined, true);
  await call((session) => session.step());
  await vi.waitFor(() => expect(!isRunning() || state().run.samples.length > 0).toBe(true), {
    interval: 2,
    timeout: 20_000,
  });
}

function stop() {
  studio.stopRun();
  return vi.waitFor(() => expect(isRunning()).toBe(false), { interval: 2, timeout: 20_000 });
}

function commandsFor(domain) {
  const fixed = (...args) => fc.constant(command(...args));
  const moving = fc
    .tuple(picks, offset, offset)
    .map(([at, x, y]) => command(`edit(${at}; ${x}, ${y})`, () => edit(blocksOf(at), x, y), LOCKS));
  const locking = picks.map((at) =>
    command(`lock(${at})`, () => studio.constrain('lock', { kind: 'lock', blocks: blocksOf(at) }), LOCKS),
  );
  return [
    moving,
    moving,
    locking,
    locking,
    picks.map((at) =>
      command(`release(${at})`, () => studio.constrain('release', { kind: 'unlock', blocks: blocksOf(at) }), {
        holds: null,
      }),
    ),
    fc
      .tuple(picks, offset, offset)
      .map(([at, right, up]) =>
        command(
          `nudge(${at}; ${right}, ${up})`,
          () => studio.moveBlocks('nudge', { kind: 'nudge', blocks: blocksOf(at), right, up }),
          LOCKS,
        ),
      ),
    fc
      .tuple(picks, fc.constantFrom('add-region', 'add-keep-out'))
      .map(([at, kind]) => command(`${kind}(${at})`, () => drawAround(blocksOf(at), kind))),
    fixed('run', () => studio.startRun(), whenIdle),
    fixed('re-optimize', () => studio.startRun({ scope: 'all', shake: 0.3 }), whenIdle),
    fixed('start and pause', pauseAtOnce, whenIdle),
    fixed('stop', stop, { looks: true }),
    fc.nat(5).map((frame) => command(`scrub(${frame})`, () => studio.scrubTo(frame), { looks: true })),
    fc
      .nat(5)
      .map((frame) => command(`branch(${frame})`, () => branchAt(frame), { when: () => state().run?.frameCount > 0 })),
    fc.nat().map((at) =>
      command(
        `import(${at})`,
        ({ earlier, shown }) => {
          const { name, solution } = earlier[at % earlier.length] ?? shown;
          return studio.attach([file(name, solution)]);
        },
        { holds: null },
      ),
    ),
    fixed(
      'import a result that is cut off',
      ({ shown }) => studio.attach([file(shown.name, shown.solution.slice(0, shown.solution.length / 4))]),
      { looks: true },
    ),
    fc.nat().map((at) =>
      command(`adopt(${at})`, () => studio.adoptResult(state().results[at % state().results.length]), {
        ...LOCKS,
        when: () => state().results.length > 0,
      }),
    ),
    fc
      .constantFrom({}, ...SETTINGS[domain])
      .map((settings) =>
        command(`set(${JSON.stringify(settings)})`, () => studio.applyDesignSettings(settings), { holds: null }),
      ),
    fixed(
      'compare',
      async () => {
        studio.showComparison();
        studio.setSeeds(1);
        studio.setContender(1, { results: [await studio.keepShown()] });
        await studio.compare();
        studio.setState({ screen: 'edit' });
        const { comparison, paneFaults } = state();
        expect(paneFaults.size > 0 || comparison.contenders[0].results.length === 1).toBe(true);
      },
      { looks: true },
    ),
    fixed(
      'open another design, and come back',
      async () => {
        await studio.whenSaved();
        const [id, { config }] = [projectId(), state()];
        await studio.openExample(sampleOf(domain === 'cgrra' ? 'fpga' : 'cgrra'));
        expect(state().config).toMatchObject({ effort: 'default', settings: {} });
        await studio.openAutosave(id);
        expect(state().config).toEqual(config);
      },
      { looks: true },
    ),
    fixed('undo', () => studio.stepHistory(-1), { holds: null, travels: true }),
    fixed('undo', () => studio.stepHistory(-1), { holds: null, travels: true }),
    fixed('redo', () => studio.stepHistory(1), { holds: null, travels: true }),
    fixed('reload', reload, { looks: true }),
    fixed(
      'export the project, and open it',
      async () => {
        const blob = await call((session) => session.writeProject(studio.projectOf(state())));
        await studio.openFiles([file('p.floorwright', new Uint8Array(await blob.arrayBuffer()))]);
      },
      { looks: true },
    ),
  ];
}

test.each(DOMAINS.map(({ id }) => id))(
  'no sequence of commands loses work or misleads, in %s',
  { timeout: 1_200_000 },
  (domain) =>
    fc.assert(
      fc.asyncProperty(fc.commands(commandsFor(domain), { maxCommands: 30, size: 'max' }), (commands) =>
        fc.asyncModelRun(async () => {
          await begin(sampleOf(domain));
          await studio.startRun();
          return { model: { shown: await exported(), earlier: [] }, real: studio };
        }, commands),
      ),
      { numRuns: SEQUENCES, seed: SEED, unbiased: true },
    ),
);
