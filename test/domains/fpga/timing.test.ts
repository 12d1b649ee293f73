import { mean } from 'd3-array';
import fc from 'fast-check';
import FlatQueue from 'flatqueue';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { initialPlacement } from '../../../src/domains/fpga/place/initial.ts';
import { Objective } from '../../../src/domains/fpga/place/objective.ts';
import { Swapper } from '../../../src/domains/fpga/place/swapper.ts';
import { asBbCost, wireOf } from '../../../src/domains/fpga/place/weighted-nets.ts';
import { edgesFrom } from '../../../src/domains/fpga/route/graph.ts';
import { graphFor } from '../../../src/domains/fpga/route/nets.ts';
import { timingOf } from '../../../src/domains/fpga/timing/placed.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { constrained, file, open, place, viewOf } from '../../support.ts';
import { arbitraryCells, onSmall, written } from './support.ts';

const ENGINES = ['anneal', 'classic', 'spa'];

describe('static timing', () => {
  test('adds the delays of cells, of wires in blocks and of distances', async () => {
    const text =
      '.inputs clk a\n.outputs y\n.latch a q re clk 0\n.names q n\n0 1\n.subckt multiply a[0]=n b[0]=a out[0]=y\n.end';
    const design = await onSmall(text, { width: 6, height: 5 });
    const cluster = design.names.find((name) => name === 'q' || name === 'n');
    const placement = design.read(`${cluster} 4 5 0\ny 2 1 0\na 0 2 0\nclk 0 2 1\nout:y 0 1 0\n`);
    // A link takes 0.1, and 0.05 for each wire. The routes to and from the multiplier have eight wires together.
    const expected = 0.11 + 0.02 + 0.3 + 1 + 2 * 0.1 + 8 * 0.05;
    expect(design.evaluate(placement).metrics.criticalPath).toBeCloseTo(expected, 6);
    expect(written(design, 'a.rpt', placement)).toMatch(
      /Path 1, slack 0 ns\n.*\n +0.110 +0.110 +\(4, 5\) +q\n.* n\n.* y\n.*out:y\n/,
    );
  });

  test('on a classic architecture counts the LUT of a flip-flop in its setup', async () => {
    const design = await open(
      file('a.blif', '.inputs c a\n.outputs q\n.names a n\n0 1\n.names n d\n0 1\n.latch d q re c 0\n.end'),
      { fabric: 'k4', width: 3 },
    );
    const placement = design.read('a 0 1 0\nc 0 1 1\nn 1 1 0\nq 3 2 0\nout:q 4 2 0\n');
    expect(design.evaluate(placement).metrics.criticalPath).toBeCloseTo(
      0.1 + (0.08 + 0.06) + 0.2 + (0.08 + 3 * 0.06) + 0.25,
      6,
    );
  });

  test('finds the longest of all paths', () =>
    fc.assert(
      fc.asyncProperty(arbitraryCells(false, 25), async (text) => {
        const design = await onSmall(text);
        const { graph, arcDelays, criticalPath } = timingOf(design.problem, design.draft.solution);
        const known = new Map();
        const longestTo = (node) => {
          const ways = [...graph.to.keys()].filter((arc) => graph.to[arc] === node);
          if (!known.has(node))
            known.set(
              node,
              Math.max(graph.launch[node], ...ways.map((arc) => longestTo(graph.from[arc]) + arcDelays[arc])),
            );
          return known.get(node);
        };
        expect(criticalPath).toBeCloseTo(Math.max(0, ...Array.from(graph.endpoints, longestTo)), 9);
      }),
      { numRuns: 30 },
    ));

  test.each([
    ['k4', 'crc-16', 1e-5],
    ['k6-n10', 'crc-128', 0.02],
  ])(
    'on %s looks up the delays of the fastest routes through the routing graph',
    async (fabric, example, tolerance) => {
      const { problem, draft } = await open(example, { fabric, width: 12 });
      const { timing, circuit, device, typeOfBlock } = problem;
      const { x, y, subblock } = draft.solution;
      const { netStart, blockOfPin } = circuit.netlist;
      const graph = graphFor(problem, 200);
      const terminal = (pin, drives) => {
        const block = blockOfPin[pin];
        return graph.terminal({
          x: x[block],
          y: y[block],
          subblock: subblock[block],
          drives,
          pin: circuit.pinNumbers?.[pin] ?? -1,
        });
      };
      const fastest = (source, sink) => {
        const [queue, done] = [new FlatQueue(), new Set()];
        for (queue.push(source, 0); queue.peek() !== sink; ) {
          const [delay, node] = [queue.peekValue(), queue.pop()];
          if (!done.has(node)) for (const next of edgesFrom(graph, node)) queue.push(next, delay + graph.delay[next]);
          done.add(node);
        }
        return queue.peekValue();
      };
      const { linkDelays } = timingOf(problem, draft.solution);
      const { net, from, to } = timing.links;
      // Wires are cut short at the edge of the device, which the lookup does not know.
      const isInner = (block) =>
        device.siteTypes[typeOfBlock[block]].use === 'logic' && [x[block], y[block]].every((at) => at > 1 && at < 12);
      const links = [...net.keys()].filter((link) => isInner(from[link]) && isInner(to[link])).slice(0, 20);
      const errors = links.map((link) => {
        const reader = blockOfPin.indexOf(to[link], netStart[net[link]] + 1);
        return Math.abs(linkDelays[link] / fastest(terminal(netStart[net[link]], true), terminal(reader, false)) - 1);
      });
      expect(links.length).toBe(20);
      expect(mean(errors)).toBeLessThan(tolerance);
    },
  );

  test('cuts a loop of logic, and says so', async () => {
    const design = await onSmall('.inputs a\n.outputs y\n.names a z y\n11 1\n.names y z\n0 1\n.end');
    expect(design.warnings).toMatchObject([
      { message: expect.stringMatching(/1 combinational loop cut for timing, at "[yz]"/) },
    ]);
    expect(design.evaluate(design.draft.solution).metrics.criticalPath).toBeGreaterThan(0.3);
  });

  test('is shown as paths, colours and a histogram of every endpoint', async () => {
    const { domain, problem, draft } = await open('fir-2');
    const { pages, histograms, coloring } = domain.scene(problem, draft.solution, viewOf({ coloring: 'criticality' }));
    expect(coloring).toBe('criticality');
    expect(pages[0].layers.findLast(({ id }) => id === 'paths').note).toMatch(/^Critical path \(thick\): [\d.]+ ns/);
    expect(histograms[0].firstBin).toBe(0);
    expect(histograms[0].blocks.length).toBe(problem.timing.endpoints.length);
  });
});

