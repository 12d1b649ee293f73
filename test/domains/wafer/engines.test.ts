import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { Moves } from '../../../src/domains/wafer/engines/auto/moves.ts';
import { createJob, Population } from '../../../src/domains/wafer/engines/auto/population.ts';
import { scanTargets } from '../../../src/domains/wafer/engines/auto/target-scan.ts';
import { placeByHalves } from '../../../src/domains/wafer/engines/baselines/divide.ts';
import { TwinTrees } from '../../../src/domains/wafer/engines/baselines/twin-trees.ts';
import { shortestTime } from '../../../src/domains/wafer/engines/feasibility.ts';
import { AdapterOptimizer } from '../../../src/domains/wafer/engines/poker/adapters.ts';
import { placeInRows } from '../../../src/domains/wafer/engines/poker/rows.ts';
import { Search } from '../../../src/domains/wafer/engines/search.ts';
import { shapesOfKernels } from '../../../src/domains/wafer/placement/shapes.ts';
import { taskOf } from '../../../src/domains/wafer/placement/task.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { carryOver } from '../../../src/runner/editing/holds.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { constrained, open, place, startRun, viewOf } from '../../support.ts';
import { arbitraryGraph, header, openGraph, openTrio, TRIO } from './support.ts';

const slack = fc.constantFrom(2, 3, 6, 40);
const forDesigns = (numRuns, check, ...more) =>
  fc.assert(
    fc.asyncProperty(arbitraryGraph, ...more, async (text, ...rest) => check(await openGraph(text), ...rest)),
    { numRuns },
  );

function drained(generator) {
  for (;;) {
    const { done, value } = generator.next();
    if (done) return value;
  }
}

describe.each([
  ['auto', 4],
  ['poker', 12],
  ['divide', 12],
  ['tbs-anneal', 3],
])('%s', (engine, runs) => {
  test('is legal, and offers only legal layouts on the way', () =>
    forDesigns(runs, async (design) => {
      const run = startRun(design, { engine });
      const offered = new Set();
      await run.advance(Number.POSITIVE_INFINITY, (step) => void offered.add(step.best()));
      offered.delete(undefined);
      for (const placement of [run.solution, ...offered]) expect(design.evaluate(placement).violations).toEqual([]);
    }));
});

test('a seed gives one result, which is no worse than those of the paper', async () => {
  const design = await openGraph(TRIO);
  const placement = await place(design);
  expect(await place(design)).toEqual(placement);
  for (const engine of ['poker', 'divide'])
    expect(design.evaluate(placement).metrics.score).toBeLessThanOrEqual(
      design.evaluate(await place(design, { engine })).metrics.score,
    );
});

describe('poker', () => {
  /** Algorithm 2 with no pruning at all. */
  function minRows({ order, fabric }, shapes, first = 0, floor = 0) {
    if (first === order.length) return 0;
    const heights = [...new Set(shapes.flat().map(({ height }) => height))].filter(
      (height) => floor + height <= fabric.height,
    );
    const counts = heights.map((height) => {
      const widths = order
        .slice(first)
        .map((kernel) =>
          Math.min(...shapes[kernel].filter((shape) => shape.height <= height).map(({ width }) => width)),
        );
      const count = widths.filter(
        (_, at) => widths.slice(0, at + 1).reduce((sum, width) => sum + width) <= fabric.width,
      ).length;
      return count === 0
        ? Number.POSITIVE_INFINITY
        : 1 + minRows({ order, fabric }, shapes, first + count, floor + height);
    });
    return Math.min(...counts);
  }

  test('loses no placement by its prunings', async () => {
    const seen = new Set();
    await forDesigns(
      60,
      ({ problem: wide }, factor) => {
        const problem = { ...wide, fabric: { ...wide.fabric, width: 24 } };
        const target = factor * shortestTime(problem);
        const rows = placeInRows(problem, target)?.rows.length ?? Number.POSITIVE_INFINITY;
        expect(rows).toBe(minRows(problem, shapesOfKernels(problem, target)));
        seen.add(rows);
      },
      fc.constantFrom(1.5, 2, 3),
    );
    expect([...seen]).toEqual(expect.arrayContaining([1, 2, Number.POSITIVE_INFINITY]));
  });

  test('saves adapters in both steps, and stays legal and as fast', async () => {
    const saved = [0, 0];
    await forDesigns(
      80,
      ({ problem, evaluate }, factor) => {
        const layout = placeInRows(problem, factor * shortestTime(problem));
        fc.pre(layout !== undefined);
        const optimizer = new AdapterOptimizer(problem, layout);
        [optimizer.unifySplits(), optimizer.unifyFeatures()].forEach((work, step) => {
          const before = evaluate(optimizer.placement).metrics;
          drained(work);
          const { metrics, violations } = evaluate(optimizer.placement);
          expect(violations).toEqual([]);
          expect(metrics.maxTime).toBeLessThanOrEqual(evaluate(layout.placement).metrics.maxTime);
          expect(metrics.adapters).toBeLessThanOrEqual(before.adapters);
          saved[step] += before.adapters - metrics.adapters;
        });
      },
      slack,
    );
    expect(Math.min(...saved)).toBeGreaterThan(0);
  });

  test('gives all of a fork one c where their intervals meet', async () => {
    const nodes = [4, 6, 5].map((C, at) => `conv[${at}] H=1 W=1 R=1 S=1 C=${C} K=1 T=1`);
    const { problem, evaluate } = await openGraph(
      `${header({ width: 9, height: 7 })}${nodes.join('\n')}\nconv[0] -> conv[1]\nconv[1] -> conv[2]\nconv[0] -> conv[2]`,
    );
    const optimizer = new AdapterOptimizer(problem, placeInRows(problem, 1));
    expect(evaluate(optimizer.placement).metrics.adapters).toBe(3);
    drained(optimizer.unifyFeatures());
    expect(optimizer.placement.map(({ execution }) => execution.c)).toEqual([[6], [6], [6]]);
  });
});

