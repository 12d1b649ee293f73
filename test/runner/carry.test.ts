import { describe, expect, test } from 'vitest';
import { reviseBlif } from '../../scripts/revise-blif.ts';
import { blockSet } from '../../src/core/block-set.ts';
import { grown } from '../../src/core/geometry.ts';
import { boxOf, placementOf } from '../../src/core/layout.ts';
import { layoutOf, namesOf } from '../../src/runner/design.ts';
import { assess } from '../../src/runner/editing/assess.ts';
import { carry } from '../../src/runner/editing/carry.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { areasOf, draftOf } from '../../src/runner/editing/draft.ts';
import { assessUnder } from '../../src/runner/editing/holds.ts';
import { snapshotOf } from '../../src/runner/project/stored-draft.ts';
import { applyAttachment, readAttachment } from '../../src/runner/session/attach.ts';
import { readRevision } from '../../src/runner/session/readings.ts';
import { Workbench } from '../../src/runner/session/workbench.ts';
import { file, fixture, open, place, startRun } from '../support.ts';

const placed = async (design, options) => draftOf(await place(design, options), 'a run');
const violationsOf = (design, { solution, constraints }) => assess(design, solution, constraints).violations;
const heldNames = (design, { constraints }) => namesOf(design, [...constraints.locked, ...constraints.pinned]).sort();

/** A result with locks and a pin on the outermost blocks, which a smaller design cuts off, and a region around another. */
async function workOn(design) {
  const draft = await placed(design);
  const layout = layoutOf(design, draft.solution);
  const reach = (block) => 1e6 * layout.pages[block] + boxOf(layout, block).x + boxOf(layout, block).y;
  const free = [...design.names.keys()].filter((block) => !design.fixed.includes(block));
  const [outermost, next] = free.sort((a, b) => reach(b) - reach(a));
  const page = design.pageTitles.length > 0 ? layout.pages[next] : undefined;
  const region = { name: 'home', box: grown(boxOf(layout, next), design.step), page, blocks: blockSet([next]) };
  const regions = design.domain.stages[0].engines[0].honours.includes('regions') ? [region] : [];
  const constraints = { locked: blockSet([outermost]), pinned: blockSet([free.at(-1)]), regions, keepOuts: [] };
  return { design, draft: { ...draft, constraints } };
}

/** Nothing is lost in silence, and the work can go on. */
async function expectCarried(from, to) {
  const carried = await carry(from, to);
  const { draft, notes } = carried;
  const said = notes.join(' ');
  const isHeld = new Set(heldNames(to, draft));
  for (const name of heldNames(from.design, from.draft)) if (!isHeld.has(name)) expect(said).toContain(`"${name}"`);
  if (areasOf(draft.constraints).length < areasOf(from.draft.constraints).length) expect(said).toContain('"home"');
  expect([draft.origin, violationsOf(to, draft)]).toEqual([expect.stringMatching(/^a run(, carried over)?$/), []]);
  const run = startRun(to, { draft, reoptimize: { scope: 'all', shake: 0 } });
  await run.advance(Number.POSITIVE_INFINITY);
  expect(assessUnder(to, draft, run.solution).violations).toEqual([]);
  return carried;
}

