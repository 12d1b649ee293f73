import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { systolic } from '../../../src/domains/fpga/examples/systolic.ts';
import { gridEdges } from '../../../src/domains/fpga/place/systolic/grid.ts';
import { candidatesFor, placeCandidate, planArray } from '../../../src/domains/fpga/place/systolic/plan.ts';
import { bestSweep, minLength, sweep } from '../../../src/domains/fpga/place/systolic/sweep.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { constrained, file, open, place, viewOf } from '../../support.ts';

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const edgesOf = (rows, columns) => gridEdges({ columns, blocks: range(0, rows * columns - 1) });
const lengthOf = (m, h, slots) => edgesOf(m, h).reduce((sum, [a, b]) => sum + Math.abs(slots[a] - slots[b]), 0);

describe('one column', () => {
  const equation1 = (m, h) =>
    Math.min(
      ...range(1, Math.floor(Math.min(m, h) / 2)).map((g) =>
        Math.round((-2 / 3) * g ** 3 + 2 * h * g ** 2 + (2 / 3 - h ** 2 - h) * g + m * h ** 2 + m * h - m - h),
      ),
    );

  test('takes every array from 2 x 2 to 32 x 32 as a permutation whose length is equation 1', () => {
    for (const m of range(2, 32)) {
      for (const h of range(2, 32)) {
        const { slots } = sweep(m, h);
        expect([...slots.toSorted()].join()).toBe(range(0, m * h - 1).join());
        expect(lengthOf(m, h, slots), `${m} x ${h}`).toBe(equation1(m, h));
      }
    }
    expect([8, 16].map((side) => lengthOf(side, side, sweep(side, side).slots))).toEqual([472, 3680]);
  });

  /** Over all orders. The length of one is the sum of the cuts after each slot, so sets of MACs suffice. */
  function optimum(m, h) {
    const masks = new Int32Array(m * h);
    for (const [a, b] of edgesOf(m, h)) [masks[a], masks[b]] = [masks[a] | (1 << b), masks[b] | (1 << a)];
    const ones = (set) => (set === 0 ? 0 : 1 + ones(set & (set - 1)));
    const least = new Uint16Array(2 ** (m * h));
    for (let set = 1; set < least.length; set++) {
      let [before, cut] = [0xffff, 0];
      for (let mac = 0; mac < m * h; mac++) {
        if (!(set & (1 << mac))) continue;
        before = Math.min(before, least[set ^ (1 << mac)]);
        cut += ones(masks[mac] & ~set);
      }
      least[set] = before + cut;
    }
    return least.at(-1);
  }

  test('has the optimum of an exhaustive search on every array of up to 20 MACs', () => {
    for (const m of range(1, 10))
      for (const h of range(1, Math.min(Math.floor(20 / m), m)))
        for (const length of [
          minLength(m, h),
          lengthOf(m, h, bestSweep(m, h).slots),
          lengthOf(h, m, bestSweep(h, m).slots),
        ])
          expect(length, `${m} x ${h}`).toBe(optimumOf(m, h));
  });
  const optima = new Map();
  const optimumOf = (m, h) => optima.get(`${m} ${h}`) ?? optima.set(`${m} ${h}`, optimum(m, h)).get(`${m} ${h}`);
});

describe('several columns', () => {
  const arbitraryColumn = fc.record({
    gap: fc.integer({ min: 1, max: 40 }),
    count: fc.integer({ min: 20, max: 200 }),
    pitch: fc.constantFrom(1, 2.5, 4),
    hole: fc.tuple(fc.nat(200), fc.constantFrom(0, 0, 7, 30)),
  });
  const arbitraryCase = fc
    .record({
      rows: fc.integer({ min: 1, max: 14 }),
      columns: fc.integer({ min: 1, max: 14 }),
      sites: fc.array(arbitraryColumn, { minLength: 1, maxLength: 7 }),
    })
    .map(({ sites, ...size }) => {
      let x = 0;
      const open = sites.map(({ gap, count, pitch, hole }) => {
        x += gap;
        return { x, ys: range(0, count).map((slot) => Math.floor(slot * pitch) + (slot > hole[0] ? hole[1] : 0)) };
      });
      return { size, open };
    });

  test('on uneven devices keep within their bounds, so that pruning never drops the winner', () => {
    let pruned = 0;
    fc.assert(
      fc.property(arbitraryCase, ({ size, open }) => {
        const candidates = candidatesFor(size, open, [50, 50]);
        fc.pre(candidates.length > 0);
        const lengths = candidates.map((candidate) => {
          const { x, y, length } = placeCandidate(size, candidate);
          expect(new Set(Array.from(x, (column, at) => `${column} ${y[at]}`)).size).toBe(x.length);
          expect(x.every((column, at) => open.find((own) => own.x === column).ys.includes(y[at]))).toBe(true);
          expect(lengthOf(size.rows, size.columns, x) + lengthOf(size.rows, size.columns, y)).toBe(length);
          expect([candidate.lower <= length, length <= candidate.upper]).toEqual([true, true]);
          return length;
        });
        const plan = planArray(size, open, [50, 50]);
        expect(plan.placement.length).toBe(Math.min(...lengths));
        pruned += plan.candidates.filter(({ length }) => length === undefined).length;
      }),
      { numRuns: 400 },
    );
    expect(pruned).toBeGreaterThan(400);
  });

  test('are mirrored, so that the wires between them are level', () => {
    const open = [10, 13, 19].map((x) => ({ x, ys: range(0, 40) }));
    const { x, y } = planArray({ rows: 8, columns: 8 }, open, [0, 0], 3).placement;
    const across = edgesOf(8, 8).filter(([a, b]) => x[a] !== x[b]);
    expect(across.map(([a, b]) => y[a] - y[b])).toEqual(new Array(16).fill(0));
  });
});

