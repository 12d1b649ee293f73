// FIXED components, which the user may release, and the halos of single macros.
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { assessUnder } from '../../../src/runner/editing/holds.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { constrained, file, fixture, open, place } from '../../support.ts';
import { faultsOf, moved } from './support.ts';

const [FREE, HELD] = ['mem\\[0\\]', 'mem\\[1\\]'];
/** The fixed macro lies off the manufacturing grid, and has a blockage to its left. */
const DEF = fixture('macro/tiny.def')
  .replace('( 20000 14000 )', '( 20003 14000 )')
  .replace(
    /BLOCKAGES (\d+) ;/,
    (_, count) =>
      `BLOCKAGES ${Number(count) + 1} ; - PLACEMENT + COMPONENT ${HELD} RECT ( 19003 14000 ) ( 20003 16000 ) ;`,
  );
const openWith = (def = DEF, settings = {}, ...more) =>
  open([file('tiny.lef', fixture('macro/tiny.lef')), file('tiny.def', def), ...more], settings);
const design = await openWith();
const held = design.names.indexOf(HELD);
const placeOf = ({ x, y }) => [x[held], y[held]];
const messages = ({ violations }) => violations.map(({ message }) => message);

describe('a FIXED macro', () => {
  test('opens as a lock, is legal where it is, and may not move in a result', async () => {
    expect([...design.draft.constraints.locked]).toEqual([held]);
    expect(faultsOf(design, design.draft.solution)).toEqual([]);
    const result = DEF.replace('FIXED ( 20003 14000 )', 'PLACED ( 19000 14000 )');
    const scored = assessUnder(design, design.draft, design.read(result, 'a.def'));
    expect(messages(scored)).toEqual([expect.stringMatching(/not where a lock/)]);
    expect(placeOf((await openWith(DEF, {}, file('a.def', result))).draft.solution)).toEqual([20.003, 14]);
  });

  test.each(['auto', 'anneal', 'wiremask-rs', 'rl'])('stays under %s, also if all macros are fixed', async (engine) => {
    for (const each of [design, await openWith(DEF.replace('RAM + PLACED', 'RAM + FIXED'))]) {
      const solution = await place(each, { engine });
      expect([placeOf(solution), faultsOf(each, solution)]).toEqual([[20.003, 14], []]);
    }
  });

  test('is not bound by areas until it is released', async () => {
    const keepOut = 'keepout here 21 15 1 1\n';
    const { solution, constraints } = constrained(design, keepOut);
    expect(messages(assess(design, solution, constraints))).toEqual([]);
    const result = await place(design, { constraints: `${keepOut}release ${HELD}` });
    const released = constrained(design, `${keepOut}release ${HELD}`, result);
    expect(messages(assess(design, result, released.constraints))).toEqual([]);
    expect(placeOf(result)).not.toEqual([20.003, 14]);
  });

  test('moves by hand once it is released, and takes its blockage along', () => {
    const blocks = Int32Array.of(held);
    const move = { move: { kind: 'place', blocks, x: 18, y: 12 }, pin: true };
    expect(() => applyCommand(design, design.draft, move)).toThrow('is locked');
    const draft = applyCommand(
      design,
      applyCommand(design, design.draft, { constrain: { kind: 'unlock', blocks } }),
      move,
    );
    const text = outputFor(design, 'a.def').write(draft);
    expect(text).toContain('+ PLACED ( 18000 12000 ) FS');
    expect(text).toContain('RECT ( 17000 12000 ) ( 18000 14000 )');
    expect(outputFor(design, 'a.tcl').write(draft)).toContain('-location {18 12}');
    expect(faultsOf(design, moved(design, draft.solution, { a: [17, 12] }))[0]).toMatch(/on the blockage of/);
  });

  test('is locked in a project that says nothing of it', () => {
    const stored = { ...snapshotOf(design, design.draft), constraints: file('user.constraints', '') };
    expect([...readSnapshot(design, stored, () => {}).constraints.locked]).toEqual([held]);
  });
});

describe('the setting halos', () => {
  const sidesUnder = async (settings) => {
    const { problem, names } = await openWith(DEF, settings);
    return [FREE, HELD].map((name) => problem.halos.get(names.indexOf(name))?.sides.join());
  };

  test('replaces the halo of the DEF and the usual one, and a later row an earlier one', async () => {
    expect(await sidesUnder({ halo: 3 })).toEqual(['1,2,0.5,0', '3,3,3,3']);
    expect(await sidesUnder({ halo: 3, halos: `${FREE}:0` })).toEqual([undefined, '3,3,3,3']);
    expect(await sidesUnder({ halos: `*:2, ${HELD}:1:2:3:4` })).toEqual(['2,2,2,2', '1,2,3,4']);
  });

  test.each(['a:1', `${FREE}`, `${FREE}:-1`, `${FREE}:1:2`, `${FREE}:wide`])('refuses %s', (halos) =>
    expect(openWith(DEF, { halos })).rejects.toThrow(InputError),
  );
});
