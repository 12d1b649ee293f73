import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assess } from '../../../src/runner/editing/assess.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { enginesOf } from '../../../src/runner/engines.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { constrained, open, place, startRun } from '../../support.ts';
import { arbitraryFloorplan, place as at, trio } from './support.ts';

const STEPS = { btree: 20_000, smart: 4000, plain: 4000, slicing: 3000, interconnect: 1500 };
const STACKING = ['btree', 'smart', 'plain'];
const brief = (engine, times = 1) => ({ engine, settings: { steps: times * STEPS[engine] } });
const placeOf = (plan, block) => ['x', 'y', 'width', 'height', 'orientation', 'tier'].map((key) => plan[key][block]);
const metricsOf = (design, plan) => design.evaluate(plan).metrics;

describe.each(Object.keys(STEPS))('%s', (engine) => {
  test("is legal, offers only legal bests, and reports the evaluator's wirelength", () =>
    fc.assert(
      fc.asyncProperty(
        arbitraryFloorplan(STACKING.includes(engine) ? undefined : fc.constant(1)),
        fc.nat(),
        async (opening, seed) => {
          const design = await opening;
          const run = startRun(design, { ...brief(engine), seed });
          let [progress, samples] = [0, 0];
          await run.advance(Number.POSITIVE_INFINITY, (step) => {
            expect(step.progress).toBeGreaterThanOrEqual(progress);
            progress = step.progress;
            if (!step.series || samples++ % 40 !== 0) return false;
            expect(step.series.cost).toBeCloseTo(metricsOf(design, step.current()).hpwl, 6);
            if (step.best()) expect(design.evaluate(step.best()).violations).toEqual([]);
            return false;
          });
          expect(design.evaluate(run.solution).violations).toEqual([]);
        },
      ),
      { numRuns: 20 },
    ));

  test('gives one result for one seed, however it is watched, and far less wire than it began with', async () => {
    const design = await open('softsoc-24', { whitespace: 0.3 });
    const watched = startRun(design, brief(engine, 5));
    // Asking for the best may legalize a floorplan, which is too slow to do at every step.
    for (let steps = 0; !watched.ending; steps++)
      await watched.advance(0, (step) => Boolean(step.current() && steps % 25 === 0 && step.best()));
    expect(watched.solution).toEqual(await place(design, brief(engine, 5)));
    expect(watched.solution).not.toEqual(await place(design, { ...brief(engine, 5), seed: 2 }));
    expect(metricsOf(design, watched.solution).hpwl).toBeLessThan(0.8 * metricsOf(design, design.draft.solution).hpwl);
  });

  test('repairs a start with overlaps and a missing block', async () => {
    const design = await open('soc-16', { whitespace: 0.4 });
    const start = await place(design, brief('btree'));
    start.x.fill(0, 0, 3).fill(Number.NaN, 3, 4);
    const warnings = [];
    const result = await place(design, { ...brief(engine, 3), start }, (warning) => warnings.push(warning));
    expect([design.evaluate(result).violations, warnings]).toEqual([
      [],
      [expect.stringContaining('placing 1 block anew')],
    ]);
  });

  test('gives the nearest result where a block cannot fit', async () => {
    const design = await trio({ width: 28, height: 200 });
    expect(design.evaluate(await place(design, brief(engine))).violations.map(({ message }) => message)).toEqual([
      '"ram" leaves the outline by 2',
    ]);
  });

  test('fits its schedule into a time limit', async () => {
    const design = await open('soc-16', { whitespace: 0.4 });
    const own = enginesOf(design.domain).find(({ id }) => id === engine);
    let ticks = 0;
    const steps = own.run(design.problem, {
      seed: 1,
      effort: 'best',
      settings: own.settings.parse({}),
      regions: [],
      keepOuts: [],
      start: { kind: 'fresh', solution: design.draft.solution },
      timeUsed: () => ticks++ / 20_000,
    });
    let next = steps.next();
    while (!next.done) next = steps.next();
    expect([ticks > 14_000, ticks <= 20_000, design.evaluate(next.value).violations]).toEqual([true, true, []]);
  });
});

