import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { criticalOperations, WatchedPaths } from '../../../src/domains/cgrra/engines/milp/paths.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { constrained, open, place, startRun } from '../../support.ts';
import { arbitraryKernel, MAC_CSV, measure, openCsv, placeOf } from './support.ts';

const peakOf = (design, binding) => design.evaluate(binding).metrics.peakStress;

/** The least peak stress of all bindings that keep the critical path and leave `frozen` alone. */
function exhaustive(problem, frozen = []) {
  const { side, baseline, contextOf, delayNs, chains, wireDelayNs } = problem;
  const limit = measure(problem, baseline).criticalPath + 1e-9;
  const [stress, used, pes, arrivals] = [new Array(side * side).fill(0), new Set(), [], []];
  const distance = (a, b) => Math.abs((a % side) - (b % side)) + Math.abs(Math.floor(a / side) - Math.floor(b / side));
  let best = Infinity;
  const visit = (index, peak) => {
    if (peak >= best - 1e-9) return;
    if (index === contextOf.length) best = peak;
    const op = chains.order[index];
    for (let pe = 0; pe < side * side && op !== undefined; pe++) {
      const slot = contextOf[op] * side * side + pe;
      if (used.has(slot) || (frozen.includes(op) && pe !== baseline.y[op] * side + baseline.x[op])) continue;
      pes[op] = pe;
      arrivals[op] =
        delayNs[op] +
        Math.max(0, ...chains.producers[op].map((from) => arrivals[from] + wireDelayNs * distance(pes[from], pe)));
      if (arrivals[op] > limit) continue;
      used.add(slot);
      stress[pe] += delayNs[op];
      visit(index + 1, Math.max(peak, stress[pe]));
      stress[pe] -= delayNs[op];
      used.delete(slot);
    }
  };
  visit(0, 0);
  return best;
}

/** Each operation is a delay and the places of its inputs. All chains in `TIGHT` tie, so none of their wires may grow. */
const TIGHT = [
  [[3], [1, 0, 2], [3]],
  [[2], [2, 0]],
  [[3], [1, 0, 2], [3], [1, 0, 2]],
  [[2], [2, 0], [3], [1, 2]],
  [[1.5], [1, 0], [1.4, 1]],
  [[2], [2, 0], [3.5]],
];
const arbitraryLoose = fc
  .array(fc.tuple(fc.constantFrom(0.87, 3.14, 1.5), fc.nat(2)), { minLength: 2, maxLength: 4 })
  .map((ops) => ops.map(([delay, back], at) => (back > 0 && back <= at ? [delay, at - back] : [delay])));

/** A binding of up to 12 operations, with each context around the PEs of one corner. */
const arbitraryTiny = fc
  .record({
    side: fc.constantFrom(2, 2, 3),
    contexts: fc.oneof(
      ...[fc.constantFrom(...TIGHT), arbitraryLoose].map((each) => fc.array(each, { minLength: 2, maxLength: 3 })),
    ),
  })
  .map(({ contexts, side }) => {
    const rows = contexts.flatMap((ops, context) =>
      ops.map(([delay, ...inputs], at) =>
        [
          `c${context}o${at}`,
          context,
          [0, 1, 1, 0][at],
          at >> 1,
          delay,
          inputs.map((from) => `c${context}o${from}`).join(' '),
        ].join(),
      ),
    );
    return openCsv(['op,context,x,y,delay_ns,inputs', ...rows].join('\n'), { side, clock: 50 });
  });

test('on tiny designs, milp and anneal find what exhaustive search finds, and no bound is above it', async () => {
  const seen = { timingBinds: 0, freezingBinds: 0 };
  await fc.assert(
    fc.asyncProperty(arbitraryTiny, async (opening) => {
      const design = await opening;
      const { problem } = design;
      const byMilp = async (settings) => peakOf(design, await place(design, { engine: 'milp', settings }));
      const free = exhaustive(problem);
      const frozen = exhaustive(problem, criticalOperations(problem, problem.baseline, 1));
      expect(await byMilp({ paths: 'freeze', frozenPaths: 0 })).toBeCloseTo(free, 9);
      expect(await byMilp({ paths: 'freeze', frozenPaths: 0, margin: 0 })).toBeCloseTo(free, 9);
      expect(await byMilp({ paths: 'freeze' })).toBeCloseTo(frozen, 9);
      expect(await byMilp({ paths: 'rotate' })).toBeLessThanOrEqual(frozen + 1e-9);
      expect(peakOf(design, await place(design))).toBeCloseTo(free, 9);
      const untimed = exhaustive({ ...problem, wireDelayNs: 0 });
      expect(design.evaluate(problem.baseline).metrics.packingBound).toBeLessThanOrEqual(untimed + 1e-9);
      seen.timingBinds += free > untimed + 1e-9;
      seen.freezingBinds += frozen > free + 1e-9;
    }),
    { numRuns: 30 },
  );
  expect(Math.min(seen.timingBinds, seen.freezingBinds)).toBeGreaterThan(0);
});

