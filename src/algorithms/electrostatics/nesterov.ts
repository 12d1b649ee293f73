import type { Field, Measurement } from './field.ts';

/** The first step length, in bin widths for a gradient of 1. */
const FIRST_STEP = 0.1;

/** The step length and the momentum of Nesterov's accelerated gradient descent. */
export class Nesterov {
  private step = FIRST_STEP;
  private inertia = 1;

  /** Moves the objects along the gradient that was just measured. The step length at most doubles. */
  advance(field: Field, { step }: Measurement): Generator<void, void, void> {
    if (step > 0 && Number.isFinite(step)) this.step = Math.min(step, 2 * this.step);
    const before = this.inertia;
    this.inertia = (1 + Math.sqrt(4 * before * before + 1)) / 2;
    return field.advance(this.step, (before - 1) / this.inertia);
  }
}