test('incremental costs with tall blocks, chains and timing weights equal a recomputation', () =>
  fc.assert(
    fc.asyncProperty(arbitraryCells(true, 30), fc.nat(), fc.constantFrom(0, 0.7), async (text, seed, timing) => {
      const design = await open(file('a.blif', text), { fabric: 'k6-n10', width: 26 });
      const random = new Random(seed);
      const initial = initialPlacement(design.problem, { warn() {} }, random);
      const { problem, slots, assignment } = initial;
      const objective = new Objective(problem, slots, timing);
      const { nets, wires } = objective;
      const swapper = new Swapper(initial, nets, assignment, random);
      for (const temperature of [30, 2]) {
        objective.reweigh(assignment, temperature > 2 ? { exponent: 4 } : { smoothing: 0.1 }, 0.5);
        swapper.reload();
        for (let move = 0; move < 300; move++) swapper.trySwap(temperature, 4);
        expect(swapper.boxes.cost).toBeCloseTo(wireOf(nets, slots, assignment), 6);

        const { metrics, violations } = design.evaluate(slots.toPlacement(assignment));
        expect(violations).toEqual([]);
        expect(asBbCost(wires, wireOf(wires, slots, assignment))).toBeCloseTo(metrics.bbCost, 9);
        if (timing > 0) expect(objective.measure(assignment).series.criticalPath).toBeCloseTo(metrics.criticalPath, 3);
      }
    }),
    { numRuns: 25, endOnFailure: true },
  ));

