// Proximal policy optimization with the clipped objective (Schulman et al., 2017), over discrete actions.
import { nn, numpy as np } from '@jax-js/jax';
import type { Tensors } from '../../core/contracts/learning.ts';
import { log } from '../../core/portable-math.ts';
import type { Random } from '../../core/random.ts';
import type { Adam } from './adam.ts';
import { type Arrays, type Differentiated, differentiate } from './network.ts';
import { tensor } from './parameters.ts';
import { standardScores } from './scores.ts';

/** For a batch of states: `logits` by state and action, and `values` by state. */
export type ActorCritic = (weights: Arrays, inputs: Arrays) => { logits: np.Array; values: np.Array };

export interface Decision<State> {
  readonly state: State;
  readonly action: number;
  /** Of the action, and of the state, as the network saw them then. */
  readonly probability: number;
  readonly value: number;
}

export interface Lesson<State> extends Decision<State> {
  readonly advantage: number;
  /** What the value should have been. */
  readonly target: number;
}

/** Generalized advantage estimation over one episode. With `trace` 1, an advantage is the return less the value. */
export function lessonsOf<State>(
  decisions: readonly Decision<State>[],
  rewards: ArrayLike<number>,
  { discount, trace }: { readonly discount: number; readonly trace: number },
  valueAfter = 0,
): Lesson<State>[] {
  const lessons: Lesson<State>[] = [];
  let advantage = 0;
  for (let at = decisions.length - 1; at >= 0; at--) {
    const { value } = decisions[at];
    const surprise = rewards[at] + discount * (decisions[at + 1]?.value ?? valueAfter) - value;
    advantage = surprise + discount * trace * advantage;
    lessons.push({ ...decisions[at], advantage, target: advantage + value });
  }
  return lessons.reverse();
}

export interface PpoObjective {
  readonly clip: number;
  readonly valueWeight: number;
  readonly entropyWeight: number;
}

/** Keep the result, which holds the compiled code. Its inputs are the network's with those of `lessonInputs`. */
export function ppoLoss(network: ActorCritic, { clip, valueWeight, entropyWeight }: PpoObjective): Differentiated {
  return differentiate((weights, inputs) => {
    const { logits, values } = network(weights, inputs);
    const logShares = nn.logSoftmax(logits, 1);
    const chosen = nn.oneHot(inputs.actions, logShares.shape[1]).mul(logShares.ref).sum(1);
    const ratio = np.exp(chosen.sub(inputs.oldLogShares));
    const clipped = np.clip(ratio.ref, 1 - clip, 1 + clip);
    const gain = np.minimum(ratio.mul(inputs.advantages), clipped.mul(inputs.advantages));
    const entropy = np.exp(logShares.ref).mul(logShares).sum(1).neg();
    const error = np.square(values.sub(inputs.targets));
    return error.mul(valueWeight).sub(gain).sub(entropy.mul(entropyWeight)).mean();
  });
}

export function lessonInputs(lessons: readonly Lesson<unknown>[]): Tensors {
  return {
    actions: tensor(Int32Array.from(lessons, ({ action }) => action)),
    oldLogShares: tensor(Float32Array.from(lessons, ({ probability }) => log(probability))),
    advantages: tensor(Float32Array.from(lessons, ({ advantage }) => advantage)),
    targets: tensor(Float32Array.from(lessons, ({ target }) => target)),
  };
}

type Group<State> = readonly Lesson<State>[];

function standardized<State>(groups: readonly Group<State>[]): Group<State>[] {
  const scores = standardScores(groups.flat().map(({ advantage }) => advantage));
  let next = 0;
  return groups.map((group) => group.map((lesson) => ({ ...lesson, advantage: scores[next++] })));
}

export interface PpoUpdate<State> {
  readonly loss: Differentiated;
  readonly optimizer: Adam;
  readonly random: Random;
  readonly epochs: number;
  /** In groups. The last batch of an epoch is filled up from its first, so that one compiled shape serves all. */
  readonly batchSize: number;
  readonly rate: number;
  inputsOf(states: readonly State[]): Tensors;
}

/** Learns from some episodes, and gives way after each batch. A group's lessons share work, so they stay together. */
export function* improve<State>(given: readonly Group<State>[], update: PpoUpdate<State>): Generator<void> {
  const { loss, optimizer, random, epochs, batchSize, rate } = update;
  const groups = standardized(given);
  const order = Int32Array.from(groups.keys());
  for (let epoch = 0; epoch < epochs; epoch++) {
    random.shuffle(order);
    for (let first = 0; first < order.length; first += batchSize) {
      const batch = Array.from({ length: batchSize }, (_, at) => groups[order[(first + at) % order.length]]).flat();
      const inputs = { ...update.inputsOf(batch.map(({ state }) => state)), ...lessonInputs(batch) };
      optimizer.step((yield* loss(optimizer.weights, inputs)).gradients, rate);
      yield;
    }
  }
}