describe('a design', () => {
  const macsOf = ({ problem: { macGrid, packing } }) =>
    Array.from(macGrid.blocks, (block) =>
      /(\d+)_(\d+)/.exec(packing.logic.cells[packing.blocks[block].cells[0]].name).slice(1).map(Number),
    );
  const filesOf = (name, change = (text) => text) => systolic(name).map((own) => file(own.name, change(own.text)));

  test.each(['systolic-3x5', 'systolic-4x2-is', 'systolic-2x2-os'])(
    '%s has its grid found through its registers',
    async (name) => {
      const design = await open(name);
      const macs = macsOf(design);
      const [rows, columns] = name.match(/\d+/g).map(Number);
      expect([macs.length, design.warnings]).toEqual([rows * columns, []]);
      for (const [a, b] of edgesOf(design.problem.macGrid.rows, design.problem.macGrid.columns))
        expect(Math.abs(macs[a][0] - macs[b][0]) + Math.abs(macs[a][1] - macs[b][1])).toBe(1);
    },
  );

  test('has its grid found by name, or is told why not', async () => {
    const design = await open('systolic-2x3', { macNames: '*pe_{column}_{row}/mac' });
    expect(macsOf(design).join(' ')).toBe('0,0 1,0 0,1 1,1 0,2 1,2');
    await expect(open('systolic-2x3', { macNames: 'pe{row}_{column}' })).rejects.toThrow(
      /matches none of the 6 DSP blocks, such as "array/,
    );
    await expect(open('systolic-2x3', { macNames: 'pe_*' })).rejects.toThrow(/expected {row} and {column}/);
    const renamed = filesOf('systolic-2x3', (text) => text.replaceAll('pe_1_1/mac', 'stray'));
    await expect(open(renamed, { macNames: '*_{row}_{column}/mac' })).rejects.toThrow(/no MAC has row 1 and column 1/);
  });

  test('gets its MACs from R-SAD, in their region and round a keep-out, and the rest annealed', async () => {
    const design = await open('systolic-4x4');
    const plain = design.evaluate(await place(design, { engine: 'rsad' }));
    expect(plain.violations).toEqual([]);
    expect(Math.abs(plain.metrics.macWirelength - 2.5 * minLength(4, 4))).toBeLessThanOrEqual(4);
    expect(plain.metrics.hpwl).toBeLessThan(0.2 * design.evaluate(design.draft.solution).metrics.hpwl);
    const draft = constrained(design, 'region right 120 0 48 100 */mac\nkeepout hole 130 20 20 60\n');
    const result = await place(design, { engine: 'rsad', draft });
    expect(assess(design, result, draft.constraints).violations).toEqual([]);
  });

  test('shows the array beside the device, with the same blocks', async () => {
    const design = await open('systolic-4x4');
    const placed = await place(design, { engine: 'rsad', settings: { dspColumns: 2 } });
    const layers = design.domain
      .scene(design.problem, placed, viewOf())
      .pages[0].layers.filter(({ id }) => id === 'array');
    expect(layers[0]).toMatchObject({ blocks: design.problem.macGrid.blocks });
    expect(layers.at(-1).texts).toContain(`${design.evaluate(placed).metrics.macWirelength} ✓`);
  });

  test("shows another placement's own DSP columns, and nothing of R-SAD's plan", async () => {
    const { domain, problem, draft } = await open('systolic-4x4');
    const layers = domain.scene(problem, draft.solution, viewOf()).pages[0].layers.filter(({ id }) => id === 'array');
    const { legend, values } = layers[0].fill;
    expect(Array.from(values, (tone) => legend.names[tone])).toEqual(
      Array.from(problem.macGrid.blocks, (block) => `x = ${draft.solution.x[block]}`),
    );
    expect(layers.flatMap(({ texts = [] }) => texts)).toEqual([expect.stringMatching(/^4 × 4 MACs/)]);
  });

  test('without a grid, with too few sites or with a locked MAC is refused by rsad, in words', async () => {
    await expect(place(await open('fir-6'), { engine: 'rsad' })).rejects.toThrow(
      /no grid of MACs among the 3 DSP blocks/,
    );
    const design = await open('systolic-4x4');
    const refused = (text) => expect(place(design, { engine: 'rsad', draft: constrained(design, text) })).rejects;
    await refused('region small 60 0 10 30 */mac\n').toThrow(
      /too few DSP sites for the 4 × 4 array: 12 are open, in 1 column, and it needs 16/,
    );
    await refused('lock array/pe_0_0/mac\n').toThrow(/places the array as one, but its MAC .* is held/);
  });
});
