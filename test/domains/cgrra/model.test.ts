import { range, sum } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { legendsOf } from '../../../src/core/picture/layers.ts';
import { Random } from '../../../src/core/random.ts';
import { agingOf, thresholdShift } from '../../../src/domains/cgrra/metrics/aging.ts';
import { timingOf } from '../../../src/domains/cgrra/metrics/timing.ts';
import { hops } from '../../../src/domains/cgrra/model.ts';
import { criticalPathBound } from '../../../src/domains/cgrra/place/compact.ts';
import { Fabric } from '../../../src/domains/cgrra/place/fabric.ts';
import { Moves } from '../../../src/domains/cgrra/place/moves.ts';
import { Timer } from '../../../src/domains/cgrra/place/timer.ts';
import { Wires } from '../../../src/domains/cgrra/place/wires.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { open, viewOf } from '../../support.ts';
import { arbitraryKernel, MAC_CSV, measure, openCsv, openDot, placeOf } from './support.ts';

const moved = (design, from, to) => design.read(MAC_CSV.replace(from, to), 'b.csv');

test('any baseline is legal, meets the clock, and fills no more than the box of its fullest context', () =>
  fc.assert(
    fc.asyncProperty(arbitraryKernel, async (opening) => {
      const { problem, evaluate } = await opening;
      const { baseline, contextOf, graph, opsOfContext } = problem;
      const { metrics, violations } = evaluate(baseline);
      const plain = measure(problem, baseline);
      expect(violations).toEqual([]);
      expect(metrics).toMatchObject({
        criticalPath: expect.closeTo(plain.criticalPath, 9),
        peakStress: expect.closeTo(plain.peakStress, 9),
      });
      expect(plain.criticalPath).toBeLessThanOrEqual(problem.clockNs + 1e-9);
      expect(graph.edges.every(({ from, to, carried }) => carried || contextOf[from] <= contextOf[to])).toBe(true);
      const fullest = Math.max(...opsOfContext.map(({ length }) => length));
      expect(Math.max(...baseline.x, ...baseline.y)).toBeLessThan(Math.ceil(Math.sqrt(fullest)));
    }),
    { numRuns: 25 },
  ));

test('the schedule chains what fits a cycle, and levels the contexts where that costs no cycle', async () => {
  const sizes = async (text, settings) =>
    (await openDot(`digraph { ${text} }`, settings)).problem.opsOfContext.map(({ length }) => length);
  const adds = 'add1 -> add2 -> add3 -> add4 -> add5 -> add6';
  expect(await sizes(adds, { clock: 100 })).toEqual([6]);
  expect(await sizes(adds)).toEqual([3, 3]);
  expect(await sizes('mul1 -> add2 -> mul3 -> add4')).toEqual([2, 2]);
  expect(await sizes('mul1 -> mul2 -> mul3; mul4; mul5; mul6')).toEqual([2, 2, 2]);
  expect(await sizes('mul1 -> add2', { wireDelay: 1 })).toEqual([1, 1]);
});

test('the baseline finds the one shape in which a mesh of chains has only wires of one PE', async () => {
  const cells = Array.from({ length: 25 }, (_, at) => at);
  const edges = cells.flatMap((at) =>
    [at % 5 < 4 && at + 1, at < 20 && at + 5].filter(Boolean).map((to) => `add${at} -> add${to}`),
  );
  const names = new Random(3).shuffle(Int32Array.from(cells));
  const { problem, evaluate } = await openDot(
    `digraph { ${[...names].map((at) => `add${at}`).join(';')}; ${edges.join(';')} }`,
    { clock: 50 },
  );
  expect(evaluate(problem.baseline).metrics.criticalPath).toBeCloseTo(9 * 0.87 + 8 * 0.1);
});

test('the evaluator names each kind of violation', async () => {
  const design = await openCsv(MAC_CSV);
  const messages = (from, to) => design.evaluate(moved(design, from, to)).violations.map(({ message }) => message);
  expect(messages('a0,load,1,0,0', 'a0,load,1,3,3')).toEqual([]);
  expect(messages('a0,load,1,0,0', 'a0,load,1,4,0')).toEqual(['"a0" is at (4, 0), off the 4 × 4 fabric']);
  expect(messages('a0,load,1,0,0', 'a0,load,1,1,0')).toEqual(['"a0", "b0" share the PE (1, 0) in context 1']);
  expect(messages('m1,mul,2,1,1', 'm1,mul,2,1,2')).toEqual([
    expect.stringMatching(/grew from 4.11 to 4.21 ns in context 2, through .*"m1"/),
  ]);
});