describe('a setting that takes no place away', () => {
  test.each([
    ['multiplier-4', { fabric: 'k4' }],
    ['soc-9', { bins: 5 }],
    ['macros-12', { proxyBins: 4 }],
    ['fft-4', { peWatts: 0 }],
    ['chiplets-16', { powerWeight: 9 }],
    ['unet-2', { wadapter: 100 }],
    ['wallace-4', { period: 9000 }],
    ['tasks-200x3', { mapBase: 1 }],
  ])('changes nothing in %s', async (example, settings) => {
    const from = await workOn(await open(example));
    const { draft, ...rest } = await carry(from, await open(example, settings));
    expect(draft).toEqual(from.draft);
    expect(rest).toEqual({ notes: [], came: [], went: [], kept: from.design.names.length });
  });

  test('moves no macro for a halo, shows the violations, and releases the locks that no run could keep', async () => {
    const design = await open('macros-12');
    const blocks = blockSet([...design.names.keys()].filter((block) => !design.fixed.includes(block)));
    const locked = applyCommand(design, await placed(design), { constrain: { kind: 'lock', blocks } });
    const to = await open('macros-12', { halo: 1 });
    const { draft, notes } = await carry({ design, draft: locked }, to);
    expect(draft.solution).toEqual(locked.solution);
    expect(notes).toEqual([expect.stringMatching(/^Released/), expect.stringMatching(/violations/)]);
    await startRun(to, { draft }).advance(0);
  });

  test('keeps routes while the device stays, and says so when they go', async () => {
    const design = await open('multiplier-4', { fabric: 'k4' });
    const from = { design, draft: await placed(design, { engine: 'route', start: await place(design) }) };
    const same = await carry(from, await open('multiplier-4', { fabric: 'k4', macNames: '{row}_{column}' }));
    expect(same.draft.solution.routing.nodes).toEqual(from.draft.solution.routing.nodes);
    const larger = await carry(from, await open('multiplier-4', { fabric: 'k4', width: 9 }));
    expect([larger.draft.solution.routing, larger.notes.at(-1)]).toEqual([undefined, expect.stringMatching(/routes/)]);
  });

  test('a renamed or reordered die keeps its blocks', async () => {
    const from = await workOn(await open('chiplets-16', { dies: '7nm:a,7nm:b,45nm:c' }));
    const to = await open('chiplets-16', { dies: '45nm:io,7nm:a,7nm:b' });
    const { draft } = await carry(from, to);
    expect([...draft.solution.die]).toEqual([...from.draft.solution.die].map((die) => (die + 1) % 3));
    expect(to.evaluate(draft.solution).metrics.objective).toBeCloseTo(
      from.design.evaluate(from.draft.solution).metrics.objective,
    );
  });
});

describe('a setting that takes places away', () => {
  test.each([
    ['multiplier-4', { width: 20, height: 3 }, {}],
    ['multiplier-4', {}, { padsPerSite: 1 }],
    ['multiplier-4', {}, { fabric: 'k6-n10' }],
    ['soc-9', { whitespace: 0.6 }, { whitespace: 0.6, tiers: 2 }],
    ['soc-9', { whitespace: 0.6, tiers: 2 }, { whitespace: 0.6 }],
    ['fft-4', {}, { clock: 300 }],
    ['fft-4', {}, { side: 3 }],
    ['chiplets-16', { dies: '7nm:a,7nm:b,45nm:c' }, { dies: '7nm:a,45nm:c' }],
    ['unet-2', {}, { width: 200, height: 200 }],
    ['tasks-200x3', { target: 'mesh4x4' }, { target: 'mesh3x3' }],
  ])('gives a legal result in %s, from %o to %o', async (example, before, after) => {
    const from = await workOn(await open(example, before));
    const { kept, notes } = await expectCarried(from, await open(example, after));
    expect([kept < from.design.names.length, notes[0]]).toEqual([true, expect.stringMatching(/^Moved/)]);
  });

  test('moves only the tasks whose processors are gone, and a locked one to the nearest', async () => {
    const from = await workOn(await open('tasks-200x3', { target: 'mesh4x4' }));
    const to = await open('tasks-200x3', { target: 'mesh3x4' });
    const { draft } = await carry(from, to);
    const [before, after] = [layoutOf(from.design, from.draft.solution), layoutOf(to, draft.solution)];
    for (const task of to.names.keys())
      if (boxOf(before, task).x < 3) expect(placementOf(after, task)).toEqual(placementOf(before, task));
    expect(boxOf(after, draft.constraints.locked[0])).toMatchObject({ x: 2, y: 3 });
  });

  test('keeps locked pads on the rim of a larger array, and all logic where it is', async () => {
    const design = await open('multiplier-4', { width: 6 });
    const draft = await placed(design);
    const { x, y } = draft.solution;
    const pads = blockSet([...x.keys()].filter((block) => x[block] % 7 === 0 || y[block] % 7 === 0));
    const area = { name: 'home', box: { x: 0, y: 0, width: 8, height: 8 } };
    const constraints = { ...draft.constraints, locked: pads, regions: [{ ...area, blocks: pads }] };
    const from = { design, draft: { ...draft, constraints } };
    const carried = (await expectCarried(from, await open('multiplier-4', { width: 9 }))).draft;
    const onNewRim = (along) => along.map((at) => (at === 7 ? 10 : at));
    expect([carried.solution.x, carried.solution.y]).toEqual([onNewRim(x), onNewRim(y)]);
    expect(carried.constraints).toMatchObject({ locked: pads, regions: [{ box: { width: 11, height: 11 } }] });
  });

  test('drops a keep-out with its tier, and says which', async () => {
    const design = await open('soc-9', { whitespace: 1, tiers: 2 });
    const area = { name: 'hot', box: { x: 0, y: 0, width: 1, height: 1 }, page: 1 };
    const draft = applyCommand(design, await placed(design), { constrain: { kind: 'add-keep-out', area } });
    const { notes } = await carry({ design, draft }, await open('soc-9', { whitespace: 1 }));
    expect(notes).toContain('The keep-out "hot" was dropped, because Tier 2 is gone.');
  });

  test('gives a gate another cell only if it may no longer have its own', async () => {
    const design = await open('wallace-4');
    const draft = await placed(design);
    const { choices } = layoutOf(design, draft.solution);
    const banned = choices.find((cell, gate) => cell !== layoutOf(design, design.draft.solution).choices[gate]);
    const to = await open('wallace-4', { dontUse: banned });
    const after = layoutOf(to, (await carry({ design, draft }, to)).draft.solution).choices;
    expect(new Set(choices.filter((cell, gate) => cell !== after[gate]))).toEqual(new Set([banned]));
  });
});

