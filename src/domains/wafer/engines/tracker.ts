import type { Engine, Step } from '../../../core/contracts/engine.ts';
import { Tracker } from '../../../core/tracker.ts';
import { termsOf } from '../evaluate.ts';
import type { Placement, WaferProblem } from '../model.ts';
import { whyImpossible } from './feasibility.ts';

export type Work<Result = void> = Generator<Step<Placement>, Result, void>;

export const PAPER =
  'Jiang et al., "CU.POKer: Placing DNNs on WSE With Optimal Kernel Sizing and Efficient Protocol Optimization"';

export const COMMON: Pick<Engine<WaferProblem, Placement>, 'series' | 'refuses'> = {
  series: [
    { id: 'cost', title: 'Score', scale: 'log' },
    { id: 'time', title: 'Slowest time', scale: 'log' },
    { id: 'wirelength', title: 'Wirelength', scale: 'log' },
  ],
  refuses: whyImpossible,
};

/** Tracks the best legal placement, and the one that the next step shows. */
export class PlacementTracker extends Tracker<Placement> {
  private shown: Placement;
  private series?: Step<Placement>['series'];

  constructor(private readonly problem: WaferProblem) {
    // A placement never changes once it is made, so it needs no copy.
    super(
      () => this.shown,
      (placement) => placement,
    );
    this.shown = problem.kernels.map(() => undefined);
  }

  get score(): number {
    return this.incumbent?.cost ?? Number.POSITIVE_INFINITY;
  }

  /** Keeps a placement if it is the best so far. It must be legal. */
  offerPlacement(placement: Placement): boolean {
    return this.offer(termsOf(this.problem, placement).score, 0, () => placement);
  }

  /** Sets the placement that the next step shows and charts. It need not be legal. */
  show(placement: Placement | undefined): void {
    if (!placement) return;
    const { score, maxTime, wirelength } = termsOf(this.problem, placement);
    this.shown = placement;
    this.series = { cost: score, time: maxTime, wirelength };
  }

  /** Shows a placement whose score would mislead in a chart, such as a first attempt or a plan that does not fit. */
  showUncharted(placement: Placement | undefined): void {
    this.shown = placement ?? this.shown;
  }

  /** Each placement is charted once, by the first step after it was shown. */
  override step(): Step<Placement> {
    const { series } = this;
    this.series = undefined;
    return super.step(series);
  }

  stepIn(phase: string, progress = this.progress): Step<Placement> {
    this.phase = phase;
    this.advanceTo(progress);
    return this.step();
  }

  /** Returns the best placement. If none was legal it returns the last, whose violations say what was not met. */
  *finish(): Work<Placement> {
    this.show(this.best());
    yield this.stepIn('Finishing', 1);
    return this.shown;
  }
}
