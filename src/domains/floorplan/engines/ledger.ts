import { AMBIENT_KELVIN } from '../../../algorithms/thermal/package.ts';
import type { SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import type { Warn } from '../../../core/errors.ts';
import { formatNumber } from '../../../core/text.ts';
import { Tracker } from '../../../core/tracker.ts';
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

/** Tracks a run whose plans have the keep-outs as further blocks. */
export class Ledger extends Tracker<Floorplan> {
  constructor(
    private readonly task: Task,
    public working: Floorplan,
  ) {
    super(
      () => this.working,
      (plan) => withoutKeepOuts(task, plan),
    );
  }

  /** The incumbent's plan, with its keep-outs. */
  get nearestPlan(): Floorplan {
    return this.incumbent?.state ?? this.working;
  }

  /** The plan must have no overlaps. */
  offerPlan(plan: Floorplan, cost = this.task.wires.length(plan)): boolean {
    // Measuring the violation may need the thermal solver, so it is skipped for a plan that cannot win.
    if (this.incumbent?.violation === 0 && cost >= this.incumbent.cost) return false;
    return this.offer(cost, this.shortfallOf(plan), () => copyOf(plan));
  }

  /** For a start, which may have overlaps. */
  offerIfApart(plan: Floorplan): void {
    const axis = axisOf(this.task, plan, 0);
    const { pieces } = this.task;
    const overlaps = (block: number, other: number): boolean =>
      !(pieces[block].fixed && pieces[other].fixed) && gapBetween(axis.start, axis.size, block, other) < -TOLERANCE;
    if (!blockersOf(axis, plan.tier).some((others, block) => others.some((other) => overlaps(block, other))))
      this.offerPlan(plan);
  }

  /** The next costs are on another scale, so any plan that is as near will replace the one kept. */
  forgetCost(): void {
    this.incumbent &&= { ...this.incumbent, cost: Number.POSITIVE_INFINITY };
  }

  /** A step with the working plan's wirelength. */
  sample(others?: Readonly<Record<string, number>>): Step<Floorplan> {
    return this.step({ cost: this.task.wires.length(this.working), ...others });
  }

  /** The result of a run that has ended. */
  finish(warn: Warn): Floorplan {
    const result = this.nearest();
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
