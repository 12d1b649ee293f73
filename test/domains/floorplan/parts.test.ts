// The parts that the floorplan engines are made of.
import { max, range, sum } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { Kernel } from '../../../src/domains/floorplan/engines/btree/kernel.ts';
import { legalize } from '../../../src/domains/floorplan/engines/btree/legalize.ts';
import { spreadOut } from '../../../src/domains/floorplan/engines/btree/spreading.ts';
import { shiftIntoWhitespace } from '../../../src/domains/floorplan/engines/shift.ts';
import { Curves } from '../../../src/domains/floorplan/engines/slicing/curves.ts';
import { expressionOf } from '../../../src/domains/floorplan/engines/slicing/expression.ts';
import { Analysis } from '../../../src/domains/floorplan/engines/stack/analysis.ts';
import { Trees } from '../../../src/domains/floorplan/engines/stack/trees.ts';
import { taskOf } from '../../../src/domains/floorplan/engines/task.ts';
import { example } from '../../../src/domains/floorplan/examples/index.ts';
import { copyOf } from '../../../src/domains/floorplan/model.ts';
import { Connection } from '../../../src/domains/floorplan/routing/connection.ts';
import { routesOf } from '../../../src/domains/floorplan/routing/router.ts';
import { file, open, place } from '../../support.ts';
import { arbitraryFloorplan } from './support.ts';

const QUICK = { settings: { steps: 4000 } };
const flat = arbitraryFloorplan(fc.constant(1));
const overlapsOf = (design, plan) => design.evaluate(plan).violations.filter(({ message }) => !/outline/.test(message));
const forDesigns = (designs, check, numRuns = 60) =>
  fc.assert(
    fc.asyncProperty(designs, fc.nat(), async (opening, seed) => check(await opening, new Random(seed))),
    { numRuns },
  );

test("a tree made from a legal floorplan packs no worse around locks, and no move overlaps or departs from the evaluator's cost", () =>
  forDesigns(
    arbitraryFloorplan(),
    async (design, random) => {
      const start = await place(design, QUICK);
      const task = taskOf(design.problem, {
        start: { kind: 'improve', solution: start, shake: 0 },
        locked: start.tier.map((_, block) => block > 0 && random.below(4) === 0),
      });
      const trees = new Trees(task, start, random);
      const plan = copyOf(start);
      trees.packAll(plan);
      expect(design.evaluate(plan).violations).toEqual([]);
      for (let move = 0; move < 12; move++) {
        trees.perturb(plan, trees.anyBlock(), trees.anyBlock());
        const { metrics, violations } = design.evaluate(plan);
        expect(violations.filter(({ message }) => !/outline/.test(message))).toEqual([]);
        expect(trees.counts.reduce((total, count) => total + count)).toBe(task.movable.length);
        expect([task.wires.length(plan), task.wires.tsvs(plan.tier)]).toEqual([
          expect.closeTo(metrics.hpwl, 6),
          metrics.tsvs ?? 0,
        ]);
      }
    },
    40,
  ));

test("the kernel's nets and overlaps after many moves are those of a fresh load", () =>
  forDesigns(arbitraryFloorplan(), (design, random) => {
    const task = taskOf(design.problem, {});
    const plan = copyOf(design.draft.solution);
    const used = new Kernel(task, plan);
    used.calls.seed(random.bits());
    for (let partner = 0; partner < 8; partner++) used.calls.findPartners(partner, 3, 0.5);
    used.calls.setPrices(5, 0.05, 0);
    expect(used.calls.anneal(3000, 0.1, 0.2)).toBeGreaterThan(0);
    used.save(plan);
    const fresh = new Kernel(task, plan);
    expect(used.calls.survey(0, 1, 1)).toBeCloseTo(fresh.calls.survey(0, 1, 1), 3);
    expect(used.tsvs).toBe(task.wires.tsvs(plan.tier));
    // Without heat or a price on overlap, every move that is taken must shorten the true wire, up to rounding.
    const before = task.wires.length(plan);
    used.calls.setPrices(0, 0, 0);
    const taken = used.calls.anneal(20, 0, 0.2);
    used.save(plan);
    expect(task.wires.length(plan)).toBeLessThan(before + 0.2 * taken + 1e-6);
  }));

/** Blocks of 10 x 10 in a shuffled order, each wired to its neighbours in a square grid. */
function grid(side, settings) {
  const order = [...new Random(1).shuffle(Int32Array.from(range(side * side)))];
  const pairs = order.flatMap((block) => [
    ...(block % side > 0 ? [[block, block - 1]] : []),
    ...(block >= side ? [[block, block - side]] : []),
  ]);
  const nets = pairs.map((net) => `NetDegree : ${net.length}\nb${net.join('\nb')}\n`);
  const blocks = order.map((block) => `b${block} 10 10\n`);
  return open(
    [file('a.blocks', `NumBlocks: ${order.length}\n${blocks.join('')}`), file('a.nets', nets.join(''))],
    settings,
  );
}

