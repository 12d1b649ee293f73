import { describe, expect, test } from 'vitest';
import { contains } from '../../src/core/geometry.ts';
import { boxOf, differs } from '../../src/core/layout.ts';
import { layoutOf } from '../../src/runner/design.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { assessUnder, carryOver } from '../../src/runner/editing/holds.ts';
import { open, place } from '../support.ts';

describe.each(['soc-9', 'macros-12'])('in %s', async (example) => {
  const design = await open(example);
  const start = draftOf(await place(design), 'placed');
  const layout = layoutOf(design, start.solution);
  const block = design.names.findIndex((_, own) => layout.boxes[4 * own + 2] > 1.2 * layout.boxes[4 * own + 3]);
  const blocks = Int32Array.of(block);
  const turned = (draft, turn) => applyCommand(design, draft, { move: { kind: 'turn', blocks, turn }, pin: false });

  test.each([['flip-x'], ['flip-y'], ['flip-x', 'flip-y'], ['rotate'], ['rotate', 'flip-y']])(
    'a lock holds the orientation against a result after %s',
    (...turns) => {
      const locked = applyCommand(design, start, { constrain: { kind: 'lock', blocks } });
      const other = turns.reduce(turned, start);
      expect(assessUnder(design, locked, other.solution).violations[0].message).toMatch('not where a lock or pin says');
      const carried = carryOver(design, locked, other, () => {});
      expect(differs(layout, layoutOf(design, carried.solution), block)).toBe(false);
    },
  );

  test('a block that rotates stays in its region', () => {
    const own = boxOf(layout, block);
    const box = { ...own, y: Math.max(own.y + own.height - own.width, 0), height: own.width };
    const held = applyCommand(design, start, { constrain: { kind: 'add-region', area: { name: 'a', box }, blocks } });
    const after = (draft) => boxOf(layoutOf(design, turned(draft, 'rotate').solution), block);
    expect([contains(box, after(start)), contains(box, after(held))]).toEqual([false, true]);
  });
});