describe.each(STACKING)('%s', (engine) => {
  test('keeps to locks, a region and a keep-out on their tiers, afresh and from an edit', async () => {
    const design = await open('stack-24', { tiers: 2, whitespace: 0.6 });
    const { width } = design.problem;
    const [locked, pinned, ...members] = design.names.slice(0, 4);
    const text = [
      `keepout k 0 0 ${width / 4} ${width / 4} page=1`,
      `region r 0 ${width / 2} ${width} ${width / 2} page=2 ${members.join(' ')}`,
      `lock ${locked} ${width / 2} 10 page=1`,
      `pin ${pinned} ${width / 3} 0 page=2`,
    ];
    const draft = constrained(design, text.join('\n'), await place(design, brief('btree')));
    for (const reoptimize of [undefined, { scope: 'all', shake: 0 }, { scope: 'edits', shake: 1 }]) {
      const result = await place(design, { ...brief(engine, 6), draft, reoptimize });
      expect(assess(design, result, draft.constraints).violations).toEqual([]);
      for (const block of [0, 1]) expect(placeOf(result, block)).toEqual(placeOf(draft.solution, block));
    }
  });

  test.each(['soc-9', 'stack-24'])('fits %s afresh around half of a tight floorplan', async (name) => {
    const design = await open(name);
    const start = await place(design);
    const locks = design.names.filter((_, block) => block < start.x.length && block % 2 === 0);
    const result = await place(design, { engine, seed: 2, start, locks, reoptimize: undefined });
    expect([design.evaluate(result).violations, placeOf(result, 2)]).toEqual([[], placeOf(start, 2)]);
  });

  test('meets limits on TSVs and temperature that its free result breaks, and reports one that it cannot', async () => {
    const solve = async (limits) => {
      const design = await open('stack-24', { tiers: 2, whitespace: 0.4, ...limits });
      return design.evaluate(await place(design, brief(engine, 5)));
    };
    const { tsvs, peakTemperature } = (await solve({})).metrics;
    expect((await solve({ maxTsvs: tsvs - 4 })).violations).toEqual([]);
    expect((await solve({ maxTemperature: peakTemperature - 1 })).violations).toEqual([]);
    expect((await solve({ maxTsvs: 0 })).violations.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/TSVs, over the limit|leaves the outline/),
    );
  });

  test('leaves a pre-placed block where it is', async () => {
    const design = await trio(
      { width: 70, height: 60 },
      { pl: (text) => text.replace('ram 0 0 : N', 'ram 20.5 15 : N /FIXED') },
    );
    const result = await place(design, brief(engine));
    expect([placeOf(result, 1), design.evaluate(result).violations]).toEqual([[20.5, 15, 30, 30, 0, 0], []]);
  });
});

test('slicing engines refuse what a slicing floorplan cannot hold', async () => {
  await expect(place(await open('stack-9'), brief('slicing'))).rejects.toThrow(
    /cannot honour several tiers; try btree/,
  );
  await expect(place(await open('soc-9'), { engine: 'interconnect', locks: ['*'] })).rejects.toThrow(
    /cannot honour locks; try btree or smart/,
  );
});

test.each([
  ['softsoc-12', 45, 0.7],
  ['soc-20', 40, 0.9],
])(
  'interconnect fits %s with less overflow than slicing, however scarce the tracks',
  async (name, wirePitch, share) => {
    const design = await open(name, { wirePitch });
    const overflow = { slicing: 0, interconnect: 0 };
    for (const engine of Object.keys(overflow)) {
      for (const seed of [1, 2, 3, 4]) {
        const { metrics, violations } = design.evaluate(
          await place(design, { engine, seed, settings: { steps: 40_000 } }),
        );
        expect(violations).toEqual([]);
        overflow[engine] += metrics.overflow;
      }
    }
    expect(overflow.interconnect).toBeLessThan(share * overflow.slicing);
  },
);

test('btree fits hard blocks into 6% whitespace', async () => {
  const design = await open('soc-30', { whitespace: 0.06 });
  expect(design.evaluate(await place(design, { effort: 'default' })).violations).toEqual([]);
});

