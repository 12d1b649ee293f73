import {
  denseShapes,
  initialTensors,
  perceptronShapes,
  type Shapes,
  zeroTensors,
} from '../../../../algorithms/learning/parameters.ts';
import type { Model, Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import { shapeFlaw } from '../../../../formats/weights.ts';

/** The policy's map has this many cells along each side. */
export const MAP_SIDE = 32;
export const MAP_CELLS = MAP_SIDE * MAP_SIDE;

export const NODE_FEATURES = 8;
export const METADATA = 10;
export const EMBEDDING = 8;
export const GRAPH_ROUNDS = 2;
const STATE = 32;
/** The map begins 4 cells wide, with the first of these channels, and each deconvolution doubles it. */
export const CHANNELS = [16, 8, 4, 1];
const FIRST_CELLS = 16;
/** The network also weighs smooth trends over the map: products of this many polynomials in x and in y. */
export const DEGREES = 3;
/** The number of hints for each cell. See hints.ts. */
export const HINTS = 4;

function edgeShapes(round: number): Shapes {
  // The paper has one matrix for both ends and the edge weight. Split in three, each node is multiplied only once.
  return {
    ...denseShapes(`edge.${round}.own`, EMBEDDING, EMBEDDING),
    [`edge.${round}.other`]: [EMBEDDING, EMBEDDING],
    [`edge.${round}.wires`]: [1, EMBEDDING],
  };
}

export const ENCODER_SHAPES: Shapes = Object.assign(
  { ...denseShapes('node', NODE_FEATURES, EMBEDDING), ...denseShapes('metadata', METADATA, EMBEDDING) },
  ...Array.from({ length: GRAPH_ROUNDS }, (_, round) => edgeShapes(round)),
);

/** This head predicts wirelength and congestion while the encoder is pre-trained. It is dropped afterwards. */
export const PREDICTOR_SHAPES = perceptronShapes('predictor', [2 * EMBEDDING, STATE, 2]);

const FIRST_SHAPES: Shapes = Object.assign(
  {
    ...ENCODER_SHAPES,
    ...denseShapes('state', 3 * EMBEDDING, STATE),
    ...perceptronShapes('value', [STATE, STATE, 1]),
    ...denseShapes('map', STATE, FIRST_CELLS * CHANNELS[0]),
    ...denseShapes('trend', STATE, DEGREES * DEGREES),
  },
  ...CHANNELS.slice(1).map((count, layer) => denseShapes(`deconvolution.${layer}`, CHANNELS[layer], 4 * count)),
);

const HINT_SHAPES = denseShapes('hint', STATE, HINTS);
const SHAPES = { ...FIRST_SHAPES, ...HINT_SHAPES };

/** Returns initial weights, whose policy is close to uniform. */
export function untrained(random: Random): Tensors {
  return initialTensors(SHAPES, random, {
    [`deconvolution.${CHANNELS.length - 2}.weight`]: 0.1,
    'trend.weight': 0.01,
    'hint.weight': 0,
    'value.1.weight': 0.1,
  });
}

export const RL_MODEL: Model = {
  id: 'rl',
  revision: 2,
  // The first revision had no hints, which is as if it gave them no weight.
  upgrades: { 1: (tensors) => ({ ...tensors, ...zeroTensors(HINT_SHAPES) }) },
  flawIn: (tensors) => shapeFlaw(SHAPES, tensors),
  shipped: async () => (await import('./rl.weights?raw')).default,
};

/** Returns the index of a map cell among the network's outputs. Each deconvolution adds a digit in base 4. */
export function mapIndex(column: number, row: number): number {
  let index = 0;
  for (let bit = 0; 1 << bit < MAP_SIDE; bit++)
    index |= (((column >> bit) & 1) | (((row >> bit) & 1) << 1)) << (2 * bit);
  return index;
}
