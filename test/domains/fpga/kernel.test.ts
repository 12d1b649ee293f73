import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { finished } from '../../../src/core/steps.ts';
import { cutRegions } from '../../../src/domains/fpga/engines/anneal/regions.ts';
import { Rounds, workersFor } from '../../../src/domains/fpga/engines/anneal/rounds.ts';
import { initialPlacement } from '../../../src/domains/fpga/place/initial.ts';
import { Swapper } from '../../../src/domains/fpga/place/swapper.ts';
import { wireOf, wiresOf } from '../../../src/domains/fpga/place/weighted-nets.ts';
import { arbitraryBlif, file, open, place } from '../../support.ts';
import { arbitraryCells } from './support.ts';

/** The weights of the nets are rounded as the kernel rounds them, so that costs can be compared exactly. */
function setUp({ problem, draft }, seed, { lockedShare = 0, graph = undefined } = {}) {
  const random = new Random(seed);
  const locked = Uint8Array.from(problem.typeOfBlock, () => Number(random.fraction() < lockedShare));
  const start = { kind: 'fresh', solution: draft.solution };
  const initial = initialPlacement(problem, { warn() {}, start, locked }, random);
  const exact = wiresOf(problem);
  const wires = { ...exact, weights: exact.weights.map((weight) => Math.round(128 * weight) / 128) };
  const { slots, assignment } = initial;
  const workers = workersFor({ count: 0, start() {} });
  const rounds = finished(Rounds.open({ initial, wires, graph, assignment, isLong: false }, workers, 1, random));
  const ranges = problem.device.siteTypes.map(() => 3.5);
  const plan = (temperature) => ({ sweeps: 9, temperature, ranges, shares: [0.4, 0.3, 0.3] });
  return { initial, wires, rounds, plan, random, wire: () => wireOf(wires, slots, assignment) };
}

const arbitraryCut = fc.tuple(
  fc.integer({ min: 1, max: 4 }),
  fc.integer({ min: 1, max: 4 }),
  fc.double({ min: -0.05, max: 0.05, noNaN: true }),
);

test("the sum of a round's incremental deltas equals a recomputation, exactly, and locked blocks stay", () =>
  fc.assert(
    fc.asyncProperty(arbitraryBlif(200), fc.nat(), fc.constantFrom(0, 0.6), async (text, seed, lockedShare) => {
      const design = await open(file('a.blif', text));
      const { initial, rounds, plan, wire } = setUp(design, seed, { lockedShare });
      const { assignment, locked } = initial;
      const first = assignment.slice();
      finished(rounds.probe(plan(30)));
      expect(assignment).toEqual(first);
      const heldWire = wire() - finished(rounds.wire());
      for (const temperature of [30, 1, 0]) {
        const before = wire();
        const { costChange } = finished(rounds.run(plan(temperature)));
        expect(wire()).toBe(before + costChange);
        expect(heldWire + finished(rounds.wire())).toBe(wire());
        if (temperature === 0) expect(costChange).toBeLessThanOrEqual(0);
      }
      expect(assignment.filter((_, block) => locked[block])).toEqual(first.filter((_, block) => locked[block]));
      expect(design.evaluate(initial.slots.toPlacement(assignment)).violations).toEqual([]);
    }),
  ));

test('so it does with tall blocks, chains that move between rounds, and delays from the lookup', () =>
  fc.assert(
    fc.asyncProperty(arbitraryCells(true, 30), fc.nat(), async (text, seed) => {
      const design = await open(file('a.blif', text), { fabric: 'k6-n10', width: 26 });
      const { timing: graph } = design.problem;
      const { initial, wires, rounds, plan, random, wire } = setUp(design, seed, { graph });
      const { slots, assignment } = initial;
      const demands = Float32Array.from(graph.links.net, () => random.below(3) / 4);
      rounds.reweigh(demands, 2);
      const cost = () => {
        const { x, y } = slots.toPlacement(assignment);
        const delays = new Float64Array(demands.length);
        graph.lookup.estimate(x, y, delays);
        const lengths = delays.map((delay) => Math.round((8 * delay) / graph.lookup.perSiteNs) / 8);
        return lengths.reduce((total, length, link) => total + 2 * demands[link] * length, wire());
      };
      const swapper = new Swapper(initial, wires, assignment, random);
      for (const temperature of [30, 2]) {
        swapper.moveChains(5, temperature, 4);
        finished(rounds.reload());
        const before = cost();
        const { costChange } = finished(rounds.run(plan(temperature)));
        expect(cost()).toBe(before + costChange);
        expect(design.evaluate(slots.toPlacement(assignment)).violations).toEqual([]);
      }
    }),
    { numRuns: 25, endOnFailure: true },
  ));

test('regions tile the device', () =>
  fc.assert(
    fc.asyncProperty(arbitraryBlif(200), fc.nat(), arbitraryCut, async (text, seed, cut) => {
      const { problem } = await open(file('a.blif', text));
      const { slots, assignment } = initialPlacement(problem, { warn() {} }, new Random(seed));
      const { width, height } = slots.device;
      const owners = new Uint8Array(width * height);
      for (const [left, bottom, right, top] of cutRegions(slots, assignment, ...cut)) {
        for (let y = bottom; y <= top; y++) for (let x = left; x <= right; x++) owners[y * width + x]++;
      }
      expect(new Set(owners)).toEqual(new Set([1]));
    }),
  ));

test('the order in which regions are annealed plays no part', async () => {
  const design = await open('mesh-40', { fabric: 'k4' });
  const [forwards, backwards] = [(tasks) => tasks, (tasks) => tasks.toReversed()].map((inOrder) => {
    const { initial, rounds, plan } = setUp(design, 1, { graph: design.problem.timing });
    const run = rounds.workers.run.bind(rounds.workers);
    let most = 0;
    rounds.workers.run = (tasks) => {
      most = Math.max(most, tasks.length);
      return run(inOrder(tasks));
    };
    rounds.reweigh(
      Float32Array.from(design.problem.timing.links.net, (net) => net % 2),
      1,
    );
    for (const temperature of [9, 3, 1]) finished(rounds.run(plan(temperature)));
    expect(most).toBeGreaterThan(1);
    return initial.assignment;
  });
  expect(forwards).toEqual(backwards);
});

test.each(['anneal', 'classic', 'spa'])('%s places on a device with a column of a third site type', async (engine) => {
  const design = await open('crc-32', { width: 17 });
  const { typeOfBlock } = design.problem;
  const device = structuredClone(design.problem.device);
  design.problem.device = device;
  device.siteTypes.push({ name: 'memory', capacity: 3, width: 1, height: 1 });
  for (let y = 1; y <= 17; y++) device.typeOfCell[y * device.width + 5] = 2;
  typeOfBlock.fill(2, 100, 140);
  const result = await place(design, { engine });
  expect(design.evaluate(result).violations).toEqual([]);
  expect(new Set(result.x.subarray(100, 140))).toEqual(new Set([5]));
});
