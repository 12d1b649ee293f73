import type { Tensors } from '../../core/contracts/learning.ts';
import { copyOf, mapValues } from './parameters.ts';

const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const EPSILON = 1e-8;

function normOf(tensors: Tensors): number {
  let sum = 0;
  for (const { values } of Object.values(tensors)) for (const value of values) sum += value * value;
  return Math.sqrt(sum);
}

/** Kingma and Ba's optimizer, with the gradient clipped to a norm. */
export class Adam {
  /** This is a copy of the initial weights. Each step changes it in place. */
  readonly weights: Tensors;
  private readonly means: Record<string, Float32Array>;
  private readonly squares: Record<string, Float32Array>;
  private meanBias = 1;
  private squareBias = 1;

  constructor(
    start: Tensors,
    private readonly maxNorm = 1,
  ) {
    this.weights = copyOf(start);
    this.means = mapValues(start, ({ values }) => new Float32Array(values.length));
    this.squares = mapValues(this.means, (zeros) => zeros.slice());
  }

  step(gradients: Tensors, rate: number): void {
    const norm = normOf(gradients);
    if (!Number.isFinite(norm)) throw new Error('the training diverged; try a lower learning rate');
    const clip = Math.min(1, this.maxNorm / norm);
    this.meanBias *= MEAN_DECAY;
    this.squareBias *= SQUARE_DECAY;
    const stride = (rate * Math.sqrt(1 - this.squareBias)) / (1 - this.meanBias);
    for (const [name, { values }] of Object.entries(this.weights)) {
      const [mean, square] = [this.means[name], this.squares[name]];
      const slopes = gradients[name].values;
      for (let i = 0; i < values.length; i++) {
        const slope = clip * slopes[i];
        mean[i] += (1 - MEAN_DECAY) * (slope - mean[i]);
        square[i] += (1 - SQUARE_DECAY) * (slope * slope - square[i]);
        values[i] -= (stride * mean[i]) / (Math.sqrt(square[i]) + EPSILON);
      }
    }
  }
}
