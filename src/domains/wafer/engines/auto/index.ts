// The default engine: simulated annealing of row placements, at many target times at once. It has no published source,
// but takes the optimal shapes and the rows along the data path from CU.POKer.
//
// A plan (plan.ts) is a sequence of kernels, cut into rows of alternating direction whose columns hold one kernel or a
// stack. The packer turns a plan into positions, and the sizer gives each kernel the shape that costs least in width
// and adapters without exceeding the plan's target time. A row may be too long, at a penalty. A run has four phases:
//
// 1. The target scan (target-scan.ts) tries targets over the whole range, most densely where a low score is still
// possible. At each one it cuts the data path into the lowest rows. These plans are the initial population.
//
// 2. Evolution (evolution.ts) anneals the population, keeps the best results, and derives the next generation from
// them, partly at nearby targets. Generations get smaller and their anneals longer. Threads share the anneals
// (population.ts).
//
// 3. If no plan was legal, or there are constraints, the best plan is legalized by reinserting kernels into free space.
//
// 4. The refiner (refiner.ts) drops the rows. It speeds up the slowest kernels, and slides and reshapes the others.
//
// A given start is legalized and kept as the result to beat, but the search itself always begins afresh.
import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS, checkLocks } from '../../../../core/restrictions.ts';
import { resumed } from '../../../../core/steps.ts';
import { evaluate } from '../../evaluate.ts';
import type { Placement, WaferProblem } from '../../model.ts';
import { type Task, taskOf, transposed } from '../../placement/task.ts';
import { COMMON, PlacementTracker, type Work } from '../tracker.ts';
import { Evolution } from './evolution.ts';
import { createJob, helpPopulation, Population } from './population.ts';
import { Refiner } from './refiner.ts';
import { scanTargets } from './target-scan.ts';

interface Budget {
  readonly targets: number;
  /** The turns of annealing, summed over all members. */
  readonly turns: number;
  readonly refinements: number;
}

const BUDGETS: Readonly<Record<Effort, Budget>> = {
  fast: { targets: 40, turns: 28, refinements: 3000 },
  default: { targets: 70, turns: 110, refinements: 12_000 },
  best: { targets: 160, turns: 1100, refinements: 60_000 },
};
/** The progress at which the target scan and the annealing end. */
const SCANNED = 0.08;
const ANNEALED = 0.92;
/** A refinement takes time in proportion to the kernels, so a larger design than this gets fewer. */
const KERNELS_IN_FULL = 100;
const MAX_HELPERS = 15;

type Request = RunRequest<Placement, unknown>;

/** The rows run across the fabric. Unless the problem is symmetric, its transpose is searched as well. */
function viewsOf(task: Task): Task[] {
  const { width, height } = task.problem.fabric;
  return task.isConstrained || width !== height ? [task, transposed(task)] : [task];
}

/** Offers its legal placements to the tracker, and returns its best plan, which may be illegal. */
function* searchRows(
  task: Task,
  request: Request,
  turns: number,
  tracker: PlacementTracker,
  random: Random,
): Work<Placement> {
  const { helpers, effort, timeUsed } = request;
  const population = new Population(createJob(viewsOf(task)));
  for (let helper = 0; helper < Math.min(helpers.count, MAX_HELPERS); helper++) helpers.start(population.job);
  const initial = yield* scanTargets(population, BUDGETS[effort].targets, tracker, SCANNED);
  if (initial.length === 0) return task.held;
  return yield* new Evolution(population, tracker, random, initial).run(
    turns,
    paceOf(turns, ANNEALED, timeUsed),
    ANNEALED,
  );
}

function* refine(
  refiner: Refiner,
  start: Placement,
  tries: number,
  tracker: PlacementTracker,
  timeUsed?: () => number,
): Work {
  const from = tracker.progress;
  const pace = paceOf(tries, 1, timeUsed);
  const batch = Math.ceil((KERNELS_IN_FULL * 200) / Math.max(start.length, KERNELS_IN_FULL));
  tracker.phase = 'Refining';
  let placement = yield* tracker.during(refiner.spedUp(start));
  for (let done = 0; done < tries && pace(done) < 1; done += batch) {
    placement = refiner.improved(placement, batch);
    tracker.work += batch;
    tracker.offerPlacement(placement);
    tracker.show(placement);
    yield tracker.stepIn('Refining', from + (1 - from) * pace(done));
  }
}

export const auto: Engine<WaferProblem, Placement> = {
  ...COMMON,
  id: 'auto',
  summary: 'Anneals rows, stacks, order and protocols together at many target times, and then uses the room left over.',
  settings: z.object({}),
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  *run(problem, request) {
    const { effort, timeUsed } = request;
    const start = request.start.solution;
    const shake = resumed(request.start)?.shake;
    const task = taskOf(problem, start, request);
    checkLocks(evaluate(problem, task.held).violations, (kernel) => task.held[kernel] !== undefined);
    if (task.free.length === 0) return task.held;
    const tracker = new PlacementTracker(problem);
    const random = new Random(request.seed);
    const refiner = new Refiner(task, random);
    function* legalize(placement: Placement): Work {
      tracker.show(placement);
      tracker.phase = 'Mending';
      const legalized = yield* tracker.during(refiner.legalized(placement));
      if (legalized) tracker.offerPlacement(legalized);
    }
    if (shake !== undefined) yield* legalize(start);
    const budget = BUDGETS[effort];
    const turns = Math.ceil(budget.turns * (0.5 + 0.5 * (shake ?? 1)));
    const nearest = yield* searchRows(task, request, turns, tracker, random);
    if (!tracker.best() || task.isConstrained) yield* legalize(nearest);
    const tries = (budget.refinements * KERNELS_IN_FULL) / Math.max(problem.kernels.length, KERNELS_IN_FULL);
    const best = tracker.best();
    if (best) yield* refine(refiner, best, tries, tracker, timeUsed);
    return yield* tracker.finish();
  },
  help: helpPopulation,
};
