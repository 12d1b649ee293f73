// The default engine: simulated annealing of row placements, at many target times at once. It has no published source,
// but takes the optimal shapes and the rows along the data path from CU.POKer.
//
// A plan (plan.ts) is a sequence of kernels, cut into rows of alternating direction whose columns hold one kernel or a
// stack. The packer turns a plan into positions, and the sizer gives each kernel the shape that costs least in width
// and adapters without exceeding the plan's target time. A row may be too long, at a penalty. A run has four phases:
//
// 1. The target scan (target-scan.ts) tries targets over the whole range, most densely where a low score is still
//    possible. At each one it cuts the data path into the lowest rows. These plans are the initial population.
//
// 2. Evolution (evolution.ts) anneals the population, keeps the best results, and derives the next generation from
//    them, partly at nearby targets. Generations get smaller and their anneals longer. Threads share the anneals
//    (population.ts).
//
// 3. If no plan was legal, or there are constraints, the best plan is legalized by reinserting kernels into free space.
//
// 4. The refiner (refiner.ts) drops the rows. It speeds up the slowest kernels, and slides and reshapes the others.
//
// A given start is legalized and kept as the result to beat, but the search itself always begins afresh.
import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Engine } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS, checkLocks } from '../../../../core/restrictions.ts';
import { resumed } from '../../../../core/steps.ts';
import { evaluate } from '../../evaluate.ts';
import type { Placement, WaferProblem } from '../../model.ts';
import { type Task, taskOf, transposed } from '../../placement/task.ts';
import { COMMON, Search, type Work } from '../search.ts';
import { Evolution } from './evolution.ts';
import { createJob, helpPopulation, Population } from './population.ts';
import { Refiner } from './refiner.ts';
import { scanTargets } from './target-scan.ts';

/** How many targets are scanned, how many turns all anneals take together, and how many changes the refiner tries. */
const BUDGETS = {
  fast: { targets: 40, turns: 28, refinements: 3000 },
  default: { targets: 70, turns: 110, refinements: 12_000 },
  best: { targets: 160, turns: 1100, refinements: 60_000 },
};
/** The progress at which the annealing ends. */
const ANNEALED = 0.92;
const MAX_HELPERS = 15;

/** Offers its legal placements to the tracker, and returns its best plan, which may be illegal. */
function* searchRows(task: Task, search: Search, turns: number): Work<Placement> {
  const { helpers, effort, timeUsed } = search.request;
  const { width, height } = task.problem.fabric;
  // Rows run across the fabric. Unless the problem is symmetric, its transpose is searched as well.
  const population = new Population(
    createJob(task.isConstrained || width !== height ? [task, transposed(task)] : [task]),
  );
  for (let helper = 0; helper < Math.min(helpers.count, MAX_HELPERS); helper++) helpers.start(population.job);
  const initial = yield* scanTargets(population, BUDGETS[effort].targets, search);
  if (initial.length === 0) return task.held;
  return yield* new Evolution(population, search, initial).run(turns, paceOf(turns, ANNEALED, timeUsed), ANNEALED);
}

export const auto: Engine<WaferProblem, Placement> = {
  ...COMMON,
  id: 'auto',
  summary: 'Anneals rows, stacks, order and protocols together at many target times, and then uses the room left over.',
  settings: z.object({}),
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  *run(problem, request) {
    const start = request.start.solution;
    const shake = resumed(request.start)?.shake;
    const task = taskOf(problem, start, request);
    checkLocks(evaluate(problem, task.held).violations, (kernel) => task.held[kernel] !== undefined);
    if (task.free.length === 0) return task.held;
    const search = new Search(problem, request);
    const refiner = new Refiner(task, search);
    if (shake !== undefined) yield* refiner.legalize(start);
    const { turns, refinements } = BUDGETS[request.effort];
    const nearest = yield* searchRows(task, search, Math.ceil(turns * (0.5 + 0.5 * (shake ?? 1))));
    if (!search.isLegal || task.isConstrained) yield* refiner.legalize(nearest);
    if (search.isLegal) yield* refiner.refine(refinements);
    return yield* search.finish();
  },
  help: helpPopulation,
};
