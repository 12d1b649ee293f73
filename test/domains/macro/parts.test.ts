import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Field } from '../../../src/algorithms/electrostatics/field.ts';
import { WorkerPool } from '../../../src/algorithms/electrostatics/worker-pool.ts';
import { AreaGrid } from '../../../src/algorithms/packing/area-grid.ts';
import { FreeSpace } from '../../../src/algorithms/packing/free-space.ts';
import { partition } from '../../../src/algorithms/partition/index.ts';
import { trustRegionSearch } from '../../../src/algorithms/search/bayesian/trust-region.ts';
import { connect } from '../../../src/core/netlist.ts';
import { Random } from '../../../src/core/random.ts';
import { Coarse } from '../../../src/domains/macro/engines/anneal/coarse.ts';
import { Mover } from '../../../src/domains/macro/engines/anneal/moves.ts';
import { ProxyCost } from '../../../src/domains/macro/engines/anneal/proxy-cost.ts';
import { Lattice } from '../../../src/domains/macro/engines/lattice.ts';
import { largeOf } from '../../../src/domains/macro/engines/legalize.ts';
import { taskOf } from '../../../src/domains/macro/engines/task.ts';
import { Greedy } from '../../../src/domains/macro/engines/wiremask/greedy.ts';
import { arbitraryShape, faultsOf, openGenerated } from './support.ts';

