// Designs that are legal by the rules, but leave the engines little room.
import { describe, expect, test } from 'vitest';
import { assess } from '../../../src/runner/editing/assess.ts';
import { file, open, place, startRun } from '../../support.ts';
import { faultsOf, moved, openFixtures, TINY, text, written } from './support.ts';

/** Macros of 10 × 6 µm with the given options, and a chain of cells of 1 × 2 µm. */
function openDie({ width, height, macros, cells = 0, rowsFrom = 0, more = '' }, settings = {}) {
  const rows = `ROW r unit ${1000 * rowsFrom} 0 N DO ${2 * (width - rowsFrom)} BY ${height / 2} STEP 500 2000 ;`;
  const parts = [
    ...macros.map((options, at) => [`m${at}`, `RAM ${options}`, 'D', 'Q']),
    ...Array.from({ length: cells }, (_, at) => [`c${at}`, 'INV', 'A', 'Y']),
  ];
  const nets = parts
    .slice(1)
    .map(([name, , input], at) => `- n${at} ( ${parts[at][0]} ${parts[at][3]} ) ( ${name} ${input} ) ;`);
  const def = `DESIGN d ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( ${1000 * width} ${1000 * height} ) ; ${rows} ${more}
COMPONENTS ${parts.length} ; ${parts.map(([name, rest]) => `- ${name} ${rest} ;`).join('\n')} END COMPONENTS
NETS ${nets.length} ; ${nets.join('\n')} END NETS END DESIGN`;
  return open([file('tiny.lef', text('tiny.lef')), file('d.def', def)], settings);
}

async function outcome(design, options) {
  const warnings = [];
  const settings = options.engine?.startsWith('wiremask') ? { evaluations: 20 } : {};
  const run = startRun(design, { settings, ...options }, (message) => warnings.push(message));
  await run.advance(Number.POSITIVE_INFINITY);
  return { faults: assess(design, run.solution, run.options.draft.constraints).violations, warnings };
}

describe.each(['auto', 'anneal', 'wiremask-ea'])('%s', (engine) => {
  test('shares halos, and lets them leave the core or a region', async () => {
    const full = await openDie({ width: 34, height: 14, macros: Array(6).fill('+ HALO 2000 2000 2000 2000') });
    expect(await outcome(full, { engine })).toEqual({ faults: [], warnings: [] });
    const design = await openDie({ width: 40, height: 20, macros: ['', ''], cells: 20 }, { halo: 1 });
    expect((await outcome(design, { engine, constraints: 'region r 0 0 10 6 m0' })).faults).toEqual([]);
  });

  test.each([
    { macros: Array(4).fill('+ HALO SOFT 3000 3000 3000 3000') },
    { macros: [''], more: 'BLOCKAGES 1 ; - PLACEMENT + SOFT RECT ( 0 0 ) ( 24000 20000 ) ; END BLOCKAGES' },
  ])('enters soft areas for lack of room, and says so: %j', async (soft) => {
    const { faults, warnings } = await outcome(await openDie({ width: 30, height: 20, cells: 100, ...soft }), {
      engine,
    });
    expect([faults, warnings]).toEqual([[], [expect.stringMatching(/only by entering soft/)]]);
  });

  test('names a macro that is wider than the core', async () => {
    const { warnings } = await outcome(await openDie({ width: 8, height: 20, macros: [''], cells: 4 }), { engine });
    expect(warnings.join()).toMatch(/no room in the core for 1 block: "m0"/);
  });
});

test('regions within regions are filled from the smallest, in whatever order they are given', async () => {
  const design = await openDie({ width: 40, height: 20, macros: [], cells: 30 });
  const regions = ['region small 0 0 6 4 c1?', 'region large 0 0 12 4 c2?'];
  for (const order of [regions, regions.toReversed()])
    expect((await outcome(design, { constraints: order.join('\n') })).faults).toEqual([]);
});

test('the core takes in macros for which rows were cut away, and ends at the die', async () => {
  const beside = await openDie({ width: 40, height: 20, rowsFrom: 10, macros: ['+ PLACED ( 0 0 ) N'], cells: 30 });
  expect((await outcome(beside, { start: beside.draft.solution, locks: ['m0'] })).faults).toEqual([]);
  const overhanging = await openDie({ width: 30, height: 20, rowsFrom: -20, macros: ['', ''], cells: 50 });
  const placed = await place(overhanging);
  expect(faultsOf(overhanging, placed)).toEqual([]);
  expect(Math.min(...placed.x)).toBeGreaterThanOrEqual(0);
});

test.each([
  [{ m0: [100, 0] }, /"m0" is outside the core/],
  [{ m0: [0, 0], m1: [2, 2] }, /"m.*" is in the way of "m.*"/],
])('locks at %j are refused before the run', async (places, message) => {
  const design = await openDie({ width: 40, height: 20, macros: ['', ''], cells: 5 });
  const start = moved(design, await place(design), places);
  await expect(place(design, { start, locks: Object.keys(places) })).rejects.toThrow(message);
});

test('fine-tuning that gains nothing on the macros never makes the whole worse', async () => {
  const design = await openDie({ width: 40, height: 20, macros: [''], cells: 80 });
  const start = await place(design, { effort: 'default' });
  const tuned = await place(design, { engine: 'wiremask-ea', settings: { evaluations: 20 }, start });
  expect(design.evaluate(tuned).metrics.hpwl).toBeLessThanOrEqual(design.evaluate(start).metrics.hpwl);
});

test('a bus bit is one pin whatever its brackets', async () => {
  const changes = { 'tiny.lef': [/(PIN|END) A\b/g, '$1 A<0>'], 'tiny.def': [/ A \)/g, ' A[0] )'] };
  expect((await openFixtures(TINY, changes)).problem.netlist).toEqual((await openFixtures(TINY)).problem.netlist);
});

test.each(['all', 'm0'])('with macros=%s the Tcl places the blocks, and no cell', async (macros) => {
  const design = await openDie({ width: 40, height: 20, macros: ['', ''], cells: 5 }, { macros });
  expect(written(design, '.tcl', await place(design)).match(/(?<=-macro_name \{)\w+/g)).toEqual(['m0', 'm1']);
});
