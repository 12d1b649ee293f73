// Section 3 of Chen et al.: annealing of Polish expressions in stages, each with its own estimate of the interconnect.

import { sum } from 'd3-array';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { clamp } from '../../../../core/geometry.ts';
import { log, pow } from '../../../../core/portable-math.ts';
import { copyInto } from '../../model.ts';
import type { Geometry } from '../../routing/connection.ts';
import { Router } from '../../routing/router.ts';
import { Annealer } from '../annealer.ts';
import type { Phase, Run } from '../run.ts';
import { Curves } from './curves.ts';
import { type Expression, expressionOf } from './expression.ts';

export interface Stage {
  readonly title: string;
  /** The shape of the routes. A stage without one measures half-perimeters, and no overflow. */
  readonly geometry?: Geometry;
  /** The share of the run, and the temperature, at which it ends. */
  readonly until: number;
  readonly temperature: number;
}

/** The paper's β and γ. Its α is 1 for each mean block's area. */
export interface Weights {
  readonly wireWeight: number;
  readonly overflowWeight?: number;
}

const FIRST_ACCEPTANCE = 0.8;
export const LAST_TEMPERATURE = 0.015;
const TEMPERATURES = 120;
const SAMPLED_MOVES = 200;
/** After a change of stage, the temperature falls by this factor repeatedly, until the acceptance rate is as before. */
const FAST_COOLING = 0.6;
/** The extra cost of area outside the outline, relative to any other area, at the start and at the end. */
const OUTLINE_PRICE = [3, 30] as const;
/**
 * Squared overflow beyond this much for each block counts by its logarithm. Otherwise it would outweigh the outline,
 * and freeze the run.
 */
const OVERFLOW_KNEE = 0.2;
/**
 * The weight of overflow holds for this many blocks. With more, each is a smaller share of the die, so the weight
 * grows.
 */
const REFERENCE_BLOCKS = 18;
/** The work between two steps, as moves times pins. */
const WORK_PER_STEP = 40_000;

export class SlicingAnnealer extends Annealer {
  private readonly expression: Expression;
  private readonly curves: Curves;
  private readonly router: Router;
  private geometry?: Geometry;
  private overflow = 0;
  private keptOverflow = 0;
  private temperature = 1;
  private acceptance = 1;
  private outlinePrice: number = OUTLINE_PRICE[0];
  /** The range of tokens whose curves are out of date, because a move was undone. */
  private stale: readonly [number, number];

  constructor(
    run: Run,
    private readonly weights: Weights,
  ) {
    const { problem } = run.task;
    super(
      run,
      run.layout,
      Math.ceil(WORK_PER_STEP / (problem.netlist.blockOfPin.length + 10 * problem.modules.length)),
    );
    this.expression = expressionOf(run.layout);
    this.curves = new Curves(problem);
    this.router = new Router(problem);
    this.stale = [0, this.expression.last];
    this.switchTo(undefined);
  }

  /** A warm start skips to the last stage, and begins at its equilibrium temperature or above. */
  *anneal(allStages: readonly Stage[], pace: Pace): Phase {
    const { run } = this;
    const stages = run.task.warm ? allStages.slice(-1) : allStages;
    const firstPrice = OUTLINE_PRICE[run.task.warm ? 1 : 0];
    this.outlinePrice = firstPrice;
    let fraction = 0;
    for (const stage of stages) {
      run.phase = stage.title;
      this.switchTo(stage.geometry);
      const deltas = yield* this.sampleMoves(SAMPLED_MOVES);
      if (stage !== stages[0]) yield* this.readjust(deltas);
      else this.temperature = temperatureFor(deltas, FIRST_ACCEPTANCE);
      if (run.task.warm)
        this.temperature = yield* this.warmTemperature(deltas, LAST_TEMPERATURE, this.temperature, run.task.shake);
      while (fraction < stage.until) {
        const { temperature } = this;
        const [from, end] = [fraction, Math.min(fraction + 1 / TEMPERATURES, stage.until)];
        yield* this.moveWhile(() => pace(run.work) < end);
        fraction = Math.max(pace(run.work), end);
        const share = Math.min((fraction - from) / (stage.until - from), 1);
        this.temperature *= pow(Math.min(stage.temperature / temperature, 1), share);
        this.outlinePrice = geometric(firstPrice, OUTLINE_PRICE[1], fraction);
        this.keep(this.costOf(Number.POSITIVE_INFINITY));
        run.advanceTo(fraction);
        const overflow = stage.geometry && { overflow: this.keptOverflow };
        yield run.sample({ temperature, acceptance: this.acceptance, ...overflow });
      }
    }
  }

