import { sum } from 'd3-array';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { AMBIENT_KELVIN } from '../../../../algorithms/thermal/package.ts';
import { log } from '../../../../core/portable-math.ts';
import { coarseHeatOf, type Heat } from '../../metrics/heat.ts';
import { copyInto, copyOf, type Floorplan } from '../../model.ts';
import { Annealer } from '../annealer.ts';
import type { Phase, Run } from '../run.ts';
import { excessOf } from '../task.ts';
import { Analysis, type Optimum } from './analysis.ts';
import { Trees } from './trees.ts';

/** How the block to move and its partner are chosen. */
export type Selection =
  | { readonly kind: 'uniform' | 'near' }
  | { readonly kind: 'smart'; readonly optimum: Optimum; readonly guided: boolean };

/**
 * Costs are in units of the wire that a mean block adds by moving its own length. At this temperature, hardly any
 * uphill move is accepted.
 */
const LAST_TEMPERATURE = 0.02;
const FIRST_ACCEPTANCE = 0.8;
/** The cost of the blocks' bounding box, for each mean block's area. */
const AREA_PRICE = 0.2;
/** The cost of breaking a bound or limit by about what one block's move changes, at the start and at the end. */
const FIRST_PENALTY = 0.4;
const LAST_PENALTY = 50;
const TEMPERATURES = 120;
const SAMPLED_MOVES = 256;
/** The work between two steps, as moves times blocks. */
const WORK_PER_STEP = 40_000;
/** The analysis is repeated after this many accepted moves for each block. */
const STALE_SHARE = 0.2;
/** The coarse thermal model aims to keep this share of the allowed rise in reserve. */
const HEAT_MARGIN = 0.001;

/** Anneals a B*-tree for each tier, with the outline, TSVs and temperature as penalties. */
export class StackAnnealer extends Annealer {
  private readonly trees: Trees;
  private readonly analysis?: Analysis;
  private readonly heat?: Heat;
  /** The best plan at the present temperature. Only this one is offered to the run, whose exact checks are slow. */
  private readonly roundBest: Floorplan;
  private roundBestScore = Number.POSITIVE_INFINITY;
  private penalty = FIRST_PENALTY;
  /** How far the plan that `costOf` last measured breaks its bounds and limits. */
  private violation = 0;
  private acceptedSinceAnalysis = 0;

  /** `wireWeight` is the weight of area and wire against the penalties. */
  constructor(
    run: Run,
    private readonly selection: Selection,
    layout: Floorplan,
    private readonly wireWeight = 1,
  ) {
    const { task } = run;
    super(run, layout, Math.ceil(WORK_PER_STEP / (task.blocks.length + task.wires.nets.blockOfPin.length / 8)));
    this.trees = new Trees(task, layout, run.random);
    this.analysis = selection.kind === 'smart' ? new Analysis(task, this.trees, selection.optimum) : undefined;
    this.heat = coarseHeatOf(task.problem);
    this.roundBest = copyOf(layout);
    this.trees.packAll(this.plan);
    this.save();
    run.offerPlan(this.kept);
  }

  /** The temperature at which the paper's share of uphill moves is accepted or, with `shake`, that of a warm start. */
  *firstTemperature(shake?: number): Phase<number> {
    if (shake !== undefined) this.penalty = geometric(LAST_PENALTY, FIRST_PENALTY, shake);
    this.beginRound();
    const deltas = yield* this.sampleMoves(SAMPLED_MOVES);
    const uphill = deltas.filter((delta) => delta > 0);
    const hottest = Math.max(sum(uphill) / uphill.length / -log(FIRST_ACCEPTANCE) || 0, LAST_TEMPERATURE);
    return shake === undefined ? hottest : yield* this.warmTemperature(deltas, LAST_TEMPERATURE, hottest, shake);
  }