describe.each(ENGINES)('%s', (engine) => {
  test('trades a little wire for a shorter critical path', async () => {
    const design = await open('multiplier-10', { fabric: 'k4' });
    const metricsAt = async (timing) =>
      design.evaluate(await place(design, { engine, effort: 'default', settings: { timing } })).metrics;
    const [plain, timed] = [await metricsAt(0), await metricsAt(0.6)];
    expect(timed.criticalPath).toBeLessThan(0.92 * plain.criticalPath);
    expect(timed.bbCost).toBeLessThan(1.25 * plain.bbCost);
  });

  test('is timing-driven without a setting', async () => {
    const design = await open('crc-16', { fabric: 'k4' });
    const placeWith = (settings) => place(design, { engine, effort: 'fast', settings });
    const usual = await placeWith({});
    expect(usual).toEqual(await placeWith({ timing: 0.5 }));
    expect(usual).not.toEqual(await placeWith({ timing: 0 }));
  });

  test('asks for delays before it times a design', async () => {
    await expect(place(await open('crc-8'), { engine, settings: { timing: 0.5 } })).rejects.toThrow(
      /timing needs delays/,
    );
  });

  test('moves chains, and keeps them in line, tall blocks in their regions, and a locked chain whole', async () => {
    const design = await open('fir-4', { width: 18 });
    const { chains, device, typeOfBlock } = design.problem;
    const start = design.draft.solution;
    const [held, ...free] = chains;
    const dsp = design.names.find((_, block) => device.siteTypes[typeOfBlock[block]].name === 'dsp');
    const constraints = `lock ${design.names[held.blocks[1]]}\nregion corner 6 5 3 6 ${dsp}\nkeepout hole 3 6 1 1\n`;
    const draft = constrained(design, constraints, start);
    const result = await place(design, { engine, draft, settings: { timing: 0.3 } });
    const { violations, metrics } = assess(design, result, draft.constraints);
    const stays = ({ blocks }) =>
      blocks.every((block) => result.x[block] === start.x[block] && result.y[block] === start.y[block]);
    expect(violations).toEqual([]);
    expect([stays(held), free.some(stays)]).toEqual([true, false]);
    expect(metrics.bbCost).toBeLessThan(0.7 * design.evaluate(start).metrics.bbCost);
  });

  test('mends a start whose chain is broken', async () => {
    const design = await open('fir-2');
    const start = structuredClone(design.draft.solution);
    const [first, second] = design.problem.chains[0].blocks;
    [start.y[first], start.y[second]] = [start.y[second], start.y[first]];
    expect(design.evaluate(start).violations[0].message).toMatch(/takes the carry of .* so it must be at/);
    expect(design.evaluate(await place(design, { engine, start })).violations).toEqual([]);
  });
});

test('a timed re-optimization may give up wire', async () => {
  const design = await open('multiplier-8', { fabric: 'k4' });
  const start = await place(design, { settings: { timing: 0 } });
  const result = await place(design, { start, reoptimize: { scope: 'all', shake: 0.5 }, settings: { timing: 1 } });
  const [before, after] = [start, result].map((each) => design.evaluate(each).metrics);
  expect(after.criticalPath).toBeLessThan(before.criticalPath);
  expect(after.bbCost).toBeGreaterThan(before.bbCost);
});

test('by hand, a chain moves and locks as one, and any move leaves a legal placement', async () => {
  const design = await open('fir-4', { width: 14 });
  const { blocks } = design.problem.chains[0];
  const locked = applyCommand(design, design.draft, { constrain: { kind: 'lock', blocks: blocks.slice(1) } });
  expect([...locked.constraints.locked]).toEqual([...blocks].sort((a, b) => a - b));
  const moved = applyCommand(design, design.draft, {
    move: { kind: 'place', blocks: blocks.slice(1), x: 1, y: 12 },
    pin: false,
  }).solution;
  expect(Array.from(blocks, (block) => [moved.x[block], moved.y[block]])).toEqual([
    [1, 13],
    [1, 12],
  ]);
  const move = fc.record({
    picks: fc.array(fc.nat(design.names.length - 1), { minLength: 1, maxLength: 4 }),
    x: fc.integer({ min: -9, max: 9 }),
    y: fc.integer({ min: -9, max: 9 }),
  });
  fc.assert(
    fc.property(fc.array(move, { maxLength: 12 }), (moves) => {
      let { draft } = design;
      for (const { picks, x, y } of moves) {
        draft = applyCommand(design, draft, {
          move: { kind: 'shift', blocks: Int32Array.from(new Set(picks)).sort(), x, y },
          pin: false,
        });
        expect(design.evaluate(draft.solution).violations).toEqual([]);
      }
    }),
  );
});