test('divide keeps to its target and never overlaps', () =>
  forDesigns(
    60,
    ({ problem, evaluate }, factor) => {
      const placement = placeByHalves(problem, factor * shortestTime(problem));
      fc.pre(placement !== undefined);
      expect(evaluate(placement).violations).toEqual([]);
      expect(evaluate(placement).metrics.maxTime).toBeLessThanOrEqual(factor * shortestTime(problem));
    },
    slack,
  ));

test('rotations reach every mosaic floorplan of five rooms, and none overlaps', () => {
  const trees = new TwinTrees(5, 2);
  const random = new Random(1);
  const seen = new Set();
  for (let move = 0; move < 5000; move++) {
    trees.rotate(random.below(2), random.below(5));
    seen.add(String(trees.all));
    const [widths, heights] = [0, 1].map(() => Int32Array.from({ length: 5 }, () => 1 + random.below(9)));
    trees.realize(widths, heights);
    const { x, y } = trees;
    // Each room is left of or above every later one.
    const apart = [...x.keys()].every((a) =>
      [...x.keys()].every((b) => b <= a || x[a] + widths[a] <= x[b] || y[b] + heights[b] <= y[a]),
    );
    expect(apart && x.every((left, a) => left + widths[a] <= trees.width && y[a] + heights[a] <= trees.height)).toBe(
      true,
    );
  }
  // The fifth Baxter number.
  expect(seen.size).toBe(92);
});

describe('auto', () => {
  // Annealing has too few moves here to repair a poor first plan.
  test.each([20, 200])('keeps up with poker on hundreds of kernels, with adapters at %d', async (wadapter) => {
    const design = await open('residual-200fine', { wadapter });
    const scoreOf = async (options) => design.evaluate(await place(design, options)).metrics.score;
    expect(await scoreOf({})).toBeLessThan(1.005 * (await scoreOf({ engine: 'poker', settings: { range: 0 } })));
  });

  test("has the evaluator's costs and legality after any moves", () =>
    forDesigns(
      25,
      (design, locks) => {
        const { problem, draft } = design;
        const locked = Uint8Array.from(design.names, (_, kernel) => locks && kernel === 1);
        const population = new Population(
          createJob([taskOf(problem, draft.solution, { locked, regions: [], keepOuts: [] })]),
        );
        const [member] = drained(scanTargets(population, 6, new Search(problem, { seed: 1 })));
        const packer = population.packed(member);
        const moves = new Moves(packer, new Random(1));
        for (let move = 0; move < 150; move++) {
          const before = packer.plan.all.slice();
          if (!moves.make() || !packer.pack()) {
            packer.plan.all.set(before);
            continue;
          }
          const { metrics, violations } = design.evaluate(packer.placement());
          expect(packer.linkCost).toBeCloseTo(metrics.score - problem.weights.time * metrics.maxTime);
          expect(metrics.maxTime).toBeLessThanOrEqual(member.target);
          expect(violations.length === 0).toBe(packer.excess === 0);
        }
      },
      fc.boolean(),
    ));

  test('keeps to locks, regions and keep-outs', () =>
    forDesigns(4, async (design) => {
      fc.pre(design.names.length > 2);
      const start = design.domain.editing.choose.apply(
        design.problem,
        design.draft.solution,
        { regions: [], keepOuts: [] },
        0,
        design.domain.editing.choose.alternatives(design.problem, design.draft.solution, 0).options[0].id,
      );
      const { x, y, width, height } = start[0];
      const [left, bottom] = [x < 20 ? x + width : 0, y < 20 ? 20 : 0];
      fc.pre(width < 20 && height > 0);
      const constraints = `keepout flaw ${left + 0.5} ${bottom + 3.5} 2 2\nregion corner ${left} ${bottom} 19.5 19.5 k2\nlock k1`;
      const placement = await place(design, { start, constraints });
      expect(assess(design, placement, constrained(design, constraints, start).constraints).violations).toEqual([]);
      expect(placement[0]).toEqual(start[0]);
    }));

  test('says what it could not place', async () => {
    const design = await openGraph(TRIO);
    const placement = await place(design, { constraints: 'region tiny 0 0 2 2 second' });
    const { violations } = assess(design, placement, constrained(design, 'region tiny 0 0 2 2 second').constraints);
    expect(violations[0].message).toBe('"second" is outside the region "tiny"');
  });
});

