import { expect, test } from 'vitest';
import { Adam } from '../../../src/algorithms/learning/adam.ts';
import { compile } from '../../../src/algorithms/learning/network.ts';
import { Random } from '../../../src/core/random.ts';
import { finished } from '../../../src/core/steps.ts';
import { generatedDesign } from '../../../src/domains/sizing/engines/hgnn/designs.ts';
import { learnedFilter } from '../../../src/domains/sizing/engines/hgnn/filter.ts';
import { PinGraph } from '../../../src/domains/sizing/engines/hgnn/graph.ts';
import { HGNN_MODEL, untrained } from '../../../src/domains/sizing/engines/hgnn/model.ts';
import { imitationLoss, logitsOf } from '../../../src/domains/sizing/engines/hgnn/network.ts';
import { Predictor } from '../../../src/domains/sizing/engines/hgnn/predictor.ts';
import { inputsOf, samplesFrom } from '../../../src/domains/sizing/engines/hgnn/samples.ts';
import { train } from '../../../src/domains/sizing/engines/hgnn/training.ts';
import { Sizer } from '../../../src/domains/sizing/engines/sizer.ts';
import { example } from '../../../src/domains/sizing/examples/index.ts';
import { weightsFor, writeWeights } from '../../../src/formats/weights.ts';
import { expectTrueGradients } from '../../algorithms/learning-support.ts';
import { file, open, place, startRun } from '../../support.ts';
import { faultsOf, metricsOf, openPipe } from './support.ts';

const small = await open('wallace-3');
const sample = finished(samplesFrom(small.problem, new Random(1)))[1];
const { tensors: shipped } = await weightsFor(HGNN_MODEL);
const request = { files: [], seed: 1, effort: 'fast', settings: { steps: 3, rate: 0.01, resizedWeight: 0.9 } };

test('edges lead from pins to their gate, and both ways through gates and along nets but the clock', async () => {
  const { problem, names } = await openPipe();
  const { circuit } = problem.graph;
  const graph = new PinGraph(problem.graph);
  const { nodes, edges } = finished(graph.around(Int32Array.from({ length: circuit.gateCount }, (_, gate) => gate)));
  const blockOf = (place) => names[circuit.blockOfPin[nodes[place]] ?? nodes[place] - graph.pinCount];
  const [toGate, inGate, alongNet] = edges.map(({ from, to }) =>
    Array.from(from, (place, edge) => `${blockOf(place)}>${blockOf(to[edge])}`).sort(),
  );
  const count = (list, name) => list.filter((edge) => edge === `${name}>${name}`).length;
  expect([count(toGate, 'u1'), count(toGate, 'first'), count(inGate, 'u1'), count(inGate, 'first')]).toEqual([
    2, 3, 2, 4,
  ]);
  const chain = ['in', 'first', 'u1', 'u2', 'second', 'out'];
  const wires = [['enable', 'u2'], ...chain.slice(1).map((to, at) => [chain[at], to])];
  expect(alongNet).toEqual(wires.flatMap(([from, to]) => [`${from}>${to}`, `${to}>${from}`]).sort());
});

test('its gradients agree with finite differences', () => {
  expectTrueGradients(imitationLoss, untrained(new Random(1)), inputsOf(sample, 0.7));
});

test('the kernel computes what the network does that was trained', () => {
  const onJax = compile((weights, inputs) => ({ logits: logitsOf(weights, inputs) }));
  for (const tensors of [shipped, untrained(new Random(2))]) {
    const expected = finished(onJax(tensors, inputsOf(sample, 0.5))).logits.values;
    const found = finished(new Predictor(tensors).logitsOf(sample, sample));
    expect(new Set(found).size).toBeGreaterThan(sample.gates.length / 2);
    for (const [gate, logit] of found.entries()) expect(logit).toBeCloseTo(expected[gate], 3);
  }
});

