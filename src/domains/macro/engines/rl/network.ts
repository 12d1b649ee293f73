// The Edge-GNN encoder with the policy and value heads. A batch has several canvases, each for several macros in a row.
import { nn, numpy as np } from '@jax-js/jax';
import { type Arrays, compile, dense, differentiate, perceptron } from '../../../../algorithms/learning/network.ts';
import { ppoLoss } from '../../../../algorithms/learning/ppo.ts';
import { CHANNELS, DEGREES, EMBEDDING, GRAPH_ROUNDS, HINTS, MAP_CELLS, MAP_SIDE, mapIndex } from './model.ts';

/** Equation 3, over each node's strongest edges. Returns the nodes' embeddings, and their mean for each look. */
function encode(weights: Arrays, inputs: Arrays): { nodes: np.Array; graphs: np.Array } {
  let nodes = nn.relu(dense(weights, 'node', inputs.features));
  for (let round = 0; round < GRAPH_ROUNDS; round++) {
    const own = dense(weights, `edge.${round}.own`, nodes.ref);
    const others = np.take(np.matmul(nodes, weights[`edge.${round}.other`]), inputs.neighbours, 0);
    nodes = nn.relu(others.add(own).add(inputs.wires.mul(weights[`edge.${round}.wires`]))).mean(0);
  }
  const shares = inputs.shares;
  const graphs = nodes.ref.reshape([-1, shares.shape[0], EMBEDDING]).mul(shares).sum(1);
  return { nodes, graphs };
}

/** Legendre's polynomials over the map, scaled to vary alike. */
const TRENDS = new Float32Array(DEGREES * DEGREES * MAP_CELLS);
for (let cell = 0; cell < MAP_CELLS; cell++) {
  const [column, row] = [cell % MAP_SIDE, Math.floor(cell / MAP_SIDE)];
  const [across, up] = [column, row].map((line) => {
    const x = (2 * line + 1) / MAP_SIDE - 1;
    return [1, Math.sqrt(3) * x, (Math.sqrt(5) * (3 * x * x - 1)) / 2];
  });
  for (let trend = 0; trend < DEGREES * DEGREES; trend++)
    TRENDS[trend * MAP_CELLS + mapIndex(column, row)] = across[trend % DEGREES] * up[Math.floor(trend / DEGREES)];
}

function metadataOf(weights: Arrays, inputs: Arrays): np.Array {
  return nn.relu(dense(weights, 'metadata', inputs.metadata));
}

/** The logits do not include the hints yet. The caller adds those, weighted by `hintWeights`. */
function heads(weights: Arrays, inputs: Arrays): Record<'logits' | 'values' | 'hintWeights', np.Array> {
  const { nodes, graphs } = encode(weights, inputs);
  const current = np.take(nodes, inputs.current, 0);
  const parts = [np.matmul(inputs.lookOfState, graphs), current, metadataOf(weights, inputs)];
  const state = nn.relu(dense(weights, 'state', np.concatenate(parts, 1)));
  const values = perceptron(weights, 'value', state.ref).reshape([-1]);
  const hintWeights = dense(weights, 'hint', state.ref);
  const shapes = np.array(TRENDS, { shape: [DEGREES * DEGREES, MAP_CELLS] });
  const trend = np.matmul(dense(weights, 'trend', state.ref), shapes);
  // With a kernel and a stride of 2, a deconvolution turns each cell into four by one matrix product.
  let map = dense(weights, 'map', state);
  for (let layer = 0; layer + 1 < CHANNELS.length; layer++)
    map = dense(weights, `deconvolution.${layer}`, nn.relu(map).reshape([-1, CHANNELS[layer]]));
  return { logits: map.reshape([-1, MAP_CELLS]).add(trend), values, hintWeights };
}

export const predict = compile(heads);

export const policyLoss = ppoLoss(
  (weights, inputs) => {
    const { logits, values, hintWeights } = heads(weights, inputs);
    const hinted = np.matmul(hintWeights.reshape([-1, 1, HINTS]), inputs.hints).reshape([-1, MAP_CELLS]);
    return { logits: logits.add(hinted).add(inputs.mask), values };
  },
  { clip: 0.2, valueWeight: 0.5, entropyWeight: 0.01 },
);

/** The squared error of the wirelength and congestion that are predicted for finished placements. */
export const predictionLoss = differentiate((weights, inputs) => {
  const { nodes, graphs } = encode(weights, inputs);
  nodes.dispose();
  const predicted = perceptron(weights, 'predictor', np.concatenate([graphs, metadataOf(weights, inputs)], 1));
  return np.square(predicted.sub(inputs.labels)).mean();
});
