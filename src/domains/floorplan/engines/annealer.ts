import { equilibriumTemperature, expectedChange, geometric } from '../../../algorithms/search/cooling.ts';
import { log } from '../../../core/portable-math.ts';
import { copyOf, type Floorplan } from '../model.ts';
import type { Phase, Run } from './run.ts';

/** The part of simulated annealing that does not depend on how a floorplan is represented. */
export abstract class Annealer {
  /** The plan on trial, and the last plan that was accepted. `cost` is that of the latter. */
  protected readonly plan: Floorplan;
  protected readonly kept: Floorplan;
  protected cost = 0;

  constructor(
    protected readonly run: Run,
    layout: Floorplan,
    protected readonly movesPerStep: number,
  ) {
    this.plan = copyOf(layout);
    this.kept = copyOf(layout);
    run.working = this.kept;
  }

  protected abstract propose(): void;
  /** Returns the cost of the trial. It may stop early, with any value over `limit`. */
  protected abstract costOf(limit: number): number;
  protected abstract keep(cost: number): void;
  protected abstract undo(): void;

  /** Tries one move by the Metropolis rule. The threshold is drawn first, so that `costOf` can stop early. */
  protected attempt(temperature: number): boolean {
    const limit = this.cost - temperature * log(1 - this.run.random.fraction());
    this.propose();
    const cost = this.costOf(limit);
    if (cost > limit) this.undo();
    else this.keep(cost);
    return !(cost > limit);
  }

  /** Returns the changes in cost of some random moves, each of which is undone. */
  protected *sampleMoves(count: number): Phase<Float64Array> {
    const deltas = new Float64Array(count);
    for (let move = 0; move < count; move++) {
      if (move % this.movesPerStep === 0) yield this.run.step();
      this.propose();
      deltas[move] = this.costOf(Number.POSITIVE_INFINITY) - this.cost;
      this.undo();
    }
    return deltas;
  }

  /** The first temperature of a warm start. `shake` takes it from the plan's equilibrium up to a tenth of `hottest`. */
  protected *warmTemperature(deltas: Float64Array, coldest: number, hottest: number, shake: number): Phase<number> {
    const settled = yield* this.run.during(
      equilibriumTemperature((at) => expectedChange(deltas, at), coldest, hottest),
    );
    return geometric(settled, Math.max(hottest / 10, settled), shake);
  }
}
