// What the floorplan engines share: the state of a run, and their common settings and series.

import * as z from 'zod/mini';
import { COOLING_SERIES } from '../../../algorithms/search/cooling.ts';
import { AMBIENT_KELVIN } from '../../../algorithms/thermal/package.ts';
import type { Effort, Figures, Goal, RunRequest, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
import { rank, type Score } from '../../../core/rank.ts';
import { ALL_RESTRICTIONS } from '../../../core/restrictions.ts';
import { described, whole } from '../../../core/settings/schema.ts';
import { formatCount, formatNumber } from '../../../core/text.ts';
import { Tracker } from '../../../core/tracker.ts';
import { evaluate, spanOf } from '../evaluate.ts';
import { heatOf } from '../metrics/heat.ts';
import { copyOf, type Floorplan, type FloorplanProblem, onDieOf, TOLERANCE } from '../model.ts';
import { packBottomLeft } from './bottom-left.ts';
import { hasOverlaps } from './neighbours.ts';
import { excessOf, type Task, taskOf, underLocks } from './task.ts';

export type Phase<Result = void> = Generator<Step<Floorplan>, Result, void>;
type StepsPerBlock = Readonly<Record<Effort, number>>;

/** A plan that a stopped run could end with. */
interface Ending extends Pick<Score, 'metrics'> {
  readonly isLegal: boolean;
  readonly plan: Floorplan;
}

export const ANNEALING_ENGINE = {
  series: [{ id: 'cost', title: 'Wirelength', scale: 'log' }, ...COOLING_SERIES],
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
} as const;

/** A smaller design gets the steps of one with this many blocks, unless its engine says otherwise. */
const MIN_BUDGET_BLOCKS = 40;
/** Leaving the outline by some share is this much worse than breaking a limit by that share. */
const MISFIT_WEIGHT = 5;

export function stepsSetting(stepsPerBlock: StepsPerBlock): z.ZodMiniOptional<z.ZodMiniNumberFormat> {
  const unset = Object.entries(stepsPerBlock).map(([effort, steps]) => `${formatCount(steps)} at ${effort}`);
  const help = `Moves in the whole run. Unset, for each block: ${unset.join(', ')}.`;
  return described(z.optional(whole(1, 1e10)), 'Steps', help);
}

/** One run of an engine. Its plans hold the keep-outs as further blocks, but the solutions that it reports do not. */
export class Run extends Tracker<Floorplan> {
  readonly task: Task;
  readonly random: Random;
  /** The first plan: the user's start, if it places most blocks, completed by a bottom-left packing. */
  readonly layout: Floorplan;
  /** The plan that the user sees as the current one. */
  working: Floorplan;

  constructor(
    problem: FloorplanProblem,
    readonly request: RunRequest<Floorplan, { readonly steps?: number }>,
    private readonly goal: Goal = ['hpwl'],
  ) {
    super(
      () => this.working,
      (plan) => copyOf(plan, problem.modules.length),
    );
    this.task = taskOf(underLocks(problem, request), request);
    this.random = new Random(request.seed);
    this.layout = packBottomLeft(this.task);
    this.working = this.layout;
  }

  /** The incumbent's plan, with its keep-outs. */
  get nearestPlan(): Floorplan {
    return this.incumbent?.state ?? this.working;
  }

  /** The number of moves that the setting `steps` or else the effort asks for. */
  budget(stepsPerBlock: StepsPerBlock, minBlocks = MIN_BUDGET_BLOCKS): number {
    const { settings, effort } = this.request;
    return settings.steps ?? stepsPerBlock[effort] * Math.max(this.task.movable.length, minBlocks);
  }

  /** The plan must have no overlaps. */
  offerPlan(plan: Floorplan, cost = this.task.wires.length(plan)): void {
    // Measuring the violation may need the thermal solver, so it is skipped for a plan that cannot win.
    if (this.incumbent?.violation === 0 && cost >= this.incumbent.cost) return;
    this.offer(cost, this.violationOf(plan), () => copyOf(plan));
  }

  /** Offers the layout of a warm start, unless the user has left blocks overlapping in it. */
  offerStart(): void {
    if (!hasOverlaps(this.task, this.layout)) this.offerPlan(this.layout);
  }

  /** Call this when the cost function changes. The next plan that is as near to legal then replaces the incumbent. */
  forgetCost(): void {
    this.incumbent &&= { ...this.incumbent, cost: Number.POSITIVE_INFINITY };
  }

  /** Makes a step that charts the working plan's wirelength. */
  sample(others?: Figures): Step<Floorplan> {
    return this.step({ cost: this.task.wires.length(this.working), ...others });
  }

  /** The incumbent lags behind the plan that the user sees, so a run that is stopped chooses between the two. */
  override step(series?: Figures): Step<Floorplan> {
    let ending: Ending | undefined;
    const end = (): Ending => {
      ending ??= this.ending();
      return ending;
    };
    const nearest = (): Floorplan => copyOf(end().plan, this.task.problem.modules.length);
    return { ...super.step(series), nearest, best: () => (end().isLegal ? nearest() : undefined) };
  }

  /** The working plan without overlaps, if it can be had at once. */
  protected settled(): Floorplan | undefined {
    return this.working;
  }

  /** Returns the result, and warns if it is larger than an outline that was only assumed. */
  finish(): Floorplan {
    const result = this.nearest();
    const die = onDieOf(this.task.problem, result);
    const need = `the blocks need ${formatNumber(die.width)} x ${formatNumber(die.height)}, more than was assumed`;
    if (die !== this.task.problem)
      this.request.warn(`no outline was given, and ${need}; set whitespace to make it a limit`);
    return result;
  }

  private ending(): Ending {
    const { problem } = this.task;
    const judged = (plan: Floorplan): Ending => {
      const { metrics, violations } = evaluate(problem, copyOf(plan, problem.modules.length));
      // An outline that is only assumed binds the search, but not the verdict. The evaluator knows nothing of regions.
      const isLegal = violations.length === 0 && (this.request.regions.length === 0 || this.violationOf(plan) === 0);
      return { plan, metrics, isLegal };
    };
    const plans = [this.incumbent?.state, this.settled()].filter((plan) => plan !== undefined);
    const endings = (plans.length > 0 ? plans : [this.working]).map(judged);
    const byGoal = (a: Ending, b: Ending): number =>
      rank(this.goal, { ...a, violationCount: 0 }, { ...b, violationCount: 0 });
    return endings.sort((a, b) => Number(b.isLegal) - Number(a.isLegal) || byGoal(a, b))[0];
  }

  /** Sums the broken bounds and limits, each as a share of its own scale. The sum is 0 for a legal plan. */
  private violationOf(plan: Floorplan): number {
    const { problem, blocks, movable, wires } = this.task;
    const { maxTsvs, maxTemperature } = problem;
    let [farthest, sum] = [0, 0];
    for (const block of movable) {
      const isOnWrongTier = plan.tier[block] !== (blocks[block].tier ?? plan.tier[block]);
      const excess = isOnWrongTier ? problem.width : excessOf(blocks[block], plan, block);
      if (excess <= TOLERANCE / 100) continue;
      farthest = Math.max(farthest, excess);
      sum += excess;
    }
    let broken = (MISFIT_WEIGHT * (farthest + sum / movable.length)) / problem.width || 0;
    for (const [net, most] of problem.maxLengths)
      broken += 1 - most / Math.max(spanOf(problem, plan, net).halfPerimeter, most) || 0;
    if (maxTsvs !== undefined) broken += 1 - maxTsvs / Math.max(wires.tsvs(plan.tier), maxTsvs) || 0;
    if (maxTemperature !== undefined) {
      const peak = heatOf(problem)?.solve(plan) ?? AMBIENT_KELVIN;
      broken += Math.max(peak - maxTemperature, 0) / Math.max(peak - AMBIENT_KELVIN, 1);
    }
    return broken;
  }
}
