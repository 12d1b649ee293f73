import { AMBIENT_KELVIN } from '../../../algorithms/thermal/package.ts';
import { type SeriesInfo, type Step, withSteps } from '../../../core/contracts/engine.ts';
import type { Warn } from '../../../core/errors.ts';
import { formatNumber } from '../../../core/text.ts';
import { spanOf } from '../evaluate.ts';
import { heatOf } from '../metrics/heat.ts';
import { copyOf, type Floorplan, TOLERANCE, totalArea } from '../model.ts';
import { onDieOf } from '../shapes.ts';
import { axisOf, blockersOf, gapBetween } from './axes.ts';
import { excessOf, type Task, withoutKeepOuts } from './task.ts';

export const ANNEALING_SERIES: readonly SeriesInfo[] = [
  { id: 'cost', title: 'Wirelength', scale: 'log' },
  { id: 'temperature', title: 'Temperature', scale: 'log' },
  { id: 'acceptance', title: 'Acceptance', scale: 'percent' },
];

/** Leaving the outline by some share is this much worse than breaking a limit by that share. */
const MISFIT_WEIGHT = 5;

/** The scales of a design, in which prices and temperatures suit any other. */
export interface Scales {
  /** The side of a mean block. */
  readonly pitch: number;
  /** The weight of a mean block's nets: about the wire that it adds for each unit that it moves. */
  readonly pull: number;
}

export function scalesOf({ problem, wires }: Task): Scales {
  const { modules } = problem;
  const pull = wires.nets.netsOfBlock.reduce((sum, net) => sum + wires.weights[net], 0) / modules.length;
  return { pitch: Math.sqrt(totalArea(modules) / modules.length), pull: pull || 1 };
}

/** Keeps an engine's best plan, or its nearest while none is legal, and makes its steps. */
export class Ledger {
  phase = 'Preparing';
  moves = 0;
  /** What steps show. */
  working: Floorplan;
  private kept?: { readonly plan: Floorplan; readonly shortfall: number; readonly cost: number };
  private fraction = 0;

  constructor(
    private readonly task: Task,
    working: Floorplan,
  ) {
    this.working = working;
  }

  get nearest(): Floorplan {
    return this.kept?.plan ?? this.working;
  }

  get isLegal(): boolean {
    return this.kept?.shortfall === 0;
  }

  /** Takes a copy of a plan without overlaps, if it is nearer to legal than the one kept, or as near and cheaper. */
  offer(plan: Floorplan, cost = this.task.wires.length(plan)): boolean {
    if (this.kept && this.isLegal && cost >= this.kept.cost) return false;
    const shortfall = this.shortfallOf(plan);
    if (this.kept && (shortfall > this.kept.shortfall || (shortfall === this.kept.shortfall && cost >= this.kept.cost)))
      return false;
    this.kept = { plan: copyOf(plan), shortfall, cost };
    return true;
  }

  /** For a start, which may have overlaps. */
  offerIfApart(plan: Floorplan): void {
    const axis = axisOf(this.task, plan, 0);
    const { pieces } = this.task;
    const overlaps = (block: number, other: number): boolean =>
      !(pieces[block].fixed && pieces[other].fixed) && gapBetween(axis.start, axis.size, block, other) < -TOLERANCE;
    if (!blockersOf(axis, plan.tier).some((others, block) => others.some((other) => overlaps(block, other))))
      this.offer(plan);
  }

  /** The next costs are on another scale, so any plan that is as near will replace the one kept. */
  forgetCost(): void {
    this.kept &&= { ...this.kept, cost: Number.POSITIVE_INFINITY };
  }

  advanceTo(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(fraction, 1));
  }

  get progress(): number {
    return this.fraction;
  }

  step(series?: Readonly<Record<string, number>>): Step<Floorplan> {
    return {
      progress: this.fraction,
      phase: this.phase,
      work: this.moves,
      series,
      current: () => withoutKeepOuts(this.task, this.working),
      best: () => (this.isLegal ? this.result() : undefined),
      nearest: () => this.result(),
    };
  }

  during<Result>(work: Generator<void, Result, void>): Generator<Step<Floorplan>, Result, void> {
    return withSteps(work, () => this.step());
  }

  /** A step with the working plan's wirelength. */
  sample(others?: Readonly<Record<string, number>>): Step<Floorplan> {
    return this.step({ cost: this.task.wires.length(this.working), ...others });
  }

  result(): Floorplan {
    return withoutKeepOuts(this.task, this.nearest);
  }

  /** The result of a run that has ended. */
  finish(warn: Warn): Floorplan {
    const result = this.result();
    const die = onDieOf(this.task.problem, result);
    if (die !== this.task.problem) {
      const size = `${formatNumber(die.width)} x ${formatNumber(die.height)}`;
      warn(
        `no outline was given, and the blocks need ${size}, more than was assumed; set whitespace to make it a limit`,
      );
    }
    return result;
  }

  /** The broken bounds and limits, each as a share of its scale; 0 for a legal plan. */
  private shortfallOf(plan: Floorplan): number {
    const { problem, pieces, movable, wires } = this.task;
    const { maxTsvs, maxTemperature } = problem;
    let [farthest, sum] = [0, 0];
    for (const block of movable) {
      const astray = plan.tier[block] !== (pieces[block].tier ?? plan.tier[block]);
      const excess = astray ? problem.width : excessOf(pieces[block], plan, block);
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