  private switchTo(geometry?: Geometry): void {
    this.geometry = geometry;
    this.run.forgetCost();
    this.keep(this.costOf(Number.POSITIVE_INFINITY));
  }

  /** Section 3.2: a new cost function needs a new temperature, at which moves are accepted as often as before. */
  private *readjust(deltas: Float64Array): Phase {
    const { temperature: before, acceptance: wanted } = this;
    this.temperature = temperatureFor(deltas, wanted);
    for (; this.temperature > before; this.temperature *= FAST_COOLING) {
      let left = SAMPLED_MOVES;
      yield* this.moveWhile(() => left-- > 0);
      if (this.acceptance <= wanted) break;
    }
  }

  private *moveWhile(goesOn: () => boolean): Phase {
    let [tried, accepted] = [0, 0];
    for (; goesOn(); tried++) {
      if (this.attempt(this.temperature)) accepted++;
      if (++this.run.work % this.movesPerStep === 0) yield this.run.step();
    }
    if (tried > 0) this.acceptance = accepted / tried;
  }

  protected propose(): void {
    this.expression.move(this.run.random);
  }

  protected keep(cost: number): void {
    this.cost = cost;
    this.keptOverflow = this.overflow;
    this.expression.keep();
    copyInto(this.kept, this.plan);
    this.run.offerPlan(this.plan, cost);
  }

  protected undo(): void {
    this.expression.undo();
    this.stale = [this.expression.first, this.expression.last];
  }

  /** The paper's ψ = αA + βW + γOF, with a price on leaving the outline. */
  protected costOf(limit: number): number {
    const { curves, expression, plan, router, geometry } = this;
    const { problem, wires, meanSide, meanDegree } = this.run.task;
    const { wireWeight, overflowWeight = 0 } = this.weights;
    const { tokens, first, last } = expression;
    curves.update(tokens, Math.min(first, this.stale[0]), Math.max(last, this.stale[1]));
    this.stale = [tokens.length, -1];
    curves.layOut(tokens, plan);
    const { width, height } = curves;
    const outside = width * height - Math.min(width, problem.width) * Math.min(height, problem.height);
    const cost = (width * height + this.outlinePrice * outside) / (meanSide * meanSide);
    if (cost > limit) return cost;
    if (!geometry) return cost + (wireWeight * wires.length(plan)) / (meanDegree * meanSide);
    const wired = cost + (wireWeight * router.connect(plan)) / (meanDegree * meanSide);
    if (wired > limit) return wired;
    router.routeAll(geometry);
    const { grid } = router;
    this.overflow = grid.totalOverflow();
    const squared = grid.squaredOverflow() / (grid.capacities[0] * grid.capacities[1]);
    const knee = OVERFLOW_KNEE * problem.modules.length;
    return (
      wired + overflowWeight * Math.sqrt(problem.modules.length / REFERENCE_BLOCKS) * knee * log(1 + squared / knee)
    );
  }
}

/** The paper's T = -Δavg / ln P. */
function temperatureFor(deltas: Float64Array, acceptance: number): number {
  const mean = sum(deltas, (delta) => Math.abs(delta)) / deltas.length;
  return Math.max(-mean / log(clamp(acceptance, 0.001, 0.99)), LAST_TEMPERATURE);
}
