import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CORPUS, corpusTable } from '../../../scripts/corpus.ts';
import { Random } from '../../../src/core/random.ts';
import { linkTraffic } from '../../../src/domains/mapping/metrics/traffic.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { fromDisk, open, viewOf } from '../../support.ts';
import { arbitraryMapping, hopsOn, openGraph, openMtx, RING_MTX } from './support.ts';

function scattered({ problem, names }, seed) {
  const random = new Random(seed);
  return { processorOf: Int32Array.from(names, () => random.below(problem.target.processorCount)) };
}
const tasksOn = ({ pages }) => pages[0].layers.find(({ blocks }) => blocks);

test('the metrics are those of the definitions, and the links carry the whole cost', () =>
  fc.assert(
    fc.asyncProperty(arbitraryMapping(), fc.nat(), async (opening, seed) => {
      const design = await opening;
      const { processorOf } = scattered(design, seed);
      const cost = design.edges.reduce(
        (sum, [one, other, volume]) => sum + volume * hopsOn(design.target, processorOf[one], processorOf[other]),
        0,
      );
      const loads = new Array(design.problem.target.processorCount).fill(0);
      for (const [task, weight] of design.weights.entries()) loads[processorOf[task]] += weight;
      const mean = loads.reduce((sum, load) => sum + load) / loads.length;
      const { metrics } = design.evaluate({ processorOf });
      expect(metrics.communicationCost).toBe(cost);
      expect(metrics.imbalancePercent).toBeCloseTo((100 * (Math.max(...loads) - Math.min(...loads))) / mean || 0, 9);
      expect(linkTraffic(design.problem, { processorOf }).reduce((sum, volume) => sum + volume)).toBe(cost);
    }),
  ));

test('a message takes the short way round a ring', async () => {
  const { problem } = await openGraph('2 1 1\n2 6\n1 6\n', { target: 'ring5' });
  expect([...linkTraffic(problem, { processorOf: Int32Array.of(0, 3) })]).toEqual([0, 0, 0, 6, 6]);
});

test('an imbalance is a violation only over a limit that is set', async () => {
  const lopsided = { processorOf: Int32Array.of(0, 0, 0, 0, 1, 1) };
  const verdict = async (settings) =>
    (await openMtx(RING_MTX, { target: 'hcub1', ...settings })).evaluate(lopsided).violations;
  expect([await verdict({}), await verdict({ imbalance: 86 })]).toEqual([[], []]);
  expect(await verdict({ imbalance: 85 })).toMatchObject([
    { message: expect.stringMatching(/85.7%, over the limit of 85%/) },
  ]);
});

test('each task is drawn inside its processor, and cells side by side are linked', () =>
  fc.assert(
    fc.asyncProperty(arbitraryMapping(), fc.nat(), async (opening, seed) => {
      const design = await opening;
      const { domain, problem, target } = design;
      const mapping = scattered(design, seed);
      const scene = domain.scene(problem, mapping, viewOf({ layers: { edges: true } }));
      const { rects } = tasksOn(scene);
      const { boxes } = domain.editing.layout(problem, mapping);
      for (let at = 0; at < rects.length; at += 4) {
        for (const axis of [0, 1])
          expect([rects[at + axis], rects[at + axis] + rects[at + 2 + axis]].map(Math.floor)).toEqual([
            boxes[at + axis],
            boxes[at + axis],
          ]);
      }
      for (const layer of scene.pages[0].layers)
        expect((layer.rects ?? layer.segments ?? layer.points).every(Number.isFinite)).toBe(true);
      const { processorAt, columns } = problem.floor;
      expect(new Set(processorAt).size).toBe(processorAt.length);
      processorAt.forEach((processor, cell) => {
        if (cell % columns > 0) expect(hopsOn(target, processor, processorAt[cell - 1])).toBe(1);
        if (cell >= columns) expect(hopsOn(target, processor, processorAt[cell - columns])).toBe(1);
      });
    }),
    { numRuns: 50 },
  ));

test('a dragged task lands on the processor under the pointer, and is pinned', async () => {
  const design = await open('plate-12', { target: 'mesh2x2' });
  const { rects } = tasksOn(design.domain.scene(design.problem, design.draft.solution, viewOf()));
  for (const task of design.names.keys()) {
    const [x, y] = [0, 1].map((axis) => rects[4 * task + axis] + rects[4 * task + 2 + axis] / 2);
    const move = { kind: 'shift', blocks: Int32Array.of(task), x: 1.05 - x, y: 0.95 - y };
    const { solution, constraints } = applyCommand(design, design.draft, { move, pin: true });
    expect(solution.processorOf).toEqual(design.draft.solution.processorOf.with(task, 1));
    expect([...constraints.pinned]).toEqual(design.draft.solution.processorOf[task] === 1 ? [] : [task]);
  }
});

test('any edits leave a legal mapping, and locked tasks where they are', () =>
  fc.assert(
    fc.asyncProperty(arbitraryMapping(), fc.array(arbitraryCommand, { maxLength: 8 }), async (opening, commands) => {
      const design = await opening;
      let { draft } = design;
      for (const command of commands) {
        const next = carryOut(design, draft, command) ?? draft;
        for (const task of draft.constraints.locked)
          expect(next.solution.processorOf[task]).toBe(draft.solution.processorOf[task]);
        expect(design.evaluate(next.solution).violations).toEqual([]);
        draft = next;
      }
    }),
    { numRuns: 50 },
  ));

test("Scotch's mappings get the figures that Scotch gave them", { tags: 'corpus' }, async () => {
  for (const { graph, target, mode, comm_cost, imbalance_pct } of corpusTable('mapping/scotch-results/results.tsv')) {
    const design = await open(fromDisk(join(CORPUS, `mapping/mtx/${graph}.mtx`)), { target });
    const text = readFileSync(join(CORPUS, `mapping/scotch-results/${graph}.${target}.${mode}.map`), 'utf8');
    const { metrics } = design.evaluate(design.read(text, 'a.map'));
    expect([metrics.communicationCost, metrics.imbalancePercent.toFixed(1)]).toEqual([
      Number(comm_cost),
      imbalance_pct,
    ]);
  }
});
