import type { Figures } from '../../core/contracts/engine.ts';
import type { Tensors, TrainingStep } from '../../core/contracts/learning.ts';
import { withSteps } from '../../core/steps.ts';

export type Training<Result = void> = Generator<TrainingStep, Result, void>;

/** Tracks a training's progress, and makes the steps that the trainer yields. */
export class TrainingTracker {
  phase = 'Preparing';
  work = 0;

  /** `tensors` are the weights to keep if the training ends now. Steps offer them only once some work is done. */
  constructor(
    public tensors: Tensors,
    private readonly totalWork: number,
    private readonly timeUsed?: () => number,
  ) {}

  /** A training has no last steps to leave time for, so it takes the whole of a time limit. */
  get progress(): number {
    return Math.min(this.timeUsed?.() ?? this.work / this.totalWork, 1);
  }

  step(series?: Figures): TrainingStep {
    const { progress, phase, work } = this;
    return { progress, phase, work, series, tensors: () => (work > 0 ? this.tensors : undefined) };
  }

  /** Runs work that has nothing to chart, with a step at each of its pauses. */
  during<Result>(work: Generator<unknown, Result, void>): Training<Result> {
    return withSteps(work, () => this.step());
  }
}
