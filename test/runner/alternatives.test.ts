import { expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { plainCanvas, plainLayout } from '../../src/core/layout.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { assessUnder, carryOver } from '../../src/runner/editing/holds.ts';
import { tryMove } from '../../src/runner/session/preview.ts';

// Two blocks whose alternatives change no box, so that only `choices` can tell them apart.
const design = {
  netlist: { blockCount: 2, blockNames: ['a', 'b'] },
  ...plainCanvas('slots'),
  domain: {
    metrics: [{ id: 'cost' }],
    evaluate: (_, sizes) => ({ metrics: { cost: sizes.join('').length }, violations: [] }),
    editing: {
      layout: (_, sizes) => ({ ...plainLayout(Float64Array.of(0, 0, 1, 1, 1, 0, 1, 1)), choices: sizes }),
      put: (_, sizes, placements) => placements.reduce((all, { block, choice }) => all.with(block, choice), sizes),
      choose: { apply: (_, sizes, _restrictions, block, id) => sizes.with(block, id) },
    },
  },
};
const start = draftOf(['s', 's'], 'given');
const blocks = Int32Array.of(1);
const choose = (draft, id) => applyCommand(design, draft, { move: { kind: 'choose', blocks, id }, pin: true });

test('a choice is an edit that can be previewed and that pins its block, and the same choice again is none', () => {
  const { solution } = tryMove(design, start, { kind: 'choose', blocks, id: 'xl' });
  expect(design.domain.evaluate(design.problem, solution).metrics[design.domain.metrics[0].id]).toBe(3);
  const next = choose(start, 'xl');
  expect([start.solution, next.solution]).toEqual([
    ['s', 's'],
    ['s', 'xl'],
  ]);
  expect([...next.constraints.pinned]).toEqual([1]);
  expect(choose(next, 'xl')).toBe(next);
});

test('a lock holds the choice against a hand and against another result', () => {
  const locked = applyCommand(design, choose(start, 'xl'), { constrain: { kind: 'lock', blocks } });
  expect(() => choose(locked, 's')).toThrow('"b" is locked');
  expect(assessUnder(design, locked, ['m', 'm']).violations).toMatchObject([{ blocks: [1] }]);
  expect(carryOver(design, locked, draftOf(['m', 'm'], 'other'), () => {}).solution).toEqual(['m', 'xl']);
});

test('an edit that would disturb a locked block is refused, whatever the domain does', () => {
  const careless = { apply: (_, sizes, _restrictions, _block, id) => sizes.map(() => id) };
  const domain = { ...design.domain, editing: { ...design.domain.editing, choose: careless } };
  const locked = applyCommand(design, start, { constrain: { kind: 'lock', blocks: Int32Array.of(0) } });
  const command = { move: { kind: 'choose', blocks, id: 'xl' }, pin: false };
  expect(() => applyCommand({ ...design, domain }, locked, command)).toThrow('this would move the locked "a"');
});

test('a result that cannot take the choice of a locked block is refused with the cause', () => {
  const locked = applyCommand(design, choose(start, 'xl'), { constrain: { kind: 'lock', blocks } });
  const put = () => {
    throw new InputError('"b" cannot become "xl"');
  };
  const domain = { ...design.domain, editing: { ...design.domain.editing, put } };
  expect(() => carryOver({ ...design, domain }, locked, draftOf(['m', 'm'], 'other'), () => {})).toThrow(
    '"b" cannot become "xl"',
  );
});
