import { geometric } from '../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { Tracker } from '../../../core/tracker.ts';
import { evaluate } from '../evaluate.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { anneal, LAST_HEAT, MELTING_HEAT } from './annealer.ts';
import { Assigner, fillEvenly } from './assignment.ts';
import { checkHeld } from './feasibility.ts';
import { mergedNets } from './nets.ts';
import type { Policy } from './policies.ts';
import { Refit } from './refit.ts';
import { slide } from './slide.ts';
import { System, type Task } from './system.ts';

const MOVES_A_BLOCK: Readonly<Record<Effort, number>> = { fast: 1500, default: 8000, best: 40_000 };
/** A move takes time with the number of blocks, so fewer are made for each beyond this many, and more below the other. */
const BLOCKS_IN_FULL = [40, 100];
const POLISHING_HEAT = 3 * LAST_HEAT;
/** Beyond its effort, for as long as no start has kept the limits. */
const SPARE_STARTS = 2;
/** The most that fitting blocks in around locks may take, in the time of a move. */
const REFIT_MOVES = 2_000_000;
/** The rest of a time limit is kept for that. */
const TIME_SHARE_WITH_LOCKS = 0.8;

type Request = Conditions<Plan> & Pick<RunRequest<Plan, unknown>, 'seed' | 'effort' | 'timeUsed'>;
type Work<Result = void> = Generator<Step<Plan>, Result, void>;

export function taskOf(problem: ChipletProblem, conditions: Conditions<Plan>): Task {
  const { locked } = conditions;
  const start = conditions.start?.solution;
  const held = Int32Array.from(problem.blocks, (_, block) =>
    start && locked?.[block] && !Number.isNaN(start.x[block]) ? start.die[block] : -1,
  );
  return { problem, nets: mergedNets(problem), held, start };
}

/** One run. Every engine makes the same number of moves at one effort. */
export class Job {
  readonly task: Task;
  readonly random: Random;
  readonly ledger = new Tracker<Plan>(
    () => this.system.toPlan(),
    (plan) => structuredClone(plan),
  );
  system: System;
  /** The heat at which to go on from a start, if there is one. */
  readonly resumeHeat?: number;
  /** The heat at which a fresh start begins, unless it is a spare one. */
  firstHeat = MELTING_HEAT;
  private progress = 0;
  readonly moves: number;
  private readonly spareStarts: number;
  private readonly mayRefit: boolean;

  constructor(
    problem: ChipletProblem,
    private readonly request: Request,
    moves?: number,
  ) {
    const { seed, effort } = request;
    const shake = resumed(request.start)?.shake;
    this.task = taskOf(problem, request);
    checkHeld(this.task);
    this.random = new Random(seed);
    const resumes = shake !== undefined;
    this.resumeHeat = resumes ? geometric(POLISHING_HEAT, MELTING_HEAT, shake) : undefined;
    this.system = new System(this.task, this.random, resumes ? undefined : fillEvenly(problem, this.task.held));
    const count = problem.blocks.length;
    this.spareStarts = moves === undefined ? SPARE_STARTS : 0;
    this.mayRefit = moves === undefined && this.task.held.some((die) => die >= 0);
    this.moves =
      moves ??
      MOVES_A_BLOCK[effort] *
        Math.min(Math.max(count, BLOCKS_IN_FULL[0]), BLOCKS_IN_FULL[1]) *
        (resumes ? 0.25 + 0.75 * shake : 1);
  }

  quietly<Result>(phase: string, work: Generator<void, Result, void>): Work<Result> {
    this.ledger.phase = phase;
    this.ledger.advanceTo(this.progress);
    return this.ledger.during(work);
  }

  /** Starts anew from an assignment, once it has been annealed towards the limits. */
  *assign(start: Int32Array, onCut: boolean): Work {
    const { problem, nets, held } = this.task;
    const assignment = yield* this.quietly(
      'Assigning',
      new Assigner(problem, nets, start, held, onCut).anneal(this.random),
    );
    this.system = new System(this.task, this.random, assignment);
  }

  /** With `share` of the run's moves. */
  private *anneal(policy: Policy, share: number, heat: number): Work {
    const from = this.progress;
    const timeShare = ((this.mayRefit ? TIME_SHARE_WITH_LOCKS : 1) * share) / (1 - from || 1);
    const pace = paceOf(share * this.moves, timeShare, this.request.timeUsed);
    this.progress = Math.min(from + share, 1);
    const schedule = { policy, heat: this.resumeHeat ?? heat, pace, from, to: this.progress };
    yield* anneal(this.system, this.ledger, schedule, this.random);
  }

  /** Shares the moves among starts. `prepare` begins one, unless the run goes on from a plan. */
  *search(policy: Policy, starts: number, prepare?: () => Work): Work {
    for (let start = 0; start < starts + (this.ledger.incumbent?.violation ? this.spareStarts : 0); start++) {
      if (prepare && !this.resumeHeat) yield* prepare();
      yield* this.anneal(policy, 1 / starts, start < starts ? this.firstHeat : MELTING_HEAT);
      const { incumbent } = this.ledger;
      if (start === starts - 1 && incumbent?.violation && this.mayRefit) yield* this.refit(incumbent.state, policy);
    }
  }

  /** Fits the blocks in around the locked ones, and polishes that. */
  private *refit(nearest: Plan, policy: Policy): Work {
    const { task, random, ledger } = this;
    const pace = paceOf(REFIT_MOVES, 1, this.request.timeUsed);
    const plan = yield* this.quietly('Fitting', new Refit(task, nearest, random).run(pace));
    if (!plan) return;
    ledger.offer(evaluate(task.problem, plan).metrics.objective, 0, () => plan);
    this.system = new System({ ...task, start: plan }, random);
    yield* this.anneal(policy, 1, LAST_HEAT);
  }

  *finish(slides = false): Work<Plan> {
    const slid = this.ledger.nearest();
    if (slides) yield* this.quietly('Sliding', slide(this.task, slid));
    const { objective } = evaluate(this.task.problem, slid).metrics;
    this.ledger.phase = 'Finishing';
    this.ledger.advanceTo(1);
    yield { ...this.ledger.step({ cost: objective }), current: () => structuredClone(slid) };
    return slid;
  }
}
