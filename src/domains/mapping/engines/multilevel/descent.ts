// Anneals the levels of a graph from the coarsest to the finest, and leaves the loads even.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import { totalOf } from '../../graph.ts';
import type { Job, MappingSteps } from '../job.ts';
import type { Coarser, Level } from './coarsen.ts';
import { mend } from './mend.ts';
import { Refiner } from './refiner.ts';
import { LoadWindow } from './window.ts';

/** Temperatures are in the volume of a mean task's edges, and stiffness in that over the square of its weight. */
export interface Stage {
  readonly phase: string;
  readonly hottest: number;
  readonly coldest: number;
  readonly softest: number;
  readonly stiffest: number;
  readonly sweeps: number;
  /** Its share of the run. */
  readonly share: number;
}

const EVENING = { phase: 'Evening out the loads', hottest: 0.12, coldest: 0.06, softest: 0.3 };
const QUENCH = { phase: 'Polishing', hottest: 0.06, coldest: 0.01 };
const TASKS_BETWEEN_PAUSES = 50_000;
const SAMPLES = 80;

export class Descent {
  private readonly window: LoadWindow;
  private done = 0;
  private sampled = 0;

  /** `levels` go from fine to coarse, and are dropped as they are done. */
  constructor(
    private readonly job: Job,
    private readonly finest: Level,
    private readonly levels: Coarser[],
  ) {
    const { meanLoad, allowedSpread } = job.problem;
    this.window = new LoadWindow(job.machine.count, meanLoad, allowedSpread);
  }

  get level(): Level {
    return this.levels.at(-1) ?? this.finest;
  }

  /** Hands the mapping down to the next finer level. */
  uncoarsen(): void {
    const coarse = this.levels.pop();
    if (coarse) this.level.processorOf.set(coarse.parentOf.map((parent) => coarse.processorOf[parent]));
  }

  *anneal({ phase, hottest, coldest, softest, stiffest, sweeps, share }: Stage): MappingSteps<void> {
    const { job, level, window } = this;
    const { taskCount, weights, volumes } = level.graph;
    const volume = totalOf(volumes) / taskCount || 1;
    const weight = totalOf(weights) / taskCount || 1;
    const refiner = new Refiner(level, job.machine, window, job.random);
    const pace = paceOf(sweeps, share / Math.max(1 - this.done, share), job.request.timeUsed);
    const workBefore = job.work;
    job.phase = phase;
    for (let sweep = 0, visited = 0, fraction = 0; fraction < 1; fraction = pace(++sweep)) {
      refiner.temperature = volume * geometric(hottest, coldest, fraction);
      window.stiffen((volume * geometric(softest, stiffest, fraction)) / (weight * weight));
      const offset = job.random.below(256);
      for (let first = 0; first < taskCount; first += TASKS_BETWEEN_PAUSES) {
        const end = Math.min(first + TASKS_BETWEEN_PAUSES, taskCount);
        refiner.sweep(first, end, offset);
        visited += end - first + job.machine.count;
        if (visited < TASKS_BETWEEN_PAUSES) continue;
        visited = 0;
        yield job.step();
      }
      window.reprice(refiner.loads);
      if (level === this.finest) window.slide(refiner.loads);
      job.work = workBefore + refiner.tried;
      const progress = this.done + share * fraction;
      job.advanceTo(progress);
      if (progress * SAMPLES < this.sampled) continue;
      this.sampled = Math.floor(progress * SAMPLES) + 1;
      yield job.sample(this.projected());
    }
    this.done += share;
  }

  /** Makes the penalty ever stiffer on the finest level, and mends what is left. */
  *evenOut(sweeps: number, share: number): MappingSteps<void> {
    const { job, finest, window } = this;
    const weight = totalOf(finest.graph.weights) / finest.graph.taskCount || 1;
    // At this stiffness, even the least excess outweighs the edges of a task.
    const stiffest = Math.max(weight * weight, 1);
    yield* this.anneal({ ...EVENING, stiffest, sweeps, share: 0.9 * share });
    yield job.sample(finest.processorOf);
    yield* job.during(mend(finest, job.machine, window));
    yield job.sample(finest.processorOf);
    const rigid = 100 * stiffest;
    yield* this.anneal({ ...QUENCH, softest: rigid, stiffest: rigid, sweeps: sweeps / 8, share: 0.1 * share });
    job.advanceTo(1);
    yield job.sample(finest.processorOf);
  }

  private projected(): Int32Array {
    return this.levels.reduceRight<Int32Array>(
      (processorOf, { parentOf }) => parentOf.map((parent) => processorOf[parent]),
      this.level.processorOf,
    );
  }
}