test('the bins find the overlaps that a look at all pairs finds, after many moves on two tiers', async () => {
  const design = await open(
    example('softsoc-300').map(({ name, text }) => file(name, text)),
    { tiers: 2 },
  );
  const task = taskOf(design.problem, {});
  const plan = copyOf(design.draft.solution);
  const kernel = new Kernel(task, plan);
  for (let partner = 0; partner < 8; partner++) kernel.calls.findPartners(partner, 6, 0.5);
  kernel.calls.setPrices(5, 0.05, 0);
  kernel.calls.anneal(50_000, 0.1, 0.2);
  kernel.save(plan);
  const along = (start, size, a, b) => Math.min(start[a] + size[a] - start[b], start[b] + size[b] - start[a]);
  const depth = (a, b) =>
    a === b || plan.tier[a] !== plan.tier[b]
      ? 0
      : Math.max(Math.min(along(plan.x, plan.width, a, b), along(plan.y, plan.height, a, b)), 0);
  const deepest = sum(task.movable, (a) => max(task.movable, (b) => depth(a, b))) / kernel.side;
  expect(deepest).toBeGreaterThan(1);
  expect(kernel.calls.survey(0, 1, 1)).toBeCloseTo(deepest, 2);
});

test('global placement finds the shape of a shuffled grid without pads', async () => {
  const design = await grid(24, { whitespace: 0.1 });
  const task = taskOf(design.problem, {});
  const plan = [...spreadOut(task, design.draft.solution, new Random(1))].at(-1);
  const shortest = 2 * 24 * 23 * 10;
  expect(task.wires.length(design.draft.solution)).toBeGreaterThan(10 * shortest);
  expect(task.wires.length(plan)).toBeLessThan(1.6 * shortest);
});

test('a wide net draws its blocks together', async () => {
  const members = range(0, 144, 4);
  const blocks = range(144).map((block) => `b${block} 10 10\n`);
  const design = await open(
    [
      file('a.blocks', `NumBlocks: 144\n${blocks.join('')}`),
      file('a.nets', `NetDegree : 36\nb${members.join('\nb')}\n`),
    ],
    { whitespace: 1 },
  );
  const plan = copyOf(design.draft.solution);
  const task = taskOf(design.problem, {});
  const kernel = new Kernel(task, plan);
  expect(task.wires.firstWide).toBe(0);
  expect(task.wires.length(plan)).toBeGreaterThan(180);
  for (let round = 0; round < 300; round++) {
    kernel.calls.findPartners(round, 6, 0.5);
    kernel.calls.setPrices(20, 0, 0);
    if (round >= 8) kernel.calls.anneal(1000, 0.002, 0.1);
    kernel.calls.survey(1, 1, 1);
  }
  kernel.save(plan);
  expect(task.wires.length(plan)).toBeLessThan(130);
});

test('legalizing keeps apart blocks that it pushes further than their neighbours reach', async () => {
  const design = await grid(3, { width: 200, height: 10 });
  const plan = copyOf(design.draft.solution);
  plan.x.set([0, 1, 2, 3, 4, 5, 6, 45, 100]);
  plan.y.fill(0);
  expect([...legalize(taskOf(design.problem, {}), plan).x]).toEqual([0, 10, 20, 30, 40, 50, 60, 70, 100]);
});

test('the shift keeps a floorplan legal and never lengthens it', () =>
  forDesigns(arbitraryFloorplan(), (design) => {
    const task = taskOf(design.problem, {});
    const plan = copyOf(design.draft.solution);
    fc.pre(design.evaluate(plan).violations.length === 0);
    const before = task.wires.length(plan);
    for (const _ of shiftIntoWhitespace(task, plan));
    expect(design.evaluate(plan).violations).toEqual([]);
    expect(task.wires.length(plan)).toBeLessThanOrEqual(before);
  }));

test('the shift pushes a row of blocks towards the pad that pulls the last of them', async () => {
  const design = await open([
    file('a.block', 'Outline: 50 10\na 10 10\nb 10 10\np terminal 50 5'),
    file('a.nets', 'NetDegree : 2\na\np'),
  ]);
  const plan = design.read('a 0 0\nb 10 0', 'a.pl');
  for (const _ of shiftIntoWhitespace({ ...taskOf(design.problem, {}), step: 1 }, plan));
  expect([...plan.x]).toEqual([30, 40]);
});

test('expressions stay normalized, updated curves equal fresh ones, and a layout converts to one', () =>
  forDesigns(flat, (design, random) => {
    const { problem, draft } = design;
    fc.pre(problem.modules.length > 1);
    const expression = expressionOf(draft.solution);
    const curves = new Curves(problem);
    const layOut = (own, tokens, first = 0, last = tokens.length) => {
      const plan = copyOf(draft.solution);
      own.update(tokens, first, last);
      own.layOut(tokens, plan);
      return plan;
    };
    let plan = layOut(curves, expression.tokens);
    for (let move = 0; move < 40; move++) {
      expression.move(random);
      const { tokens, first, last } = expression;
      expect(tokens.some((token, at) => token < 0 && token === tokens[at + 1])).toBe(false);
      plan = layOut(curves, tokens, first, last);
      expect(plan).toEqual(layOut(new Curves(problem), tokens));
    }
    expect(overlapsOf(design, plan)).toEqual([]);
    const { tokens } = expressionOf(plan);
    expect(tokens.some((token, at) => token < 0 && token === tokens[at + 1])).toBe(false);
    expect(overlapsOf(design, layOut(new Curves(problem), tokens))).toEqual([]);
  }));

