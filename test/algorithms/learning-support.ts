import { expect } from 'vitest';
import type { Differentiated } from '../../src/algorithms/learning/network.ts';
import { copyOf } from '../../src/algorithms/learning/parameters.ts';
import type { Tensors } from '../../src/core/contracts/learning.ts';
import { Random } from '../../src/core/random.ts';
import { finished } from '../../src/core/steps.ts';

/** Holds each tensor's gradient against a central difference along a random direction. */
export function expectTrueGradients(loss: Differentiated, weights: Tensors, inputs: Tensors, stride = 2e-3): void {
  const { gradients } = finished(loss(weights, inputs));
  const random = new Random(1);
  for (const [name, { values }] of Object.entries(weights)) {
    const slopes = gradients[name].values;
    // Each part of the direction goes uphill, so that the parts cannot cancel and leave only rounding.
    const direction = slopes.map(
      (slope) => ((slope < 0 ? -1 : 1) * (0.5 + random.fraction())) / Math.sqrt(values.length),
    );
    const lossAt = (distance: number): number => {
      const moved = copyOf(weights);
      moved[name].values.set(values.map((value, i) => value + distance * direction[i]));
      return finished(loss(moved, inputs)).loss;
    };
    const measured = (lossAt(stride) - lossAt(-stride)) / (2 * stride);
    const stated = slopes.reduce((sum, slope, i) => sum + slope * direction[i], 0);
    expect(Math.abs(measured - stated), name).toBeLessThan(0.05 * Math.abs(measured) + 5e-4);
  }
}
