import { expect, test } from 'vitest';
import { draftOf } from '../../src/runner/editing/draft.ts';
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