  *cool(firstTemperature: number, pace: Pace, progressAtEnd: number): Phase {
    const { run, penalty: firstPenalty } = this;
    const progressAtStart = run.progress;
    let moves = 0;
    for (let fraction = 0; fraction < 1; ) {
      const temperature = geometric(firstTemperature, LAST_TEMPERATURE, fraction);
      this.penalty = geometric(firstPenalty, LAST_PENALTY, fraction);
      this.beginRound();
      const [end, before] = [Math.min(fraction + 1 / TEMPERATURES, 1), moves];
      let accepted = 0;
      for (; fraction < end; fraction = pace(moves)) {
        if (this.attempt(temperature)) accepted++;
        run.work++;
        if (++moves % this.movesPerStep === 0) yield run.step();
      }
      if (Number.isFinite(this.roundBestScore)) run.offerPlan(this.roundBest);
      run.advanceTo(progressAtStart + fraction * (progressAtEnd - progressAtStart));
      yield run.sample({ temperature, acceptance: accepted / (moves - before) });
    }
  }

  /** Calibrates the coarse thermal model, and measures the accepted plan anew with the present penalty. */
  private beginRound(): void {
    const { heat, plan } = this;
    heat?.calibrate(plan);
    this.roundBestScore = Number.POSITIVE_INFINITY;
    this.trees.packAll(plan);
    this.cost = this.costOf(Number.POSITIVE_INFINITY);
    this.analysis?.update(plan, heat);
  }

  protected propose(): void {
    const { trees, plan, analysis, selection } = this;
    const { random } = this.run;
    const block = analysis?.draw(random) ?? trees.anyBlock();
    let partner = trees.anyBlock();
    const isGuided = selection.kind === 'near' || (selection.kind === 'smart' && selection.guided);
    if (isGuided && random.below(4) > 0) {
      // `smart` aims at the block's optimum, and `near` at where the block is now.
      const x = analysis ? analysis.optimum[2 * block] : plan.x[block] + plan.width[block] / 2;
      const y = analysis ? analysis.optimum[2 * block + 1] : plan.y[block] + plan.height[block] / 2;
      partner = trees.blockNear(plan, block, x, y, (analysis?.bestTier ?? plan.tier)[block]);
    }
    trees.perturb(plan, block, partner);
  }

  protected keep(cost: number): void {
    this.cost = cost;
    this.save();
    // A plan within its bounds and limits gets a negative score, and so beats any plan that is not.
    const score = this.violation > 0 ? this.violation : -1 / (1 + cost);
    if (score < this.roundBestScore) {
      this.roundBestScore = score;
      copyInto(this.roundBest, this.plan);
    }
    if (this.analysis && ++this.acceptedSinceAnalysis >= STALE_SHARE * this.run.task.movable.length) {
      this.acceptedSinceAnalysis = 0;
      this.trees.packAll(this.plan);
      this.analysis.update(this.plan, this.heat);
    }
  }

  private save(): void {
    this.trees.forest.save();
    copyInto(this.kept, this.plan);
  }

  protected undo(): void {
    this.trees.forest.restore();
    copyInto(this.plan, this.kept);
  }

  /** The cheap terms come first, and the others are skipped once the cost is over `limit`. */
  protected costOf(limit: number): number {
    const { plan, penalty, heat } = this;
    const { blocks, movable, problem, wires, meanSide, meanDegree } = this.run.task;
    let excess = 0;
    let right = 0;
    let top = 0;
    for (const block of movable) {
      excess += excessOf(blocks[block], plan, block);
      right = Math.max(right, plan.x[block] + plan.width[block]);
      top = Math.max(top, plan.y[block] + plan.height[block]);
    }
    this.violation = excess / meanSide;
    const areaCost = (AREA_PRICE * problem.tiers * right * top) / (meanSide * meanSide);
    const cost = (areaCost + wires.length(plan) / (meanDegree * meanSide)) * this.wireWeight;
    if (problem.maxTsvs !== undefined && cost + penalty * this.violation <= limit)
      this.violation += (4 * Math.max(wires.tsvs(plan.tier) - problem.maxTsvs, 0)) / meanDegree;
    if (heat && cost + penalty * this.violation <= limit) {
      const rise = Math.max(heat.solve(plan) + heat.bias - AMBIENT_KELVIN, 1e-9);
      const allowed = (1 - HEAT_MARGIN) * ((problem.maxTemperature ?? 0) - AMBIENT_KELVIN);
      this.violation += (4 * movable.length * Math.max(rise - allowed, 0)) / rise;
    }
    return cost + penalty * this.violation;
  }
}
