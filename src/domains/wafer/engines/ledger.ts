import type { Engine, Step } from '../../../core/contracts/engine.ts';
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

/** Keeps a run's best legal layout, and makes its steps. */
export class Ledger {
  best?: Seats;
  score = Number.POSITIVE_INFINITY;
  work = 0;
  progress = 0;
  private shown: Seats;
  private series?: Step<Seats>['series'];

  constructor(private readonly problem: WaferProblem) {
    this.shown = problem.kernels.map(() => undefined);
  }

  /** Takes a legal layout if it is the best so far. */
  offer(seats: Seats): void {
    const { score } = termsOf(this.problem, seats);
    if (score < this.score) Object.assign(this, { best: seats, score });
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

  step(phase: string, progress = this.progress): Step<Seats> {
    const { shown, best, series, work } = this;
    this.progress = Math.min(Math.max(this.progress, progress), 1);
    this.series = undefined;
    return {
      progress: this.progress,
      phase,
      work,
      series,
      current: () => shown,
      best: () => best,
      nearest: () => shown,
    };
  }

  /** The best layout or, if none was legal, the last one, whose violations say what was not met. */
  *finish(): Work<Seats> {
    this.show(this.best);
    yield this.step('Finishing', 1);
    return this.shown;
  }
}