test('equal stresses are equal to the last digit, in whatever order they add up', async () => {
  const peakOf = async (delays) => {
    const design = await openCsv(
      ['op,context,x,y,delay_ns', ...delays.map((ns, op) => `n${op},${op},0,0,${ns}`)].join('\n'),
    );
    return design.evaluate(design.draft.solution).metrics.peakStress;
  };
  expect([await peakOf([0.1, 0.2, 0.3]), await peakOf([0.3, 0.2, 0.1])]).toEqual([0.6, 0.6]);
});

test('lifetime follows the NBTI law, and without heat its gain is that of stress', async () => {
  const design = await openCsv(MAC_CSV, {
    side: 4,
    peWatts: 0.5,
    timeExponent: 0.25,
    activationEnergy: 0.12,
    ratedYears: 2,
  });
  const { stressNs, kelvin, weakest, mttfYears } = agingOf(design.problem, design.problem.baseline);
  const law = (duty, years, temperature) => (duty * years) ** 0.25 * Math.exp(-0.12 / (8.617333262e-5 * temperature));
  const shiftAt = (years) => (0.1 * law(stressNs[weakest] / 15, years, kelvin[weakest])) / law(1, 2, 358.15);
  expect(weakest).toBe(0);
  expect(kelvin[0]).toBeGreaterThan(kelvin[15] + 5);
  expect(shiftAt(mttfYears)).toBeCloseTo(0.1, 9);
  expect(thresholdShift(design.problem, mttfYears, 0.3)).toBeCloseTo(shiftAt(0.3), 9);

  const gains = async (peWatts) => {
    const each = await openCsv(MAC_CSV, { side: 4, peWatts });
    return each.evaluate(moved(each, 'a0,load,1,0,0', 'a0,load,1,3,3')).metrics;
  };
  const [cold, hot] = [await gains(0), await gains(0.5)];
  expect(cold).toMatchObject({ mttfGain: expect.closeTo(1.5, 9), stressGain: expect.closeTo(1.5, 9) });
  expect(hot.stressGain).toBe(cold.stressGain);
  expect(hot.mttfGain).toBeGreaterThan(1.6);
});

test('incremental timing, stress and wire agree with a fresh count after any moves and undos', () =>
  fc.assert(
    fc.asyncProperty(arbitraryKernel, fc.nat(), async (opening, seed) => {
      const { problem } = await opening;
      const limitNs = timingOf(problem, problem.baseline).criticalPathNs;
      const fabric = new Fabric(problem, problem.baseline);
      const [timer, random] = [new Timer(fabric, limitNs), new Random(seed)];
      const moves = new Moves(fabric, random);
      const wire = () =>
        problem.chains.producers
          .flatMap((producers, op) => producers.map((from) => hops(fabric, from, op)))
          .reduce((a, b) => a + b, 0);
      for (let step = 0; step < 60; step++) {
        const [op, pe, before] = [random.below(fabric.x.length), random.below(fabric.peCount), wire()];
        if (step % 3 === 0) moves.sendGroup(op, pe);
        else if (step % 7 === 0) moves.orient(problem.contextOf[op], random.below(8));
        else fabric.send(op, pe);
        expect(before + fabric.stretch()).toBe(wire());
        timer.decide(0, 1, 6 * random.fraction() - 1);
        const { arrivalNs } = timingOf(problem, fabric);
        expect(timer.arrivalNs).toEqual(arrivalNs);
        expect(timer.lateCount).toBe(arrivalNs.filter((ns) => ns > limitNs + 1e-9).length);
        expect(Math.max(...fabric.stressNs)).toBeCloseTo(measure(problem, fabric).peakStress, 9);
        expect(fabric.peOfOp.every((at, each) => fabric.opAt(problem.contextOf[each], at) === each)).toBe(true);
      }
    }),
    { numRuns: 15 },
  ));

test('a dragged operation trades places with the one in its way, and stays in its context', async () => {
  const design = await openCsv(MAC_CSV);
  const shift = (move) =>
    applyCommand(design, design.draft, { move: { kind: 'shift', blocks: Int32Array.of(0), ...move }, pin: false })
      .solution;
  expect(['a0', 'b1', 'm1'].map((name) => placeOf(design, shift({ x: 1.2, y: 0.8 }), name))).toEqual([
    [1, 1],
    [0, 0],
    [1, 1],
  ]);
  expect(placeOf(design, shift({ x: 40, y: 2 }), 'a0')).toEqual([3, 2]);
  expect(() => shift({ x: 0, y: 0, page: 1 })).toThrow('"a0" is scheduled in context 1, and stays there');
});

