import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { AMBIENT_KELVIN } from '../../../../algorithms/thermal/package.ts';
import { clamp } from '../../../../core/geometry.ts';
import { coarseHeatOf, type Heat } from '../../metrics/heat.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import type { Phase, Run } from '../run.ts';
import { Kernel } from './kernel.ts';
import { PARTNER_COUNT } from './layout.as.ts';
import { legalize, legalizeLoosely } from './legalize.ts';

// Each pair is a value at the start and at the end of the schedule. Lengths are in sides of a mean block, and costs in
// the wire that such a block adds by moving that far.
const TEMPERATURE = [0.2, 0.03] as const;
const OVERLAP_PRICE = [0.1, 3] as const;
/** The overlaps of a block count more for as long as it lies deeper than this in another block. */
const TOLERATED_DEPTH = [0.6, 0.002] as const;
/** From `QUENCH_FROM` on, the temperature falls by the further factor `QUENCH`. */
const QUENCH_FROM = 0.88;
const QUENCH = 0.1;

const MIN_CONTACT = 0.3;
const SEVERITY_GROWTH = 1.05;
const SEVERITY_DECAY = 1.03;
/** A block's partner for swaps is the most similar of up to this many. */
const MAX_CANDIDATES = 20;
const SWEEPS_PER_ROUND = 8;
/** A short run gets short rounds, because the severities need this many updates to follow the schedule. */
const MIN_ROUNDS = 600;
const MAX_MOVES_PER_STEP = 8192;
const SAMPLES = 100;
/** Before this point of the schedule, the overlaps are too deep to legalize. */
const LEGAL_FROM = 0.4;
/** The price of a TSV where no limit drives it up. */
const MIN_TSV_PRICE = 0.3;
const PRICE_GROWTH = 1.02;
/** The prices aim to keep this share of each limit in reserve. */
const LIMIT_MARGIN = 0.01;

/** Anneals coordinates while the price of overlap rises, and offers the run each sampled plan that can be legalized. */
export class Relaxation {
  /** Whether any of its plans could be legalized within the bounds. */
  fitted = false;
  private readonly kernel: Kernel;
  private readonly plan: Floorplan;
  private readonly heat?: Heat;
  /** The side of a mean block, in the kernel's units. */
  private readonly side: number;
  private tsvPrice = MIN_TSV_PRICE;
  private heatPrice = 0;

  constructor(
    private readonly run: Run,
    layout: Floorplan,
  ) {
    const { problem, meanSide } = run.task;
    this.kernel = new Kernel(run.task, layout);
    this.side = meanSide / this.kernel.side;
    this.plan = copyOf(layout);
    this.heat = problem.tiers > 1 ? coarseHeatOf(problem) : undefined;
    this.kernel.calls.seed(run.random.bits());
    this.kernel.calls.setMinContact(MIN_CONTACT * this.side);
    for (let partner = 0; partner < PARTNER_COUNT; partner++) this.findPartners(partner);
  }

  /** The point of the schedule, from 0 to 1, at which overlaps as deep as the plan's present ones are usual. */
  equilibrium(): number {
    const depth = this.kernel.calls.survey(0, 1, 1) / this.run.task.movable.length / this.side;
    let fraction = 1;
    while (fraction > 0 && geometric(...TOLERATED_DEPTH, fraction) < depth) fraction -= 1 / SAMPLES;
    return Math.max(fraction, 0);
  }

  /** Runs the schedule from the point `from` to its end. The weight of wire is in effect divided by `emphasis`. */
  *anneal(from: number, moves: number, emphasis: number, pace: Pace, progressAtEnd: number): Phase {
    const { kernel, run, side } = this;
    const { movable, meanDegree } = run.task;
    const movesPerRound = Math.ceil(clamp(moves / MIN_ROUNDS, movable.length, SWEEPS_PER_ROUND * movable.length));
    const progressAtStart = run.progress;
    let [sampled, tried, accepted] = [0, 0, 0];
    run.working = this.plan;
    for (let round = 0, share = 0; share < 1; round++) {
      const fraction = from + (1 - from) * share;
      const quench = geometric(1, QUENCH, Math.max(fraction - QUENCH_FROM, 0) / (1 - QUENCH_FROM));
      const temperature = emphasis * geometric(...TEMPERATURE, fraction) * quench;
      const overlapPrice = (emphasis * geometric(...OVERLAP_PRICE, fraction) * meanDegree) / side;
      kernel.calls.setPrices(overlapPrice, this.tsvPrice * side, this.heatPrice * movable.length * meanDegree * side);
      for (let left = movesPerRound; left > 0; left -= MAX_MOVES_PER_STEP) {
        accepted += kernel.calls.anneal(Math.min(left, MAX_MOVES_PER_STEP), temperature * meanDegree * side, side);
        yield run.step();
      }
      kernel.calls.survey(geometric(...TOLERATED_DEPTH, fraction) * side, SEVERITY_GROWTH, SEVERITY_DECAY);
      this.findPartners(round);
      this.adaptPrices();
      tried += movesPerRound;
      run.work += movesPerRound;
      share = pace((round + 1) * movesPerRound);
      if (share * SAMPLES < sampled && share < 1) continue;
      sampled = Math.floor(share * SAMPLES) + 1;
      this.samplePlan(fraction);
      run.advanceTo(progressAtStart + share * (progressAtEnd - progressAtStart));
      yield run.sample({ temperature, acceptance: accepted / tried });
      [tried, accepted] = [0, 0];
    }
    const loose = this.fitted ? undefined : legalizeLoosely(run.task, this.plan);
    if (loose) run.offerPlan(loose);
  }

  private findPartners(which: number): void {
    const candidates = Math.min(Math.ceil(2 * Math.sqrt(this.run.task.movable.length)), MAX_CANDIDATES);
    this.kernel.calls.findPartners(which, candidates, 0.5);
  }

  /** The price of TSVs or of heat rises while its limit is broken, and falls while it is kept. */
  private adaptPrices(): void {
    const { maxTsvs, maxTemperature = 0 } = this.run.task.problem;
    const adapted = (price: number, broken: boolean, floor: number): number =>
      clamp(broken ? price * PRICE_GROWTH : price / PRICE_GROWTH, floor, 1e3);
    if (maxTsvs !== undefined) {
      const broken = this.kernel.tsvs > maxTsvs * (1 - LIMIT_MARGIN);
      this.tsvPrice = Math.min(adapted(this.tsvPrice, broken, MIN_TSV_PRICE), 2 / this.side);
    }
    if (!this.heat) return;
    this.kernel.save(this.plan);
    const allowed = AMBIENT_KELVIN + (maxTemperature - AMBIENT_KELVIN) * (1 - LIMIT_MARGIN);
    this.heatPrice = adapted(this.heatPrice, this.heat.solve(this.plan) + this.heat.bias > allowed, 0.02);
  }

  private samplePlan(fraction: number): void {
    this.kernel.save(this.plan);
    this.heat?.calibrate(this.plan);
    const legal = fraction >= LEGAL_FROM ? legalize(this.run.task, this.plan) : undefined;
    if (!legal) return;
    this.fitted = true;
    this.run.offerPlan(legal);
  }
}
