// Step 2.3 of Algorithm 1: solve at a stress target, check the timing in full, and relax the target on failure.

import { sum } from 'd3-array';
import { indicesWhere } from '../../../../core/netlist.ts';
import { largest, TOLERANCE_NS } from '../../model.ts';
import type { Search, Work } from '../search.ts';
import { WatchedPaths } from './paths.ts';
import { stressFrom } from './rotation.ts';
import type { Budget, Solver } from './solver.ts';
import { type Window, WindowModel } from './window-model.ts';
import { Windows } from './windows.ts';

/** A model with more binaries than this is split into windows. */
const MAX_BINARIES = 300;
const WHOLE: Budget = { checks: 300, unfix: true, anySolution: true };
const SLICE: Budget = { checks: 10, unfix: false, anySolution: false };
const STACK: Budget = { checks: 10, unfix: true, anySolution: true };
const MAX_TIMING_CHECKS = 12;
/** The paper's Δ for a design that is split into windows, as a share of the target. */
const MIN_RELAXATION = 0.005;
/** The target is relaxed after this many windows in a row have not helped. */
const PATIENCE = 60;
const MIN_WINDOWS = 600;
const MAX_WINDOWS = 6000;
/**
 * A PE that exceeds the target by less than this share of the slowest delay needs swaps in several contexts at once. So
 * its window is more often a stack.
 */
const NEARLY = 0.3;
const STACKS_WHEN_NEARLY = 0.5;
const STACKS_OTHERWISE = 0.05;

interface Plan {
  readonly solver: Solver;
  readonly frozen: readonly number[];
  /** Paths within this share of the critical path get constraints from the start. */
  readonly margin: number;
  /** This factor scales the number of windows. */
  readonly effort: number;
  /** The run's progress at the start and at the end of this pass. */
  readonly from: number;
  readonly to: number;
}

type Outcome = 'solved' | 'infeasible' | 'undecided';

export class Remapper {
  /** The peak stress of the frozen and locked operations alone. */
  private readonly floorNs: number;
  private readonly windows: Windows;
  private readonly watched: WatchedPaths;
  private readonly maxWindows: number;
  private windowCount = 0;
  private firstExcessNs?: number;

  constructor(
    private readonly search: Search,
    private readonly plan: Plan,
  ) {
    const { problem, fabric, timer, sites } = search;
    const count = problem.delayNs.length;
    const frozen = new Set(plan.frozen);
    const isHeld = (op: number): boolean => frozen.has(op) || sites.isLocked(op);
    this.floorNs = largest(stressFrom(search, indicesWhere(count, isHeld)));
    this.windows = new Windows(search, isHeld);
    this.watched = new WatchedPaths(problem, fabric, (1 - plan.margin) * timer.limitNs);
    this.maxWindows = plan.effort * Math.min(MIN_WINDOWS + count, MAX_WINDOWS);
  }

  /** Tries rising targets until one is met, or until none is left below the best peak so far. */
  *remap(targets: readonly number[]): Work {
    let minNs = this.floorNs;
    for (const targetNs of targets) {
      if (targetNs < minNs - TOLERANCE_NS) continue;
      if (targetNs >= this.search.lowestPeakNs - TOLERANCE_NS) return;
      const whole = this.windows.whole(targetNs);
      const isSmall = whole.ops.length * whole.pes.length <= MAX_BINARIES;
      const outcome = isSmall ? yield* this.solve(whole, WHOLE, targetNs) : 'undecided';
      if (outcome === 'solved') return;
      if (outcome === 'infeasible') continue;
      if (yield* this.sweep(targetNs)) return;
      minNs = targetNs * (1 + MIN_RELAXATION);
    }
  }

  /** Solves windows around the PEs above a target, until there are none or the windows stop helping. */
  private *sweep(targetNs: number): Work<boolean> {
    const { fabric, random } = this.search;
    const { windows, plan } = this;
    let minExcessNs = Infinity;
    for (let idle = 0; idle < PATIENCE * plan.effort && this.windowCount < this.maxWindows; idle++) {
      const over = [...indicesWhere(fabric.peCount, (pe) => fabric.stressNs[pe] > targetNs + TOLERANCE_NS)];
      if (over.length === 0) return true;
      const excessNs = over.reduce((sum, pe) => sum + fabric.stressNs[pe] - targetNs, 0);
      if (excessNs < minExcessNs - TOLERANCE_NS) [minExcessNs, idle] = [excessNs, 0];
      const hot = windows.hotPe(over);
      const isNearly = fabric.stressNs[hot] - targetNs < NEARLY * largest(fabric.schedule.delayNs);
      this.firstExcessNs ??= excessNs;
      const done = (++this.windowCount / this.maxWindows + 1 - excessNs / this.firstExcessNs) / 2;
      this.search.advanceTo(plan.from + (plan.to - plan.from) * done);
      if (random.fraction() < (isNearly ? STACKS_WHEN_NEARLY : STACKS_OTHERWISE))
        yield* this.solve(windows.stack(hot, targetNs), STACK, targetNs);
      else yield* this.solve(windows.slice(hot, targetNs), SLICE, targetNs);
    }
    return false;
  }

  /** Solves one window. If the solution misses the timing, its late paths get constraints and it is solved again. */
  private *solve(window: Window, budget: Budget, targetNs: number): Work<Outcome> {
    const { search, plan } = this;
    let outcome: Outcome | undefined = window.ops.length > 0 ? undefined : 'undecided';
    for (let check = 0; !outcome && check < MAX_TIMING_CHECKS; check++) {
      const model = new WindowModel(search, window, this.watched);
      const answer = model.isInfeasible ? 'infeasible' : yield* search.during(plan.solver.solve(model.program, budget));
      if (typeof answer !== 'string') model.apply(answer);
      outcome = typeof answer === 'string' ? answer : this.judge(budget, targetNs);
    }
    search.work = plan.solver.solves;
    yield search.sample({ target: targetNs });
    return outcome ?? 'undecided';
  }

  /** Keeps or undoes the solution on the fabric. There is no outcome yet if it revealed new paths to constrain. */
  private judge({ anySolution }: Budget, targetNs: number): Outcome | undefined {
    const { fabric, timer } = this.search;
    timer.retime();
    const isLate = timer.lateCount > 0;
    if (!isLate && (anySolution || this.addedCost(targetNs) <= TOLERANCE_NS)) {
      fabric.keep();
      this.search.offerFabric();
      return 'solved';
    }
    const hasNewPaths = isLate && this.watched.addLate(fabric, timer.limitNs);
    timer.undo();
    fabric.undo();
    return hasNewPaths ? undefined : 'undecided';
  }

  private addedCost(targetNs: number): number {
    const { touched, touchedCount, stressNs, formerStressNs } = this.search.fabric;
    const costOf = (ns: number): number => this.windows.costOf(ns, targetNs);
    return sum(touched.subarray(0, touchedCount), (pe) => costOf(stressNs[pe]) - costOf(formerStressNs[pe]));
  }
}
