import { geometric } from '../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { type Conditions, resumed, withSteps } from '../../../core/steps.ts';
import { type Fact, formatCount } from '../../../core/text.ts';
import { givenSizes, type Sizes, type SizingProblem, totalOf } from '../model.ts';
import { Best } from './best.ts';
import { Estimator } from './estimator.ts';
import type { CandidateFilter, SizerState } from './filters.ts';
import { Job, type Work } from './job.ts';
import { type Exponents, Multipliers } from './multipliers.ts';
import { Recovery } from './recovery.ts';
import { Selection, type SlackGuard } from './selection.ts';

export interface SizerOptions {
  readonly filter?: CandidateFilter;
  /** The paper's th: once a smaller share of the candidates is resized, the filter is dropped. */
  readonly threshold: number;
  /** Is shown the state before each sweep of a descent. What it returns is then told the gates that were resized. */
  readonly record?: (state: SizerState, candidates?: Uint8Array) => (resized: readonly number[]) => void;
}

type Request = Conditions<Sizes> & Pick<RunRequest<Sizes, unknown>, 'seed' | 'effort' | 'timeUsed'>;
type Sizing<Result = void> = Generator<Step<Sizes>, Result, void>;

/** Small designs get further rounds, as many as make up `gates`. `passes` bounds a recovery, in timings of the design. */
const EFFORTS: Record<Effort, { iterations: number; rounds: [number, number]; gates: number; passes: number }> = {
  fast: { iterations: 20, rounds: [1, 1], gates: 0, passes: 100 },
  default: { iterations: 40, rounds: [1, 5], gates: 20_000, passes: 300 },
  best: { iterations: 60, rounds: [4, 20], gates: 200_000, passes: 600 },
};
// From the start of a descent to its end. Smaller steps at the end keep multipliers from swinging between paths.
const LATE_EXPONENTS = [3, 1.5] as const;
const EARLY_EXPONENTS = [4, 3] as const;
const REINFORCEMENT = 0.05;
/** Until then, most endpoints are late only because the gates have yet to follow their multipliers. */
const REINFORCED_FROM = 0.2;
/** Where time allows fewer iterations than this, multipliers fall that much faster, up to a limit. */
const FEWEST_ITERATIONS = 16;
const LONGEST_STRIDE = 3;
/** Each attempt doubles the reinforcement, and has a share of a recovery's work. */
const CLOSING = { exponents: { late: 10, early: 1 }, attempts: 7, recoveryShare: 0.25 };
const PATIENT = { reinforcement: 0.2, iterations: 6 };
/** After a descent of fewer iterations than the default. It takes half the time, for some 1% of leakage. */
const HASTY = { reinforcement: 1.5, iterations: 2 };
const STRICT: SlackGuard = { tolerance: 1, slewShare: 1 };
const RAISE = 4;
const MOST_NET_WEIGHT = 1e6;
/** A polished start is kept unless starting over saves this share of its leakage. */
const WORTH_A_CHANGE = 0.01;
/** Of a round's progress, and of the time that is left. */
const DESCENT_SHARE = 0.7;
const DESCENT_TIME_SHARE = 0.55;
const LEAST_RECOVERY_WORK = 1e6;

/** Algorithm 1 of the paper, followed by timing and power recovery. */
export class Sizer {
  private readonly job: Job;
  private readonly multipliers: Multipliers;
  private readonly estimator: Estimator;
  private readonly selection: Selection;
  private readonly recovery: Recovery;
  private readonly best: Best;
  /** A net's excess counts double for each iteration that it lasts, until a neighbour takes it over. */
  private readonly netWeights: Float32Array;
  private readonly rounds: number;
  private filter?: CandidateFilter;
  private iteration = 0;
  private round = 0;
  private isBestRecovered = false;
  /** The gates that each sweep of a descent looked at. */
  private readonly scans: number[] = [];
  private filteredSweeps = 0;

