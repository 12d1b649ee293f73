import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { assess } from '../../src/runner/editing/assess.ts';
import { assessUnder, carryOver } from '../../src/runner/editing/holds.ts';
import { outputFor } from '../../src/runner/outputs.ts';
import { arbitraryDesign, constrained, file, fixture, open, place, startRun } from '../support.ts';
import { arbitraryCommand, carryOut } from './commands.ts';

const BRIEF = { anneal: { sweeps: 60 }, classic: { innerNum: 0.3 }, spa: { innerNum: 0.3 } };
const edits = fc.array(arbitraryCommand, { maxLength: 12, size: 'max' });
const edit = (design, steps) => steps.reduce((draft, step) => carryOut(design, draft, step) ?? draft, design.draft);
const sitesOf = ({ x, y }, blocks) => Array.from(blocks, (block) => [x[block], y[block]]);
const heldIn = ({ constraints }) => [...constraints.locked, ...constraints.pinned];

describe('a file of constraints', () => {
  test('brings them back, with the places of held blocks, onto any placement', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, edits, async (opening, steps) => {
        const design = await opening;
        const draft = edit(design, steps);
        const read = constrained(design, outputFor(design, 'a.constraints').write(draft));
        expect(read.constraints).toEqual(draft.constraints);
        expect(sitesOf(read.solution, heldIn(draft))).toEqual(sitesOf(draft.solution, heldIn(draft)));
      }),
    ));

  test('takes a whole name before a pattern', async () => {
    const design = await open(file('a.blif', '.inputs a* ab\n.outputs y\n.names a* ab y\n11 1\n.end'));
    expect([...constrained(design, 'LOCK a*').constraints.locked]).toEqual([design.names.indexOf('a*')]);
  });

  test.each([
    ['lock LATE 1 1', /line 1: the lock "LATE" matches no block; the nearest name is "late"/],
    [
      '\nregion r 0 0 2 2 q0 out:cary*',
      /line 2: the region "out:cary\*" matches no block; the nearest name is "out:carry"/,
    ],
    ['hold q0', /line 1: expected lock, pin, release, region or keepout, found "hold"/],
    ['lock q0 1', /line 1: expected the block's y, found the end/],
    ['lock q0', /line 1: a lock needs a position, or a result to start from/],
    ['pin q* 1 1', /"q\*" matches 2 blocks, but has one position/],
    ['pin q0 1 1\nlock q0 2 2', /line 2: "q0" is given a position twice/],
    ['pin q0 1 1\npin q1 1 1', /line 2: "q1" cannot be at \(1, 1\)/],
    ['pin q0 0 1', /"q0" cannot be at \(0, 1\); the nearest open place is \(1, 1\)/],
    ['pin q0 1 1 page=2', /there is no page 2/],
    ['keepout k 1 1 0 1', /width and a height above 0/],
    ['keepout k 1 1 1 1 q0', /expected the end of the line/],
    ['keepout k 1 1 1 1\nregion k 1 1 1 1', /line 2: another area is named "k"/],
    ['region a 1 1 2 2 q*\nregion b 1 1 2 2 q0', /line 2: "q0" is in two regions: "a" and "b"/],
  ])('%j is refused', (text, message) =>
    expect(open([file('c.net', fixture('counter.net')), file('a.constraints', text)])).rejects.toThrow(message),
  );
});

describe.each(Object.keys(BRIEF))('%s', (engine) => {
  const brief = { engine, settings: BRIEF[engine] };

  test('meets any constraints at every report and in any scope, or names what cannot be met', async () => {
    const scopes = fc.constantFrom(undefined, 'all', 'edits', Int32Array.of(0));
    let finished = 0;
    await fc.assert(
      fc.asyncProperty(
        arbitraryDesign,
        edits,
        scopes,
        fc.constantFrom(0, 0.5, 1),
        async (opening, steps, scope, shake) => {
          const design = await opening;
          const draft = edit(design, steps);
          const check = (solution) => {
            expect(assess(design, solution, draft.constraints).violations).toEqual([]);
            expect(sitesOf(solution, heldIn(draft))).toEqual(sitesOf(draft.solution, heldIn(draft)));
          };
          try {
            const run = startRun(design, { ...brief, draft, reoptimize: scope && { scope, shake } });
            await run.advance(Number.POSITIVE_INFINITY, (step) => void (step.series && check(step.current())));
            check(run.solution);
            expect(scope && run.draftIsBetterThan(run.solution)).toBeFalsy();
            finished++;
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            expect(error.message).toMatch(/no room|(locked|pinned) (in the keep-out|outside its region)/);
            // A legal draft proves that the constraints can be met.
            expect(assess(design, draft.solution, draft.constraints).violations).not.toEqual([]);
          }
        },
      ),
      { numRuns: 150 },
    );
    expect(finished).toBeGreaterThan(60);
  });

  test('keeps to overlapping regions, from any start, even where only one seating exists', async () => {
    const design = await open('mesh-9');
    // Each tile has nine blocks. The second region fills half of the first, which must leave that half alone.
    const constraints = 'region a 1 1 3 6 tile0/*\nregion b 1 1 3 3 tile8/*\nregion c 10 0 1 11 west*';
    for (const start of [undefined, await place(design)]) {
      const { x, y } = await place(design, { engine, constraints, start });
      const rows = (prefix) => new Set(y.filter((_, block) => design.names[block].startsWith(prefix) && x[block] <= 3));
      expect([rows('tile0/'), rows('tile8/')]).toEqual([new Set([4, 5, 6]), new Set([1, 2, 3])]);
    }
  });

  test('loses little to a region and a keep-out that a good placement can live with', async () => {
    const design = await open('multiplier-12', { width: 20 });
    const cost = async (constraints) =>
      design.evaluate(await place(design, { engine, constraints, effort: 'default' })).metrics.bbCost;
    const module = design.names.find((name) => name.includes('/')).split('/')[0];
    expect(await cost(`keepout k 17 17 4 4\nregion r 1 1 20 10 ${module}/*`)).toBeLessThan(1.15 * (await cost('')));
  });

  test('polishes a good start where it is, and strays further when shaking it', async () => {
    const design = await open('multiplier-14');
    const start = await place(design, { effort: 'default' });
    const nearShare = async (shake) => {
      const run = startRun(design, { engine, start, reoptimize: { scope: 'all', shake } });
      let last = start;
      await run.advance(Number.POSITIVE_INFINITY, (step) => {
        last = step.current();
        return false;
      });
      return (
        last.x.filter((x, block) => Math.abs(x - start.x[block]) + Math.abs(last.y[block] - start.y[block]) <= 2)
          .length / start.x.length
      );
    };
    const polished = await nearShare(0);
    expect(polished).toBeGreaterThan(0.9);
    expect(await nearShare(1)).toBeLessThan(polished - 0.05);
  });
});

