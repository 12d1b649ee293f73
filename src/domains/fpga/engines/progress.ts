import { type SeriesInfo, type Step, withSteps } from '../../../core/contracts/engine.ts';
import type { Placement } from '../model.ts';
import type { Objective } from './objective.ts';
import type { Assignment, Slots } from './slots.ts';

/** A part of a run. */
export type Phase<Result = void> = Generator<Step<Placement>, Result, void>;

export const ANNEALING_SERIES: readonly SeriesInfo[] = [
  { id: 'cost', title: 'Cost', scale: 'log' },
  { id: 'criticalPath', title: 'Critical path (ns)', scale: 'linear', optional: true },
  { id: 'temperature', title: 'Temperature', scale: 'log' },
  { id: 'acceptance', title: 'Acceptance', scale: 'percent' },
];

/** Keeps an engine's best placement and makes its steps. */
export class Progress {
  phase = 'Preparing';
  moves = 0;
  /** Passed on with every step. */
  extras: Pick<Step<Placement>, 'facts' | 'overlay'> = {};
  private fraction = 0;
  private lowestCost = Number.POSITIVE_INFINITY;
  private readonly lowest: Assignment;

  /** `working` must be complete and legal whenever a step is made. */
  constructor(
    private readonly slots: Slots,
    public working: Assignment,
  ) {
    this.lowest = working.slice();
  }

  get bestAssignment(): Assignment {
    return this.lowest;
  }

  advanceTo(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(fraction, 1));
  }

  /** Notes the working placement, whose weighted nets come to `weighted`, and reports it with any other series. */
  sample(
    objective: Objective,
    weighted: number,
    others?: { temperature: number; acceptance: number },
  ): Step<Placement> {
    const { series, blended } = objective.measure(this.working, weighted);
    if (blended < this.lowestCost) {
      this.lowestCost = blended;
      this.lowest.set(this.working);
    }
    return this.step({ ...series, ...others });
  }

  step(series?: Readonly<Record<string, number>>): Step<Placement> {
    const { fraction: progress, phase, moves: work, current, best } = this;
    return { progress, phase, work, series, current, best, ...this.extras };
  }

  during<Result>(work: Generator<void, Result, void>): Phase<Result> {
    return withSteps(work, () => this.step());
  }

  readonly current = (): Placement => this.slots.toPlacement(this.working);
  readonly best = (): Placement => this.slots.toPlacement(this.lowest);
}
