import { drawAction, softmax } from '../../../../algorithms/learning/policy.ts';
import type { Decision } from '../../../../algorithms/learning/ppo.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { finished } from '../../../../core/steps.ts';
import type { Plan } from '../../model.ts';
import { LAST_HEAT } from '../annealer.ts';
import type { Job } from '../job.ts';
import { MOVE_KINDS, type Policy, perturb, withDieMoves, withRefinement } from '../policies.ts';
import type { System } from '../system.ts';
import { type Levels, levelsOf } from './levels.ts';
import { ACTIONS } from './model.ts';
import { inputsOf, predict, type State, stateOf } from './network.ts';

/** Asking the network takes as long as a hundred moves, so its answer serves several: this share of those so far. */
const MOVES_A_LOOK = { least: 20, share: 0.01 };
/** In rewards, what a fault of 1 costs, in objectives. */
const FAULT_PRICE = 0.4;

/** What a training learns from. A reward is the fall of the objective, in percent. */
export interface Trajectory {
  readonly decisions: Decision<State>[];
  readonly rewards: number[];
}

interface Look extends Pick<Levels, 'blocks'> {
  readonly state: State;
  readonly probabilities: Float32Array;
  readonly value: number;
}

function lookAt(system: System, weights: Tensors): Look[] {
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
  let looks: Look[] = [];
  let [lookedAt, nextLook] = [Number.POSITIVE_INFINITY, 0];
  return (system, moves, random, count) => {
    if (count >= nextLook || count < lookedAt) {
      looks = lookAt(system, weights);
      [lookedAt, nextLook] = [count, count + Math.max(MOVES_A_LOOK.least, MOVES_A_LOOK.share * count)];
    }
    const { blocks, state, probabilities, value } = looks[system.die[moves.anyBlock()]];
    const action = drawAction(probabilities, random);
    const level = blocks[Math.floor(action / MOVE_KINDS)];
    // The die had no free block at the last look.
    if (level.length === 0) return false;
    onDecision?.({ state, action, probability: probabilities[action], value });
    return perturb(system, moves, level[random.below(level.length)], action % MOVE_KINDS);
  };
}

/** The paper's second and third phases, with the policy choosing the moves within dies. */
export function search(
  job: Job,
  weights: Tensors,
  interval: number,
  trajectory?: Trajectory,
): Generator<Step<Plan>, void, void> {
  const within = learnedPolicy(weights, trajectory && ((decision) => trajectory.decisions.push(decision)));
  const policy = withRefinement(interval, withDieMoves(within));
  job.firstHeat = LAST_HEAT;
  return job.search(trajectory ? rewarded(policy, trajectory) : policy, 1);
}

export function costOf({ objective, fault }: System): number {
  return objective * (1 + FAULT_PRICE * fault);
}

/** What came of a move shows when the next is asked for. */
function rewarded(policy: Policy, { decisions, rewards }: Trajectory): Policy {
  let before = 0;
  return (system, moves, random, count) => {
    const cost = costOf(system);
    if (rewards.length < decisions.length) rewards.push((100 * (before - cost)) / (before || 1));
    before = cost;
    return policy(system, moves, random, count);
  };
}
