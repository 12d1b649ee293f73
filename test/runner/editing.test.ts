import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blockSet } from '../../src/core/block-set.ts';
import { InputError } from '../../src/core/errors.ts';
import { assess } from '../../src/runner/editing/assess.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { readSnapshot, snapshotOf } from '../../src/runner/project/stored-draft.ts';
import { previewMove, tryMove } from '../../src/runner/session/preview.ts';
import { arbitraryDesign, constrained, file, fixture, open, place } from '../support.ts';
import { arbitraryCommand, carryOut } from './commands.ts';

const commands = fc.array(arbitraryCommand, { maxLength: 25, size: 'max' });
const counter = (settings = {}) =>
  open([file('c.net', fixture('counter.net')), file('c.place', fixture('counter.place'))], settings);
const siteOf = (design, { solution }, name) =>
  [solution.x, solution.y].map((along) => along[design.names.indexOf(name)]);
const named = (design, ...names) => blockSet(names.map((name) => design.names.indexOf(name)));

test('edits keep a placement legal, never move a locked block, and survive being stored', () =>
  fc.assert(
    fc.asyncProperty(arbitraryDesign, commands, async (opening, steps) => {
      const design = await opening;
      let { draft } = design;
      for (const step of steps) {
        const next = carryOut(design, draft, step) ?? draft;
        expect(design.evaluate(next.solution).violations).toEqual([]);
        if (step.move && assess(design, draft.solution, draft.constraints).violations.length === 0)
          expect(assess(design, next.solution, next.constraints).violations).toEqual([]);
        const { locked, pinned, regions } = next.constraints;
        for (const block of draft.constraints.locked)
          expect(siteOf(design, next, design.names[block])).toEqual(siteOf(design, draft, design.names[block]));
        for (const sets of [[locked, pinned], regions.map(({ blocks }) => blocks)]) {
          const all = sets.flatMap((set) => [...set]);
          expect(new Set(all).size).toBe(all.length);
        }
        draft = next;
      }
      const restored = readSnapshot(design, snapshotOf(design, draft), (warning) => expect.unreachable(warning));
      expect(restored).toMatchObject({ ...draft, file: expect.anything() });
    }),
    { numRuns: 200 },
  ));

test('dropping on a taken site swaps, pins only what the hand moved, and costs what the preview said', async () => {
  const design = await counter();
  const [from, to] = ['q0', 'late'].map((name) => siteOf(design, design.draft, name));
  const move = { kind: 'shift', blocks: named(design, 'q0'), x: to[0] - from[0] + 0.3, y: to[1] - from[1] - 0.4 };
  const draft = applyCommand(design, design.draft, { move, pin: true });
  expect([siteOf(design, draft, 'q0'), siteOf(design, draft, 'late')]).toEqual([to, from]);
  expect([draft.constraints.pinned, draft.edited]).toEqual([named(design, 'q0'), named(design, 'q0', 'late')]);
  expect(previewMove(design, design.draft, move).ghosts).toHaveLength(2);
  expect(design.evaluate(tryMove(design, design.draft, move).solution)).toEqual(design.evaluate(draft.solution));
  expect(applyCommand(design, design.draft, { move, pin: false }).constraints.pinned).toHaveLength(0);
  expect(applyCommand(design, draft, { move: { ...move, x: 0.2, y: 0 }, pin: true })).toBe(draft);
});

test('a group keeps its shape, and what it pushes aside goes to the sites that it left', async () => {
  const design = await open('mesh-6');
  const start = constrained(design, '', await place(design));
  const { x, y } = start.solution;
  const blocks = blockSet(
    [...x.keys()].filter((block) => x[block] >= 2 && x[block] <= 4 && y[block] >= 2 && y[block] <= 3),
  );
  const { solution, edited } = applyCommand(design, start, { move: { kind: 'shift', blocks, x: 1, y: 0 }, pin: true });
  for (const block of edited)
    expect([solution.x[block], solution.y[block]]).toEqual([blocks.includes(block) ? x[block] + 1 : 2, y[block]]);
  expect(edited).toHaveLength(8);
});

test('a block lands only on the targets that are shown for it', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: -9, max: 9 }), fc.integer({ min: -9, max: 9 }), async (pick, x, y) => {
      const design = await open('mesh-5', { width: 7 });
      const draft = constrained(design, 'keepout hole 0 0 3.5 2.5\nregion north 0 4 9 5 tile0/*\nlock *x4y*');
      const block = pick % design.names.length;
      const locked = Uint8Array.from(design.names, (name) => /x4y/.test(name));
      const move = { kind: 'shift', blocks: Int32Array.of(block), x, y };
      if (locked[block]) return void expect(previewMove(design, draft, move).refusal).toMatch(/is locked/);
      const [left, bottom] = siteOf(design, applyCommand(design, draft, { move, pin: true }), design.names[block]);
      const rects = design.domain.editing.move.dropAreas(
        design.problem,
        draft.solution,
        { ...draft.constraints, locked },
        block,
        0,
      );
      const hits = rects.filter(
        (from, at) =>
          at % 4 === 0 &&
          left >= from &&
          left < from + rects[at + 2] &&
          bottom >= rects[at + 1] &&
          bottom < rects[at + 1] + rects[at + 3],
      );
      expect(hits).toHaveLength(1);
    }),
  ));

test('align and distribute line blocks up, also with a locked one', async () => {
  const design = await open('mesh-3', { width: 9 });
  const names = design.names.filter((name) => name.startsWith('tile')).slice(0, 3);
  const draft = constrained(design, `lock ${names[0]} 1 1\npin ${names[1]} 2 4\npin ${names[2]} 9 8`);
  const after = (move) => {
    const next = applyCommand(design, draft, { move: { ...move, blocks: named(design, ...names) }, pin: true });
    return names.map((name) => siteOf(design, next, name).join()).join(' ');
  };
  expect(after({ kind: 'align', axis: 'x', anchor: 0 })).toBe('1,1 1,4 1,8');
  expect(after({ kind: 'align', axis: 'y', anchor: 1 })).toBe('1,1 2,8 9,8');
  expect(after({ kind: 'distribute', axis: 'x' })).toBe('1,1 5,4 9,8');
});

test('a block that a file left out or doubled up is mended by moving it', async () => {
  const design = await counter();
  for (const row of ['', 'late 1 1 0']) {
    const draft = constrained(design, '', design.read(fixture('counter.place').replace(/^late .*$/m, row)));
    expect(assess(design, draft.solution, draft.constraints).violations).toHaveLength(1);
    const { solution } = applyCommand(design, draft, {
      move: { kind: 'place', blocks: named(design, 'late'), x: 2, y: 2 },
      pin: true,
    });
    expect(design.evaluate(solution).violations).toEqual([]);
  }
});

test('what a domain does not allow is refused', async () => {
  const design = await counter();
  const move = { kind: 'turn', turn: 'rotate', blocks: Int32Array.of(0) };
  expect(() => applyCommand(design, design.draft, { move, pin: true })).toThrow(InputError);
});
