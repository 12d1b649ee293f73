// Section 3 of Chen et al.: annealing of Polish expressions in stages, each with its own estimate of the interconnect.
import { equilibriumTemperature, expectedChange, geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { log, pow } from '../../../../core/portable-math.ts';
import type { Random } from '../../../../core/random.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import type { Geometry } from '../../routing/connection.ts';
import { Router } from '../../routing/router.ts';
import { type Ledger, type Scales, scalesOf } from '../ledger.ts';
import { copyInto, type Task } from '../task.ts';
import { Curves } from './curves.ts';
import { type Expression, expressionOf } from './expression.ts';

export interface Stage {
  readonly title: string;
  /** Absent: half-perimeters, and no overflow. */
  readonly geometry?: Geometry;
  /** The share of the run, and the temperature, at which it ends. */
  readonly until: number;
  readonly temperature: number;
}

/** The paper's β and γ. Its α is 1 for each mean block's area. */
export interface Weights {
  readonly wireWeight: number;
  readonly overflowWeight: number;
}

type Phase<Result = void> = Generator<Step<Floorplan>, Result, void>;

const FIRST_ACCEPTANCE = 0.8;
export const LAST_TEMPERATURE = 0.015;
const TEMPERATURES = 120;
const SAMPLED_MOVES = 200;
/** After a change of stage, the temperature falls by this after each so many moves until the acceptance is as before. */
const FAST_COOLING = 0.6;
/** The cost of the area outside the outline, over that of any other, at the start and at the end. */
const OUTLINE_PRICE = [3, 30] as const;
/** For each block. Overflow beyond this counts by its logarithm, or it would outweigh the outline and freeze the run. */
const OVERFLOW_KNEE = 0.2;
/** With more blocks, one block's area is less of the die, so overflow costs more of them. */
const USUAL_BLOCKS = 18;
/** Pins times moves between two steps. */
const WORK_A_STEP = 40_000;

export class SlicingAnnealer {
  private readonly expression: Expression;
  private readonly curves: Curves;
  private readonly router: Router;
  private readonly scales: Scales;
  private readonly plan: Floorplan;
  private readonly kept: Floorplan;
  private readonly movesAStep: number;
  private geometry?: Geometry;
  private cost = 0;
  private overflow = 0;
  private keptOverflow = 0;
  private temperature = 1;
  private acceptance = 1;
  private outlinePrice: number = OUTLINE_PRICE[0];
  /** The tokens whose curves a move that was taken back has spoiled. */
  private spoiled: readonly [number, number];

  constructor(
    private readonly task: Task,
    private readonly ledger: Ledger,
    private readonly random: Random,
    private readonly weights: Weights,
    layout: Floorplan,
  ) {
    const { problem } = task;
    this.expression = expressionOf(layout);
    this.curves = new Curves(problem);
    this.router = new Router(problem);
    this.scales = scalesOf(task);
    [this.plan, this.kept] = [copyOf(layout), copyOf(layout)];
    this.spoiled = [0, this.expression.last];
    this.movesAStep = Math.ceil(WORK_A_STEP / (problem.netlist.blockOfPin.length + 10 * problem.modules.length));
    ledger.working = this.kept;
    this.switchTo(undefined);
  }

  /** With `shake`, it begins in the last stage, at equilibrium or above. */
  *anneal(stages: readonly Stage[], pace: Pace, shake?: number): Phase {
    const { ledger } = this;
    const own = shake === undefined ? stages : stages.slice(-1);
    const firstPrice = OUTLINE_PRICE[shake === undefined ? 0 : 1];
    this.outlinePrice = firstPrice;
    let fraction = 0;
    for (const stage of own) {
      ledger.phase = stage.title;
      this.switchTo(stage.geometry);
      if (stage === own[0]) yield* this.begin(shake);
      else yield* this.adjust();
      while (fraction < stage.until) {
        const { temperature } = this;
        const [from, end] = [fraction, Math.min(fraction + 1 / TEMPERATURES, stage.until)];
        yield* this.hold(() => pace(ledger.work) < end);
        fraction = Math.max(pace(ledger.work), end);
        this.temperature *= pow(
          Math.min(stage.temperature / temperature, 1),
          Math.min((fraction - from) / (stage.until - from), 1),
        );
        this.outlinePrice = geometric(firstPrice, OUTLINE_PRICE[1], fraction);
        this.keep(this.costOf(Number.POSITIVE_INFINITY));
        ledger.advanceTo(fraction);
        yield ledger.sample({
          temperature,
          acceptance: this.acceptance,
          ...(stage.geometry && { overflow: this.keptOverflow }),
        });
      }
    }
  }

  private switchTo(geometry?: Geometry): void {
    this.geometry = geometry;
    this.ledger.forgetCost();
    this.keep(this.costOf(Number.POSITIVE_INFINITY));
  }

  private *sampleMoves(): Phase<Float64Array> {
    const deltas = new Float64Array(SAMPLED_MOVES);
    for (let move = 0; move < deltas.length; move++) {
      if (move % this.movesAStep === 0) yield this.ledger.step();
      this.expression.move(this.random);
      deltas[move] = this.costOf(Number.POSITIVE_INFINITY) - this.cost;
      this.takeBack();
    }
    return deltas;
  }

  /** The paper's T = -Δavg / ln P. */
  private temperatureFor(deltas: Float64Array, acceptance: number): number {
    const mean = deltas.reduce((sum, delta) => sum + Math.abs(delta), 0) / deltas.length;
    return Math.max(-mean / log(clamp(acceptance, 0.001, 0.99)), LAST_TEMPERATURE);
  }

  private *begin(shake?: number): Phase {
    const deltas = yield* this.sampleMoves();
    this.temperature = this.temperatureFor(deltas, FIRST_ACCEPTANCE);
    if (shake === undefined) return;
    const settled = yield* this.ledger.during(
      equilibriumTemperature((at) => expectedChange(deltas, at), LAST_TEMPERATURE, this.temperature),
    );
    this.temperature = geometric(settled, Math.max(this.temperature / 10, settled), shake);
  }

  /** Section 3.2. */
  private *adjust(): Phase {
    const { temperature: before, acceptance: wanted } = this;
    this.temperature = this.temperatureFor(yield* this.sampleMoves(), wanted);
    for (; this.temperature > before; this.temperature *= FAST_COOLING) {
      let left = SAMPLED_MOVES;
      yield* this.hold(() => left-- > 0);
      if (this.acceptance <= wanted) break;
    }
  }

  private *hold(goesOn: () => boolean): Phase {
    const { ledger, random, expression } = this;
    let [tried, accepted] = [0, 0];
    for (; goesOn(); tried++) {
      const limit = this.cost - this.temperature * log(1 - random.fraction());
      expression.move(random);
      const cost = this.costOf(limit);
      if (cost > limit) this.takeBack();
      else {
        this.keep(cost);
        accepted++;
      }
      if (++ledger.work % this.movesAStep === 0) yield ledger.step();
    }
    if (tried > 0) this.acceptance = accepted / tried;
  }

  private keep(cost: number): void {
    this.cost = cost;
    this.keptOverflow = this.overflow;
    this.expression.keep();
    copyInto(this.kept, this.plan);
    this.ledger.offerPlan(this.plan, cost);
  }

  private takeBack(): void {
    this.expression.takeBack();
    this.spoiled = [this.expression.first, this.expression.last];
  }

  /** ψ = αA + βW + γOF, with a price on leaving the outline. It returns as soon as it is over `limit`. */
  private costOf(limit: number): number {
    const { curves, expression, plan, router, geometry } = this;
    const { problem, wires } = this.task;
    const { pitch, pull } = this.scales;
    const { wireWeight, overflowWeight } = this.weights;
    curves.update(
      expression.tokens,
      Math.min(expression.first, this.spoiled[0]),
      Math.max(expression.last, this.spoiled[1]),
    );
    this.spoiled = [expression.tokens.length, -1];
    curves.layOut(expression.tokens, plan);
    const { width, height } = curves;
    const outside = width * height - Math.min(width, problem.width) * Math.min(height, problem.height);
    const cost = (width * height + this.outlinePrice * outside) / (pitch * pitch);
    if (cost > limit) return cost;
    if (!geometry) return cost + (wireWeight * wires.length(plan)) / (pull * pitch);
    const wired = cost + (wireWeight * router.connect(plan)) / (pull * pitch);
    if (wired > limit) return wired;
    router.routeAll(geometry);
    const { grid } = router;
    this.overflow = grid.totalOverflow();
    const squared = grid.squaredOverflow() / (grid.capacities[0] * grid.capacities[1]);
    const knee = OVERFLOW_KNEE * problem.modules.length;
    return wired + overflowWeight * Math.sqrt(problem.modules.length / USUAL_BLOCKS) * knee * log(1 + squared / knee);
  }
}