test('on an unseen design, the shipped network finds the resized gates, in batches of any size', () => {
  const problem = generatedDesign(new Random(12_345));
  const [whole, batched] = [undefined, 37].map((size) => learnedFilter(problem, shipped, size));
  const counts = { gates: 0, picked: 0, resized: 0, both: 0 };
  let iterations = 0;
  const record = (state) => {
    const picks = finished(whole(state));
    expect(finished(batched(state))).toEqual(picks);
    return (resized) => {
      iterations++;
      counts.gates += state.gates.length;
      counts.picked += picks.reduce((sum, flag) => sum + flag, 0);
      counts.resized += resized.length;
      counts.both += resized.filter((gate) => picks[gate]).length;
    };
  };
  for (const _ of new Sizer(problem, { seed: 1, effort: 'default' }, { threshold: 0, record }).run())
    if (iterations === 16) break;
  expect(counts.both / counts.resized).toBeGreaterThan(0.85);
  expect(counts.picked / counts.gates).toBeLessThan(0.65);
});

test('from scratch, it learns which gates the sizer resized in one iteration', () => {
  const optimizer = new Adam(untrained(new Random(1)));
  const inputs = inputsOf(sample, 0.5);
  const mistakes = () =>
    finished(new Predictor(optimizer.weights).logitsOf(sample, sample)).filter(
      (logit, gate) => Number(logit > 0) !== sample.isResized[gate],
    ).length;
  const before = mistakes();
  for (let step = 0; step < 100 && mistakes() > 1; step++)
    optimizer.step(finished(imitationLoss(optimizer.weights, inputs)).gradients, 0.02);
  expect(new Set(sample.isResized).size).toBe(2);
  expect(before).toBeGreaterThan(8);
  expect(mistakes()).toBeLessThanOrEqual(1);
});

test('a training on a design goes on from its start, and gives weights that fit', () => {
  const last = Array.from(train({ ...request, start: shipped, problem: small.problem })).at(-1);
  expect([last.work, last.progress, HGNN_MODEL.flawIn(last.tensors())]).toEqual([3, 1, undefined]);
  const [before, after] = [shipped, last.tensors()].map((tensors) => tensors['nodes.weight'].values);
  expect(Math.max(...after.map((value, at) => Math.abs(value - before[at])))).toSatisfy(
    (most) => most > 0 && most < 0.05,
  );
});

test('a design that needs no sizing has nothing to teach', async () => {
  const { problem } = await openPipe({}, { period: 5000 });
  expect(() => finished(train({ ...request, problem }))).toThrow('nothing to learn');
});

test('a run scans fewer gates, falls back to all, and leaks about as little', async () => {
  const design = await open('wallace-5');
  const run = startRun(design, { effort: 'default', settings: { filter: 'hgnn' } });
  await run.advance(Number.POSITIVE_INFINITY);
  const [[filtered, iterations], [scanned, all]] = run.step.facts.map(({ value }) =>
    value.replaceAll(',', '').split(' of ').map(Number),
  );
  expect(faultsOf(design, run.solution)).toEqual([]);
  expect([filtered > 1, filtered < iterations, scanned < all]).toEqual([true, true, true]);
  const plain = metricsOf(design, await place(design, { effort: 'default' })).leakageMicrowatts;
  expect(metricsOf(design, run.solution).leakageMicrowatts).toBeLessThan(1.1 * plain);
});

test('weights that are opened with the design are used, and those of another shape refused', async () => {
  const withWeights = (tensors) =>
    open([
      ...example('wallace-3').map(({ name, text }) => file(name, text)),
      file('own.weights', writeWeights({ model: 'hgnn', revision: HGNN_MODEL.revision, work: 1, tensors })),
    ]);
  const picksNone = { ...shipped, 'policy.1.bias': { shape: [1], values: Float32Array.of(-1e6) } };
  const design = await withWeights(picksNone);
  const run = startRun(design, { settings: { filter: 'hgnn' } });
  await run.advance(Number.POSITIVE_INFINITY);
  expect(run.step.facts[0].value).toMatch(/^1 of/);
  expect(faultsOf(design, run.solution)).toEqual([]);
  await expect(withWeights({ ...shipped, 'policy.1.bias': shipped['policy.0.bias'] })).rejects.toThrow(
    'do not fit hgnn',
  );
});
