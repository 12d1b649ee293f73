import { describe, expect, test } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { InputError } from '../../src/core/errors.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { importResult } from '../../src/runner/open/import-result.ts';
import { outputsOf } from '../../src/runner/outputs.ts';
import { open, place } from '../support.ts';

/** Smaller or larger designs whose blocks have the same names. */
const SIBLINGS = {
  fpga: 'multiplier-3',
  floorplan: 'soc-12',
  macro: 'macros-10',
  cgrra: 'fft-8',
  chiplet: 'chiplets-20',
  wafer: 'unet-3',
  sizing: 'wallace-3',
  mapping: 'tasks-150x3',
};

/** A solution in each format that is read again. */
function exportsOf(design, solution = design.draft.solution) {
  return outputsOf(design)
    .filter(({ id, refusal }) => !refusal && design.domain.solutionFormats.some((format) => format.id === id))
    .map(({ extensions, write }) => ({ name: `result${extensions[0]}`, text: write(draftOf(solution, '')) }));
}

const importing = (design, file) => () => importResult(design, file, () => {});

describe.each(DOMAINS)('a result dropped on a design of $id', ({ id }) => {
  test('is taken whole, and refused if it is cut off', async () => {
    const design = await open(sampleOf(id));
    for (const { name, text } of exportsOf(design)) {
      const { solution } = importing(design, { name, text })();
      expect(design.evaluate(solution).violations).toEqual(design.evaluate(design.draft.solution).violations);
      // The first cut leaves whole lines. Both lose a movable block, since pads may come last.
      const block = design.names.findLast((_, at) => !design.fixed.includes(at) && at < design.names.length / 2);
      const middle = Math.min(text.length >> 1, text.lastIndexOf(block) >>> 0);
      for (const end of [text.lastIndexOf('\n', middle) + 1, middle + 1])
        expect(importing(design, { name, text: text.slice(0, end) }), name).toThrow(InputError);
    }
  });

  test("is refused if it is another design's", async () => {
    const designs = await Promise.all([sampleOf(id), SIBLINGS[id]].map((name) => open(name)));
    for (const [design, other] of [designs, designs.toReversed()])
      for (const file of exportsOf(other)) expect(importing(design, file), file.name).toThrow(InputError);
  });
});

test.each([
  ['route', 'result.route'],
  ['locus-route', 'result.groute'],
])('the routes of %s are refused if the last nets are cut off', async (engine, name) => {
  const design = await open('multiplier-3');
  const { text } = exportsOf(design, await place(design, { engine })).find((file) => file.name === name);
  expect(importing(design, { name, text })).not.toThrow();
  const cut = text.slice(0, text.lastIndexOf('\nNet '));
  expect(importing(design, { name, text: cut })).toThrow(/lacks 1 of \d+ routes/);
});
