// Proximal policy optimization with the clipped objective (Schulman et al., 2017), over discrete actions.
import { nn, numpy as np } from '@jax-js/jax';
import type { Tensors } from '../../core/contracts/learning.ts';
import { log } from '../../core/portable-math.ts';
import type { Random } from '../../core/random.ts';
import type { Adam } from './adam.ts';
import { type Arrays, type Differentiated, differentiate } from './network.ts';
import { tensor } from './parameters.ts';
import { standardScores } from './scores.ts';

/** Maps a batch of states to a logit for each state and action, and a value for each state. */
export type ActorCritic = (weights: Arrays, inputs: Arrays) => { logits: np.Array; values: np.Array };

export interface Decision<State> {
  readonly state: State;
  readonly action: number;
  /** The action's probability and the state's value, as the network estimated them at the time. */
  readonly probability: number;
  readonly value: number;
}

export interface Sample<State> extends Decision<State> {
  readonly advantage: number;
  /** The return that the value head is trained to predict. */
  readonly target: number;
}

/** Generalized advantage estimation over one episode. With `trace` 1, an advantage is the return less the value. */
export function samplesOf<State>(
  decisions: readonly Decision<State>[],
  rewards: ArrayLike<number>,
  { discount, trace }: { readonly discount: number; readonly trace: number },
  valueAfter = 0,
): Sample<State>[] {
  const samples: Sample<State>[] = [];
  let advantage = 0;
  for (let at = decisions.length - 1; at >= 0; at--) {
    const { value } = decisions[at];
    const tdError = rewards[at] + discount * (decisions[at + 1]?.value ?? valueAfter) - value;
    advantage = tdError + discount * trace * advantage;
    samples.push({ ...decisions[at], advantage, target: advantage + value });
  }
  return samples.reverse();
}

interface PpoObjective {
  readonly clip: number;
  readonly valueWeight: number;
  readonly entropyWeight: number;
}

/** Makes the loss. Keep the result, since it caches compiled code. It takes the network's inputs and `sampleInputs`. */
export function ppoLoss(network: ActorCritic, { clip, valueWeight, entropyWeight }: PpoObjective): Differentiated {
  return differentiate((weights, inputs) => {
    const { logits, values } = network(weights, inputs);
    const logPolicy = nn.logSoftmax(logits, 1);
    const chosen = nn.oneHot(inputs.actions, logPolicy.shape[1]).mul(logPolicy.ref).sum(1);
    const ratio = np.exp(chosen.sub(inputs.oldLogPolicy));
    const clipped = np.clip(ratio.ref, 1 - clip, 1 + clip);
    const gain = np.minimum(ratio.mul(inputs.advantages), clipped.mul(inputs.advantages));
    const entropy = np.exp(logPolicy.ref).mul(logPolicy).sum(1).neg();
    const error = np.square(values.sub(inputs.targets));
    return error.mul(valueWeight).sub(gain).sub(entropy.mul(entropyWeight)).mean();
  });
}

export function sampleInputs(samples: readonly Sample<unknown>[]): Tensors {
  return {
    actions: tensor(Int32Array.from(samples, ({ action }) => action)),
    oldLogPolicy: tensor(Float32Array.from(samples, ({ probability }) => log(probability))),
    advantages: tensor(Float32Array.from(samples, ({ advantage }) => advantage)),
    targets: tensor(Float32Array.from(samples, ({ target }) => target)),
  };
}

type Group<State> = readonly Sample<State>[];

function standardized<State>(groups: readonly Group<State>[]): Group<State>[] {
  const scores = standardScores(groups.flat().map(({ advantage }) => advantage));
  let next = 0;
  return groups.map((group) => group.map((sample) => ({ ...sample, advantage: scores[next++] })));
}

interface PpoUpdate<State> {
  readonly loss: Differentiated;
  readonly optimizer: Adam;
  readonly random: Random;
  readonly epochs: number;
  /** The number of groups in a batch. The last batch of an epoch is padded from the first, so all have one shape. */
  readonly batchSize: number;
  readonly rate: number;
  inputsOf(states: readonly State[]): Tensors;
}

/**
 * Runs the PPO update, and yields after each batch. The samples of a group share computation, so they stay together.
 */
export function* improve<State>(given: readonly Group<State>[], update: PpoUpdate<State>): Generator<void> {
  const { loss, optimizer, random, epochs, batchSize, rate } = update;
  const groups = standardized(given);
  const order = Int32Array.from(groups.keys());
  for (let epoch = 0; epoch < epochs; epoch++) {
    random.shuffle(order);
    for (let first = 0; first < order.length; first += batchSize) {
      const batch = Array.from({ length: batchSize }, (_, at) => groups[order[(first + at) % order.length]]).flat();
      const inputs = { ...update.inputsOf(batch.map(({ state }) => state)), ...sampleInputs(batch) };
      optimizer.step((yield* loss(optimizer.weights, inputs)).gradients, rate);
      yield;
    }
  }
}
