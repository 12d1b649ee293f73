import type { Figures, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { Tracker } from '../../../core/tracker.ts';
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

export class Progress extends Tracker<Placement, Assignment> {
  /** `working` must be complete and legal whenever a step is made. */
  constructor(
    slots: Slots,
    public working: Assignment,
  ) {
    super(
      () => this.working.slice(),
      (assignment) => slots.toPlacement(assignment),
    );
    this.offer(Number.POSITIVE_INFINITY);
  }

  get bestAssignment(): Assignment {
    return this.incumbent?.state ?? this.working;
  }

  /** Offers the working placement, whose weighted nets come to `weighted`, and reports it with any other series. */
  sample(objective: Objective, weighted: number, others?: Figures): Step<Placement> {
    const { series, blended } = objective.measure(this.working, weighted);
    this.offer(blended);
    return this.step({ ...series, ...others });
  }
}
