import { equilibriumTemperature, expectedChange, geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { AMBIENT_KELVIN } from '../../../../algorithms/thermal/package.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import { log } from '../../../../core/portable-math.ts';
import type { Random } from '../../../../core/random.ts';
import { Heat, heatOf } from '../../metrics/heat.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import { type Ledger, type Scales, scalesOf } from '../ledger.ts';
import { copyInto, excessOf, type Task } from '../task.ts';
import { Analysis, type Optimum } from './analysis.ts';
import { Mover } from './mover.ts';
import { Packer } from './packer.ts';

/** How the block to alter, and the one beside it, are chosen. */
export type Selection =
  | { readonly kind: 'uniform' | 'near' }
  | { readonly kind: 'smart'; readonly optimum: Optimum; readonly guided: boolean };

/** Costs are in the wire that a mean block adds by moving its own length. Below this, nothing uphill is taken. */
const LAST_TEMPERATURE = 0.02;
const FIRST_ACCEPTANCE = 0.8;
/** The cost of the box around the blocks, for each mean block's area. */
const AREA_PRICE = 0.2;
/** The cost of breaking a bound or limit by about what one block's move changes, at the start and at the end. */
const FIRST_PENALTY = 0.4;
const LAST_PENALTY = 50;
const TEMPERATURES = 120;
const SAMPLED_MOVES = 256;
/** Blocks times moves between two steps. */
const WORK_A_STEP = 40_000;
/** The analysis is renewed when this share of the blocks have moved. */
const STALE_SHARE = 0.2;
/** The fast thermal model aims this share of the rise below the limit. */
const HEAT_MARGIN = 0.001;

/** Anneals a B*-tree for each tier, with the outline, TSVs and temperature as penalties. */
export class StackAnnealer {
  private readonly packer: Packer;
  private readonly mover: Mover;
  private readonly analysis?: Analysis;
  private readonly heat?: Heat;
  private readonly scales: Scales;
  /** The trial, the last plan that was accepted, and the best of the present temperature. */
  private readonly plan: Floorplan;
  private readonly kept: Floorplan;
  private readonly champion: Floorplan;
  private penalty = FIRST_PENALTY;
  /** What the exact thermal model had more than the fast one, when they were last compared. */
  private bias = 0;
  private cost = 0;
  /** How far the last plan that was costed breaks its bounds and limits. */
  private breach = 0;
  private championScore = Number.POSITIVE_INFINITY;
  private acceptedSinceAnalysis = 0;

  constructor(
    private readonly task: Task,
    private readonly ledger: Ledger,
    private readonly random: Random,
    private readonly selection: Selection,
    layout: Floorplan,
    /** What area and wire count against the bounds and limits. */
    private readonly wireWeight = 1,
  ) {
    const { problem } = task;
    this.scales = scalesOf(task);
    this.packer = new Packer(task);
    this.mover = new Mover(task, this.packer, random);
    this.analysis = selection.kind === 'smart' ? new Analysis(task, this.packer, selection.optimum) : undefined;
    this.heat =
      problem.power && problem.maxTemperature !== undefined ? new Heat(problem, problem.power, true) : undefined;
    [this.plan, this.kept, this.champion] = [0, 1, 2].map(() => copyOf(layout));
    this.packer.adopt(layout);
    this.packAll();
    this.keep();
    ledger.working = this.kept;
    ledger.offerPlan(this.kept);
  }

  /** At which the paper's share of uphill moves is taken or, with `shake`, between equilibrium and that. */
  *firstTemperature(shake?: number): Generator<Step<Floorplan>, number, void> {
    if (shake !== undefined) this.penalty = geometric(LAST_PENALTY, FIRST_PENALTY, shake);
    this.renew();
    const deltas = new Float64Array(SAMPLED_MOVES);
    for (let move = 0; move < deltas.length; move++) {
      if (move % this.movesAStep === 0) yield this.ledger.step();
      this.propose();
      deltas[move] = this.costOf(Number.POSITIVE_INFINITY) - this.cost;
      this.takeBack();
    }
    const uphill = deltas.filter((delta) => delta > 0);
    const hottest = Math.max(
      uphill.reduce((sum, delta) => sum + delta, 0) / uphill.length / -log(FIRST_ACCEPTANCE) || 0,
      LAST_TEMPERATURE,
    );
    if (shake === undefined) return hottest;
    const settled = yield* this.ledger.during(
      equilibriumTemperature((at) => expectedChange(deltas, at), LAST_TEMPERATURE, hottest),
    );
    return geometric(settled, Math.max(hottest / 10, settled), shake);
  }

  /** Offers its best plans to the ledger, whose progress it takes to `progressAtEnd`. */
  *cool(firstTemperature: number, pace: Pace, progressAtEnd: number): Generator<Step<Floorplan>, void, void> {
    const { ledger, penalty: firstPenalty } = this;
    const progressAtStart = ledger.progress;
    let moves = 0;
    for (let fraction = 0; fraction < 1; ) {
      const temperature = geometric(firstTemperature, LAST_TEMPERATURE, fraction);
      this.penalty = geometric(firstPenalty, LAST_PENALTY, fraction);
      this.renew();
      const [end, before] = [Math.min(fraction + 1 / TEMPERATURES, 1), moves];
      let accepted = 0;
      for (; fraction < end; fraction = pace(moves)) {
        if (this.attempt(temperature)) accepted++;
        ledger.work++;
        if (++moves % this.movesAStep === 0) yield ledger.step();
      }
      if (Number.isFinite(this.championScore)) ledger.offerPlan(this.champion);
      ledger.advanceTo(progressAtStart + fraction * (progressAtEnd - progressAtStart));
      yield ledger.sample({ temperature, acceptance: accepted / (moves - before) });
    }
  }

  private get movesAStep(): number {
    return Math.ceil(WORK_A_STEP / (this.task.pieces.length + this.task.wires.nets.blockOfPin.length / 8));
  }

  /** Sets the fast thermal model right, and costs the kept plan at the present prices. */
  private renew(): void {
    const { heat, plan } = this;
    if (heat) this.bias = (heatOf(this.task.problem)?.solve(plan) ?? 0) - heat.solve(plan);
    this.championScore = Number.POSITIVE_INFINITY;
    this.packAll();
    this.cost = this.costOf(Number.POSITIVE_INFINITY);
    this.analysis?.update(plan, heat);
  }

  private packAll(): void {
    for (let tier = 0; tier < this.task.problem.tiers; tier++) this.packer.pack(this.plan, tier);
  }

  private propose(): void {
    const { mover, plan, analysis, selection, random } = this;
    const block = analysis?.draw(random) ?? mover.anyBlock();
    let partner = mover.anyBlock();
    if (selection.kind === 'near' && random.below(4) > 0)
      partner = mover.blockNear(
        plan,
        block,
        plan.x[block] + plan.width[block] / 2,
        plan.y[block] + plan.height[block] / 2,
        plan.tier[block],
      );
    if (analysis && selection.kind === 'smart' && selection.guided && random.below(4) > 0)
      partner = mover.blockNear(
        plan,
        block,
        analysis.optimum[2 * block],
        analysis.optimum[2 * block + 1],
        analysis.bestTier[block],
      );
    mover.alter(plan, block, partner);
  }

  private attempt(temperature: number): boolean {
    const limit = this.cost - temperature * log(1 - this.random.fraction());
    this.propose();
    const cost = this.costOf(limit);
    if (cost > limit) {
      this.takeBack();
      return false;
    }
    this.cost = cost;
    this.keep();
    // Any plan within its bounds is better than one that is not.
    const score = this.breach > 0 ? this.breach : -1 / (1 + cost);
    if (score < this.championScore) {
      this.championScore = score;
      copyInto(this.champion, this.plan);
    }
    if (this.analysis && ++this.acceptedSinceAnalysis >= STALE_SHARE * this.task.movable.length) {
      this.acceptedSinceAnalysis = 0;
      this.packAll();
      this.analysis.update(this.plan, this.heat);
    }
    return true;
  }

  private keep(): void {
    this.packer.forest.save();
    copyInto(this.kept, this.plan);
  }

  private takeBack(): void {
    this.packer.forest.restore();
    copyInto(this.plan, this.kept);
  }

  /** The cheap terms come first, and it returns as soon as it is over `limit`. */
  private costOf(limit: number): number {
    const { plan, penalty, heat } = this;
    const { pieces, movable, problem, wires } = this.task;
    const { pitch, pull } = this.scales;
    let excess = 0;
    let right = 0;
    let top = 0;
    for (const block of movable) {
      excess += excessOf(pieces[block], plan, block);
      right = Math.max(right, plan.x[block] + plan.width[block]);
      top = Math.max(top, plan.y[block] + plan.height[block]);
    }
    this.breach = excess / pitch;
    let cost = (AREA_PRICE * problem.tiers * right * top) / (pitch * pitch) + wires.length(plan) / (pull * pitch);
    cost *= this.wireWeight;
    if (problem.maxTsvs !== undefined && cost + penalty * this.breach <= limit)
      this.breach += (4 * Math.max(wires.tsvs(plan.tier) - problem.maxTsvs, 0)) / pull;
    if (heat && cost + penalty * this.breach <= limit) {
      const rise = Math.max(heat.solve(plan) + this.bias - AMBIENT_KELVIN, 1e-9);
      const allowed = (1 - HEAT_MARGIN) * ((problem.maxTemperature ?? 0) - AMBIENT_KELVIN);
      this.breach += (4 * movable.length * Math.max(rise - allowed, 0)) / rise;
    }
    cost += penalty * this.breach;
    return cost;
  }
}
