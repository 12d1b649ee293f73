// Gradient-boosted regression trees, with the gain and the penalized leaves of Chen and Guestrin's XGBoost.
import type { Tensor } from '../../core/contracts/learning.ts';
import type { Random } from '../../core/random.ts';
import { tensor } from './parameters.ts';
import { meanOf } from './scores.ts';

/**
 * Complete binary trees, one per row. Node n leads to 2n + 2 if its feature exceeds its threshold, and else to 2n + 1.
 */
export interface Forest {
  readonly features: Tensor;
  readonly thresholds: Tensor;
  readonly leaves: Tensor;
}

export interface Boosting {
  readonly trees: number;
  readonly depth: number;
  readonly rate: number;
  /** The L2 penalty λ, which shrinks the leaves that have few rows. */
  readonly penalty: number;
  /** Each level of a tree looks at this share of the features. */
  readonly featureShare: number;
}

type Row = readonly number[];

/** The threshold of a node that does not split. */
const NO_SPLIT = 3e38;

export function predict({ features, thresholds, leaves }: Forest, row: Row): number {
  const [trees, inner] = features.shape;
  let sum = 0;
  for (let tree = 0; tree < trees; tree++) {
    let node = 0;
    while (node < inner) {
      const at = tree * inner + node;
      node = 2 * node + (Math.fround(row[features.values[at]]) > thresholds.values[at] ? 2 : 1);
    }
    sum += leaves.values[tree * (inner + 1) + node - inner];
  }
  return sum;
}

/** Says why `predict` cannot use a forest on rows of `width` features. */
export function forestFlaw({ features, thresholds, leaves }: Forest, width: number): string | undefined {
  const [trees, inner] = features.shape;
  const isFull = features.shape.length === 2 && (inner & (inner + 1)) === 0;
  if (!isFull || `${thresholds.shape}` !== `${features.shape}` || `${leaves.shape}` !== `${[trees, inner + 1]}`)
    return 'its tensors are not those of full trees';
  const isKnown = (feature: number): boolean => Number.isInteger(feature) && feature >= 0 && feature < width;
  return features.values.every(isKnown) ? undefined : `it splits on a feature that is not one of the ${width}`;
}

/** The training set, and the state of the tree that is being grown. */
interface Growth extends Boosting {
  readonly columns: readonly Float32Array[];
  /** For each feature, the rows in rising order of that feature. */
  readonly orders: readonly Int32Array[];
  readonly residuals: Float64Array;
  readonly nodeOfRow: Int32Array;
}

/** Returns for each node the sum of its rows' residuals, and the number of its rows. */
function totalsOf({ nodeOfRow, residuals }: Growth, nodeCount: number): Float64Array[] {
  const [sums, counts] = [0, 1].map(() => new Float64Array(nodeCount));
  nodeOfRow.forEach((node, row) => {
    sums[node] += residuals[row];
    counts[node]++;
  });
  return [sums, counts];
}

/** Splits every node that has rows at its best threshold, in one pass per feature, and moves the rows down a level. */
function splitLevel(growth: Growth, features: Int32Array, thresholds: Float32Array, random: Random): void {
  const { nodeOfRow, residuals, columns, orders, penalty, featureShare } = growth;
  const score = (sum: number, count: number): number => (sum * sum) / (count + penalty);
  const [sums, counts] = totalsOf(growth, features.length);
  const best = sums.map((sum, node) => score(sum, counts[node]));
  const shuffled = random.shuffle(Int32Array.from(columns.keys()));
  for (const feature of shuffled.subarray(0, Math.ceil(featureShare * columns.length))) {
    const [sumsBelow, countsBelow, last] = [0, 1, 2].map(() => new Float64Array(features.length));
    for (const row of orders[feature]) {
      const node = nodeOfRow[row];
      const value = columns[feature][row];
      if (countsBelow[node] > 0 && value > last[node]) {
        const above = score(sums[node] - sumsBelow[node], counts[node] - countsBelow[node]);
        const total = score(sumsBelow[node], countsBelow[node]) + above;
        if (total > best[node]) {
          const middle = Math.fround((last[node] + value) / 2);
          best[node] = total;
          features[node] = feature;
          thresholds[node] = middle < value ? middle : last[node];
        }
      }
      sumsBelow[node] += residuals[row];
      countsBelow[node]++;
      last[node] = value;
    }
  }
  nodeOfRow.set(nodeOfRow.map((node, row) => 2 * node + (columns[features[node]][row] > thresholds[node] ? 2 : 1)));
}

/** Fits a forest to the labels by least squares. It yields after each tree. */
export function* boost(
  rows: readonly Row[],
  labels: readonly number[],
  boosting: Boosting,
  random: Random,
): Generator<void, Forest, void> {
  const { trees, depth, rate, penalty } = boosting;
  const inner = (1 << depth) - 1;
  const features = tensor(new Int32Array(trees * inner), trees, inner);
  const thresholds = tensor(new Float32Array(trees * inner).fill(NO_SPLIT), trees, inner);
  const leaves = tensor(new Float32Array(trees * (inner + 1)), trees, inner + 1);
  const mean = meanOf(labels);
  const columns = rows[0].map((_, feature) => Float32Array.from(rows, (row) => row[feature]));
  const orders = columns.map((column) => Int32Array.from(rows.keys()).sort((a, b) => column[a] - column[b] || a - b));
  const residuals = Float64Array.from(labels, (label) => label - mean);
  for (let tree = 0; tree < trees; tree++) {
    const growth = { ...boosting, columns, orders, residuals, nodeOfRow: new Int32Array(rows.length) };
    const [from, to] = [tree * inner, (tree + 1) * inner];
    for (let level = 0; level < depth; level++)
      splitLevel(growth, features.values.subarray(from, to), thresholds.values.subarray(from, to), random);
    const [sums, counts] = totalsOf(growth, 2 * inner + 1).map((all) => all.subarray(inner));
    const values = Float32Array.from(sums, (sum, leaf) => counts[leaf] && (rate * sum) / (counts[leaf] + penalty));
    leaves.values.set(values, from + tree);
    for (let row = 0; row < residuals.length; row++) residuals[row] -= values[growth.nodeOfRow[row] - inner];
    yield;
  }
  for (let leaf = 0; leaf <= inner; leaf++) leaves.values[leaf] += mean;
  return { features, thresholds, leaves };
}
