// Step 2.3 of Algorithm 1: solve at a stress target, check the timing in full, and relax the target on failure.

import { blockFlags } from '../../../../core/block-set.ts';
import type { Step } from '../../../../core/contracts/engine.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { type Binding, largest, TOLERANCE_NS } from '../../model.ts';
import { type Search, sample } from '../search.ts';
import { WatchedPaths } from './paths.ts';
import { stressFrom } from './rotation.ts';
import type { Budget, Solver } from './solver.ts';
import { type Window, WindowModel } from './window-model.ts';
import { Windows } from './windows.ts';

/** A model with more binaries than this is split into windows. */
const MOST_BINARIES = 300;
const WHOLE: Budget = { checks: 300, unfix: true, anySolution: true };
const SLICE: Budget = { checks: 10, unfix: false, anySolution: false };
const STACK: Budget = { checks: 10, unfix: true, anySolution: true };
const MOST_TIMING_CHECKS = 12;
/** The paper's Δ where the design is split, as a share of the target. */
const LEAST_RELAXATION = 0.005;
/** The windows in a row that may fail to help before the target is relaxed. */
const PATIENCE = 60;
const FEWEST_WINDOWS = 600;
const MOST_WINDOWS = 6000;
/** A PE within this share of the slowest delay from the target needs trades in several contexts, so it gets more stacks. */
const NEARLY = 0.3;
const STACKS_WHEN_NEARLY = 0.5;
const STACKS_OTHERWISE = 0.05;

export interface Plan {
  readonly solver: Solver;
  readonly frozen: readonly number[];
  /** Paths within this share of the critical path get constraints from the start. */
  readonly margin: number;
  /** Scales the work. */
  readonly effort: number;
  /** Takes the share of this remapping that is done. */
  advanceTo(fraction: number): void;
}

type Outcome = 'solved' | 'infeasible' | 'undecided';
type Stepping<Result> = Generator<Step<Binding>, Result, void>;

export class Remapper {
  /** The stress that frozen and locked operations alone put on some PE. */
  private readonly floorNs: number;
  private readonly windows: Windows;
  private readonly watched: WatchedPaths;
  private readonly mostWindows: number;
  private windowCount = 0;
  private firstExcessNs?: number;

  constructor(
    private readonly search: Search,
    private readonly plan: Plan,
  ) {
    const { problem, fabric, lateness, sites } = search;
    const count = problem.delayNs.length;
    const isFrozen = blockFlags(count, Int32Array.from(plan.frozen));
    const isHeld = (op: number): boolean => isFrozen[op] === 1 || sites.isLocked(op);
    this.floorNs = largest(stressFrom(search, indicesWhere(count, isHeld)));
    this.windows = new Windows(search, isHeld);
    this.watched = new WatchedPaths(problem, fabric, (1 - plan.margin) * lateness.limitNs);
    this.mostWindows = plan.effort * Math.min(FEWEST_WINDOWS + count, MOST_WINDOWS);
  }

  /** Goes up the targets until one is met, or none is left below the best binding so far. */
  *remap(targets: readonly number[]): Stepping<void> {
    const { progress } = this.search;
    let leastNs = this.floorNs;
    for (const targetNs of targets) {
      if (targetNs < leastNs - TOLERANCE_NS) continue;
      if (targetNs >= progress.lowestPeakNs - TOLERANCE_NS) return;
      const whole = this.windows.whole(targetNs);
      const isSmall = whole.ops.length * whole.pes.length <= MOST_BINARIES;
      const outcome = isSmall ? yield* this.solve(whole, WHOLE, targetNs) : 'undecided';
      if (outcome === 'solved') return;
      if (outcome === 'infeasible') continue;
      if (yield* this.sweep(targetNs)) return;
      leastNs = targetNs * (1 + LEAST_RELAXATION);
    }
  }

  /** Solves windows around the PEs above a target, until there are none or the windows stop helping. */
  private *sweep(targetNs: number): Stepping<boolean> {
    const { fabric, random } = this.search;
    const { windows, plan } = this;
    let leastExcessNs = Infinity;
    for (let idle = 0; idle < PATIENCE * plan.effort && this.windowCount < this.mostWindows; idle++) {
      const over = [...indicesWhere(fabric.peCount, (pe) => fabric.stressNs[pe] > targetNs + TOLERANCE_NS)];
      if (over.length === 0) return true;
      const excessNs = over.reduce((sum, pe) => sum + fabric.stressNs[pe] - targetNs, 0);
      if (excessNs < leastExcessNs - TOLERANCE_NS) [leastExcessNs, idle] = [excessNs, 0];
      const hot = windows.hotPe(over);
      const isNearly = fabric.stressNs[hot] - targetNs < NEARLY * largest(fabric.schedule.delayNs);
      this.firstExcessNs ??= excessNs;
      plan.advanceTo((++this.windowCount / this.mostWindows + 1 - excessNs / this.firstExcessNs) / 2);
      if (random.fraction() < (isNearly ? STACKS_WHEN_NEARLY : STACKS_OTHERWISE))
        yield* this.solve(windows.stack(hot, targetNs), STACK, targetNs);
      else yield* this.solve(windows.slice(hot, targetNs), SLICE, targetNs);
    }
    return false;
  }

  /** A solution that fails the timing check gives its late paths constraints, and the window is solved again. */
  private *solve(window: Window, budget: Budget, targetNs: number): Stepping<Outcome> {
    const { fabric, lateness, progress } = this.search;
    const { solver } = this.plan;
    let outcome: Outcome = 'undecided';
    for (let check = 0; check < MOST_TIMING_CHECKS && window.ops.length > 0; check++) {
      const model = new WindowModel(this.search, window, this.watched);
      const answer = model.isHopeless ? 'infeasible' : yield* progress.during(solver.solve(model.program, budget));
      if (typeof answer === 'string') {
        outcome = answer;
        break;
      }
      model.apply(answer);
      lateness.retime();
      const isLate = lateness.lateCount > 0;
      if (!isLate && (budget.anySolution || this.addedStrain(targetNs) <= TOLERANCE_NS)) {
        fabric.keep();
        progress.offerFabric();
        outcome = 'solved';
        break;
      }
      const learned = isLate && this.watched.addLate(fabric, lateness.limitNs);
      lateness.undo();
      fabric.undo();
      if (!learned) break;
    }
    progress.work = solver.solves;
    yield sample(this.search, { target: targetNs });
    return outcome;
  }

  private addedStrain(targetNs: number): number {
    const { touched, touchedCount, stressNs, formerStressNs } = this.search.fabric;
    const strainOf = (ns: number): number => this.windows.strainOf(ns, targetNs);
    return touched
      .subarray(0, touchedCount)
      .reduce((sum, pe) => sum + strainOf(stressNs[pe]) - strainOf(formerStressNs[pe]), 0);
  }
}
