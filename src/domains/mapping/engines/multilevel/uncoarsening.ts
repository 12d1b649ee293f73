// Anneals the levels of a graph from the coarsest to the finest, and leaves the loads even.

import { sum } from 'd3-array';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import { Assignment, type Level } from '../assignment.ts';
import { costOf, type Search, type Work } from '../search.ts';
import type { Coarser } from './coarsen.ts';
import { rebalance } from './rebalance.ts';
import { Refiner } from './refiner.ts';
import { LoadWindow } from './window.ts';

/** The first and the last value of a geometric schedule. */
type Range = readonly [number, number];

/**
 * The schedule of one anneal. The temperature is relative to the volume of a mean task's edges. The stiffness is
 * relative to that volume over the square of a mean task's weight.
 */
interface Stage {
  readonly phase: string;
  readonly temperature: Range;
  readonly stiffness: Range;
  readonly sweeps: number;
  /** Its share of the run. */
  readonly share: number;
}

const BALANCING = { phase: 'Evening out the loads', temperature: [0.12, 0.06] } as const;
const BALANCING_FIRST_STIFFNESS = 0.3;
const QUENCH = { phase: 'Polishing', temperature: [0.06, 0.01] } as const;
const TASKS_BETWEEN_PAUSES = 50_000;
const SAMPLES = 80;

function project(coarse: Int32Array, parentOf: Int32Array, fine: Int32Array): void {
  for (let task = 0; task < fine.length; task++) fine[task] = coarse[parentOf[task]];
}

export class Uncoarsening {
  private readonly window: LoadWindow;
  private done = 0;
  private sampled = 0;

  /** `levels` run from fine to coarse. Each is removed from the list once it is done. */
  constructor(
    private readonly search: Search,
    private readonly finest: Level,
    private readonly levels: Coarser[],
  ) {
    const { meanLoad, allowedSpread } = search.problem;
    this.window = new LoadWindow(search.machine.count, meanLoad, allowedSpread);
  }

  get level(): Level {
    return this.levels.at(-1) ?? this.finest;
  }

  /** Projects the mapping onto the next finer level. */
  uncoarsen(): void {
    const coarse = this.levels.pop();
    if (coarse) project(coarse.processorOf, coarse.parentOf, this.level.processorOf);
  }

  *anneal({ phase, temperature, stiffness, sweeps, share }: Stage): Work<void> {
    const { search, level, window } = this;
    const { taskCount, weights, volumes } = level.graph;
    const weight = sum(weights) / taskCount || 1;
    const assignment = new Assignment(level, search.machine);
    const refiner = new Refiner(assignment, window, search.random);
    const volume = (refiner.edges.volume || sum(volumes)) / taskCount || 1;
    const pace = paceOf(sweeps, share / Math.max(1 - this.done, share), search.request.timeUsed);
    // Clustering keeps the cost and the loads, so this level's are those of the whole graph.
    const costBefore = costOf(level.graph, search.machine, level.processorOf);
    const workBefore = search.work;
    search.phase = phase;
    for (let sweep = 0, visited = 0, fraction = 0; fraction < 1; fraction = pace(++sweep)) {
      refiner.temperature = volume * geometric(...temperature, fraction);
      window.stiffen((volume * geometric(...stiffness, fraction)) / (weight * weight));
      const offset = search.random.below(256);
      for (let first = 0; first < taskCount; first += TASKS_BETWEEN_PAUSES) {
        const end = Math.min(first + TASKS_BETWEEN_PAUSES, taskCount);
        refiner.sweep(first, end, offset);
        visited += end - first + search.machine.count;
        if (visited < TASKS_BETWEEN_PAUSES) continue;
        visited = 0;
        yield search.step();
      }
      window.updateMultipliers(assignment.loads);
      if (level === this.finest) window.slide(assignment.loads);
      search.work = workBefore + refiner.tried;
      const progress = this.done + share * fraction;
      search.advanceTo(progress);
      if (progress * SAMPLES < this.sampled) continue;
      this.sampled = Math.floor(progress * SAMPLES) + 1;
      yield search.sampleMeasured(this.projected(), costBefore + refiner.added, assignment.loads);
    }
    this.done += share;
  }

  /** Balances the finest level: it anneals under a rising penalty, repairs what imbalance is left, and polishes. */
  *balance(sweeps: number, share: number): Work<void> {
    const { search, finest, window } = this;
    const weight = sum(finest.graph.weights) / finest.graph.taskCount || 1;
    // At this stiffness, even the least excess outweighs the edges of a task.
    const stiffest = Math.max(weight * weight, 1);
    yield* this.anneal({ ...BALANCING, stiffness: [BALANCING_FIRST_STIFFNESS, stiffest], sweeps, share: 0.9 * share });
    yield search.sample(finest.processorOf);
    yield* search.during(rebalance(new Assignment(finest, search.machine), window));
    yield search.sample(finest.processorOf);
    const rigid = 100 * stiffest;
    yield* this.anneal({ ...QUENCH, stiffness: [rigid, rigid], sweeps: sweeps / 8, share: 0.1 * share });
    search.advanceTo(1);
    yield search.sample(finest.processorOf);
  }

  private projected(): Int32Array {
    // The finer levels get their mappings anew when their turn comes, so until then they can hold this one's.
    const { levels, finest } = this;
    for (let at = levels.length - 1; at >= 0; at--)
      project(levels[at].processorOf, levels[at].parentOf, (levels[at - 1] ?? finest).processorOf);
    return finest.processorOf;
  }
}