  constructor(
    private readonly problem: SizingProblem,
    private readonly request: Request,
    private readonly options: SizerOptions,
  ) {
    const { start, locked, effort } = request;
    const first = givenSizes(problem).map((cell, gate) =>
      start && (start.kind !== 'fresh' || locked?.[gate]) ? start.solution[gate] : cell,
    );
    this.job = new Job(problem, first, locked);
    this.netWeights = new Float32Array(problem.graph.netCount).fill(1);
    this.multipliers = new Multipliers(this.job);
    this.estimator = new Estimator(this.job, this.multipliers.ofArc, this.netWeights);
    this.selection = new Selection(this.job, this.estimator, this.netWeights);
    this.recovery = new Recovery(this.job, this.estimator, this.netWeights);
    this.best = new Best(this.job, this.multipliers.period);
    this.best.phase = 'Timing';
    this.filter = options.filter;
    this.rounds = clamp(Math.floor(EFFORTS[effort].gates / (this.job.gates.length + 1)), ...EFFORTS[effort].rounds);
  }

  *run(): Sizing<Sizes> {
    const { job, best, request } = this;
    const random = new Random(request.seed);
    yield this.report();
    const shake = resumed(request.start)?.shake;
    if (shake !== undefined) {
      yield* this.drive(this.multipliers.update({ late: LATE_EXPONENTS[0], early: EARLY_EXPONENTS[0] }));
      yield* this.recover();
      best.favour(WORTH_A_CHANGE * (1 - shake));
    }
    yield* this.drive(job.adopt(job.cheapestSizes()));
    this.isBestRecovered ||= best.offerSizes();
    // Nothing leaks less than the cheapest cells.
    for (; (this.round > 0 || !job.isLegal) && job.gates.length > 0 && this.hasRoomForRound(); this.round++) {
      if (this.round > 0) this.multipliers.raise(RAISE, random);
      const iterations = yield* this.descend();
      yield* this.close(iterations < EFFORTS.default.iterations ? HASTY : PATIENT);
      yield* this.recover();
    }
    if (!this.isBestRecovered) {
      yield* this.drive(job.adopt(best.nearest()));
      yield* this.recover();
    }
    yield* this.drive(job.adopt(best.nearest()));
    this.best.advanceTo(1);
    yield this.report();
    return best.nearest();
  }

  /** Under a time limit, rounds go on for as long as another will fit. */
  private hasRoomForRound(): boolean {
    const used = this.request.timeUsed?.();
    return this.round === 0 || (used === undefined ? this.round < this.rounds : used * (1 + 1.2 / this.round) < 1);
  }

  /** Returns how many iterations there were. */
  private *descend(): Sizing<number> {
    const { timer } = this.job;
    const { iterations } = EFFORTS[this.request.effort];
    const clock = paceOf(iterations, DESCENT_TIME_SHARE, this.request.timeUsed);
    let done = 0;
    for (let share = 0; share < 1; done++) {
      share = Math.max(done / (iterations - 1), clock(done));
      this.advance('Relaxing', DESCENT_SHARE * share);
      const stride = clamp((FEWEST_ITERATIONS * share) / Math.max(done, 1), 1, LONGEST_STRIDE);
      const exponents = {
        late: geometric(...LATE_EXPONENTS, share),
        early: stride * geometric(...EARLY_EXPONENTS, share),
      };
      const tolerance = 1 + Math.max(-timer.worstSlack(), 0) / this.multipliers.period;
      yield* this.drive(this.reprice(exponents, share >= REINFORCED_FROM ? REINFORCEMENT : 0));
      yield* this.filteredSweep({ tolerance, slewShare: share });
      yield this.endIteration();
    }
    return done;
  }

  private *filteredSweep(guard: SlackGuard): Sizing {
    const { timer, gates } = this.job;
    const state = { iteration: this.iteration, timer, multipliers: this.multipliers.ofArc, gates };
    const picked = this.filter?.(state);
    const candidates = !picked || picked instanceof Uint8Array ? picked : yield* this.drive(picked);
    const tell = this.options.record?.(state, candidates);
    const resized = yield* this.drive(this.selection.sweep(guard, candidates));
    tell?.(resized);
    const count = candidates ? gates.filter((gate) => candidates[gate]).length : gates.length;
    this.scans.push(count);
    if (candidates) this.filteredSweeps++;
    if (resized.length < this.options.threshold * Math.max(count, 1)) this.filter = undefined;
  }

