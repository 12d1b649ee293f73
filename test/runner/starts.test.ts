import { strFromU8, strToU8 } from 'fflate';
import { expect, test } from 'vitest';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { storeDraft } from '../../src/runner/open/workspace.ts';
import { readProject } from '../../src/runner/project/archive.ts';
import { entriesOf, MANIFEST } from '../../src/runner/project/project.ts';
import { DEFAULT_CONFIG } from '../../src/runner/recipe.ts';
import { open, startRun } from '../support.ts';

const design = await open('mesh-6');
const placed = draftOf(design.draft.solution, 'Not yet optimized, says the name of its file');

function startGiven(completes, options) {
  let given = 'none';
  const engine = {
    ...design.domain.stages[0].engines[0],
    run(_, { start }) {
      given = start.kind;
    },
  };
  startRun({ ...design, domain: { ...design.domain, stages: [{ completes, goal: [], engines: [engine] }] } }, options);
  return given;
}

test.each([
  ['fresh', false, { draft: placed }],
  ['improve', false, { draft: placed, reoptimize: { scope: 'all', shake: 0 } }],
  ['repair', false, { draft: placed, reoptimize: { scope: Int32Array.of(0), shake: 0 } }],
  ['complete', true, { draft: placed }],
  ['improve', true, { draft: placed, reoptimize: { scope: 'all', shake: 0 } }],
  ['fresh', true, { draft: design.draft }],
])('the start is %s where completes is %s', (kind, completes, options) => {
  expect(startGiven(completes, options)).toBe(kind);
});

test('a project says whether its draft is a placeholder, and an older one says so by its words', () => {
  const isPlaceholder = (draft, change = (text) => text) => {
    const project = { name: 'a', domain: 'fpga', inputs: [], settings: {}, config: DEFAULT_CONFIG, results: [] };
    const entries = entriesOf({ ...project, working: storeDraft(design, draft) });
    entries.set(MANIFEST, strToU8(change(strFromU8(entries.get(MANIFEST)))));
    return readProject(entries, 'a').working.isPlaceholder;
  };
  const older = (text) => text.replace(/"isPlaceholder":\w+,/, '');
  expect([design.draft, placed].map((draft) => isPlaceholder(draft))).toEqual([true, false]);
  expect([design.draft, draftOf(placed.solution, 'anneal')].map((draft) => isPlaceholder(draft, older))).toEqual([
    true,
    false,
  ]);
});
