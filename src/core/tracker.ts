import type { Figures, Overlay, Step } from './contracts/engine.ts';
import { withSteps } from './steps.ts';
import type { Fact } from './text.ts';

/** The best state that a search has found so far. */
export interface Incumbent<State> {
  readonly state: State;
  readonly cost: number;
  /** How far the state is from legal, on the engine's own scale. It is 0 for a legal one. */
  readonly violation: number;
}

/** Tracks a run's progress and its best state so far, and makes the steps that the engine yields. */
export class Tracker<Solution, State = Solution> {
  phase = 'Preparing';
  work = 0;
  progress = 0;
  facts: readonly Fact[] = [];
  overlay?: Overlay;
  incumbent?: Incumbent<State>;

  /**
   * An engine may work on a state that is cheaper to copy than a solution. `snapshot` copies the working state, and
   * `toSolution` makes a new solution of such a copy. For an engine that works on solutions, it is `structuredClone`.
   */
  constructor(
    private readonly snapshot: () => State,
    private readonly toSolution: (state: State) => Solution,
  ) {}

  get isLegal(): boolean {
    return this.incumbent?.violation === 0;
  }

  advanceTo(progress: number): void {
    this.progress = Math.max(this.progress, Math.min(progress, 1));
  }

  /** Keeps the working state, or the given one, if it is nearer to legal than the incumbent, or as near and cheaper. */
  offer(cost: number, violation = 0, copy: () => State = this.snapshot): boolean {
    const { incumbent } = this;
    const isBetter =
      !incumbent || violation < incumbent.violation || (violation === incumbent.violation && cost < incumbent.cost);
    if (isBetter) this.incumbent = { state: copy(), cost, violation };
    return isBetter;
  }

  current(): Solution {
    return this.toSolution(this.snapshot());
  }

  best(): Solution | undefined {
    return this.isLegal ? this.nearest() : undefined;
  }

  nearest(): Solution {
    return this.incumbent ? this.toSolution(this.incumbent.state) : this.current();
  }

  step(series?: Figures): Step<Solution> {
    const { progress, phase, work, facts, overlay } = this;
    const solutions = { current: () => this.current(), best: () => this.best(), nearest: () => this.nearest() };
    return { progress, phase, work, series, facts, overlay, ...solutions };
  }

  /** Runs work that has nothing to chart, with a step at each of its pauses. */
  during<Result>(work: Generator<unknown, Result, void>): Generator<Step<Solution>, Result, void> {
    return withSteps(work, () => this.step());
  }
}
