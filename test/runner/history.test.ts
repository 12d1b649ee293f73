import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  beginHistory,
  record,
  revisionOf,
  stepLabel,
  storedDraftOf,
  travel,
} from '../../src/runner/project/history.ts';
import { readProject } from '../../src/runner/project/read.ts';
import { editEntry, restoreDraft, snapshotOf } from '../../src/runner/project/stored-draft.ts';
import { entriesSince } from '../../src/runner/project/write.ts';
import { DEFAULT_CONFIG } from '../../src/runner/recipe.ts';
import { arbitraryDesign, open } from '../support.ts';
import { arbitraryCommand, carryOut } from './commands.ts';

const REVISION = { inputs: [], settings: {} };
const begin = (design) => beginHistory(REVISION, snapshotOf(design, design.draft));
const withEdit = (design, history, before, after) =>
  record(history, { label: 'edit', revision: revisionOf(history), ...editEntry(design, before, after) });
const presentOf = (design, history) =>
  restoreDraft(design, storedDraftOf(history), (warning) => expect.unreachable(warning));
const essence = ({ solution, origin, constraints, edited }) => ({ solution, origin, constraints, edited });

test('any sequence of edits, undos and redos undoes to the start, through the very states that it passed', () =>
  fc.assert(
    fc.asyncProperty(
      arbitraryDesign,
      fc.array(fc.oneof(arbitraryCommand, arbitraryCommand, fc.constantFrom(-1, 1)), { size: 'large', maxLength: 40 }),
      async (opening, steps) => {
        const design = await opening;
        let history = begin(design);
        // Deep copies, which an edit that changed an earlier state could not reach.
        let [past, future] = [[structuredClone(design.draft)], []];
        for (const step of steps) {
          const before = presentOf(design, history);
          if (step === -1 && past.length > 1) future.push(past.pop());
          if (step === 1 && future.length > 0) past.push(future.pop());
          const draft = typeof step === 'number' ? undefined : carryOut(design, before, step);
          if (draft) [past, future] = [[...past, structuredClone(draft)], []];
          if (typeof step === 'number') history = travel(history, step);
          else if (draft) history = withEdit(design, history, before, draft);
        }
        for (const earlier of past.toReversed()) {
          expect(presentOf(design, history)).toMatchObject(essence(earlier));
          history = travel(history, -1);
        }
        expect(stepLabel(history, -1)).toBeUndefined();
      },
    ),
    { numRuns: 60 },
  ));

test('a long history forgets only its oldest steps, and keeps what they did', async () => {
  const design = await open('mesh-4');
  let [history, draft] = [begin(design), design.draft];
  for (let step = 0; step < 1150; step++) {
    const constrain = step === 0 ? { kind: 'lock', blocks: [0] } : { kind: step % 2 ? 'lock' : 'unlock', blocks: [1] };
    const next = carryOut(design, draft, { constrain });
    [history, draft] = [withEdit(design, history, draft, next), next];
  }
  expect(history.steps.length).toSatisfy((count) => count > 1000 && count < 1150);
  expect(presentOf(design, history).constraints).toEqual(draft.constraints);
  expect([...presentOf(design, { ...history, at: 0 }).constraints.locked]).toContain(0);
});

test.each(['mesh-64', 'die-4'])(
  'in %s an edit adds one small entry to an autosave, also after that was read again',
  async (example) => {
    const design = await open(example);
    const project = {
      name: 'a',
      domain: design.manifest.id,
      config: DEFAULT_CONFIG,
      results: [],
      history: begin(design),
    };
    const { entries } = entriesSince(project, new Map());
    const read = readProject(entries, 'a');
    const block = design.names.findIndex((_, at) => !design.fixed.includes(at));
    const moved = carryOut(design, design.draft, { move: { kind: 'shift', blocks: [block], x: 9, y: 9 }, pin: true });
    const history = withEdit(design, read.project.history, design.draft, moved);
    const added = entriesSince({ ...read.project, history }, read.paths).entries;
    expect([...added.values()].map(({ length }) => length < 5000)).toEqual([true, true]);
    expect(presentOf(design, readProject(new Map([...entries, ...added]), 'a').project.history)).toMatchObject(
      essence(moved),
    );
  },
);
