// The engine `lr`, which minimizes leakage under timing constraints by Lagrangian relaxation. Each timing arc has a
// multiplier, which turns its delay into a cost. An iteration first updates the multipliers by the slacks and restores
// flow conservation (multipliers.ts). It then sweeps the gates in topological order, and gives each the cell with the
// least leakage plus weighted delay, unless that harms local slack, slew or load limits (selection.ts).
//
// A round starts with a fixed number of such iterations. Timing closure follows, which raises the multipliers of the
// late paths ever more strongly, and then greedy timing and power recovery (recovery.ts). The first round begins with
// the cheapest cells. Small designs get further rounds from perturbed multipliers, and the best result is kept. A run
// that is given a solution polishes that first, and keeps it unless starting over is clearly better.
//
// The source is algorithm 1 of Zhou and others, "Heterogeneous Graph Neural Network-based Imitation Learning for Gate
// Sizing Acceleration", ICCAD 2022, whose filters of candidate gates are optional here. Unlike there, the exponents of
// the update fall during a round, late paths also get multiplier added, wires have delay, and a gate's effect on its
// neighbours is linearized (estimator.ts). Timing closure, recovery and further rounds are additions. The full list is
// in docs/domains/sizing-engine.md.

import { sum } from 'd3-array';
import { geometric } from '../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, Figures, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { factsOf, formatCount } from '../../../core/text.ts';
import { Tracker } from '../../../core/tracker.ts';
import { givenSizes, type Sizes, type SizingProblem, totalOf } from '../model.ts';
import { Estimator } from './estimator.ts';
import type { CandidateFilter, SizerState } from './filters.ts';
import { Job, type Work } from './job.ts';
import { type Exponents, Multipliers } from './multipliers.ts';
import { Recovery } from './recovery.ts';
import { Selection, type SlackGuard } from './selection.ts';

export interface SizerOptions {
  readonly filter?: CandidateFilter;
  /** The filter is dropped once a smaller share of its candidates than this is resized. The paper calls it th. */
  readonly threshold: number;
  /** This is called before each sweep of a descent. The function that it returns then receives the resized gates. */
  readonly record?: (state: SizerState, candidates?: Uint8Array) => (resized: readonly number[]) => void;
}

type Request = Conditions<Sizes> & Pick<RunRequest<Sizes, unknown>, 'seed' | 'effort' | 'timeUsed'>;
type Sizing<Result = void> = Generator<Step<Sizes>, Result, void>;

/**
 * A run has as many rounds as its gates go into `gates`, within `rounds`. `passes` limits a recovery, in full timings.
 */
const EFFORTS: Record<Effort, { iterations: number; rounds: [number, number]; gates: number; passes: number }> = {
  fast: { iterations: 20, rounds: [1, 1], gates: 0, passes: 100 },
  default: { iterations: 40, rounds: [1, 5], gates: 20_000, passes: 300 },
  best: { iterations: 60, rounds: [4, 20], gates: 200_000, passes: 600 },
};
// The exponents at the start and the end of a descent. Smaller ones keep multipliers from oscillating between paths.
const LATE_EXPONENTS = [3, 1.5] as const;
const EARLY_EXPONENTS = [4, 3] as const;
const REINFORCEMENT = 0.05;
/** Reinforcement starts at this share of a descent. Before that, gates have yet to follow their multipliers. */
const REINFORCED_FROM = 0.2;
/** If a time limit allows fewer iterations than this, multipliers fall proportionally faster, up to a limit. */
const MIN_ITERATIONS = 16;
const LONGEST_STRIDE = 3;
/** Each attempt doubles the reinforcement, and has a share of a recovery's work. */
const CLOSING = { exponents: { late: 10, early: 1 }, attempts: 7, recoveryShare: 0.25 };
const GRADUAL = { reinforcement: 0.2, iterations: 6 };
/** This follows a descent that was shorter than the default. It takes half the time, and costs some 1% of leakage. */
const QUICK = { reinforcement: 1.5, iterations: 2 };
const STRICT: SlackGuard = { tolerance: 1, slewShare: 1 };
/** Each further round multiplies the multipliers by about this. */
const RAISE = 4;
/** Violations within this factor of each other count as equal, so that the result with less leakage wins. */
const SAME_VIOLATION = 1.01;
const MAX_NET_WEIGHT = 1e6;
/** A polished start is kept unless starting over saves this share of its leakage. */
const MIN_SAVING = 0.01;
/** The descent's share of a round's progress, and its share of the time that is left. */
const DESCENT_SHARE = 0.7;
const DESCENT_TIME_SHARE = 0.55;
const MIN_RECOVERY_WORK = 1e6;

