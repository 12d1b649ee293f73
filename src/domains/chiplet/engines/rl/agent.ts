import { drawAction, softmax } from '../../../../algorithms/learning/policy.ts';
import type { Decision } from '../../../../algorithms/learning/ppo.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { finished } from '../../../../core/steps.ts';
import type { Plan } from '../../model.ts';
import { MOVE_KINDS, type Policy, perturb, withDieMoves, withRefinement } from '../policies.ts';
import { LAST_TEMPERATURE, type Run } from '../run.ts';
import type { System } from '../system.ts';
import { type Levels, levelsOf } from './levels.ts';
import { ACTIONS } from './model.ts';
import { inputsOf, predict, type State, stateOf } from './network.ts';

/**
 * Asking the network takes as long as a hundred moves, so each answer serves many: a share of the moves made so far.
 */
const MOVES_PER_OBSERVATION = { least: 20, share: 0.01 };
/** What a violation of 1 costs in a reward, as a share of the objective. */
const VIOLATION_PRICE = 0.4;

/** What a training learns from. A reward is the fall of the objective, in percent. */
export interface Trajectory {
  readonly decisions: Decision<State>[];
  readonly rewards: number[];
}

interface Observation extends Pick<Levels, 'blocks'> {
  readonly state: State;
  readonly probabilities: Float32Array;
  readonly value: number;
}

function observe(system: System, weights: Tensors): Observation[] {
  const levels = levelsOf(system);
  const states = levels.map(stateOf);
  const { logits, values } = finished(predict(weights, inputsOf(states)));
  return levels.map(({ blocks }, die) => ({
    blocks,
    state: states[die],
    probabilities: softmax(logits.values.slice(die * ACTIONS, (die + 1) * ACTIONS)),
    value: values.values[die],
  }));
}

function learnedPolicy(weights: Tensors, onDecision?: (decision: Decision<State>) => void): Policy {
  let observations: Observation[] = [];
  let [observedAt, nextObservation] = [Number.POSITIVE_INFINITY, 0];
  return (system, moves, random, count) => {
    if (count >= nextObservation || count < observedAt) {
      observations = observe(system, weights);
      [observedAt, nextObservation] = [
        count,
        count + Math.max(MOVES_PER_OBSERVATION.least, MOVES_PER_OBSERVATION.share * count),
      ];
    }
    const { blocks, state, probabilities, value } = observations[system.die[moves.anyBlock()]];
    const action = drawAction(probabilities, random);
    const level = blocks[Math.floor(action / MOVE_KINDS)];
    // The die had no free block when the network was last asked.
    if (level.length === 0) return false;
    onDecision?.({ state, action, probability: probabilities[action], value });
    return perturb(system, moves, level[random.below(level.length)], action % MOVE_KINDS);
  };
}

/** The paper's second and third phases, with the policy choosing the moves within dies. */
export function search(run: Run, weights: Tensors, interval: number, trajectory?: Trajectory): Generator<Step<Plan>> {
  const within = learnedPolicy(weights, trajectory && ((decision) => trajectory.decisions.push(decision)));
  const policy = withRefinement(interval, withDieMoves(within));
  run.firstTemperature = LAST_TEMPERATURE;
  return run.search(trajectory ? rewarded(policy, trajectory) : policy, 1);
}

export function costOf({ objective, violation }: System): number {
  return objective * (1 + VIOLATION_PRICE * violation);
}

/** The outcome of a move is known only when the next move is asked for, so its reward is recorded then. */
function rewarded(policy: Policy, { decisions, rewards }: Trajectory): Policy {
  let before = 0;
  return (system, moves, random, count) => {
    const cost = costOf(system);
    if (rewards.length < decisions.length) rewards.push((100 * (before - cost)) / (before || 1));
    before = cost;
    return policy(system, moves, random, count);
  };
}
