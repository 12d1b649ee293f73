// An export opens as it was saved: in every domain, in every format that is read again, and by every way of opening it.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CORPUS, referee } from '../../scripts/corpus.ts';
import { sampleOf } from '../../scripts/samples.ts';
import { blockSet } from '../../src/core/block-set.ts';
import { unlessFaulty } from '../../src/core/errors.ts';
import { placementOf } from '../../src/core/layout.ts';
import { Random } from '../../src/core/random.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { layoutOf } from '../../src/runner/design.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { assessUnder, carryOver } from '../../src/runner/editing/holds.ts';
import { underLocksOf } from '../../src/runner/editing/preplaced.ts';
import { readSource } from '../../src/runner/node/files.ts';
import { importResult, settingsForResult } from '../../src/runner/open/import-result.ts';
import { completedBy, recognize } from '../../src/runner/open/read.ts';
import { readWorkspace } from '../../src/runner/open/workspace.ts';
import { outputFor, outputsOf } from '../../src/runner/outputs.ts';
import { readSnapshot, snapshotOf } from '../../src/runner/project/stored-draft.ts';
import { file, fixture, open, place } from '../support.ts';

const quiet = () => {};
const fixtures = (...names) => names.map((name) => ({ name, text: fixture(name) }));
const exampleFiles = async (name) => {
  const { files } = await recognize({ example: name, files: [] }, quiet);
  return files.map(({ name, text }) => ({ name, text }));
};
const changed = (files, extension, change) =>
  files.map(({ name, text }) => ({ name, text: name.endsWith(extension) ? change(text) : text }));

/** `settings` are those that the user changed before exporting, and does not give again. */
const CASES = [
  ...DOMAINS.map(({ id }) => ({ title: id, files: () => exampleFiles(sampleOf(id)) })),
  { title: 'a larger array', files: () => exampleFiles('multiplier-3'), settings: { width: 9, height: 7 } },
  { title: 'ISPD 2016', files: () => exampleFiles('systolic-2x2') },
  { title: 'two tiers', files: () => exampleFiles('softsoc-12'), settings: { tiers: 2 } },
  {
    title: 'a preplaced block',
    preplaced: 1,
    files: () =>
      changed(fixtures('floorplan/trio.blocks', 'floorplan/trio.nets', 'floorplan/trio.pl'), '.pl', (text) =>
        text.replace(/^(alu\s.*)$/m, '$1 /FIXED'),
      ),
  },
  { title: 'HotSpot', files: () => fixtures('floorplan/duo.flp') },
  {
    title: 'LEF and DEF',
    preplaced: 1,
    files: () => fixtures('macro/tiny.lef', 'macro/tiny.def'),
    settings: { halos: 'mem*:1:0:2:0.5' },
  },
  {
    title: 'halos and a FIXED macro',
    preplaced: 1,
    files: async () =>
      changed(await exampleFiles('macros-6'), '.def', (text) =>
        text.replace(/(\n\s*- \S+ \S+)( \+ UNPLACED)? ;/, '$1 + FIXED ( 3 7 ) FN ;'),
      ),
    settings: { halo: 1.5, halos: '*3:0,*4:2' },
  },
  {
    title: 'Bookshelf',
    files: () => fixtures('macro/quad.nodes', 'macro/quad.nets', 'macro/quad.pl', 'macro/rows.scl'),
  },
  { title: 'Circuit Training', files: () => fixtures('macro/duo.pb.txt', 'macro/duo.plc') },
  { title: 'three dies', files: () => exampleFiles('chiplets-16'), settings: { dies: '7nm:a,45nm:b,7nm:c' } },
];

/** What each format can say beyond places, orientations, forms and pages. */
const SAYS_LOCKS = ['def', 'pl', 'plc', 'ispd-result', 'chiplet-result', 'chiplet-table'];
const SAYS_HALOS = ['def'];

async function opened(files, settings = {}, from = undefined) {
  const recognized = await recognize({ files: files.map(({ name, text }) => file(name, text)) }, quiet, settings);
  return readWorkspace(from ? completedBy(recognized, from) : recognized, settings, quiet, { from });
}

/** Each opens an export with nothing but the design's files. */
const WAYS = {
  'beside the files': (files, saved) => opened([...files, saved]),
  'with --from': (files, saved) => opened(files, {}, saved),
  async 'in place of the file of its kind'(files, saved) {
    const others = files.filter(({ name }) => name.split('.').at(-1) !== saved.name.split('.').at(-1));
    return opened([...(/\.(def|pl|plc)$/.test(saved.name) ? others : files), saved]);
  },
  async 'dropped on the design'(files, saved) {
    const first = await opened(files);
    const settings = settingsForResult(first.design, saved);
    const { design, draft } = settings ? await opened(files, settings) : first;
    const result = importResult(design, saved, quiet);
    const adopt = (working) => carryOver(design, working, draftOf(result.solution, saved.name), quiet);
    return { design, draft: underLocksOf(design, draft, result, adopt) };
  },
};