/** One run of the engine. Its incumbent is the legal sizing of least cost, or else the one that is nearest to legal. */
export class Sizer extends Tracker<Sizes> {
  private readonly job: Job;
  private readonly multipliers: Multipliers;
  private readonly estimator: Estimator;
  private readonly selection: Selection;
  private readonly recovery: Recovery;
  /** The weight of a net's excess doubles in each iteration that it lasts, until a neighbouring net takes it over. */
  private readonly netWeights: Float32Array;
  private readonly rounds: number;
  private filter?: CandidateFilter;
  private iteration = 0;
  private round = 0;
  private isBestRecovered = false;
  private minViolation = Number.POSITIVE_INFINITY;
  /** The number of gates that each sweep of a descent looked at. */
  private readonly scans: number[] = [];
  private filteredSweeps = 0;

  constructor(
    private readonly problem: SizingProblem,
    private readonly request: Request,
    private readonly options: SizerOptions,
  ) {
    super(
      () => this.job.timer.cellOfGate.slice(),
      (sizes) => sizes.slice(),
    );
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
    this.offerSizes();
    this.phase = 'Timing';
    this.filter = options.filter;
    this.rounds = clamp(Math.floor(EFFORTS[effort].gates / (this.job.gates.length + 1)), ...EFFORTS[effort].rounds);
  }

