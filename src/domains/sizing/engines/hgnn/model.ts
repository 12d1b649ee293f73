import {
  denseShapes,
  initialTensors,
  perceptronShapes,
  type Shapes,
} from '../../../../algorithms/learning/parameters.ts';
import type { Model, Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import { shapeFlaw } from '../../../../formats/weights.ts';
import { EDGE_FEATURES, NODE_FEATURES, WIDTH } from './layout.as.ts';

export const LAYERS = 4;
/** Edges lead from a pin to its gate, between the pins of a gate, or along a net. */
export const EDGE_TYPES = 3;

/** Declares a dense layer for each type of edge, stacked in one matrix. */
function typedShapes(name: string, inputs: number): Shapes {
  return { [`${name}.weight`]: [EDGE_TYPES * inputs, WIDTH], [`${name}.bias`]: [EDGE_TYPES * WIDTH] };
}

function layerShapes(layer: number): Shapes {
  return {
    ...typedShapes(`edge.${layer}`, 3 * WIDTH),
    ...denseShapes(`attention.${layer}`, 3 * WIDTH, WIDTH),
    [`score.${layer}`]: [WIDTH, 1],
    ...denseShapes(`node.${layer}`, 2 * WIDTH, WIDTH),
  };
}

const SHAPES: Shapes = Object.assign(
  {
    ...denseShapes('nodes', NODE_FEATURES, WIDTH),
    ...typedShapes('edges', EDGE_FEATURES),
    ...perceptronShapes('policy', [WIDTH, WIDTH, 1]),
  },
  ...Array.from({ length: LAYERS }, (_, layer) => layerShapes(layer)),
);

/** The residual layers start with small weights, since nothing normalizes their sum. */
export function untrained(random: Random): Tensors {
  const gains = Object.keys(SHAPES).map((name) => [name, /^(node|score|policy)\./.test(name) ? 0.4 : 1]);
  return initialTensors(SHAPES, random, Object.fromEntries(gains));
}

export const HGNN_MODEL: Model = {
  id: 'hgnn',
  revision: 1,
  upgrades: {},
  flawIn: (tensors) => shapeFlaw(SHAPES, tensors),
  shipped: async () => (await import('./hgnn.weights?raw')).default,
};
