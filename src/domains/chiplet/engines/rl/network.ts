import { compile, perceptron } from '../../../../algorithms/learning/network.ts';
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import { FORBIDDEN } from '../../../../algorithms/learning/policy.ts';
import { type ActorCritic, ppoLoss } from '../../../../algorithms/learning/ppo.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { log } from '../../../../core/portable-math.ts';
import { MOVE_KINDS } from '../policies.ts';
import type { Levels } from './levels.ts';
import { ACTIONS, FEATURES } from './model.ts';

export interface State {
  readonly features: Float32Array;
  /** This is added to the logits, because an action stands for as many moves as its level has blocks. */
  readonly prior: Float32Array;
}

export function stateOf({ features, blocks }: Levels): State {
  const priors = blocks.map(({ length }) => (length > 0 ? log(length) : FORBIDDEN));
  return { features, prior: new Float32Array(ACTIONS).map((_, action) => priors[Math.floor(action / MOVE_KINDS)]) };
}

export function inputsOf(states: readonly State[]): Tensors {
  const features = new Float32Array(states.length * FEATURES);
  const priors = new Float32Array(states.length * ACTIONS);
  states.forEach((state, row) => {
    features.set(state.features, row * FEATURES);
    priors.set(state.prior, row * ACTIONS);
  });
  return { features: tensor(features, states.length, FEATURES), priors: tensor(priors, states.length, ACTIONS) };
}

const actorCritic: ActorCritic = (weights, inputs) => ({
  logits: perceptron(weights, 'policy', inputs.features).add(inputs.priors),
  values: perceptron(weights, 'value', inputs.features).reshape([-1]),
});

export const predict = compile(actorCritic);
export const policyLoss = ppoLoss(actorCritic, { clip: 0.2, valueWeight: 0.5, entropyWeight: 0.002 });
