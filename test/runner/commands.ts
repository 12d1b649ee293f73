import fc from 'fast-check';
import { blockSet } from '../../src/core/block-set.ts';
import { InputError } from '../../src/core/errors.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';

const record = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });
const blocks = fc.array(fc.nat(), { minLength: 1, maxLength: 12 });
const offset = fc.integer({ min: -40, max: 40 }).map((quarters) => quarters / 4);
const axis = fc.constantFrom('x', 'y');
const name = fc.constantFrom('a', 'b', 'two words', '#%41\\');
const side = fc.integer({ min: 1, max: 6 });
const box = fc.record({ x: fc.nat(8), y: fc.nat(8), width: side, height: side }, { noNullPrototype: true });
const area = fc.record({ name, box }, { noNullPrototype: true });

const move = fc.oneof(
  {
    weight: 4,
    arbitrary: record('shift', { blocks, x: offset, y: offset, page: fc.option(fc.nat(), { nil: undefined }) }),
  },
  record('nudge', { blocks, right: fc.integer({ min: -2, max: 2 }), up: fc.integer({ min: -1, max: 1 }) }),
  record('place', { blocks, x: offset, y: offset }),
  record('align', { blocks, axis, anchor: fc.constantFrom(0, 0.5, 1) }),
  record('distribute', { blocks, axis }),
  record('turn', { blocks, turn: fc.constantFrom('rotate', 'flip-x', 'flip-y') }),
  record('reshape', { blocks, width: side }),
);
const constrain = fc.oneof(
  record('lock', { blocks }),
  record('unlock', { blocks }),
  record('add-region', { area, blocks }),
  record('add-keep-out', { area }),
  record('assign', { name: fc.option(name, { nil: undefined }), blocks }),
  record('change-area', { name, change: area }),
  record('shift-area', { name, x: offset, y: offset }),
  record('remove-area', { name }),
);

/** Any edit, with numbers for blocks and pages that `carryOut` fits to a design. */
export const arbitraryCommand = fc.oneof(fc.record({ move, pin: fc.boolean() }), fc.record({ constrain }));

/** The draft after the command, or nothing if it was refused. */
export function carryOut(design, draft, command) {
  const key = command.move ? 'move' : 'constrain';
  const { blocks: picks = [], page } = command[key];
  const pages = Math.max(design.pageTitles.length, 1);
  const fitted = { blocks: blockSet(picks.map((pick) => pick % design.names.length)), page: page && page % pages };
  try {
    return applyCommand(design, draft, { ...command, [key]: { ...command[key], ...fitted } });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
