// Simulated annealing of single tasks. The cost is the communication alone. The loads stay even because every move
// takes a task from the fullest processor, and sends it to any other.
//
// Source: Haritaoğlu's thesis, where it is the slow baseline. The thesis only cites its cooling schedule. This one has
// 100 temperatures in equal ratios.

import { mean, sum } from 'd3-array';
import * as z from 'zod/mini';
import { acceptsUphill, COOLING_SERIES, geometric } from '../../../algorithms/search/cooling.ts';
import { THESIS } from '../../../algorithms/search/mean-field/annealer.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest } from '../../../core/contracts/engine.ts';
import type { Random } from '../../../core/random.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { Assignment } from './assignment.ts';
import { finish } from './finish.ts';
import { MAPPING_SERIES, Search, type Work } from './search.ts';

/** The moves for each pair of a task and a processor. */
const MOVES: Readonly<Record<Effort, number>> = { fast: 40, default: 400, best: 3000 };
/** A design with more pairs of a task and a processor than this gets no more moves. */
const LARGEST_SIZE = 500_000;
const TEMPERATURES = 100;
/** An accepted move looks at every processor, so the work of a move grows with their number. */
const WORK_BETWEEN_PAUSES = 4_000_000;
/** The first temperature, as a multiple of the mean rise of an uphill move. */
const HOTTEST = 1.5;
/** The last temperature, as a multiple of the mean volume of a task's edges. */
const COLDEST = 0.04;

class Annealer {
  private readonly freeTasks: number[][];
  private fullest = 0;

  constructor(
    private readonly assignment: Assignment,
    private readonly random: Random,
  ) {
    this.freeTasks = assignment.freeTasks();
    this.findFullest();
  }

  /** Returns how many moves were accepted. */
  attempt(moves: number, temperature: number): number {
    const { assignment, random, freeTasks } = this;
    const { count } = assignment.machine;
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      const from = this.fullest;
      const tasks = freeTasks[from];
      const index = random.below(tasks.length);
      const task = tasks[index];
      const to = (from + 1 + random.below(count - 1)) % count;
      const rise = assignment.costOfMove(task, to);
      if (rise > 0 && !acceptsUphill(rise, temperature, random.fraction())) continue;
      tasks[index] = tasks[tasks.length - 1];
      tasks.pop();
      freeTasks[to].push(task);
      assignment.move(task, to);
      this.findFullest();
      accepted++;
    }
    return accepted;
  }

  /** Finds the fullest processor that has a free task. Ties go round in turn. */
  private findFullest(): void {
    const { freeTasks } = this;
    const { loads } = this.assignment;
    let most = -1;
    for (let turn = 0, at = this.fullest; turn < loads.length; turn++) {
      at = at + 1 === loads.length ? 0 : at + 1;
      if (loads[at] <= most || freeTasks[at].length === 0) continue;
      most = loads[at];
      this.fullest = at;
    }
  }
}

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): Work {
  const search = new Search(problem, request);
  const { graph } = problem;
  const { machine, locks, random, start } = search;
  const freeCount = locks.filter((lock) => lock === UNMAPPED).length;
  if (machine.count === 1 || freeCount === 0) return yield* finish(search, search.shown);
  const processorOf = search.shown.map((kept, task) =>
    start || locks[task] !== UNMAPPED ? kept : random.below(machine.count),
  );
  const assignment = new Assignment({ graph, locks, processorOf }, machine);
  const annealer = new Annealer(assignment, random);
  const rises = Array.from(locks, (_, task) => assignment.costOfMove(task, random.below(machine.count)));
  const meanRise = mean(rises.filter((rise) => rise > 0)) ?? 0;
  const coldest = COLDEST * (sum(graph.volumes) / graph.taskCount || 1);
  const hottest = geometric(2 * coldest, Math.max(HOTTEST * meanRise, 2 * coldest), search.shake);
  const moves = MOVES[request.effort] * Math.min(freeCount * search.machine.count, LARGEST_SIZE);
  const batch = Math.ceil(Math.min(moves / TEMPERATURES, WORK_BETWEEN_PAUSES / (search.machine.count + 64)));
  const pace = paceOf(moves, 1, request.timeUsed);
  search.phase = 'Annealing';
  for (let step = 1; step <= TEMPERATURES; step++) {
    const temperature = geometric(hottest, coldest, step / TEMPERATURES);
    const before = search.work;
    let accepted = 0;
    do {
      accepted += annealer.attempt(batch, temperature);
      search.work += batch;
      yield search.step();
    } while (pace(search.work) < step / TEMPERATURES);
    search.advanceTo(step / TEMPERATURES);
    search.forget();
    yield search.sample(processorOf, { temperature, acceptance: accepted / (search.work - before) });
  }
  return yield* finish(search, processorOf);
}

export const anneal: Engine<MappingProblem, Mapping> = {
  id: 'anneal',
  summary: 'Simulated annealing that moves tasks off the fullest processor: the slow baseline.',
  paper: THESIS,
  settings: z.object({}),
  series: [...MAPPING_SERIES, ...COOLING_SERIES],
  workUnit: 'moves',
  honours: ['locks'],
  run,
};
