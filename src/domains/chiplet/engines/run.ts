import { acceptsUphill, geometric } from '../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, Figures, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { log } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { Tracker } from '../../../core/tracker.ts';
import { evaluate } from '../evaluate.ts';
import type { ChipletProblem, Plan } from '../model.ts';
import { Assigner, fillEvenly } from './assignment.ts';
import { Moves } from './moves.ts';
import type { Policy } from './policies.ts';
import { RuinAndRecreate } from './ruin-and-recreate.ts';
import { slide } from './slide.ts';
import { spreadOut } from './spreading.ts';
import { System } from './system.ts';
import { type Task, taskOf } from './task.ts';

const MOVES_PER_BLOCK: Readonly<Record<Effort, number>> = { fast: 1500, default: 8000, best: 40_000 };
/**
 * The budget of moves counts at least and at most this many blocks, because each move takes longer with more of them.
 */
const BUDGET_BLOCKS = [40, 100] as const;
/** Temperatures are in units of the objective divided by the number of blocks. */
const MELTING_TEMPERATURE = 0.7;
export const LAST_TEMPERATURE = 0.02;
const POLISHING_TEMPERATURE = 3 * LAST_TEMPERATURE;
/** The price of a violation of 1, in objectives, at the melting and at the last temperature. */
const PRICES = [0.1, 0.4] as const;
/**
 * From this share of an anneal on, the price also grows in each round that ends with a violation, and falls in any
 * other.
 */
const PRICE_ADAPTS_FROM = 0.2;
const PRICE_GROWTH = 1.06;
const ROUNDS = 400;
const MAX_MOVES_PER_STEP = 1000;
/** A run may make this many starts beyond its budget, for as long as none has kept the limits. */
const SPARE_STARTS = 2;
/** The budget for fitting blocks in around locks, as the number of moves that would take as long. */
const REFIT_MOVES = 2_000_000;
/** With locks, annealing gets this share of a time limit, and the rest is kept for fitting. */
const TIME_SHARE_WITH_LOCKS = 0.8;

type Request = Conditions<Plan> & Pick<RunRequest<Plan, unknown>, 'seed' | 'effort' | 'timeUsed'>;
type Work<Result = void> = Generator<Step<Plan>, Result, void>;

/** One run of an engine. All engines get the same number of moves at the same effort. */
export class Run extends Tracker<Plan> {
  readonly task: Task;
  readonly random: Random;
  moves: number;
  /** Whether the run goes on from the user's plan. */
  readonly isWarm: boolean;
  system: System;
  /** The temperature at which a start from nothing begins. A spare start always melts. */
  firstTemperature = MELTING_TEMPERATURE;
  private readonly shake: number;
  /** The share of the run's moves that its anneals so far were given. */
  private spent = 0;
  private readonly spareStarts: number;
  private readonly mayRefit: boolean;

  /** An exact number of `moves` rules out spare starts and fitting. */
  constructor(
    problem: ChipletProblem,
    private readonly request: Request,
    moves?: number,
  ) {
    super(
      () => this.system.toPlan(),
      (plan) => structuredClone(plan),
    );
    const start = resumed(request.start);
    this.task = taskOf(problem, request);
    this.random = new Random(request.seed);
    this.isWarm = start !== undefined;
    this.shake = start?.shake ?? 1;
    this.system = new System(this.task, this.random, start ? undefined : fillEvenly(this.task));
    this.spareStarts = moves === undefined ? SPARE_STARTS : 0;
    this.mayRefit = moves === undefined && this.task.lockedDie.some((die) => die >= 0);
    const budget = MOVES_PER_BLOCK[request.effort] * clamp(problem.blocks.length, ...BUDGET_BLOCKS);
    this.moves = moves ?? budget * (0.25 + 0.75 * this.shake);
  }

  inPhase<Result>(phase: string, work: Generator<void, Result, void>): Work<Result> {
    this.phase = phase;
    this.advanceTo(this.spent);
    return this.during(work);
  }

  /** Anneals an assignment of blocks to dies, and begins a new start from the result. */
  *assign(start: Int32Array, onCut: boolean): Work {
    const assignment = yield* this.inPhase('Assigning', new Assigner(this.task, start, onCut).anneal(this.random));
    this.system = new System(this.task, this.random, assignment);
  }

