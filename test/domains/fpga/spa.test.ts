import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { BackendRunner } from '../../../src/domains/fpga/engines/spa/backend-runner.ts';
import { buildModel, isSwap, occupantsOf } from '../../../src/domains/fpga/engines/spa/cells.ts';
import { gridsOf } from '../../../src/domains/fpga/engines/spa/grids.ts';
import { drawIndex, forEachPair, partnerOf, planRound } from '../../../src/domains/fpga/engines/spa/patterns.ts';
import { checkDeltas, referenceDelta } from '../../../src/domains/fpga/engines/spa/reference.ts';
import { openThreads } from '../../../src/domains/fpga/engines/spa/threads/backend.ts';
import { fillAtRandom } from '../../../src/domains/fpga/place/initial.ts';
import { Slots } from '../../../src/domains/fpga/place/slots.ts';
import { weightedNets } from '../../../src/domains/fpga/place/weighted-nets.ts';
import { arbitraryBlif, file, open, startRun } from '../../support.ts';

const ALONE = { count: 0, start: () => {} };

async function drain(work) {
  for (;;) {
    const next = await work.next();
    if (next.done) return next.value;
  }
}

async function setUp(design, costModel, seed = 1, constraints = {}) {
  const { problem } = await design;
  const slots = new Slots(problem.device);
  const nets = weightedNets(problem.circuit.netlist);
  const assignment = fillAtRandom(problem, slots, new Int32Array(nets.blockCount).fill(-1), new Random(seed));
  const model = buildModel(slots, nets, assignment, { seed, settings: { costModel }, ...constraints });
  return {
    model,
    cells: assignment.map((slot) => model.cellOfSlot[slot]),
    backend: await drain(openThreads(model, ALONE)),
  };
}

describe('move pairs', () => {
  test('no slot is in two pairs, for any extent, magnitude and shift', () => {
    const [extent, offset] = [fc.integer({ min: 1, max: 40 }), fc.nat(90)];
    const patterns = fc.record({
      magnitudeX: fc.nat(45),
      shiftX: offset,
      magnitudeY: fc.nat(45),
      shiftY: offset,
      turn: offset,
    });
    fc.assert(
      fc.property(fc.record({ firstCell: offset, columns: extent, rows: extent }), patterns, (grid, drawn) => {
        const pattern = { ...drawn, turn: drawn.turn % grid.columns };
        const ends = [];
        forEachPair([grid], { patterns: [pattern] }, (cell, partner) => ends.push(cell, partner));
        const inGrid = (cell) => cell >= grid.firstCell && cell < grid.firstCell + grid.columns * grid.rows;
        return (
          new Set(ends).size === ends.length &&
          ends.every((cell, index) => inGrid(cell) && partnerOf(grid, pattern, cell) === ends[index ^ 1])
        );
      }),
      { numRuns: 3000 },
    );
  });

  test("a row is paired as in the paper's section IV: runs go up and down by turns, and stay if they would leave", () => {
    const row = { firstCell: 0, columns: 9, rows: 1 };
    const partners = (shiftX) =>
      [...Array(9).keys()].map((cell) =>
        partnerOf(row, { magnitudeX: 2, shiftX, magnitudeY: 0, shiftY: 0, turn: 0 }, cell),
      );
    expect(partners(0)).toEqual([2, 3, 0, 1, 6, 7, 4, 5, -1]);
    expect(partners(3)).toEqual([-1, 3, 4, 1, 2, 7, 8, 5, 6]);
  });

  test('on a ring and on sparse columns with a hole, pairs join like sites, and the shortest moves connect them all', async () => {
    const { device } = (await open('mesh-9')).problem;
    device.siteTypes.push({ name: 'memory', capacity: 2 });
    for (const x of [2, 8])
      for (let y = 1; y <= 9; y += 2) if (x + y !== 7) device.typeOfCell[y * device.width + x] = 2;
    const slots = new Slots(device);
    const { grids, slotOfCell } = gridsOf(slots);
    expect(grids.map(({ columns, rows }) => [columns, rows])).toEqual([
      [9, 9],
      [72, 1],
      [4, 5],
    ]);
    const group = Int32Array.from(slots.type, (_, slot) => slot);
    for (let number = 0; number < 200; number++) {
      forEachPair(grids, planRound(grids, 1, number, 1, 1), (...pair) => {
        const [a, b] = pair.map((cell) => slotOfCell[cell]);
        if (a < 0 || b < 0) return;
        expect(slots.type[a]).toBe(slots.type[b]);
        if (slots.type[a] < 2) expect(Math.hypot(slots.x[a] - slots.x[b], slots.y[a] - slots.y[b])).toBeLessThan(1.5);
        group.set(group.map((label, _, all) => (label === all[a] ? all[b] : label)));
      });
    }
    expect(new Set(group).size).toBe(3);
  });
});