test('the expected crossings of a connection are those of the paper', () => {
  const wire = new Connection(4);
  wire.join(0, 0, 3, 3);
  const [ofZ, ofL] = ['Z', 'L'].map((geometry) => {
    const totals = new Float64Array(32);
    wire.spread(geometry, totals, 1);
    return totals;
  });
  // Of six Z-routes, one crosses the right side of bin (1, 2), and three that of the first bin.
  expect([ofZ[2 * 4 + 1], ofZ[0], ofZ.reduce((sum, share) => sum + share)]).toEqual([1 / 6, 0.5, expect.closeTo(6)]);
  expect([...new Set(ofL)].sort()).toEqual([0, 0.5]);
});

test('pins lie on their blocks, nets are trees, and the grid counts just the chosen routes', () =>
  forDesigns(flat, ({ problem, draft: { solution: plan } }) => {
    const router = routesOf(problem, plan);
    fc.pre(router !== undefined);
    const { pins, grid, from, to, route } = router;
    pins.blockOfPin.forEach((block, pin) => {
      const reach = (centre, start, size) => Math.abs((2 * (centre[pin] - start[block])) / size[block] - 1);
      if (block < plan.x.length)
        expect(Math.max(reach(pins.x, plan.x, plan.width), reach(pins.y, plan.y, plan.height))).toBeCloseTo(1, 9);
    });
    const joined = new Set(pins.netStart);
    const room = grid.room.map((_, boundary) => grid.capacityOf(boundary));
    const wire = new Connection(grid.bins);
    route.forEach((number, index) => {
      expect([joined.has(from[index]), joined.has(to[index])]).toEqual([true, false]);
      joined.add(to[index]);
      wire.join(...[from, to].flatMap((end) => [grid.columnOf(pins.x[end[index]]), grid.rowOf(pins.y[end[index]])]));
      wire.trace(number);
      for (const boundary of wire.path.subarray(0, wire.length)) room[boundary]--;
    });
    expect([joined.size, grid.room.map((left) => left + 0)]).toEqual([pins.x.length + 1, room]);
  }));

test('a bus spreads over the boundary and the routes, to the capacity of each piece', async () => {
  const files = [
    file('a.block', 'Outline: 100 100\na 40 40\nb 40 40'),
    file('a.nets', 'NetDegree : 2\na\nb\n'.repeat(12)),
  ];
  const design = await open(files, { bins: 10, wirePitch: 5 });
  const { pins, grid } = routesOf(design.problem, design.read('a 0.5 0.5\nb 59.5 59.5', 'a.pl'));
  const points = Array.from(pins.x, (x, pin) => `${x},${pins.y[pin]}`);
  expect(Math.max(...points.map((point) => points.filter((other) => other === point).length))).toBe(2);
  expect(grid.totalOverflow()).toBeLessThan(12);
});

test("the analysis gives the paper's values: the median is the best place, and the best tier saves what it says", () =>
  forDesigns(arbitraryFloorplan(), ({ problem, draft }, random) => {
    fc.pre(!problem.pinOffsets);
    const task = taskOf(problem, {});
    const plan = copyOf(draft.solution);
    const trees = new Trees(task, plan, random);
    trees.packAll(plan);
    const [median, mass] = ['median', 'mass-centre'].map((kind) => new Analysis(task, trees, kind));
    for (const analysis of [median, mass]) analysis.update(plan);
    const block = median.draw(random);
    const moved = copyOf(plan);
    moved.x[block] = median.optimum[2 * block] - plan.width[block] / 2;
    moved.y[block] = median.optimum[2 * block + 1] - plan.height[block] / 2;
    expect(task.wires.length(plan) - task.wires.length(moved)).toBeCloseTo(median.wireGain[block], 6);
    expect(mass.wireGain[block]).toBeLessThanOrEqual(median.wireGain[block] + 1e-6);
    const tsvsOn = (tier) => task.wires.tsvs(plan.tier.with(block, tier));
    expect(tsvsOn(median.bestTier[block])).toBe(
      Math.min(...Array.from({ length: problem.tiers }, (_, tier) => tsvsOn(tier))),
    );
    // The root's longest path along x is the width of its tier, and along y at least its own top.
    const root = trees.forest.blockOfNode[trees.forest.roots[plan.tier[block]]];
    const width = Math.max(
      ...plan.x.map((x, other) => (plan.tier[other] === plan.tier[block] ? x + plan.width[other] : 0)),
    );
    expect(median.longestPath[root]).toBeGreaterThanOrEqual(width + plan.height[root] - 1e-9);
  }));
