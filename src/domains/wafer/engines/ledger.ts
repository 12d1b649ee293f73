import type { Engine, Step } from '../../../core/contracts/engine.ts';
import { Tracker } from '../../../core/tracker.ts';
import { termsOf } from '../evaluate.ts';
import type { Seats, WaferProblem } from '../model.ts';
import { whyImpossible } from './feasibility.ts';

export type Work<Result = void> = Generator<Step<Seats>, Result, void>;

export const PAPER =
  'Jiang et al., "CU.POKer: Placing DNNs on WSE With Optimal Kernel Sizing and Efficient Protocol Optimization"';

export const COMMON: Pick<Engine<WaferProblem, Seats>, 'series' | 'refuses'> = {
  series: [
    { id: 'cost', title: 'Score', scale: 'log' },
    { id: 'time', title: 'Slowest time', scale: 'log' },
    { id: 'wirelength', title: 'Wirelength', scale: 'log' },
  ],
  refuses: whyImpossible,
};

export class Ledger extends Tracker<Seats> {
  private shown: Seats;
  private series?: Step<Seats>['series'];

  constructor(private readonly problem: WaferProblem) {
    // A layout is never changed once it is made, so it needs no copy.
    super(
      () => this.shown,
      (seats) => seats,
    );
    this.shown = problem.kernels.map(() => undefined);
  }

  get score(): number {
    return this.incumbent?.cost ?? Number.POSITIVE_INFINITY;
  }

  /** The layout must be legal. */
  offerLayout(seats: Seats): void {
    this.offer(termsOf(this.problem, seats).score, 0, () => seats);
  }

  /** The layout, legal or not, that the next step shows and charts. */
  show(seats: Seats | undefined): void {
    if (!seats) return;
    const { score, maxTime, wirelength } = termsOf(this.problem, seats);
    this.shown = seats;
    this.series = { cost: score, time: maxTime, wirelength };
  }

  /** For layouts whose scores would mislead in a chart: first attempts, and plans that do not fit. */
  showUncharted(seats: Seats | undefined): void {
    this.shown = seats ?? this.shown;
  }

  stepIn(phase: string, progress = this.progress): Step<Seats> {
    const { series } = this;
    this.phase = phase;
    this.advanceTo(progress);
    this.series = undefined;
    return this.step(series);
  }

  /** The best layout or, if none was legal, the last one, whose violations say what was not met. */
  *finish(): Work<Seats> {
    this.show(this.best());
    yield this.stepIn('Finishing', 1);
    return this.shown;
  }
}
