import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { placementOf } from '../../src/core/layout.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { layoutOf, put } from '../../src/runner/design.ts';
import { changedBlocks } from '../../src/runner/editing/commands.ts';
import { open } from '../support.ts';
import { arbitraryCommand, carryOut } from './commands.ts';

const EXAMPLES = [...DOMAINS.map(({ id }) => sampleOf(id)), 'systolic-2x2', 'stack-24'];

/** A layout does not say where the dies are on the interposer. */
const withoutDies = (solution) => (solution.dieX ? { ...solution, dieX: [], dieY: [] } : solution);

function choiceFor({ domain, problem, names }, { solution }, pick) {
  const block = pick % names.length;
  const options = domain.editing.choose?.alternatives(problem, solution, block)?.options;
  return options && { move: { kind: 'choose', blocks: [block], id: options[pick % options.length].id }, pin: false };
}

describe.each(EXAMPLES)('in %s', async (example) => {
  const design = await open(example);

  test('putting the changed blocks does an edit again, and undoes it', () => {
    let edits = 0;
    const property = fc.property(fc.array(fc.oneof(arbitraryCommand, fc.nat()), { minLength: 5 }), (commands) => {
      let { draft } = design;
      for (const each of commands) {
        const command = typeof each === 'number' ? choiceFor(design, draft, each) : each;
        const next = (command && carryOut(design, draft, command)) ?? draft;
        const changed = [...changedBlocks(design, draft.solution, next.solution)];
        for (const [start, end] of [
          [draft.solution, next.solution],
          [next.solution, draft.solution],
        ]) {
          const [copy, layout] = [structuredClone(start), layoutOf(design, end)];
          const placements = changed.map((block) => placementOf(layout, block));
          expect(withoutDies(put(design, start, placements))).toStrictEqual(withoutDies(end));
          expect(start).toEqual(copy);
        }
        edits += Number(changed.length > 0);
        draft = next;
      }
    });
    fc.assert(property, { numRuns: 12 });
    expect(edits).toBeGreaterThan(5);
  });
});
