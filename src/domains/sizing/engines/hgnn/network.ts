// The network on jax, for training. `kernel.as.ts` computes the same, without gradients and far more quickly.
import { nn, numpy as np, vjp } from '@jax-js/jax';
import { type Arrays, dense, differentiate, perceptron } from '../../../../algorithms/learning/network.ts';
import { LEAK, SCORE_LIMIT, WIDTH } from './layout.as.ts';
import { EDGE_TYPES, LAYERS } from './model.ts';

function typedDense(weights: Arrays, name: string, rows: np.Array): np.Array {
  const product = np.matmul(
    rows.reshape([EDGE_TYPES, -1, rows.shape[1]]),
    weights[`${name}.weight`].reshape([EDGE_TYPES, -1, WIDTH]),
  );
  return product.add(weights[`${name}.bias`].reshape([EDGE_TYPES, 1, WIDTH])).reshape([-1, WIDTH]);
}

/** Adds up the rows that have the same index. jax offers this only as the transpose of a gather. */
function sumBy(rows: np.Array, indices: np.Array, count: number): np.Array {
  const [taken, transpose] = vjp((all: np.Array) => np.take(all, indices, 0), [np.zeros([count, rows.shape[1]])]);
  taken.dispose();
  const [sums] = transpose(rows);
  transpose.dispose();
  return sums;
}

/** Equations 5 to 9. */
function convolve(weights: Arrays, inputs: Arrays, layer: number, nodes: np.Array, edges: np.Array): np.Array[] {
  const count = nodes.shape[0];
  const [sources, targets] = [np.take(nodes.ref, inputs.from, 0), np.take(nodes.ref, inputs.to, 0)];
  const ends = np.concatenate([sources.ref, targets], 1);
  const updates = nn.relu(typedDense(weights, `edge.${layer}`, np.concatenate([ends.ref, edges.ref], 1)));
  const keys = nn.leakyRelu(dense(weights, `attention.${layer}`, np.concatenate([ends, updates.ref], 1)), LEAK);
  const shares = np.exp(np.clip(np.matmul(keys, weights[`score.${layer}`]), -SCORE_LIMIT, SCORE_LIMIT));
  const sums = sumBy(sources.add(updates.ref).mul(shares.ref), inputs.to, count);
  const means = sums.div(sumBy(shares, inputs.to, count).add(1e-12));
  const change = nn.leakyRelu(dense(weights, `node.${layer}`, np.concatenate([nodes.ref, means], 1)), LEAK);
  return [nodes.add(change), edges.add(updates)];
}

/**
 * Returns a logit for each node, which is positive for a candidate. It is the difference of the paper's two outputs.
 */
export function logitsOf(weights: Arrays, inputs: Arrays): np.Array {
  let nodes = dense(weights, 'nodes', inputs.nodes);
  let edges = typedDense(weights, 'edges', inputs.edges);
  for (let layer = 0; layer < LAYERS; layer++) [nodes, edges] = convolve(weights, inputs, layer, nodes, edges);
  edges.dispose();
  return perceptron(weights, 'policy', nodes).reshape([-1]);
}

/** Equation 10. `resized` and `kept` hold the weight of each node in either class. */
export const imitationLoss = differentiate((weights, inputs) => {
  const logits = np.clip(logitsOf(weights, inputs), -30, 30);
  const missed = nn.softplus(logits.ref.neg()).mul(inputs.resized);
  return missed.add(nn.softplus(logits).mul(inputs.kept)).sum();
});
