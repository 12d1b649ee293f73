import { initialTensors, perceptronShapes } from '../../../../algorithms/learning/parameters.ts';
import type { Model, Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import { shapeFlaw } from '../../../../formats/weights.ts';
import { MOVE_KINDS } from '../policies.ts';

/** The paper's h: the features are those of this many levels from the root. */
export const LEVELS = 6;
export const NODE_FEATURES = 5;
export const FEATURES = LEVELS * NODE_FEATURES;
/** An action is a kind of move, and the level of its block: one of the first, or any deeper one. */
export const ACTIONS = MOVE_KINDS * (LEVELS + 1);
const WIDTH = 32;

const SHAPES = {
  ...perceptronShapes('policy', [FEATURES, WIDTH, WIDTH, ACTIONS]),
  ...perceptronShapes('value', [FEATURES, WIDTH, WIDTH, WIDTH, 1]),
};

/** Initial weights, with which every move is as likely as any other. */
export function untrained(random: Random): Tensors {
  return initialTensors(SHAPES, random, { 'policy.2.weight': 0, 'value.3.weight': 0 });
}

export const MMFP_RL_MODEL: Model = {
  id: 'mmfp-rl',
  revision: 1,
  upgrades: {},
  flawIn: (tensors) => shapeFlaw(SHAPES, tensors),
  shipped: async () => (await import('./mmfp-rl.weights?raw')).default,
};