describe('a new revision of the netlist', () => {
  test.each([
    ['multiplier-4', 'multiplier-5'],
    ['soc-9', 'soc-10'],
    ['macros-12', 'macros-13'],
    ['fft-4', 'fft-8'],
    ['chiplets-16', 'chiplets-17'],
    ['unet-2', 'unet-3'],
    ['tasks-200x3', 'tasks-210x3'],
  ])('from %s to %s and back lists what came and went, and is legal', async (...examples) => {
    const designs = await Promise.all(examples.map((example) => open(example)));
    for (const [design, to] of [designs, designs.toReversed()]) {
      const { came, went } = await expectCarried(await workOn(design), to);
      expect(came).toEqual(to.names.filter((name) => !design.names.includes(name)));
      expect(went).toEqual(design.names.filter((name) => !to.names.includes(name)));
    }
  });

  test('follows a block that its files fix elsewhere, unless the user has released it', async () => {
    const openWith = (x) =>
      open(
        [
          ...['trio.blocks', 'trio.nets'].map((name) => file(name, fixture(`floorplan/${name}`))),
          file('trio.pl', fixture('floorplan/trio.pl').replace('alu 0 0', `alu ${x} 0 /FIXED`)),
        ],
        { whitespace: 3 },
      );
    const [design, to] = [await openWith(0), await openWith(1)];
    const blocks = blockSet([design.names.indexOf('alu')]);
    const draft = { ...(await placed(design, { draft: design.draft })), constraints: design.draft.constraints };
    const followed = await expectCarried({ design, draft }, to);
    expect([followed.draft.solution.x[blocks[0]], followed.draft.constraints.locked]).toEqual([1, blocks]);
    const freed = applyCommand(design, draft, { constrain: { kind: 'unlock', blocks } });
    expect((await carry({ design, draft: freed }, to)).draft).toEqual(freed);
  });

  test.each(['k4', 'k6-n10'])('on %s keeps nearly all places, at nearly the same cost', async (fabric) => {
    const [netlist] = (await open('multiplier-4')).domain.example('multiplier-16');
    const inputs = [file(netlist.name, netlist.text)];
    const reading = await readRevision('fpga', { inputs, settings: { fabric } }, true);
    const design = await open(inputs, { fabric });
    const from = await workOn(design);
    const revisedBy = async (text) => {
      const bench = new Workbench(
        reading,
        { snapshot: snapshotOf(reading.design, from.draft), changes: [] },
        from.draft,
      );
      await applyAttachment(bench, await readAttachment(bench, [file(netlist.name, text)], 'any'));
      return bench;
    };
    const again = await revisedBy(`${netlist.text}# Only a comment is new.\n`);
    expect([again.design.netlist, again.draft.solution]).toEqual([design.netlist, from.draft.solution]);

    const to = await open((await revisedBy(reviseBlif(netlist.text, 0.02, 1))).reading.revision.inputs, { fabric });
    const { draft, kept } = await expectCarried(from, to);
    expect(kept / to.names.length).toBeGreaterThan(0.9);
    expect(draft.constraints.locked).toHaveLength(1);
    const [before, after] = [design.evaluate(from.draft.solution), to.evaluate(draft.solution)];
    expect(after.metrics.bbCost / before.metrics.bbCost).toBeLessThan(1.08);
  });
});
