import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { AMBIENT_KELVIN } from '../../../../algorithms/thermal/package.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { Heat, heatOf } from '../../metrics/heat.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import { type Ledger, scalesOf } from '../ledger.ts';
import type { Task } from '../task.ts';
import { Kernel } from './kernel.ts';
import { PARTNER_COUNT } from './layout.as.ts';
import { separate, separateLoosely } from './separate.ts';

// Each pair is a value at the start and at the end of the schedule. Lengths are in sides of a mean block, and costs in
// the wire that such a block adds by moving that far.
const TEMPERATURE = [0.2, 0.03] as const;
const OVERLAP_PRICE = [0.1, 3] as const;
/** A block that is deeper than this in another has its overlaps count more. */
const TOLERATED_DEPTH = [0.6, 0.002] as const;
/** The last part of the schedule cools by this much more. */
const QUENCH_FROM = 0.88;
const QUENCH = 0.1;

const LEAST_CONTACT = 0.3;
const SEVERITY_GROWTH = 1.05;
const SEVERITY_DECAY = 1.03;
const SWEEPS_A_ROUND = 8;
/** A short run has short rounds, since the severities need this many to follow the schedule. */
const FEWEST_ROUNDS = 600;
const MAX_MOVES_A_STEP = 8192;
const SAMPLES = 100;
/** Earlier than this, the overlaps are too deep to part. */
const LEGAL_FROM = 0.4;
/** The price of a TSV where no limit drives it up. */
const LEAST_TSV_PRICE = 0.3;
const PRICE_GROWTH = 1.02;
/** Prices aim this share inside a limit. */
const LIMIT_MARGIN = 0.01;

export interface Schedule {
  /** The point at which it begins, from 0 to 1. */
  readonly from: number;
  readonly moves: number;
  /** Above 1, wire counts that much less. */
  readonly emphasis: number;
}

/** Anneals coordinates while the price of overlap rises, and offers the ledger each plan that can be parted. */
export class Relaxation {
  /** Whether any of its plans could be parted within the bounds. */
  fitted = false;
  private readonly kernel: Kernel;
  private readonly plan: Floorplan;
  private readonly heat?: Heat;
  /** In the kernel's units. */
  private readonly pitch: number;
  private readonly pull: number;
  private tsvPrice = LEAST_TSV_PRICE;
  private heatPrice = 0;
  private bias = 0;

  constructor(
    private readonly task: Task,
    private readonly ledger: Ledger,
    private readonly step: number,
    layout: Floorplan,
    seed: number,
  ) {
    const { problem } = task;
    const { pitch, pull } = scalesOf(task);
    this.kernel = new Kernel(task);
    [this.pitch, this.pull] = [pitch / this.kernel.side, pull];
    this.plan = copyOf(layout);
    const limited = problem.tiers > 1 && problem.maxTemperature !== undefined;
    this.heat = limited && problem.power ? new Heat(problem, problem.power, true) : undefined;
    this.kernel.calls.seed(seed);
    this.kernel.calls.setLeastContact(LEAST_CONTACT * this.pitch);
    this.kernel.load(layout);
    for (let partner = 0; partner < PARTNER_COUNT; partner++) this.findPartners(partner);
  }

  /** The point of the schedule at which the overlaps that the plan has now are usual: its equilibrium. */
  equilibrium(): number {
    const depth = this.kernel.calls.survey(0, 1, 1) / this.task.movable.length / this.pitch;
    let fraction = 1;
    while (fraction > 0 && geometric(...TOLERATED_DEPTH, fraction) < depth) fraction -= 1 / SAMPLES;
    return Math.max(fraction, 0);
  }

  /** The ledger's progress goes to `progressAtEnd`. */
  *anneal(
    { from, moves, emphasis }: Schedule,
    pace: Pace,
    progressAtEnd: number,
  ): Generator<Step<Floorplan>, void, void> {
    const { kernel, ledger, pitch, pull } = this;
    const count = this.task.movable.length;
    const movesARound = Math.ceil(clamp(moves / FEWEST_ROUNDS, count, SWEEPS_A_ROUND * count));
    const progressAtStart = ledger.progress;
    let [done, sampled, tried, accepted] = [0, 0, 0, 0];
    ledger.working = this.plan;
    for (let round = 0, share = 0; share < 1; round++) {
      const fraction = from + (1 - from) * share;
      const temperature =
        emphasis *
        geometric(...TEMPERATURE, fraction) *
        geometric(1, QUENCH, Math.max(fraction - QUENCH_FROM, 0) / (1 - QUENCH_FROM));
      kernel.calls.setPrices(
        (emphasis * geometric(...OVERLAP_PRICE, fraction) * pull) / pitch,
        this.tsvPrice * pitch,
        this.heatPrice * count * pull * pitch,
      );
      for (let left = movesARound; left > 0; left -= MAX_MOVES_A_STEP) {
        accepted += kernel.calls.anneal(Math.min(left, MAX_MOVES_A_STEP), temperature * pull * pitch, pitch);
        yield ledger.step();
      }
      kernel.calls.survey(geometric(...TOLERATED_DEPTH, fraction) * pitch, SEVERITY_GROWTH, SEVERITY_DECAY);
      this.findPartners(round);
      this.steerPrices();
      [done, tried] = [done + movesARound, tried + movesARound];
      ledger.work += movesARound;
      share = pace(done);
      if (share * SAMPLES < sampled && share < 1) continue;
      sampled = Math.floor(share * SAMPLES) + 1;
      this.settle(fraction);
      ledger.advanceTo(progressAtStart + share * (progressAtEnd - progressAtStart));
      yield ledger.sample({ temperature, acceptance: accepted / tried });
      [tried, accepted] = [0, 0];
    }
    const loose = this.fitted ? undefined : separateLoosely(this.task, this.plan, this.step);
    if (loose) ledger.offerPlan(loose);
  }

  private findPartners(which: number): void {
    // More blocks need more draws to find a near one.
    this.kernel.calls.findPartners(which, Math.ceil(2 * Math.sqrt(this.task.movable.length)), 0.5);
  }

  /** A price rises while its limit is broken, and falls while it is not. */
  private steerPrices(): void {
    const { maxTsvs, maxTemperature = 0 } = this.task.problem;
    const steered = (price: number, broken: boolean, least: number): number =>
      clamp(broken ? price * PRICE_GROWTH : price / PRICE_GROWTH, least, 1e3);
    if (maxTsvs !== undefined)
      this.tsvPrice = Math.min(
        steered(this.tsvPrice, this.kernel.tsvs > maxTsvs * (1 - LIMIT_MARGIN), LEAST_TSV_PRICE),
        2 / this.pitch,
      );
    if (!this.heat) return;
    this.kernel.save(this.plan);
    const allowed = AMBIENT_KELVIN + (maxTemperature - AMBIENT_KELVIN) * (1 - LIMIT_MARGIN);
    this.heatPrice = steered(this.heatPrice, this.heat.solve(this.plan) + this.bias > allowed, 0.02);
  }

  private settle(fraction: number): void {
    const { task, plan, heat } = this;
    this.kernel.save(plan);
    if (heat) this.bias = (heatOf(task.problem)?.solve(plan) ?? 0) - heat.solve(plan);
    const parted = fraction >= LEGAL_FROM ? separate(task, plan, this.step) : undefined;
    if (!parted) return;
    this.fitted = true;
    this.ledger.offerPlan(parted);
  }
}