describe('editing', () => {
  const blocks = Int32Array.of(1);
  const shapesOf = ({ domain, problem }, placement) =>
    domain.editing.choose.alternatives(problem, placement, 1).options;
  const choose = (design, draft, id) =>
    applyCommand(design, draft, { move: { kind: 'choose', blocks, id }, pin: false });

  test('each listed shape can be taken, keeps the pace, and pushes the neighbours aside', async () => {
    const design = await openTrio();
    const options = shapesOf(design, design.draft.solution);
    expect(options.length).toBeGreaterThan(3);
    for (const { id, title } of options) {
      const { solution } = choose(design, design.draft, id);
      expect(`${solution[1].width} × ${solution[1].height}`).toBe(title);
      expect(design.evaluate(solution)).toMatchObject({ violations: [], metrics: { maxTime: 288 } });
    }
    expect(() => choose(design, design.draft, 'R0 1 1 1 1')).toThrow('is no shape of "second"');
  });

  test('a locked shape outlasts a run and another result', async () => {
    const design = await openTrio();
    const chosen = choose(design, design.draft, shapesOf(design, design.draft.solution).at(-1).id);
    const draft = applyCommand(design, chosen, { constrain: { kind: 'lock', blocks } });
    const placement = await place(design, { draft, reoptimize: { scope: 'all', shake: 0 } });
    expect(placement[1]).toEqual(draft.solution[1]);
    expect(design.evaluate(placement).metrics.score).toBeLessThan(design.evaluate(draft.solution).metrics.score);
    const other = draftOf(await place(design, { engine: 'poker' }), 'poker');
    expect(carryOver(design, draft, other, () => {}).solution[1]).toEqual(draft.solution[1]);
  });

  test('edits stay on whole tiles of the fabric, and never touch a locked kernel', () =>
    forDesigns(
      40,
      (design, commands) => {
        let { draft } = design;
        for (const command of commands) {
          const next = carryOut(design, draft, command) ?? draft;
          for (const kernel of draft.constraints.locked) expect(next.solution[kernel]).toEqual(draft.solution[kernel]);
          expect(next.solution.every(({ x, y }) => Number.isInteger(x) && Number.isInteger(y))).toBe(true);
          expect(
            design.evaluate(next.solution).violations.filter(({ message }) => !message.includes('overlaps')),
          ).toEqual([]);
          draft = next;
        }
      },
      fc.array(arbitraryCommand, { maxLength: 20, size: 'max' }),
    ));
});

test('the picture marks the bottleneck and each adapter, and draws partial layouts', async () => {
  const { domain, problem, draft } = await openTrio();
  const marks = (id, placement) =>
    domain.scene(problem, placement, viewOf()).pages[0].layers.find((layer) => layer.id === id);
  const { rects } = marks('bottleneck', draft.solution);
  expect([rects.length / 4, rects[0], rects[2]]).toEqual([2, 27, 10]);
  const { legend, values } = marks('adapters', draft.solution).fill;
  expect(Array.from(values, (tone) => legend.names[tone])).toEqual([
    'h differs',
    'c differs',
    'h differs',
    'c differs',
  ]);
  expect([...marks('kernels', draft.solution.with(1, undefined)).blocks]).toEqual([0, 2]);
});

test('locks that overlap are refused', async () => {
  const design = await openTrio();
  const start = design.draft.solution.map((placed) => ({ ...placed, x: 0, y: 0 }));
  await expect(place(design, { start, locks: ['first', 'third'] })).rejects.toThrow('"third" overlaps "first"');
  expect(design.evaluate(await place(design, { start, locks: ['first'] })).violations).toEqual([]);
});
