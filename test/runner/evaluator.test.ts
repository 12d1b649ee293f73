import { afterEach, expect, test, vi } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { EvaluatorThread } from '../../src/runner/session/evaluator.ts';
import { Session } from '../../src/runner/session/session.ts';
import { viewOf } from '../support.ts';

afterEach(() => vi.restoreAllMocks());

const nudge = { move: { kind: 'nudge', blocks: Int32Array.of(20), right: 1, up: 0 }, pin: true };

/** A session whose first evaluation seems to take a second. Its thread answers only when `answer` or `fail` is called. */
async function slowSession() {
  const [thread, waiting] = [new EvaluatorThread(), []];
  const remote = {
    read: (...args) => thread.read(...structuredClone(args)),
    evaluate: (solution) =>
      new Promise((resolve, fail) => {
        waiting.push({ answer: () => resolve(structuredClone(thread.evaluate(structuredClone(solution)))), fail });
      }),
  };
  const link = { closed: false, call: (action) => action(remote), cancel: () => Object.assign(link, { closed: true }) };
  const [session, plain] = [new Session(undefined, () => link), new Session()];
  for (const each of [session, plain]) await each.open({ example: 'mesh-6', files: [] }, {});
  vi.spyOn(performance, 'now').mockReturnValueOnce(0).mockReturnValueOnce(1000);
  await session.verdict('working');
  const edit = (command) => [plain, session].map((each) => each.edit('working', command))[1];
  const asked = () => vi.waitFor(() => expect(waiting).toHaveLength(1)).then(() => waiting.pop());
  return { session, plain, edit, asked, link };
}

test('edits and pictures go on during a slow evaluation, whose verdict is of the draft that it was asked for', async () => {
  const { session, plain, edit, asked } = await slowSession();
  edit(nudge);
  const [verdict, expected] = [session.verdict('working'), await plain.verdict('working')];
  const { answer } = await asked();
  edit(nudge);
  expect((await session.picture('working', viewOf())).verdict).toBeUndefined();
  answer();
  expect(await verdict).toEqual(expected);
  expect(expected).not.toEqual(await plain.verdict('working'));
});

test('if the thread fails, the session evaluates by itself', async () => {
  const { session, plain, edit, asked } = await slowSession();
  edit(nudge);
  const verdict = session.verdict('working');
  (await asked()).fail(new Error('gone'));
  expect(await verdict).toEqual(await plain.verdict('working'));
  edit(nudge);
  expect(await session.verdict('working')).toEqual(await plain.verdict('working'));
});

test('another revision is not judged by the thread that has read the last one', async () => {
  const { session, plain, link } = await slowSession();
  for (const each of [session, plain]) await each.revise({ settings: { width: 9, height: 9 } });
  expect(await session.verdict('working')).toEqual(await plain.verdict('working'));
  expect(link.closed).toBe(true);
});

test('a lock and its undo keep the solution, and so its picture and evaluation; the undo of a move does not', async () => {
  const { session, edit } = await slowSession();
  const moved = edit(nudge);
  const { solutionId } = moved.working;
  expect(edit({ constrain: { kind: 'lock', blocks: Int32Array.of(3) } }).working.solutionId).toBe(solutionId);
  const { working } = await session.restore({ changes: moved.entries[0].changes });
  expect(working).toEqual(moved.working);
  expect((await session.restore({ changes: [] })).working.solutionId).not.toBe(solutionId);
});

test.each(DOMAINS.map(({ id }) => id))(
  'a thread that reads the design anew gives the same verdict, in %s',
  async (id) => {
    const [session, thread] = [new Session(), new EvaluatorThread()];
    const { described } = await session.open({ example: sampleOf(id), files: [] }, {});
    await thread.read(id, structuredClone(described.revision));
    const evaluation = structuredClone(thread.evaluate(structuredClone(session.bench.draft.solution)));
    expect(await session.verdict('working')).toMatchObject(evaluation);
  },
);
