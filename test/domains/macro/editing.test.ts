import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspectNet } from '../../../src/domains/macro/describe.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { viewOf } from '../../support.ts';
import { faultsOf, moved, openFixtures, openGenerated, TINY } from './support.ts';

const MEMORY = 'mem\\[0\\]';
const tiny = await openFixtures(TINY);

test.each([
  [{ a: [14.2, 0] }, /"a" is off the rows or sites/],
  [{ a: [14, 0.5] }, /"a" is off the rows or sites/],
  [{ a: [18, 2] }, /"a" is upside down for the row/],
  [{ a: [16.5, 4] }, /"a", "q" are on other cells/],
  [{ a: [1, 4] }, /"a" is in the way of "mem.*" or its halo/],
  [{ a: [35, 0] }, /"a" is on a blockage/],
  [{ a: [35, 16] }, /outside the die/],
  [{ a: [Number.NaN, 0] }, /"a" is not placed/],
  [{ [MEMORY]: [-1, 2] }, /outside the core/],
  [{ [MEMORY]: [2.005, 2] }, /off the manufacturing grid/],
  [{ [MEMORY]: [12, 12] }, /in the way of "mem\\\[1\\\]"/],
  [{ [MEMORY]: [9.8, 12] }, /too near a fixed block/],
])('%j is one violation', (places, message) => {
  expect(faultsOf(tiny, moved(tiny, tiny.draft.solution, places))).toEqual([expect.stringMatching(message)]);
});

test("the inspector names a net's pins", () => {
  const { problem, draft } = tiny;
  const namesOn = (net) => inspectNet(problem, draft.solution, net).find(({ label }) => label === 'Connects').value;
  expect(problem.netlist.netNames.map((_, net) => namesOn(net))).toContain('a/Y, q/D');
});

test('a halo flips with its macro, and a filler need not be placed', () => {
  const beside = { a: [12.5, 4], gap: [Number.NaN, 0] };
  expect(faultsOf(tiny, moved(tiny, tiny.draft.solution, beside))).toEqual([]);
  expect(faultsOf(tiny, moved(tiny, tiny.draft.solution, { ...beside, [MEMORY]: [2, 2, 2] }))).toHaveLength(1);
});

describe('edits', () => {
  const edit = (name, move) => {
    const block = tiny.names.indexOf(name);
    const { solution } = applyCommand(tiny, tiny.draft, { move: { ...move, blocks: Int32Array.of(block) }, pin: true });
    return { solution, place: [solution.x[block], solution.y[block], solution.orientation[block]] };
  };

  test('a dragged macro lands on rows and sites, and a typed one on the manufacturing grid', () => {
    expect(edit(MEMORY, { kind: 'shift', x: 1.1, y: 6.7, snap: 0.01 }).place).toEqual([3, 8, 0]);
    expect(edit(MEMORY, { kind: 'place', x: 3.123, y: 8.7 }).place).toEqual([3.12, 8.7, 0]);
  });

  test('a cell takes the orientation of its new row, and changes places with one that it is dropped on', () => {
    const { solution, place } = edit('a', { kind: 'shift', x: 0.1, y: 2.1, snap: 0.01 });
    expect(place).toEqual([14, 2, 4]);
    expect(faultsOf(tiny, solution)).toEqual([]);
  });

  test('a macro turns about its centre, and a cell refuses to', () => {
    expect(edit(MEMORY, { kind: 'turn', turn: 'rotate' }).place).toEqual([4, 0, 5]);
    expect(() => edit('a', { kind: 'turn', turn: 'rotate' })).toThrow('must stand as its row does');
  });

  test('whatever is edited is stored and restored whole', async () => {
    const design = await openGenerated({ seed: 1, macros: 5, cells: 12, hasHalos: true });
    fc.assert(
      fc.property(fc.array(arbitraryCommand, { maxLength: 10 }), (commands) => {
        const draft = commands.reduce((now, command) => carryOut(design, now, command) ?? now, design.draft);
        const restored = readSnapshot(design, snapshotOf(design, draft), () => {});
        expect(restored.solution.x).toEqual(draft.solution.x);
        expect(design.evaluate(restored.solution)).toEqual(design.evaluate(draft.solution));
        expect(restored.constraints).toEqual(draft.constraints);
      }),
    );
  });
});

test("the wire mask is the evaluator's wirelength, less its least", async () => {
  const design = await openGenerated({ seed: 2, macros: 3, cells: 40 });
  const { problem, domain, draft } = design;
  const { tones, columns, rows, bounds } = domain.editing.move.costMap(problem, draft.solution, 1);
  const lengthAt = (bin) => {
    const x = bounds.x + (((bin % columns) + 0.5) * bounds.width) / columns - 5;
    const y = bounds.y + ((Math.floor(bin / columns) + 0.5) * bounds.height) / rows - 3;
    return design.evaluate(moved(design, draft.solution, { m1: [x, y] })).metrics.hpwl;
  };
  const { low, high } = tones.legend;
  const least = lengthAt(tones.values.indexOf(0));
  for (let bin = 0; bin < tones.values.length; bin += 997) {
    const shown = low * (high / low) ** (tones.values[bin] / 255);
    expect(Math.abs(lengthAt(bin) - least - shown)).toBeLessThan(2 * low + 0.02 * shown);
  }
});

test('each heat map is drawn under the borders of the macros, with a unit', () => {
  for (const id of ['density', 'rudy', 'congestion']) {
    const { layers } = tiny.domain.scene(tiny.problem, tiny.draft.solution, viewOf({ layers: { [id]: true } }))
      .pages[0];
    const at = layers.findIndex(({ kind }) => kind === 'heat');
    expect(layers[at].tones.legend.unit).not.toBe('');
    expect(new Set(layers[at].tones.values).size).toBeGreaterThan(3);
    expect(layers[at + 1].kind).toBe('lines');
  }
});