/** Each makes a command for one block from two numbers between -1 and 1. */
const EDITS = [
  (blocks) => ({ constrain: { kind: 'lock', blocks } }),
  (blocks) => ({ constrain: { kind: 'unlock', blocks } }),
  (blocks, { step }, a, b) => ({
    move: { kind: 'shift', blocks, x: Math.round(4 * a) * step, y: Math.round(4 * b) * step },
  }),
  (blocks, { pageTitles }, a) => ({
    move: { kind: 'shift', blocks, x: 0, y: 0, page: Math.floor(Math.abs(a) * pageTitles.length) },
  }),
  (blocks, _, a) => ({ move: { kind: 'turn', blocks, turn: a < -0.5 ? 'flip-y' : a < 0 ? 'flip-x' : 'rotate' } }),
  (blocks, _, a, __, { box }) => ({ move: { kind: 'reshape', blocks, width: box.width * (1 + a / 3) } }),
  (blocks, { domain, problem }, a, _, __, solution) => {
    const { options = [{ id: '' }] } = domain.editing.choose?.alternatives(problem, solution, blocks[0]) ?? {};
    return { move: { kind: 'choose', blocks, id: options[Math.floor(Math.abs(a) * options.length)].id } };
  },
];
const share = fc.noBias(fc.integer({ min: -99, max: 99 })).map((value) => value / 100);
/** A few blocks are each edited several times, and some are locked at the end. */
const arbitraryWork = fc.array(
  fc.record({
    pick: fc.noBias(fc.nat(999)),
    edits: fc.array(fc.tuple(fc.noBias(fc.nat(EDITS.length - 1)), share, share), { minLength: 4, maxLength: 6 }),
    locks: fc.constantFrom(true, true, false),
  }),
  { minLength: 4, maxLength: 6 },
);

function worked({ design, draft: first }, work) {
  const free = [...design.netlist.blockNames.keys()].filter((block) => !design.fixed.includes(block));
  let draft = first;
  const apply = (command) => {
    draft = unlessFaulty(() => applyCommand(design, draft, { pin: true, ...command })) ?? draft;
  };
  for (const [turn, { pick, edits, locks }] of work.entries()) {
    const block = (turn === 0 && pick % 3 ? design.preplaced.at(0)?.block : undefined) ?? free[pick % free.length];
    const blocks = blockSet([block]);
    apply({ constrain: { kind: 'unlock', blocks } });
    for (const [edit, a, b] of edits)
      apply(EDITS[edit](blocks, design, a, b, placementOf(layoutOf(design, draft.solution), block), draft.solution));
    if (locks) apply({ constrain: { kind: 'lock', blocks } });
  }
  return draft;
}

/** A packing that is read from a result numbers and names its blocks anew, so such a block is known by its cells. */
function nameOf({ problem: { packing }, netlist }, block) {
  const cells = packing?.blocks[block].cells;
  return cells
    ? Array.from(cells, (cell) => packing.logic.cells[cell].name)
        .sort()
        .join()
    : netlist.blockNames[block];
}

function placesOf({ design, draft }, blocks = design.netlist.blockNames.keys()) {
  const layout = layoutOf(design, draft.solution);
  const entries = Array.from(blocks, (block) => {
    const { box, page, orientation, choice } = placementOf(layout, block);
    const rounded = [box.x, box.y, box.width, box.height].map((length) => Number(length.toFixed(6)) + 0);
    const form = design.domain.editing.choose ? choice : '';
    return [nameOf(design, block), [...rounded, design.pageTitles[page], orientation, form].join(' ')];
  });
  return Object.fromEntries(entries);
}

const locksOf = ({ design, draft }) => Array.from(draft.constraints.locked, (at) => nameOf(design, at)).sort();

