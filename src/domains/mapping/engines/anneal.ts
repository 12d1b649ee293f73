// The thesis's annealer. It has no penalty on the loads: every move takes a task from the fullest processor.
import * as z from 'zod/mini';
import { acceptsUphill, geometric } from '../../../algorithms/search/cooling.ts';
import { THESIS } from '../../../algorithms/search/mean-field/thesis.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest } from '../../../core/contracts/engine.ts';
import { totalOf } from '../graph.ts';
import { loadsOf } from '../metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { costOfMove } from './costs.ts';
import { finish } from './finish.ts';
import { Job, MAPPING_SERIES, type MappingSteps } from './job.ts';

/** For each task and processor. */
const MOVES: Readonly<Record<Effort, number>> = { fast: 40, default: 400, best: 3000 };
/** Larger designs get the moves of one with this many tasks times processors. */
const LARGEST_SIZE = 500_000;
const TEMPERATURES = 100;
/** A move that is accepted looks at every processor. */
const WORK_BETWEEN_PAUSES = 4_000_000;
/** The first temperature over the mean rise of a move from a random mapping. */
const HOTTEST = 1.5;
/** The last one over the mean volume of a task's edges. */
const COLDEST = 0.04;

class Unloader {
  readonly processorOf: Int32Array;
  private readonly loads: Float64Array;
  private readonly freeTasks: number[][];
  private fullest = 0;

  constructor(private readonly job: Job) {
    const { problem, machine, locks, start, random, shown } = job;
    this.processorOf = shown.map((kept, task) =>
      start || locks[task] !== UNMAPPED ? kept : random.below(machine.count),
    );
    this.loads = loadsOf(problem.graph, machine.count, this.processorOf);
    this.freeTasks = Array.from(this.loads, () => []);
    this.processorOf.forEach((processor, task) => {
      if (locks[task] === UNMAPPED) this.freeTasks[processor].push(task);
    });
    this.findFullest();
  }

  /** The mean of the moves that would raise the cost, each task to a random processor. */
  meanRise(): number {
    const { problem, machine, random } = this.job;
    const rises = Array.from(this.processorOf, (_, task) =>
      costOfMove(problem.graph, machine, this.processorOf, task, random.below(machine.count)),
    ).filter((rise) => rise > 0);
    return totalOf(Float64Array.from(rises)) / Math.max(rises.length, 1);
  }

  /** Returns how many moves were accepted. */
  attempt(moves: number, temperature: number): number {
    const { processorOf, loads, freeTasks } = this;
    const { problem, machine, random } = this.job;
    const { graph } = problem;
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      const from = this.fullest;
      const tasks = freeTasks[from];
      const index = random.below(tasks.length);
      const task = tasks[index];
      const to = (from + 1 + random.below(machine.count - 1)) % machine.count;
      const rise = costOfMove(graph, machine, processorOf, task, to);
      if (rise > 0 && !acceptsUphill(rise, temperature, random.fraction())) continue;
      tasks[index] = tasks[tasks.length - 1];
      tasks.pop();
      freeTasks[to].push(task);
      processorOf[task] = to;
      loads[from] -= graph.weights[task];
      loads[to] += graph.weights[task];
      this.findFullest();
      accepted++;
    }
    return accepted;
  }

  /** Among those with a task to give. Ties go to the next in turn. */
  private findFullest(): void {
    const { loads, freeTasks } = this;
    let most = -1;
    for (let turn = 0, at = this.fullest; turn < loads.length; turn++) {
      at = at + 1 === loads.length ? 0 : at + 1;
      if (loads[at] <= most || freeTasks[at].length === 0) continue;
      most = loads[at];
      this.fullest = at;
    }
  }
}

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): MappingSteps {
  const job = new Job(problem, request);
  const { taskCount, volumes } = problem.graph;
  const freeCount = job.locks.filter((lock) => lock === UNMAPPED).length;
  if (job.machine.count === 1 || freeCount === 0) return yield* finish(job, job.shown);
  const unloader = new Unloader(job);
  const coldest = COLDEST * (totalOf(volumes) / taskCount || 1);
  const hottest = geometric(2 * coldest, Math.max(HOTTEST * unloader.meanRise(), 2 * coldest), job.shake);
  const moves = MOVES[request.effort] * Math.min(freeCount * job.machine.count, LARGEST_SIZE);
  const batch = Math.ceil(Math.min(moves / TEMPERATURES, WORK_BETWEEN_PAUSES / (job.machine.count + 64)));
  const pace = paceOf(moves, 1, request.timeUsed);
  job.phase = 'Annealing';
  for (let step = 1; step <= TEMPERATURES; step++) {
    const temperature = geometric(hottest, coldest, step / TEMPERATURES);
    const before = job.work;
    let accepted = 0;
    do {
      accepted += unloader.attempt(batch, temperature);
      job.work += batch;
      yield job.step();
    } while (pace(job.work) < step / TEMPERATURES);
    job.advanceTo(step / TEMPERATURES);
    job.forget();
    yield job.sample(unloader.processorOf, { temperature, acceptance: accepted / (job.work - before) });
  }
  return yield* finish(job, unloader.processorOf);
}

export const anneal: Engine<MappingProblem, Mapping> = {
  id: 'anneal',
  summary: 'Simulated annealing that moves tasks off the fullest processor: the slow baseline.',
  paper: THESIS,
  settings: z.object({}),
  series: [
    ...MAPPING_SERIES,
    { id: 'temperature', title: 'Temperature', scale: 'log' },
    { id: 'acceptance', title: 'Acceptance', scale: 'percent' },
  ],
  workUnit: 'moves',
  honours: ['locks'],
  run,
};
