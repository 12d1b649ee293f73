import type { Engine, Figures, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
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

/** One run: what it was asked, its best legal placement, and the placement that its next step shows. */
export class Search<Settings = unknown> extends Tracker<Placement> {
  readonly random: Random;
  /** Setting this directly keeps it out of the charts, where the score of a plan that does not fit would mislead. */
  shown: Placement;
  private series?: Figures;

  constructor(
    readonly problem: WaferProblem,
    readonly request: RunRequest<Placement, Settings>,
  ) {
    // A placement never changes once it is made, so it needs no copy.
    super(
      () => this.shown,
      (placement) => placement,
    );
    this.random = new Random(request.seed);
    this.shown = problem.kernels.map(() => undefined);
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

  /** Each placement is charted once, by the first step after it was shown. */
  override step(): Step<Placement> {
    const { series } = this;
    this.series = undefined;
    return super.step(series);
  }

  stepIn(phase: string, progress: number): Step<Placement> {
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