test.each(CASES)('an export of $title opens as it was saved', async ({ files: load, settings, preplaced = 0 }) => {
  const files = await load();
  const start = await opened(files, settings);
  const { design } = start;
  const formats = outputsOf(design).filter(({ refusal }) => !refusal);
  const results = formats.filter(({ id }) => design.domain.solutionFormats.some((format) => format.id === id));
  expect([results.length > 0, design.preplaced.length]).toEqual([true, preplaced]);
  const property = fc.asyncProperty(arbitraryWork, async (work) => {
    const draft = worked(start, work);
    const before = { design, draft };
    for (const { id, extensions, write } of results) {
      const saved = { name: `saved${extensions[0]}`, text: write(draft) };
      for (const [way, reopen] of Object.entries(WAYS)) {
        const after = await reopen(files, saved);
        const about = `${saved.name}, ${way}`;
        expect(placesOf(after), about).toEqual(placesOf(before));
        // In a design's own file, a fixed cell on no net is taken for a tap, and a fixed node beside the core for a pad.
        const fixed = Array.from(after.design.fixed, (block) => nameOf(after.design, block));
        const locks = locksOf(before).filter((name) => !fixed.includes(name));
        if (SAYS_LOCKS.includes(id)) expect(locksOf(after), about).toEqual(locks);
        if (SAYS_HALOS.includes(id)) expect(after.design.problem.halos, about).toEqual(design.problem.halos);
      }
    }

    const held = [...draft.constraints.locked, ...draft.constraints.pinned];
    const text = formats.find(({ id }) => id === 'constraints').write(draft);
    const constrained = await opened([...files, { name: 'saved.constraints', text }], settings);
    expect([placesOf(constrained, held), constrained.draft.constraints]).toEqual([
      placesOf(before, held),
      draft.constraints,
    ]);

    const restored = { design, draft: readSnapshot(design, snapshotOf(design, draft), quiet) };
    expect([placesOf(restored), restored.draft.constraints]).toEqual([placesOf(before), draft.constraints]);
  });
  await fc.assert(property, { numRuns: Number(process.env.FLOORWRIGHT_ROUND_TRIPS ?? 3), endOnFailure: true });
});

test('a setting that is given again goes before that of the export', async () => {
  const files = await exampleFiles('macros-6');
  const { design, draft } = await opened(files, { halo: 2 });
  const saved = { name: 'saved.def', text: outputFor(design, 'saved.def').write(draft) };
  expect((await opened(files, {}, saved)).design.settings).toEqual({ halo: 2 });
  expect((await opened(files, { halo: 1 }, saved)).design.settings).toEqual({ halo: 1 });
});

test('exported locks of chiplets hold without their plan', async () => {
  const design = await open('chiplets-16');
  const blocks = Int32Array.from(design.names.keys()).subarray(4);
  const draft = applyCommand(design, draftOf(await place(design), ''), { constrain: { kind: 'lock', blocks } });
  const solution = await place(design, { constraints: outputFor(design, 'a.constraints').write(draft) });
  expect(assessUnder(design, draft, solution).violations).toEqual([]);
});

const MPL = 'macro/lefdef/openroad-mpl';
const LIBRARIES = ['macro/lefdef/openroad-designs/Nangate45.lef', `${MPL}/macro_only.lef`];

test.each([
  {
    scorer: 'floorplan',
    inputs: ['floorplan/mcnc-power/ami33.blocks'],
    out: 'out.pl',
    settings: { whitespace: 0.3 },
    words: ['whitespace=0.3'],
  },
  { scorer: 'macro', inputs: ['macro/wiremask/ibm01-256/ibm01-256.aux'], out: 'out.pl' },
  { scorer: 'def', inputs: LIBRARIES, design: [`${MPL}/fixed_macros1.def`], out: 'out.def', settings: { halo: 1 } },
])(
  'the referee of $scorer accepts an export with locks and releases',
  { tags: ['corpus', 'referee'] },
  async (given) => {
    const paths = (names = []) => names.map((name) => join(CORPUS, name));
    const design = await open(readSource([...paths(given.inputs), ...paths(given.design)]).files, given.settings);
    const solution = await place(design, { constraints: 'release *' });
    const locked = blockSet(new Random(1).shuffle(Int32Array.from(design.names.keys())).subarray(0, 20));
    const draft = applyCommand(design, draftOf(solution, ''), { constrain: { kind: 'lock', blocks: locked } });
    const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
    const out = join(folder, given.out);
    writeFileSync(out, outputFor(design, out).write(draft));
    const { legal, metrics } = referee(given.scorer, ...paths(given.inputs), out, ...(given.words ?? []));
    rmSync(folder, { recursive: true });
    const { hpwl } = design.evaluate(solution).metrics;
    expect(legal).toBe(true);
    expect(Math.abs(metrics.hpwl - hpwl)).toBeLessThanOrEqual(hpwl / 1000);
  },
);

test('a .flp, which is a design of its own, opens with the boxes that were saved', async () => {
  const design = await open('soc-9');
  const blocks = Int32Array.from(design.problem.modules.keys());
  const draft = applyCommand(design, design.draft, { move: { kind: 'shift', blocks, x: 30, y: 20 }, pin: false });
  const again = await open(file('saved.flp', outputFor(design, 'saved.flp').write(draft)));
  expect(placesOf({ design: again, draft: again.draft })).toEqual(placesOf({ design, draft }, blocks));
});
