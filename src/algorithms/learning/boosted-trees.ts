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

class TreeGrower {
  private readonly columns: Float32Array[];
  /** For each feature, the rows in rising order of that feature. */
  private readonly orders: Int32Array[];
  private readonly nodeOfRow: Int32Array;

  constructor(
    rows: readonly Row[],
    private readonly residuals: Float64Array,
    private readonly boosting: Boosting,
    private readonly random: Random,
  ) {
    this.columns = rows[0].map((_, feature) => Float32Array.from(rows, (row) => row[feature]));
    this.orders = this.columns.map((column) =>
      Int32Array.from(rows.keys()).sort((a, b) => column[a] - column[b] || a - b),
    );
    this.nodeOfRow = new Int32Array(rows.length);
  }

  /** Fills in one tree, and subtracts its predictions from the residuals. */
  grow(features: Int32Array, thresholds: Float32Array, leaves: Float32Array): void {
    const { nodeOfRow, columns, residuals, boosting } = this;
    nodeOfRow.fill(0);
    for (let level = 0; level < boosting.depth; level++) {
      this.split(features, thresholds);
      nodeOfRow.set(nodeOfRow.map((node, row) => 2 * node + (columns[features[node]][row] > thresholds[node] ? 2 : 1)));
    }
    const [sums, counts] = this.totals(features.length + leaves.length).map((all) => all.subarray(features.length));
    leaves.set(sums.map((sum, leaf) => counts[leaf] && (boosting.rate * sum) / (counts[leaf] + boosting.penalty)));
    for (let row = 0; row < residuals.length; row++) residuals[row] -= leaves[nodeOfRow[row] - features.length];
  }

  /** Returns for each node the sum of its rows' residuals, and the number of its rows. */
  private totals(nodeCount: number): Float64Array[] {
    const [sums, counts] = [0, 1].map(() => new Float64Array(nodeCount));
    this.nodeOfRow.forEach((node, row) => {
      sums[node] += this.residuals[row];
      counts[node]++;
    });
    return [sums, counts];
  }

  /** Finds the best split of every node that has rows, in one pass per feature. */
  private split(features: Int32Array, thresholds: Float32Array): void {
    const { nodeOfRow, residuals, columns } = this;
    const { penalty, featureShare } = this.boosting;
    const score = (sum: number, count: number): number => (sum * sum) / (count + penalty);
    const [sums, counts] = this.totals(features.length);
    const best = sums.map((sum, node) => score(sum, counts[node]));
    const chosen = this.random
      .shuffle(Int32Array.from(columns.keys()))
      .subarray(0, Math.ceil(featureShare * columns.length));
    for (const feature of chosen) {
      const [sumsBelow, countsBelow, last] = [0, 1, 2].map(() => new Float64Array(features.length));
      for (const row of this.orders[feature]) {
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
  }
}

/** Fits a forest to the labels by least squares. It yields after each tree. */
export function* boost(
  rows: readonly Row[],
  labels: readonly number[],
  boosting: Boosting,
  random: Random,
): Generator<void, Forest, void> {
  const { trees, depth } = boosting;
  const inner = (1 << depth) - 1;
  const features = new Int32Array(trees * inner);
  const thresholds = new Float32Array(trees * inner).fill(NO_SPLIT);
  const leaves = new Float32Array(trees * (inner + 1));
  const mean = meanOf(labels);
  const residuals = Float64Array.from(labels, (label) => label - mean);
  const grower = new TreeGrower(rows, residuals, boosting, random);
  for (let tree = 0; tree < trees; tree++) {
    const [from, to] = [tree * inner, (tree + 1) * inner];
    const ownLeaves = leaves.subarray(from + tree, to + tree + 1);
    grower.grow(features.subarray(from, to), thresholds.subarray(from, to), ownLeaves);
    yield;
  }
  for (let leaf = 0; leaf <= inner; leaf++) leaves[leaf] += mean;
  return {
    features: tensor(features, trees, inner),
    thresholds: tensor(thresholds, trees, inner),
    leaves: tensor(leaves, trees, inner + 1),
  };
}