  /** Leans on the late paths until they are met, or stop gaining. */
  private *close({ reinforcement, iterations }: typeof PATIENT): Sizing {
    const { job } = this;
    const { timer } = job;
    let before = Number.POSITIVE_INFINITY;
    for (let attempt = 0; attempt < CLOSING.attempts && !job.isLegal; attempt++) {
      this.advance('Closing timing', DESCENT_SHARE + (0.15 * attempt) / CLOSING.attempts);
      for (let done = 0; done < iterations && !job.isLegal; done++) {
        yield* this.drive(this.reprice(CLOSING.exponents, reinforcement * (1 << attempt)));
        yield* this.drive(this.selection.sweep(STRICT));
        yield this.endIteration();
      }
      yield* this.drive(this.recovery.recoverTiming(this.recoveryBudget * CLOSING.recoveryShare));
      if (timer.lateness > 0.9 * before && timer.lateness > this.multipliers.period) return;
      before = timer.lateness;
    }
  }

  private *recover(): Sizing {
    const { job, recovery } = this;
    const share = this.iteration > 0 ? 0.85 : 0;
    this.advance('Recovering timing', share);
    yield* this.drive(recovery.recoverTiming(this.recoveryBudget));
    this.advance('Recovering power', share);
    yield this.report();
    const work = recovery.recoverPower(this.recoveryBudget);
    const slice = job.timer.graph.order.length;
    let offeredAt = job.timer.work;
    // Each step is as legal as the last, so a run that is stopped here keeps what it has gained.
    for (const _ of work) {
      if (job.timer.work > offeredAt + slice) {
        offeredAt = job.timer.work;
        this.isBestRecovered ||= this.best.offerSizes();
      }
      yield this.step();
    }
    this.isBestRecovered = this.best.offerSizes() || this.isBestRecovered;
    this.advance(this.best.phase, this.iteration > 0 ? 1 : 0);
    yield this.report();
  }

  private get recoveryBudget(): number {
    return Math.max(EFFORTS[this.request.effort].passes * this.problem.graph.order.length, LEAST_RECOVERY_WORK);
  }

  private *reprice(exponents: Exponents, reinforcement: number): Work {
    const { netWeights, multipliers } = this;
    const { timer } = this.job;
    for (let net = 0; net < netWeights.length && timer.excess > 0; net++)
      if (timer.excessOf(net) > 0) netWeights[net] = Math.min(2 * netWeights[net], MOST_NET_WEIGHT);
    yield* multipliers.update(exponents);
    if (reinforcement > 0) yield* multipliers.reinforce(reinforcement);
    yield* this.estimator.priceSlews();
  }

  private endIteration(): Step<Sizes> {
    this.iteration++;
    if (this.best.offerSizes()) this.isBestRecovered = false;
    return this.report();
  }

  private advance(phase: string, shareOfRound: number): void {
    this.best.phase = phase;
    const progress = this.request.timeUsed?.() ?? (this.round + shareOfRound) / this.rounds;
    this.best.advanceTo(progress);
  }

  private drive<Result>(work: Work<Result>): Sizing<Result> {
    return withSteps(work, () => this.step());
  }

  private report(): Step<Sizes> {
    const { timer } = this.job;
    const leakageMicrowatts = totalOf(this.problem, timer.cellOfGate, 'leakage');
    const scan = this.best.phase === 'Relaxing' && this.options.filter ? this.scans.at(-1) : undefined;
    const filtering = scan !== undefined && { candidates: scan / this.job.gates.length };
    return { ...this.step(), series: { leakageMicrowatts, violationPs: timer.lateness, ...filtering } };
  }

  private facts(): Fact[] {
    const { scans, filteredSweeps, job } = this;
    const scanned = scans.reduce((sum, count) => sum + count, 0);
    return [
      { label: 'Filtered iterations', value: `${filteredSweeps} of ${scans.length}` },
      { label: 'Gates scanned', value: `${formatCount(scanned)} of ${formatCount(scans.length * job.gates.length)}` },
    ];
  }

  private step(): Step<Sizes> {
    const { best, job, options } = this;
    best.work = job.timer.work;
    if (options.filter) best.facts = this.facts();
    return best.step();
  }
}