describe.each(['star+', 'bounding-box'])('the threads kernel with %s', (costModel) => {
  test('a round does what the plain reference does, with locks and a region', () =>
    fc.assert(
      fc.asyncProperty(arbitraryBlif(150), fc.nat(), fc.integer({ min: 1, max: 14 }), async (text, seed, range) => {
        const design = await open(file('a.blif', text));
        const locked = Uint8Array.from(design.names, (_, block) => Number(block % 7 === 3));
        const regions = [
          {
            box: { x: 0, y: 2, width: 6, height: 50 },
            blocks: Int32Array.from(design.names.keys()).filter((block) => block % 5 === 0),
          },
        ];
        const { model, cells, backend } = await setUp(design, costModel, seed, { locked, regions });
        const round = planRound(model.grids, seed, 0, 3, range);
        const occupants = occupantsOf(model, cells);
        const expected = { cells: cells.slice(), tally: { swaps: 0, accepted: 0 } };
        forEachPair(model.grids, round, (cell, partner) => {
          if (!isSwap(model, occupants, cell, partner)) return;
          expected.tally.swaps++;
          if (
            referenceDelta(model, cells, occupants, cell, partner).delta >
            3 * model.thresholds[drawIndex(cell, round.keys)]
          )
            return;
          expected.tally.accepted++;
          if (occupants[cell] >= 0) expected.cells[occupants[cell]] = partner;
          if (occupants[partner] >= 0) expected.cells[occupants[partner]] = cell;
        });
        const tally = { swaps: 0, accepted: 0 };
        backend.load(cells);
        await drain(backend.run([round], tally));
        expect({ cells: backend.read(), tally }).toEqual(expected);
      }),
    ));

  test('deltas stay exact for a net of 5,000 pins, far from the origin of a large grid', async () => {
    const outputs = [...Array(5000).keys()].map((i) => `n${i}`);
    const text = `.inputs e\n.outputs n0\n${outputs.map((name, i) => `.names e n${(i + 1) % 5000} ${name}\n`).join('')}.end`;
    const { model, cells, backend } = await setUp(open(file('a.blif', text), { width: 2048, height: 200 }), costModel);
    const corner = cells.map((cell, block) =>
      cell < 2048 * 200 ? (199 - Math.floor(block / 71)) * 2048 + 2047 - (block % 71) : cell,
    );
    for (const placement of [cells, corner]) {
      const { swaps, error } = await checkDeltas(model, backend, placement, planRound(model.grids, 1, 0, 1, 4));
      expect(swaps).toBeGreaterThan(20);
      expect(error).toBeLessThan(1e-3);
    }
  });
});

test("the reference's bounding-box delta is the evaluator's", async () => {
  const design = await open('crc-32');
  const { model, cells } = await setUp(design, 'bounding-box');
  const cost = (at) =>
    100 * design.evaluate(model.slots.toPlacement(at.map((cell) => model.slotOfCell[cell]))).metrics.bbCost;
  forEachPair(model.grids, planRound(model.grids, 1, 0, 1, 3), (cell, partner) => {
    const swapped = cells.map((at) => (at === cell ? partner : at === partner ? cell : at));
    expect(referenceDelta(model, cells, occupantsOf(model, cells), cell, partner).delta).toBeCloseTo(
      cost(swapped) - cost(cells),
      0,
    );
  });
});

describe('choosing a back end', () => {
  /** The threads kernel under a GPU's name, on a clock that ticks as it is read and by `roundMs` a round. */
  async function choose(gpus) {
    const { model, cells } = await setUp(open('crc-32'), 'bounding-box');
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 0.1));
    const closed = [];
    const openGpu = async (_, id) => {
      const { roundMs, error = 0 } = gpus[id];
      const real = await drain(openThreads(model, ALONE));
      return {
        id,
        load: (state) => real.load(state),
        deltas: (round) => real.deltas(round).map((delta) => delta + error),
        *run(rounds) {
          now += roundMs * rounds.length;
          yield;
        },
        close: () => closed.push(id),
      };
    };
    const device = new BackendRunner(model, cells, { seed: 1, helpers: ALONE, settings: { backend: 'auto' } }, openGpu);
    await drain(device.open(1e6)).finally(() => clock.mockRestore());
    return { ...Object.fromEntries(device.facts.map(({ label, value }) => [label, value])), closed };
  }

  test('the fastest wins, and the others are closed', async () => {
    expect(await choose({ webgpu: { roundMs: 0.1 }, webgl2: { roundMs: 0.01 } })).toMatchObject({
      'Back end': 'webgl2',
      closed: ['webgpu'],
    });
    expect(await choose({ webgpu: { roundMs: 9 }, webgl2: { roundMs: 9 } })).toMatchObject({
      'Back end': 'threads',
      closed: ['webgpu', 'webgl2'],
    });
  });

  test('a fast one that miscalculates is passed over, with the reason', async () => {
    const facts = await choose({ webgpu: { roundMs: 0.01, error: 1 }, webgl2: { roundMs: 0.1 } });
    expect(facts).toMatchObject({ 'Back end': 'webgl2', 'On webgpu': expect.stringContaining('off by up to') });
  });
});

test("a step's accepted swap pairs are exactly what moved", async () => {
  const design = await open('crc-32');
  const run = startRun(design, { engine: 'spa', settings: { innerNum: 0.01 } });
  const steps = [];
  await run.advance(
    Number.POSITIVE_INFINITY,
    (step) => void (step.series && steps.push({ ...step, placement: step.current() })),
  );
  // At this effort a temperature is one round, so neighbouring steps are a round apart.
  const siteOf = ({ x, y }, block) => `${x[block] + 0.5},${y[block] + 0.5}`;
  let moves = 0;
  for (let index = 2; index < steps.length; index++) {
    const [before, after] = [steps[index - 1].placement, steps[index].placement];
    const { segments } = steps[index].overlay.draw()[1];
    const lines = Array.from({ length: segments.length / 4 }, (_, line) =>
      [0, 2].map((end) => segments.slice(4 * line + end, 4 * line + end + 2).join()),
    );
    const moved = [...design.names.keys()].map((block) => [siteOf(before, block), siteOf(after, block)]);
    const distinct = (pairs) => new Set(pairs.filter(([from, to]) => from !== to).map((pair) => pair.sort().join(' ')));
    expect(distinct(lines)).toEqual(distinct(moved));
    moves += lines.length;
  }
  expect(moves).toBeGreaterThan(500);
});