  *run(): Sizing<Sizes> {
    const { job, request } = this;
    const random = new Random(request.seed);
    yield this.report();
    const shake = resumed(request.start)?.shake;
    if (shake !== undefined) {
      yield* this.during(this.multipliers.update({ late: LATE_EXPONENTS[0], early: EARLY_EXPONENTS[0] }));
      yield* this.recover();
      this.incumbent &&= { ...this.incumbent, cost: this.incumbent.cost * (1 - MIN_SAVING * (1 - shake)) };
    }
    yield* this.during(job.adopt(job.cheapestSizes()));
    this.isBestRecovered ||= this.offerSizes();
    // If the cheapest cells are legal, nothing can beat them, and no round is needed.
    for (; (this.round > 0 || !job.isLegal) && job.gates.length > 0 && this.hasRoomForRound(); this.round++) {
      if (this.round > 0) this.multipliers.raise(RAISE, random);
      const iterations = yield* this.descend();
      yield* this.close(iterations < EFFORTS.default.iterations ? QUICK : GRADUAL);
      yield* this.recover();
    }
    if (!this.isBestRecovered) {
      yield* this.during(job.adopt(this.nearest()));
      yield* this.recover();
    }
    yield* this.during(job.adopt(this.nearest()));
    this.advanceTo(1);
    yield this.report();
    return this.nearest();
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
      const stride = clamp((MIN_ITERATIONS * share) / Math.max(done, 1), 1, LONGEST_STRIDE);
      const exponents = {
        late: geometric(...LATE_EXPONENTS, share),
        early: stride * geometric(...EARLY_EXPONENTS, share),
      };
      const tolerance = 1 + Math.max(-timer.worstSlack(), 0) / this.problem.graph.period;
      yield* this.during(this.reprice(exponents, share >= REINFORCED_FROM ? REINFORCEMENT : 0));
      yield* this.filteredSweep({ tolerance, slewShare: share });
      yield this.endIteration();
    }
    return done;
  }

  private *filteredSweep(guard: SlackGuard): Sizing {
    const { timer, gates } = this.job;
    const state = { iteration: this.iteration, timer, multipliers: this.multipliers.ofArc, gates };
    const picked = this.filter?.(state);
    const candidates = !picked || picked instanceof Uint8Array ? picked : yield* this.during(picked);
    const tell = this.options.record?.(state, candidates);
    const resized = yield* this.during(this.selection.sweep(guard, candidates));
    tell?.(resized);
    const count = candidates ? gates.filter((gate) => candidates[gate]).length : gates.length;
    this.scans.push(count);
    if (candidates) this.filteredSweeps++;
    if (resized.length < this.options.threshold * Math.max(count, 1)) this.filter = undefined;
  }

  /** Raises the multipliers of the late paths until timing is met, or stops improving. */
  private *close({ reinforcement, iterations }: typeof GRADUAL): Sizing {
    const { job } = this;
    const { timer } = job;
    let before = Number.POSITIVE_INFINITY;
    for (let attempt = 0; attempt < CLOSING.attempts && !job.isLegal; attempt++) {
      this.advance('Closing timing', DESCENT_SHARE + (0.15 * attempt) / CLOSING.attempts);
      for (let done = 0; done < iterations && !job.isLegal; done++) {
        yield* this.during(this.reprice(CLOSING.exponents, reinforcement * (1 << attempt)));
        yield* this.during(this.selection.sweep(STRICT));
        yield this.endIteration();
      }
      yield* this.during(this.recovery.recoverTiming(this.recoveryBudget * CLOSING.recoveryShare));
      if (timer.lateness > 0.9 * before && timer.lateness > this.problem.graph.period) return;
      before = timer.lateness;
    }
  }

  private *recover(): Sizing {
    const { job, recovery } = this;
    const share = this.iteration > 0 ? 0.85 : 0;
    this.advance('Recovering timing', share);
    yield* this.during(recovery.recoverTiming(this.recoveryBudget));
    this.advance('Recovering power', share);
    yield this.report();
    const work = recovery.recoverPower(this.recoveryBudget);
    const slice = job.timer.graph.order.length;
    let offeredAt = job.timer.work;
    // Power recovery never makes the result less legal, so offering it often lets a stopped run keep its gains.
    for (const _ of work) {
      if (job.timer.work > offeredAt + slice) {
        offeredAt = job.timer.work;
        this.isBestRecovered ||= this.offerSizes();
      }
      yield this.step();
    }
    this.isBestRecovered = this.offerSizes() || this.isBestRecovered;
    this.advance(this.phase, this.iteration > 0 ? 1 : 0);
    yield this.report();
  }

  private get recoveryBudget(): number {
    return Math.max(EFFORTS[this.request.effort].passes * this.problem.graph.order.length, MIN_RECOVERY_WORK);
  }

  private *reprice(exponents: Exponents, reinforcement: number): Work {
    const { netWeights, multipliers } = this;
    const { timer } = this.job;
    for (let net = 0; net < netWeights.length && timer.excess > 0; net++)
      if (timer.excessOf(net) > 0) netWeights[net] = Math.min(2 * netWeights[net], MAX_NET_WEIGHT);
    yield* multipliers.update(exponents);
    if (reinforcement > 0) yield* multipliers.reinforce(reinforcement);
    yield* this.estimator.priceSlews();
  }

  private endIteration(): Step<Sizes> {
    this.iteration++;
    if (this.offerSizes()) this.isBestRecovered = false;
    return this.report();
  }

  private advance(phase: string, shareOfRound: number): void {
    this.phase = phase;
    this.advanceTo(this.request.timeUsed?.() ?? (this.round + shareOfRound) / this.rounds);
  }

  /** Keeps the timer's sizes if they are the best so far, and returns whether they are. */
  private offerSizes(): boolean {
    const { incumbent, job } = this;
    const { cellOfGate, excess, lateness } = job.timer;
    const cost = job.costOf(cellOfGate);
    const violation = excess + lateness / this.problem.graph.period;
    this.minViolation = Math.min(this.minViolation, violation);
    const isClose = (amount: number): boolean => amount <= SAME_VIOLATION * this.minViolation;
    if (!isClose(violation) || (incumbent && isClose(incumbent.violation) && cost >= incumbent.cost)) return false;
    this.incumbent = { state: cellOfGate.slice(), cost, violation };
    return true;
  }

  private report(): Step<Sizes> {
    const { timer } = this.job;
    const leakageMicrowatts = totalOf(this.problem, timer.cellOfGate, 'leakage');
    const scan = this.phase === 'Relaxing' && this.options.filter ? this.scans.at(-1) : undefined;
    const filtering = scan !== undefined && { candidates: scan / this.job.gates.length };
    return this.step({ leakageMicrowatts, violationPs: timer.lateness, ...filtering });
  }

  override step(series?: Figures): Step<Sizes> {
    const { scans, filteredSweeps, job } = this;
    this.work = job.timer.work;
    if (this.options.filter)
      this.facts = factsOf({
        'Filtered iterations': `${filteredSweeps} of ${scans.length}`,
        'Gates scanned': `${formatCount(sum(scans))} of ${formatCount(scans.length * job.gates.length)}`,
      });
    return super.step(series);
  }
}
