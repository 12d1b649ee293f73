import type { Figures } from '../../core/contracts/engine.ts';
import type { Tensors, TrainingStep } from '../../core/contracts/learning.ts';
import { withSteps } from '../../core/steps.ts';
import { type Pace, trainingPace } from '../search/pace.ts';

export type Training<Result = void> = Generator<TrainingStep, Result, void>;

/** Tracks a training's progress, and makes the steps that the trainer yields. */
export class TrainingTracker {
  phase = 'Preparing';
  work = 0;
  private readonly pace: Pace;

  /** `tensors` are the weights to keep if the training ends now. Steps offer them only once some work is done. */
  constructor(
    public tensors: Tensors,
    totalWork: number,
    timeUsed?: () => number,
  ) {
    this.pace = trainingPace(totalWork, timeUsed);
  }

  get progress(): number {
    return this.pace(this.work);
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
