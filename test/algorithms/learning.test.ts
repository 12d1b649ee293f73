import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Adam } from '../../src/algorithms/learning/adam.ts';
import { compile, perceptron } from '../../src/algorithms/learning/network.ts';
import { initialTensors, perceptronShapes, tensor } from '../../src/algorithms/learning/parameters.ts';
import { drawAction, FORBIDDEN, softmax } from '../../src/algorithms/learning/policy.ts';
import { type ActorCritic, improve, ppoLoss, sampleInputs, samplesOf } from '../../src/algorithms/learning/ppo.ts';
import type { Model, Tensors } from '../../src/core/contracts/learning.ts';
import { InputError } from '../../src/core/errors.ts';
import { Random } from '../../src/core/random.ts';
import { finished } from '../../src/core/steps.ts';
import { readWeights, shapeFlaw, weightsFor, writeWeights } from '../../src/formats/weights.ts';
import { expectTrueGradients } from './learning-support.ts';

const SIDES = 3;
const SHAPES = { ...perceptronShapes('policy', [SIDES, 8, SIDES]), ...perceptronShapes('value', [SIDES, 8, 1]) };
const START = initialTensors(SHAPES, new Random(1));
const network: ActorCritic = (weights, inputs) => ({
  logits: perceptron(weights, 'policy', inputs.states),
  values: perceptron(weights, 'value', inputs.states).reshape([-1]),
});
const loss = ppoLoss(network, { clip: 0.2, valueWeight: 0.5, entropyWeight: 0.01 });

function inputsOf(states: readonly number[]): Tensors {
  const rows = states.flatMap((state) => Array.from({ length: SIDES }, (_, side) => Number(side === state)));
  return { states: tensor(Float32Array.from(rows), states.length, SIDES) };
}

describe('PPO', () => {
  test('its gradients agree with finite differences, clipped or not', () => {
    const samples = [0.05, 0.3, 0.9, 0.35, 0.6, 0.2].map((probability, at) => ({
      state: at % SIDES,
      action: (at >> 1) % SIDES,
      probability,
      value: 0,
      advantage: at % 2 ? 1 : -0.7,
      target: at / 3,
    }));
    expectTrueGradients(loss, START, { ...inputsOf(samples.map(({ state }) => state)), ...sampleInputs(samples) });
  });

  test('it learns to answer each state with the next', () => {
    const random = new Random(2);
    const optimizer = new Adam(START);
    const predict = compile(network);
    const play = (state: number): { shares: Float32Array; value: number } => {
      const { logits, values } = finished(predict(optimizer.weights, inputsOf([state])));
      return { shares: softmax(logits.values), value: values.values[0] };
    };
    for (let round = 0; round < 25; round++) {
      const samples = Array.from({ length: 24 }, (_, at) => at % SIDES).map((state) => {
        const { shares, value } = play(state);
        const action = drawAction(shares, random);
        const decision = { state, action, probability: shares[action], value };
        return samplesOf([decision], [Number(action === (state + 1) % SIDES)], { discount: 1, trace: 1 });
      });
      Array.from(improve(samples, { loss, optimizer, random, epochs: 2, batchSize: 6, rate: 0.01, inputsOf }));
    }
    for (let state = 0; state < SIDES; state++) {
      expect(play(state).shares[(state + 1) % SIDES]).toBeGreaterThan(0.9);
      expect(play(state).value).toBeGreaterThan(0.7);
    }
  });

  test('with a full trace, a target is the discounted return whatever the values were', () => {
    const decisions = [5, -2, 7].map((value) => ({ state: 0, action: 0, probability: 1, value }));
    const samples = samplesOf(decisions, [1, 2, 4], { discount: 0.5, trace: 1 }, 8);
    expect(samples.map(({ target }) => target)).toEqual([4, 6, 8]);
  });

  test('a forbidden action is never drawn', () => {
    const shares = softmax(Float32Array.of(FORBIDDEN + 50, -3, FORBIDDEN, -3));
    expect([...shares]).toEqual([0, 0.5, 0, 0.5]);
  });
});

describe('weight files', () => {
  const weights = { model: 'toy', revision: 2, work: 7, tensors: START };
  const text = writeWeights(weights);
  const model: Model = {
    id: 'toy',
    revision: 2,
    upgrades: {},
    flawIn: (tensors) => shapeFlaw(SHAPES, tensors),
    shipped: async () => text,
  };
  const read = (content: string, reader = model): unknown =>
    readWeights({ name: 'a.weights', text: content }, [reader], () => {});

  test('they keep real and whole tensors exactly', () => {
    const tensors = { ...START, nodes: tensor(Int32Array.of(-1, 2 ** 31 - 1)), none: tensor(new Float32Array()) };
    const mixed = { ...weights, tensors };
    expect(read(writeWeights(mixed), { ...model, flawIn: () => undefined })).toEqual(mixed);
  });

  const withTensor = (name: string, ...values: number[]): string =>
    writeWeights({ ...weights, tensors: { ...START, [name]: tensor(Float32Array.from(values)) } });
  test.each([
    ['hello', /expected weights, as/],
    [text.slice(0, -200), /line \d+: expected JSON/],
    [text.replace('"version":1', '"version":2'), /version 1, found 2/],
    [text.replace('"toy"', '"other"'), /weights for toy, found weights for "other"/],
    [text.replace('"revision":2', '"revision":1'), /revision 2 of toy, found revision 1; train them again/],
    [text.replace('"revision":2', '"revision":3'), /found revision 3; try a newer Floorwright/],
    [text.replace('"base64":"', '"base64":"AAAA'), /line 2: the tensor "policy.0.weight" is damaged/],
    [text.replace('[3,8]', '[3,9]'), /do not fill the shape/],
    [withTensor('value.1.bias', Number.NaN), /not a finite number/],
    [withTensor('value.1.bias', 1, 2), /expected value.1.bias as float32 \[1\], found float32 \[2\]/],
    [withTensor('extra', 1), /no tensor "extra"/],
  ])('fault %# is named', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  test('a changed character is refused, or changes no tensor', () => {
    fc.assert(
      fc.property(fc.nat(text.length - 1), fc.constantFrom(...'A7"{,-'), (at, letter) => {
        let result: unknown;
        try {
          result = read(text.slice(0, at) + letter + text.slice(at + 1));
        } catch (error) {
          return void expect(error).toBeInstanceOf(InputError);
        }
        expect(result).toMatchObject({ tensors: START });
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test("the user's weights come before the shipped ones, and two of them are refused", async () => {
    const given = (file: string) => ({ ...weights, file });
    expect((await weightsFor(model, [{ ...given('a'), model: 'other' }])).file).toBe('pre-trained');
    expect((await weightsFor(model, [given('a')])).file).toBe('a');
    await expect(weightsFor(model, [given('a'), given('b')])).rejects.toThrow(/a and b both give weights/);
  });
});
