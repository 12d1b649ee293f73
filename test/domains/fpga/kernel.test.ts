import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { buildImage } from '../../../src/domains/fpga/engines/anneal/image.ts';
import { Kernel, kernelModule } from '../../../src/domains/fpga/engines/anneal/kernel.ts';
import { cutRegions } from '../../../src/domains/fpga/engines/anneal/regions.ts';
import { fillAtRandom } from '../../../src/domains/fpga/place/initial.ts';
import { Slots } from '../../../src/domains/fpga/place/slots.ts';
import { weightedNets } from '../../../src/domains/fpga/place/weighted-nets.ts';
import { arbitraryBlif, file, open, place } from '../../support.ts';

async function setUp(text, seed) {
  const { problem } = await open(file('a.blif', text));
  const slots = new Slots(problem.device);
  const nets = weightedNets(problem.circuit.netlist);
  const building = buildImage({ problem, slots, nets, lockedSlots: new Int32Array() });
  let built = building.next();
  while (!built.done) built = building.next();
  const assignment = fillAtRandom(problem, slots, new Int32Array(nets.blockCount).fill(-1), new Random(seed));
  return { slots, assignment, kernel: new Kernel(kernelModule(), built.value) };
}

const arbitraryCut = fc.tuple(
  fc.integer({ min: 1, max: 4 }),
  fc.integer({ min: 1, max: 4 }),
  fc.double({ min: -0.05, max: 0.05, noNaN: true }),
);

test("the sum of a region's incremental deltas equals a recomputation, exactly", () =>
  fc.assert(
    fc.asyncProperty(
      arbitraryBlif(200),
      fc.nat(),
      arbitraryCut,
      fc.constantFrom(0, 1, 30),
      async (text, seed, cut, temperature) => {
        const { slots, assignment, kernel } = await setUp(text, seed);
        for (const region of cutRegions(slots, assignment, ...cut)) {
          kernel.loadRound(assignment);
          const before = kernel.roundCost();
          kernel.openRegion(region, seed);
          let change = 0;
          for (let sweep = 0; sweep < 12; sweep++)
            change += kernel.sweep(temperature, 1 + sweep, sweep % 3 === 0).costChange;
          kernel.saveRegion(assignment);
          kernel.loadRound(assignment);
          expect(kernel.roundCost()).toBe(before + change);
          if (temperature === 0) expect(change).toBeLessThanOrEqual(0);
        }
        expect(new Set(assignment).size).toBe(assignment.length);
      },
    ),
  ));

test('regions tile the device, and the order in which they are annealed plays no part', () =>
  fc.assert(
    fc.asyncProperty(arbitraryBlif(200), fc.nat(), arbitraryCut, async (text, seed, cut) => {
      const { slots, assignment, kernel } = await setUp(text, seed);
      const regions = cutRegions(slots, assignment, ...cut);
      const { width, height } = slots.device;
      const owners = new Uint8Array(width * height);
      for (const [left, bottom, right, top] of regions) {
        for (let y = bottom; y <= top; y++) for (let x = left; x <= right; x++) owners[y * width + x]++;
      }
      expect(new Set(owners)).toEqual(new Set([1]));
      const [forwards, backwards] = [regions, regions.toReversed()].map((order) => {
        const result = assignment.slice();
        kernel.loadRound(assignment);
        for (const region of order) {
          kernel.openRegion(region, seed);
          for (let sweep = 0; sweep < 4; sweep++) kernel.sweep(3, 3, sweep === 2);
          kernel.saveRegion(result);
        }
        return result;
      });
      expect(forwards).toEqual(backwards);
    }),
  ));

test.each(['anneal', 'classic', 'spa'])('%s places on a device with a column of a third site type', async (engine) => {
  const design = await open('crc-32', { width: 17 });
  const { device, typeOfBlock } = design.problem;
  device.siteTypes.push({ name: 'memory', capacity: 3, width: 1, height: 1 });
  for (let y = 1; y <= 17; y++) device.typeOfCell[y * device.width + 5] = 2;
  typeOfBlock.fill(2, 100, 140);
  const result = await place(design, { engine });
  expect(design.evaluate(result).violations).toEqual([]);
  expect(new Set(result.x.subarray(100, 140))).toEqual(new Set([5]));
});