test('constraints that cannot be met are refused, by name', async () => {
  const design = await open('mesh-9');
  const refused = (constraints) => expect(place(design, { constraints })).rejects;
  await refused('region a 1 1 3 5 tile0/*\nregion b 1 1 3 3 tile8/*').toThrow(/region "b" has no room/);
  await refused('keepout k 1 1 2 2').toThrow(/keep-outs leave no room for 4 logic blocks/);
  await refused('region r 0 4 1 1 clk\nlock clk 1 0').toThrow(/"clk" is locked outside its region "r"/);
  await refused('keepout k 1 0 1 1\npin clk 1 0').toThrow(/"clk" is pinned in the keep-out "k"/);
});

test('around the edits, far blocks stay and most of the damage is mended', async () => {
  const design = await open('mesh-40');
  const start = await place(design, { effort: 'default' });
  const name = design.names.find((_, block) => start.x[block] === 5 && start.y[block] === 5);
  const draft = constrained(design, `pin ${name} 14 5`, start);
  const result = await place(design, { draft, reoptimize: { scope: 'edits', shake: 0 }, effort: 'default' });
  const far = [...start.x.keys()].filter((block) => start.x[block] > 22 || start.y[block] > 14);
  expect(sitesOf(result, far)).toEqual(sitesOf(start, far));
  const [before, dragged, after] = [start, draft.solution, result].map(
    (solution) => design.evaluate(solution).metrics.bbCost,
  );
  expect(after - before).toBeLessThan(0.95 * (dragged - before));
});

test('only the selection moves', async () => {
  const design = await open('crc-32');
  const { solution: start } = design.draft;
  const scope = Int32Array.from({ length: 40 }, (_, index) => 100 + index);
  const result = await place(design, { start, reoptimize: { scope, shake: 0 } });
  const others = [...start.x.keys()].filter((block) => !scope.includes(block));
  expect(sitesOf(result, others)).toEqual(sitesOf(start, others));
  expect(sitesOf(result, scope)).not.toEqual(sitesOf(start, scope));
});

test('with everything locked, a start that lacks a block and names a removed one is still repaired', async () => {
  const design = await open(file('c.net', fixture('counter.net')));
  const start = design.read(fixture('counter.place').replace(/^late /m, 'removed '));
  const warnings = [];
  const result = await place(design, { start, locks: ['*'] }, (warning) => warnings.push(warning));
  expect(design.evaluate(result).violations).toEqual([]);
  expect(warnings.join('\n')).toMatch(
    /cannot be locked.*"late"\n.*not in the netlist: "removed"\nplacing 1 block anew/,
  );
  expect(() => constrained(design, 'lock late', start)).toThrow(/the lock "late" needs a position/);
});

test('under another solution, locked blocks keep their places and broken pins are dropped', async () => {
  const design = await open('mesh-6');
  const [locked, pinned] = ['tile0/x0y0', 'tile0/x1y1'];
  const working = constrained(design, `lock ${locked} 3 4\npin ${pinned} 4 3\nkeepout k 0 1 1 1`);
  const other = constrained(design, '', await place(design));
  expect(assessUnder(design, working, other.solution).violations[0].message).toMatch(
    /x0y0.*x1y1.* not where a lock or pin/,
  );
  const warnings = [];
  const { solution, constraints } = carryOver(design, working, other, (warning) => warnings.push(warning));
  expect(sitesOf(solution, constraints.locked)).toEqual([[3, 4]]);
  expect([constraints.pinned.length, constraints.keepOuts.length, warnings.length]).toEqual([0, 1, 2]);
});