function finish(work) {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

const range = (count) => [...Array(count).keys()];
const meet = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const holds = (a, b) => a[0] <= b[0] && a[1] <= b[1] && a[2] >= b[2] && a[3] >= b[3];
const edges = fc
  .tuple(fc.nat(11), fc.nat(11), fc.nat(4), fc.nat(4))
  .map(([x, y, w, h]) => [x, y, x + w + 1, y + h + 1]);

test('free space holds exactly the boxes that are free, in rooms none of which holds another', () => {
  fc.assert(
    fc.property(fc.array(edges, { maxLength: 12 }), fc.array(edges, { minLength: 20 }), (taken, probes) => {
      const space = new FreeSpace(12, 12);
      for (const box of taken) space.occupy(...box);
      const rooms = range(space.count).map((room) => space.rooms.subarray(4 * room, 4 * room + 4));
      for (const probe of probes) {
        const isFree = holds([0, 0, 12, 12], probe) && !taken.some((box) => meet(box, probe));
        expect(rooms.some((room) => holds(room, probe))).toBe(isFree);
      }
      for (const room of rooms) expect(rooms.filter((other) => holds(other, room))).toHaveLength(1);
    }),
  );
});

test('an area grid has what each bin is covered by', () => {
  fc.assert(
    fc.property(fc.array(edges), (boxes) => {
      const grid = new AreaGrid({ x: 1, y: 1, width: 10, height: 10 }, 4, 3);
      for (const [x, y, right, top] of boxes) grid.add(x, y, right - x, top - y);
      const share = (low, high, bin, size) =>
        Math.max(Math.min(high, 1 + (bin + 1) * size) - Math.max(low, 1 + bin * size), 0) / size;
      grid.values().forEach((value, bin) => {
        const covers = boxes.map(
          (box) => share(box[0], box[2], bin % 4, 2.5) * share(box[1], box[3], bin >> 2, 10 / 3),
        );
        expect(value).toBeCloseTo(
          covers.reduce((sum, cover) => sum + cover, 0),
          9,
        );
      });
    }),
  );
});

test('the field of a cosine of density is its sine, and a net pulls with its weight', () => {
  const [columns, rows] = [32, 16];
  const area = { x: 10, y: 20, width: 32, height: 24 };
  const [waveX, waveY] = [(3 * Math.PI) / area.width, (2 * Math.PI) / area.height];
  const fixedDensity = Float64Array.from(
    range(columns * rows),
    (bin) => 0.5 + 0.4 * Math.cos(waveX * ((bin % columns) + 0.5)) * Math.cos(waveY * 1.5 * ((bin >> 5) + 0.5)),
  );
  const nets = {
    netStart: Int32Array.of(0, 2),
    blockOfPin: Int32Array.of(1, 2),
    pinX: [0, 40],
    pinY: [0, 21],
    netWeight: [0.5],
  };
  const field = new Field(
    {
      area,
      columns,
      rows,
      targetDensity: 1,
      fixedDensity,
      blockCount: 2,
      nets,
      sizes: Float64Array.of(0.01, 0.01, 0, 0),
      centres: [18.5, 23.75, 20, 30],
      densityOf: () => 1,
      boundsOf: () => area,
    },
    new WorkerPool({ count: 0 }),
  );
  expect(finish(field.measure(0.1, 1e4)).wirelength).toBeCloseTo(0.5 * (20 + 9), 4);
  finish(field.advance(1, 0));
  const strength = 0.4 / (waveX ** 2 + waveY ** 2);
  const expected = [
    waveX * Math.sin(8.5 * waveX) * Math.cos(3.75 * waveY),
    waveY * Math.cos(8.5 * waveX) * Math.sin(3.75 * waveY),
  ];
  for (const axis of [0, 1]) {
    expect((field.centreOf(0, axis) - [18.5, 23.75][axis]) / (strength * expected[axis])).toBeCloseTo(1, 1);
    expect(field.centreOf(1, axis)).toBeCloseTo([20.5, 29.5][axis], 3);
  }
});

test('the partitioner cuts a mesh into even parts, nearly as straight lines would', () => {
  const side = 40;
  const pins = range(side * side).flatMap((block) => [
    ...(block % side > 0 ? [block - 1, block] : []),
    ...(block >= side ? [block - side, block] : []),
  ]);
  const netCount = pins.length / 2;
  const nets = connect(
    side * side,
    Int32Array.from(range(netCount + 1), (net) => 2 * net),
    Int32Array.from(pins),
    new Uint8Array(netCount),
  );
  const graph = {
    nets,
    netWeights: new Float64Array(netCount).fill(1),
    blockWeights: new Float64Array(side * side).fill(1),
  };
  for (const [count, straight] of [
    [2, 40],
    [4, 80],
    [6, 120],
  ]) {
    const parts = finish(partition(graph, Array(count).fill(1), 0.03, new Random(count)));
    expect(range(netCount).filter((net) => parts[pins[2 * net]] !== parts[pins[2 * net + 1]]).length).toBeLessThan(
      1.25 * straight,
    );
    for (const part of range(count))
      expect(parts.filter((own) => own === part).length).toBeLessThanOrEqual((1.03 ** 3 * side * side) / count);
  }
});

test('Bayesian optimization gets far nearer to the bottom of a bowl than as many random points', () => {
  const bowl = (point) => point.reduce((sum, value) => sum + (value - 0.3) ** 2, 0);
  const random = new Random(1);
  const search = trustRegionSearch(8, random);
  const values = [];
  while (values.length < 200) {
    const { value: point } = search.next(values.at(-1));
    if (point) values.push(bowl(point));
  }
  const blind = values.map(() => bowl(range(8).map(() => random.fraction())));
  expect(Math.min(...values)).toBeLessThan(0.1 * Math.min(...blind));
});

test.each(['hpwl', 'proxyCost'])("annealing's running %s is the evaluator's after any moves", async (metric) => {
  await fc.assert(
    fc.asyncProperty(arbitraryShape, fc.nat(2), async (shape, smoothing) => {
      // Annealing takes a macro that is no rectangle for its box.
      const design = await openGenerated({ ...shape, hasShapes: false }, { proxyBins: 7 });
      const problem = { ...design.problem, proxy: { ...design.problem.proxy, smoothing } };
      const task = taskOf(problem, { start: { kind: 'improve', solution: design.draft.solution, shake: 0 } }, true);
      const small = [...task.movable].filter((block) => design.names[block].startsWith('c'));
      const coarse = new Coarse(
        task,
        small.map((block) => [block]),
        metric !== 'hpwl',
      );
      const cost = metric === 'hpwl' ? coarse.wires : new ProxyCost(coarse);
      const random = new Random(shape.seed);
      const mover = Object.assign(new Mover(coarse, cost, random), { temperature: cost.total() / 100 });
      for (let move = 0; move < 1500; move++) mover.move(random.below(coarse.nodeCount));
      coarse.write(task.placement);
      expect(cost.total()).toBeCloseTo(design.domain.evaluate(problem, task.placement).metrics[metric], 5);
    }),
    { numRuns: 20 },
  );
});

test('the running cost of a net on all blocks is exact after each move, also while it gathers in a few bins', async () => {
  const design = await openGenerated({ seed: 1, macros: 2, cells: 40, hasClock: true }, { proxyBins: 3 });
  const task = taskOf(design.problem, { start: { kind: 'improve', solution: design.draft.solution, shake: 0 } }, true);
  const cells = [...task.movable].filter((block) => design.names[block].startsWith('c')).map((block) => [block]);
  const coarse = new Coarse(task, cells, true);
  const cost = new ProxyCost(coarse);
  const random = new Random(1);
  for (let move = 0; move < 600; move++) {
    const reach = move < 400 ? 22 : 50;
    for (let count = random.below(3); count >= 0; count--)
      coarse.wires.put(2 + random.below(40), 4 + random.below(reach), 4 + random.below(reach - 10));
    cost.change();
    if (random.below(3) > 0) cost.keep();
    else cost.undo();
    coarse.write(task.placement);
    const { metrics } = design.domain.evaluate(design.problem, task.placement);
    expect(cost.terms().wirelength).toBeCloseTo(metrics.proxyWirelength, 8);
    expect(cost.terms().congestion).toBeCloseTo(metrics.proxyCongestion, 8);
  }
});

test("greedy placement is legal, costs what the evaluator says, and ends with the last macro's best place", async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryShape, async (shape) => {
      const design = await openGenerated({ ...shape, cells: 0 });
      const task = largeOf(taskOf(design.problem, {}, false));
      const lattice = new Lattice(task, 12);
      const greedy = new Greedy(lattice);
      const random = new Random(shape.seed);
      const cost = greedy.evaluate(
        lattice.corners.map((_, at) => lattice.confined(at >> 1, at % 2, 12 * random.fraction())),
      );
      fc.pre(cost === greedy.lengthOf(greedy.corners));
      const lengthAt = (corners) => {
        lattice.corners.set(corners);
        lattice.write(task.placement);
        return design.evaluate(task.placement).metrics.macroHpwl;
      };
      expect(lengthAt(greedy.corners)).toBeCloseTo(cost, 6);
      expect(faultsOf(design, task.placement)).toEqual([]);

      const last = greedy.order.at(-1);
      const boxAt = (index, x, y) => [x, y, x + lattice.sizes[2 * index], y + lattice.sizes[2 * index + 1]];
      const others = range(lattice.count).flatMap((index) =>
        index === last ? [] : [boxAt(index, ...greedy.corners.subarray(2 * index))],
      );
      for (const point of range(14 * 14)) {
        const box = boxAt(last, point % 14, Math.floor(point / 14));
        if (
          !holds(lattice.limits.subarray(4 * last), box) ||
          [...others, ...lattice.obstacles, ...lattice.closed[last]].some((other) => meet(other, box))
        )
          continue;
        const corners = greedy.corners.slice();
        corners.set(box.slice(0, 2), 2 * last);
        expect(greedy.lengthOf(corners)).toBeGreaterThan(cost - 1e-6);
      }
      const improved = greedy.corners.slice();
      finish(greedy.improve(improved, random));
      expect(lengthAt(improved)).toBeLessThan(cost + 1e-6);
      expect(faultsOf(design, task.placement)).toEqual([]);
    }),
    { numRuns: 30 },
  );
});