test('no edit puts two operations on a PE, takes one off the fabric or moves a locked one', async () => {
  const design = await open('contexts-3x5x60', { side: 5 });
  fc.assert(
    fc.property(fc.array(arbitraryCommand, { maxLength: 12 }), (commands) => {
      let { draft } = design;
      for (const command of commands) {
        const next = carryOut(design, draft, command) ?? draft;
        expect(
          design.evaluate(next.solution).violations.filter(({ message }) => !message.includes('critical path')),
        ).toEqual([]);
        for (const op of draft.constraints.locked)
          expect(placeOf(design, next.solution, design.names[op])).toEqual(
            placeOf(design, draft.solution, design.names[op]),
          );
        draft = next;
      }
    }),
    { numRuns: 60 },
  );
});

test('the pages show every operation where the binding has it, and the animation builds the stress up', async () => {
  const design = await openCsv(MAC_CSV);
  const { domain, problem, draft } = design;
  const pagesAt = (frame) => structuredClone(domain.scene(problem, draft.solution, viewOf({ frame })).pages);
  const blockLayers = ({ layers }) => layers.filter(({ blocks }) => blocks);
  const [contexts, cycles, graph, aging] = pagesAt(1);
  const [{ blocks, rects }] = blockLayers(contexts);
  expect(blocks).toHaveLength(9);
  blocks.forEach((op, rect) => {
    const { x, y } = contexts.panels[problem.contextOf[op]].bounds;
    expect([rects[4 * rect] - x, rects[4 * rect + 1] - y].map(Math.floor)).toEqual(
      placeOf(design, draft.solution, design.names[op]),
    );
  });
  expect(contexts.layers.find(({ id }) => id === 'critical').segments).toHaveLength(3 * 4);
  expect([...blockLayers(cycles)[0].blocks].map((op) => design.names[op])).toEqual(['m0', 'm1', 'pair']);
  expect(blockLayers(graph).map((layer) => layer.blocks.length)).toEqual([9, 9]);
  expect(legendsOf(aging.layers).map(({ title }) => title)).toEqual(['Stress', 'Temperature']);
  const cornerTones = [0, 1, 2].map(
    (frame) => pagesAt(frame)[1].layers.find(({ kind }) => kind === 'heat').tones.values[0],
  );
  expect(cornerTones).toEqual([85, 170, 255]);
});

test('any design makes a picture of finite numbers', () =>
  fc.assert(
    fc.asyncProperty(arbitraryKernel, fc.constantFrom('type', 'cost', 'criticality'), async (opening, coloring) => {
      const design = await opening;
      const svg = outputFor(design, 'a.svg', viewOf({ coloring })).write(design.draft);
      expect(svg).toContain('Threshold shift');
      expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    }),
    { numRuns: 8 },
  ));

const star = (readers, more = '') =>
  `digraph { k [opcode=const]; ${range(readers)
    .map((op) => `k -> add${op};`)
    .join('')} ${more} }`;

test('the bound on the critical path is never above a baseline, and is reached by a star', async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryKernel, async (opening) => {
      const { problem } = await opening;
      expect(criticalPathBound(problem)).toBeLessThanOrEqual(timingOf(problem, problem.baseline).criticalPathNs + 1e-9);
    }),
    { numRuns: 12 },
  );
  // 24 readers fill a box of 5 x 5, whose corners are four PEs from its middle.
  const { problem } = await openDot(star(24));
  expect(criticalPathBound(problem)).toBeCloseTo(2 * 0.87 + 4 * 0.1, 9);
  expect(timingOf(problem, problem.baseline).criticalPathNs).toBeCloseTo(criticalPathBound(problem), 9);
});

test('the wire that a swap adds is that of all edges, also for an operation with many readers', async () => {
  const { problem } = await openDot(star(80, 'add0 -> mul0 -> mul1; k -> mul1; add1 -> add2'));
  const { contextOf, flow, side } = problem;
  const fabric = new Fabric(problem, problem.baseline);
  const wires = new Wires(fabric);
  const random = new Random(1);
  const total = () =>
    sum(flow.producers, (producers, op) =>
      sum(producers, (from) => hops(fabric, from, op) * (contextOf[from] === contextOf[op] ? 1 : 0.25)),
    );
  for (let move = 0; move < 600; move++) {
    const op = move % 5 === 0 ? 0 : random.below(contextOf.length);
    const [x, y, fromX, fromY] = [random.below(side), random.below(side), fabric.x[op], fabric.y[op]];
    const other = fabric.opAt(contextOf[op], y * side + x);
    if (other === op) continue;
    const expected = total() + wires.addedBy(op, other, x, y);
    fabric.send(op, y * side + x);
    fabric.keep();
    wires.noteMove(op, fromX, fromY);
    if (other >= 0) wires.noteMove(other, x, y);
    expect(total()).toBe(expected);
  }
});
