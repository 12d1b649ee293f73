import { Tracker } from '../../../core/tracker.ts';
import type { Sizes } from '../model.ts';
import type { Job } from './job.ts';

/** Two results that fail by amounts this close fail alike, and the one that leaks less is the better. */
const SAME_FAULT = 1.01;

/** Tracks the best sizes so far: the legal ones that cost least, or else those that fail least. */
export class Best extends Tracker<Sizes> {
  private leastViolation = Number.POSITIVE_INFINITY;

  constructor(
    private readonly job: Job,
    private readonly period: number,
  ) {
    super(
      () => job.timer.cellOfGate.slice(),
      (sizes) => sizes.slice(),
    );
    this.offerSizes();
  }

  /** Offers the timer's sizes, and returns whether they are the new best. */
  offerSizes(): boolean {
    const { timer, cost } = this.job;
    const { incumbent } = this;
    const violation = timer.excess + timer.lateness / this.period;
    this.leastViolation = Math.min(this.leastViolation, violation);
    const isClose = (amount: number): boolean => amount <= SAME_FAULT * this.leastViolation;
    if (!isClose(violation) || (incumbent && isClose(incumbent.violation) && cost >= incumbent.cost)) return false;
    this.incumbent = { state: timer.cellOfGate.slice(), cost, violation };
    return true;
  }

  /** From now on, other sizes must save this share of the incumbent's cost to take its place. */
  favour(share: number): void {
    this.incumbent &&= { ...this.incumbent, cost: this.incumbent.cost * (1 - share) };
  }
}