test('milp watches the paths within the margin, and learns one that turns out late', async () => {
  const rows = ['a,0,0,0,3.14,', 'b,0,1,0,0.87,a', 'c,0,2,0,2.6,', 'd,0,2,1,0.87,b c', 'e,0,0,1,0.87,', 'f,0,0,2,3,e'];
  const { problem } = await openCsv(['op,context,x,y,delay_ns,inputs', ...rows].join('\n'), { side: 16, clock: 100 });
  const pathsOf = (watched) => [...watched.through([0, 1, 2, 3, 4, 5])].map((path) => path.join(''));
  expect(pathsOf(new WatchedPaths(problem, problem.baseline, 3.9))).toEqual(['013', '45']);
  const watched = new WatchedPaths(problem, problem.baseline, 0.8 * 5.18);
  expect(pathsOf(watched)).toEqual(['013']);
  expect(watched.addLate({ ...problem.baseline, x: Int32Array.of(0, 1, 2, 2, 0, 15) }, 5.18)).toBe(true);
  expect(pathsOf(watched)).toEqual(['013', '45']);
});

test('freezing leaves the critical paths in place, and rotating keeps their shapes', async () => {
  const design = await open('contexts-4x8x79');
  const { problem } = design;
  const frozen = criticalOperations(problem, problem.baseline, 999);
  const run = (paths) => place(design, { engine: 'milp', settings: { paths, frozenPaths: 999 } });
  const [still, turned] = [await run('freeze'), await run('rotate')];
  const places = (binding) => frozen.map((op) => placeOf(design, binding, design.names[op]));
  const shapes = ({ x, y }) =>
    frozen.flatMap((a) =>
      frozen.map((b) => problem.contextOf[a] === problem.contextOf[b] && (x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2),
    );
  expect(places(still)).toEqual(places(problem.baseline));
  expect(shapes(turned)).toEqual(shapes(problem.baseline));
  expect(peakOf(design, turned)).toBeLessThan(peakOf(design, still));
});

describe.each(['anneal', 'milp'])('%s', (engine) => {
  test('gives any design a legal binding that is no slower and no more stressed', () =>
    fc.assert(
      fc.asyncProperty(arbitraryKernel, async (opening) => {
        const design = await opening;
        const result = await place(design, { engine });
        const [before, after] = [design.problem.baseline, result].map((binding) => measure(design.problem, binding));
        expect(design.evaluate(result).violations).toEqual([]);
        expect(after.criticalPath).toBeLessThanOrEqual(before.criticalPath + 1e-9);
        expect(after.peakStress).toBeLessThanOrEqual(before.peakStress + 1e-9);
        expect(after.peakStress).toBeGreaterThanOrEqual(design.evaluate(result).metrics.packingBound - 1e-9);
      }),
      { numRuns: 15 },
    ));

  test('comes near the bound, with one result for a seed, and is legal wherever it is stopped', async () => {
    const design = await open('contexts-8x8x280');
    const result = await place(design, { engine });
    const { peakStress, packingBound } = design.evaluate(result).metrics;
    expect(peakStress).toBeLessThan(1.1 * packingBound);
    const watched = startRun(design, { engine });
    await watched.advance(Infinity, (step) => {
      if (step.work % 3 === 0)
        expect([step.current(), step.best()].flatMap((each) => design.evaluate(each).violations)).toEqual([]);
    });
    expect(watched.solution).toEqual(result);
    expect(await place(design, { engine, seed: 2 })).not.toEqual(result);

    const stopped = startRun(design, { engine });
    // milp gives way without a sample only between the pieces of a solve.
    await stopped.advance(Infinity, (step) =>
      engine === 'milp' ? step.phase === 'Remapping' && !step.series : step.progress > 0.1,
    );
    await stopped.stop();
    expect(stopped.ending).toBe('stopped');
    expect(design.evaluate(stopped.solution).violations).toEqual([]);
  });

  test('keeps to locks, regions and keep-outs, even where they cover the baseline', async () => {
    const design = await open('contexts-4x8x79');
    const { baseline, contextOf } = design.problem;
    const constraints = 'keepout corner 0 0 2 8\nregion east 5 0 3 8 mul1*\n';
    const name = design.names.find((each, op) => baseline.x[op] >= 2 && contextOf[op] === 3 && each.startsWith('add'));
    const result = await place(design, { engine, constraints, locks: [name] });
    expect(assess(design, result, constrained(design, constraints).constraints).violations).toEqual([]);
    expect(placeOf(design, result, name)).toEqual(placeOf(design, baseline, name));
    expect(peakOf(design, result)).toBeLessThan(peakOf(design, baseline));
    await expect(place(design, { engine, constraints: 'keepout most 0 0 8 7' })).rejects.toThrow(
      /finds no PE .* in context 0/,
    );
  });

  test('brings a chain after an operation that was pinned far away, or says that it cannot', async () => {
    const design = await openCsv(MAC_CSV);
    const start = design.read(MAC_CSV.replace('pair,add,2,1,0', 'pair,add,2,3,3'), 'b.csv');
    const repaired = await place(design, { engine, start, locks: ['pair'] });
    expect(design.evaluate(repaired).violations).toEqual([]);
    expect(placeOf(design, repaired, 'pair')).toEqual([3, 3]);
    const warnings = [];
    const nearest = await place(design, { engine, start, locks: ['pair', 'm0'] }, (message) => warnings.push(message));
    expect(warnings).toEqual([expect.stringMatching(/found no binding .* 4.11 ns.*; the nearest has 4.61 ns/)]);
    expect(design.evaluate(nearest).violations).toHaveLength(1);
  });

  test("repairs another tool's binding that has two operations on a PE and one off the fabric", async () => {
    const design = await openCsv(
      MAC_CSV.replace('a0,load,1,0,0', 'a0,load,1,1,0').replace('a1,load,1,0,1', 'a1,load,1,-1,9'),
    );
    expect(design.evaluate(design.draft.solution).violations).toHaveLength(2);
    expect(design.evaluate(await place(design, { engine, start: design.draft.solution })).violations).toEqual([]);
  });
});

test('a polish moves fewer operations than a shake', async () => {
  const design = await open('contexts-8x8x280');
  const level = await place(design);
  // Mirroring one context keeps the timing and spoils the levelling.
  const start = { ...level, x: level.x.map((x, op) => (design.problem.contextOf[op] === 0 ? 7 - x : x)) };
  const movedAt = async (shake) => {
    const { x, y } = await place(design, { start, seed: 2, reoptimize: { scope: 'all', shake } });
    expect(peakOf(design, { x, y })).toBeLessThan(0.8 * peakOf(design, start));
    return x.filter((_, op) => x[op] !== start.x[op] || y[op] !== start.y[op]).length;
  };
  expect(await movedAt(0)).toBeLessThan(280 / 3);
  expect(await movedAt(1)).toBeGreaterThan(280 / 2);
});

test('baseline gives the binding that gains are measured against, whatever the seed, and takes no constraints', async () => {
  const design = await open('fft-4');
  const run = startRun(design, { engine: 'baseline', seed: 7 });
  await run.advance(Infinity);
  expect([run.solution, run.step.current()]).toEqual([design.problem.baseline, design.problem.baseline]);
  expect(() => startRun(design, { engine: 'baseline', constraints: 'keepout a 0 0 1 1' })).toThrow(
    /cannot honour keep-outs; try anneal or milp/,
  );
});

test.each(['region r 4 4 4 4 *', 'region r 1 3 7 3 *', 'keepout a 0 0 8 4\nkeepout b 0 4 4 4'])(
  'milp does as well under %j as on a fabric of 4 by 4',
  async (constraints) => {
    const [small, large] = await Promise.all([4, 8].map((side) => open('fft-4', { side })));
    const options = { engine: 'milp', effort: 'default' };
    const binding = await place(large, { ...options, constraints });
    expect(assess(large, binding, constrained(large, constraints).constraints).violations).toEqual([]);
    expect(peakOf(large, binding)).toBeLessThanOrEqual(peakOf(small, await place(small, options)));
  },
);