  /** Begins the start again, with the same assignment, from a global placement. */
  *spread(): Work {
    const plan = yield* this.inPhase('Spreading', spreadOut(this.task, this.system.die, this.random));
    this.system = new System({ ...this.task, start: plan }, this.random);
  }

  /** Shares the moves among some starts. `prepare` begins each of them, unless the run is warm. */
  *search(policy: Policy, starts: number, prepare?: () => Work): Work {
    for (let start = 0; start < starts + (this.incumbent?.violation ? this.spareStarts : 0); start++) {
      if (prepare && !this.isWarm) yield* prepare();
      yield* this.anneal(policy, 1 / starts, start < starts ? this.firstTemperature : MELTING_TEMPERATURE);
      const { incumbent } = this;
      if (start === starts - 1 && incumbent?.violation && this.mayRefit) yield* this.refit(incumbent.state, policy);
    }
  }

  *finish(slides = false): Work<Plan> {
    const result = this.nearest();
    if (slides) yield* this.inPhase('Sliding', slide(this.task, result));
    const { objective } = evaluate(this.task.problem, result).metrics;
    this.phase = 'Finishing';
    this.advanceTo(1);
    yield { ...this.step({ cost: objective }), current: () => structuredClone(result) };
    return result;
  }

  /** Anneals the system with `share` of the run's moves. A warm run takes its first temperature from the shake. */
  private *anneal(policy: Policy, share: number, freshTemperature: number): Work {
    const { system, random, spent: from } = this;
    const first = this.isWarm ? geometric(POLISHING_TEMPERATURE, MELTING_TEMPERATURE, this.shake) : freshTemperature;
    const timeShare = ((this.mayRefit ? TIME_SHARE_WITH_LOCKS : 1) * share) / (1 - from || 1);
    const pace = paceOf(share * this.moves, timeShare, this.request.timeUsed);
    const moves = new Moves(system, random);
    const batch = Math.min(4 * system.die.length, MAX_MOVES_PER_STEP);
    this.spent = Math.min(from + share, 1);
    this.offer(system.objective, system.violation);
    if (moves.free.length === 0) return;
    let priceFactor = 1;
    for (let made = 0, fraction = 0, round = 0; fraction < 1; fraction = pace(made)) {
      const relative = geometric(first, Math.min(LAST_TEMPERATURE, first), fraction);
      const scale = system.objective || 1;
      const temperature = (relative * scale) / system.die.length;
      const cooled = log(MELTING_TEMPERATURE / relative) / log(MELTING_TEMPERATURE / LAST_TEMPERATURE);
      const price = scale * priceFactor * geometric(...PRICES, cooled);
      let accepted = 0;
      for (const end = made + batch; made < end; made++) {
        const before = system.objective + price * system.violation;
        if (!policy(system, moves, random, made)) continue;
        system.measure();
        const change = system.objective + price * system.violation - before;
        if (change > 0 && !acceptsUphill(change, temperature, random.fraction())) system.undo();
        else {
          system.keep();
          this.offer(system.objective, system.violation);
          accepted++;
        }
      }
      this.work += batch;
      let series: Figures | undefined;
      for (; round <= fraction * ROUNDS; round++) {
        if (fraction > PRICE_ADAPTS_FROM)
          priceFactor = Math.max(priceFactor * (system.violation > 0 ? PRICE_GROWTH : 1 / PRICE_GROWTH), 1);
        if (round % 4 === 0) series = { cost: system.objective, temperature, acceptance: accepted / batch };
      }
      this.phase = 'Annealing';
      this.advanceTo(from + fraction * (this.spent - from));
      yield this.step(series);
    }
  }

  /** Fits the free blocks in around the locked ones, and polishes the result. */
  private *refit(nearest: Plan, policy: Policy): Work {
    const { task, random } = this;
    const pace = paceOf(REFIT_MOVES, 1, this.request.timeUsed);
    const plan = yield* this.inPhase('Fitting', new RuinAndRecreate(task, nearest, random).run(pace));
    if (!plan) return;
    this.offer(evaluate(task.problem, plan).metrics.objective, 0, () => plan);
    this.system = new System({ ...task, start: plan }, random);
    yield* this.anneal(policy, 1, LAST_TEMPERATURE);
  }
}
