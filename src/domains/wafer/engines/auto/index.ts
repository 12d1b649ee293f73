import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS, checkLocks } from '../../../../core/restrictions.ts';
import { resumed, withSteps } from '../../../../core/steps.ts';
import { evaluate } from '../../evaluate.ts';
import type { Seats, WaferProblem } from '../../model.ts';
import { COMMON, Ledger, type Work } from '../ledger.ts';
import { type Task, taskOf, transposed } from '../task.ts';
import { Evolution } from './evolution.ts';
import { createJob, helpNursery, Nursery, type NurseryJob } from './nursery.ts';
import { Refiner } from './refiner.ts';
import { survey } from './survey.ts';

interface Budget {
  readonly targets: number;
  /** Of annealing, over all members. */
  readonly turns: number;
  readonly refinements: number;
}

const BUDGETS: Readonly<Record<Effort, Budget>> = {
  fast: { targets: 40, turns: 28, refinements: 3000 },
  default: { targets: 70, turns: 110, refinements: 12_000 },
  best: { targets: 160, turns: 1100, refinements: 60_000 },
};
/** The progress at which the survey and the annealing end. */
const SURVEYED = 0.08;
const ANNEALED = 0.92;
/** A refinement takes time with the kernels, so beyond this many there are fewer. */
const KERNELS_IN_FULL = 100;
const MOST_HELPERS = 15;

type Request = RunRequest<Seats, unknown>;

/** Rows across the fabric and, where that is another problem, rows up it. */
function viewsOf(task: Task): Task[] {
  const { width, height } = task.problem.fabric;
  return task.isConstrained || width !== height ? [task, transposed(task)] : [task];
}

/** Offers the ledger what it finds, and returns its best plan, legal or not. */
function* searchRows(
  task: Task,
  request: Request,
  budget: Budget,
  ledger: Ledger,
  random: Random,
): Work<Seats | undefined> {
  const nursery = new Nursery(createJob(viewsOf(task)));
  for (let helper = 0; helper < Math.min(request.helpers.count, MOST_HELPERS); helper++)
    request.helpers.start(nursery.job);
  const founders = yield* survey(nursery, budget.targets, ledger, SURVEYED);
  if (founders.length === 0) return undefined;
  const evolution = new Evolution(nursery, ledger, random, founders);
  return yield* evolution.run(budget.turns, paceOf(budget.turns, ANNEALED, request.timeUsed), ANNEALED);
}

function* refine(refiner: Refiner, start: Seats, tries: number, ledger: Ledger, timeUsed?: () => number): Work {
  const from = ledger.progress;
  const pace = paceOf(tries, 1, timeUsed);
  const batch = Math.ceil((KERNELS_IN_FULL * 200) / Math.max(start.length, KERNELS_IN_FULL));
  let seats = yield* withSteps(refiner.hastened(start), () => ledger.stepIn('Refining'));
  for (let done = 0; done < tries && pace(done) < 1; done += batch) {
    seats = refiner.improved(seats, batch);
    ledger.work += batch;
    ledger.offerLayout(seats);
    ledger.show(seats);
    yield ledger.stepIn('Refining', from + (1 - from) * pace(done));
  }
}

export const auto: Engine<WaferProblem, Seats> = {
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
    const ledger = new Ledger(problem);
    const random = new Random(request.seed);
    const refiner = new Refiner(task, random);
    function* mend(seats: Seats): Work {
      ledger.show(seats);
      const mended = yield* withSteps(refiner.mended(seats), () => ledger.stepIn('Mending'));
      if (mended) ledger.offerLayout(mended);
    }
    const resumes = shake !== undefined;
    if (resumes) yield* mend(start);
    const budget = BUDGETS[effort];
    const turns = Math.ceil(budget.turns * (resumes ? 0.5 + 0.5 * shake : 1));
    const nearest = yield* searchRows(task, request, { ...budget, turns }, ledger, random);
    if (!ledger.best() || task.isConstrained) yield* mend(nearest ?? task.held);
    const tries = (budget.refinements * KERNELS_IN_FULL) / Math.max(problem.kernels.length, KERNELS_IN_FULL);
    const best = ledger.best();
    if (best) yield* refine(refiner, best, tries, ledger, timeUsed);
    return yield* ledger.finish();
  },
  help: (job) => helpNursery(job as NurseryJob),
};