describe('after a block is dragged onto others', () => {
  const dragged = async (name, block, shake) => {
    const design = await open(name);
    const start = await place(design, { effort: 'default' });
    const [x, y] = [start.x, start.y].map((axis) => Math.abs(axis[block] - design.problem.width / 10));
    const draft = constrained(design, `pin ${design.names[block]} ${x} ${y}`, start);
    const result = await place(design, { effort: 'default', draft, reoptimize: { scope: 'all', shake } });
    expect(design.evaluate(result).violations).toEqual([]);
    expect(metricsOf(design, result).hpwl).toBeLessThan(1.1 * metricsOf(design, start).hpwl);
    return { start, result, pitch: design.problem.width / Math.sqrt(start.x.length) };
  };

  test('a polish leaves most blocks where they were', async () => {
    const { start, result, pitch } = await dragged('soc-100', 0, 0);
    const near = start.x.filter(
      (x, block) => Math.abs(x - result.x[block]) + Math.abs(start.y[block] - result.y[block]) < pitch,
    );
    expect(near.length).toBeGreaterThan(80);
  });

  test.each([0, 17, 40])('a shake around block %i keeps the wire short', (block) => dragged('softsoc-60', block, 0.5));
});

describe('editing', () => {
  test('changes no earlier draft, no locked block and no shape beyond its limits, and survives being stored', () =>
    fc.assert(
      fc.asyncProperty(
        arbitraryFloorplan(),
        fc.array(arbitraryCommand, { maxLength: 20, size: 'max' }),
        async (opening, commands) => {
          const design = await opening;
          let { draft } = design;
          for (const command of commands) {
            const before = structuredClone(draft);
            const next =
              carryOut(
                design,
                draft,
                command.move ? { ...command, move: { ...command.move, snap: Number(command.pin) } } : command,
              ) ?? draft;
            expect(draft).toEqual(before);
            for (const block of draft.constraints.locked)
              expect(placeOf(next.solution, block)).toEqual(placeOf(draft.solution, block));
            draft = next;
          }
          expect(
            design.evaluate(draft.solution).violations.filter(({ message }) => !/outline|overlaps/.test(message)),
          ).toEqual([]);
          expect(readSnapshot(design, snapshotOf(design, draft), () => {})).toMatchObject({
            ...draft,
            file: expect.anything(),
          });
        },
      ),
    ));

  test('a drag snaps to an edge and swaps with a block that it covers, and four turns are none', async () => {
    const design = await trio({ width: 100, height: 80 });
    const start = constrained(
      design,
      '',
      design.read(`alu ${at(0, 0, 40, 20)}\nram ${at(60, 40, 30, 30)}\nglue ${at(0, 60, 20, 20)}`, 'a.pl'),
    );
    const edit = (draft, block, move) =>
      applyCommand(design, draft, { move: { ...move, blocks: Int32Array.of(block) }, pin: false });
    expect(placeOf(edit(start, 2, { kind: 'shift', x: 38.3, y: -58.4, snap: 3 }).solution, 2).slice(0, 2)).toEqual([
      40, 0,
    ]);
    expect([...edit(start, 0, { kind: 'shift', x: 55, y: 45, snap: 1 }).solution.x]).toEqual([55, 0, 0]);
    expect(placeOf(edit(start, 2, { kind: 'reshape', width: 10 }).solution, 2)).toEqual([5, 40, 10, 40, 0, 0]);
    const turns = [1, 2, 3, 4].map((count) =>
      Array(count)
        .fill()
        .reduce((draft) => edit(draft, 1, { kind: 'turn', turn: 'rotate' }), start),
    );
    expect(turns.map(({ solution }) => design.domain.inspectBlock(design.problem, solution, 1)[2].value)).toEqual([
      'E',
      'S',
      'W',
      'N',
    ]);
    expect(() => edit(start, 0, { kind: 'reshape', width: 30 })).toThrow(/"alu" is a hard block/);
    expect(() => edit(start, 3, { kind: 'shift', x: 1, y: 1 })).toThrow(/"in" is fixed by the design/);
  });
});
