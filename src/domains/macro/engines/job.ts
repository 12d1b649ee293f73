import { WorkerPool } from '../../../algorithms/electrostatics/worker-pool.ts';
import { TEMPERATURE_SERIES } from '../../../algorithms/search/cooling.ts';
import { type Pace, paceOf } from '../../../algorithms/search/pace.ts';
import type { Effort, RunRequest, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { quoteSome, type Warn } from '../../../core/errors.ts';
import { Random } from '../../../core/random.ts';
import { checkLocks } from '../../../core/restrictions.ts';
import { resumed } from '../../../core/steps.ts';
import { countOf } from '../../../core/text.ts';
import { Tracker } from '../../../core/tracker.ts';
import { metricsOf, objectiveOf } from '../evaluate.ts';
import { violationsOf } from '../metrics/legality.ts';
import { copyOf, FILLER, hasMoved, hasPlace, type MacroProblem, type Placement, staleNets } from '../model.ts';
import { underLocks } from '../preplaced.ts';
import kernel from './analytic/kernel.as.ts?wasm-shared';
import { largeOf, scatter } from './legalize.ts';
import type { CommonSettings } from './settings.ts';
import { isLarge, isLegal, type Task, taskOf } from './task.ts';

export type Work<Result = void> = Generator<Step<Placement>, Result, void>;

export const SERIES = {
  cost: { id: 'cost', title: 'Cost', scale: 'linear' },
  macroHpwl: { id: 'macroHpwl', title: 'HPWL, macros only', scale: 'linear' },
  sampled: { id: 'sampled', title: 'Mean cost of the episodes', scale: 'linear', optional: true },
  confidence: { id: 'confidence', title: 'Probability of the chosen cell', scale: 'percent' },
  overflow: { id: 'overflow', title: 'Overflow', scale: 'percent' },
  temperature: TEMPERATURE_SERIES,
} as const satisfies Record<string, SeriesInfo>;

type Series = Partial<Record<keyof typeof SERIES, number>>;

/** Refuses a run whose locked blocks are illegal already, since no engine could repair that. */
function checkLockedBlocks({ problem, placement, movable }: Task): void {
  const held = copyOf(placement);
  for (const block of movable) held.x[block] = held.y[block] = Number.NaN;
  const isLocked = (block: number): boolean => !problem.fixed[block] && hasPlace(held, block);
  if (!held.x.some((_, block) => isLocked(block))) return;
  checkLocks(violationsOf(problem, held), isLocked);
}

function warnOfFillers({ problem, placement }: Task, { start, warn }: RunRequest<Placement, unknown>): void {
  const isTakenOut = (own: number, block: number): boolean =>
    own === FILLER && hasPlace(resumed(start)?.solution ?? problem.own, block) && !hasPlace(placement, block);
  const count = problem.kind.filter(isTakenOut).length;
  if (count > 0) warn(`took out ${countOf(count, 'filler')}; fill the rows again afterwards`);
}

function warnOfWires(problem: MacroProblem, placement: Placement, warn: Warn): void {
  const stale = staleNets(problem, placement).length;
  if (stale > 0)
    warn(`a DEF that is written has no wires for ${countOf(stale, 'net')} whose pins moved; route it again`);
  const isMovedMacro = (isBlock: number, block: number): boolean => isBlock > 0 && hasMoved(problem, placement, block);
  if (problem.def?.hasPowerGrid && problem.def.isBlock.some(isMovedMacro))
    warn("a DEF that is written keeps the special nets' power grid, but macros moved; make the grid again");
}

/** One run of an engine. It divides the progress among the phases of a flow, and keeps the best legal placement. */
export class Job extends Tracker<Placement> {
  readonly task: Task;
  readonly random: Random;
  readonly effort: Effort;
  /** This is set if the run continues from a placement. */
  readonly shake?: number;
  /**
   * A phase keeps its blocks in structures of its own. This writes them into a placement, to show or to commit them.
   */
  draw?: (into: Placement) => void;
  /** The blocks that global placement is spreading, while it is. */
  spreading?: Task;
  /** This is set for a job that only finishes a stopped one. */
  isHurried = false;
  /** The pool, once something has needed it. */
  threads?: WorkerPool;
  /** The current phase spans the progress from `from` to `to`, within a part that ends at `end`. */
  private from = 0;
  private to = 0;
  private end = 1;
  private samples = 0;

  constructor(
    problem: MacroProblem,
    readonly request: RunRequest<Placement, CommonSettings>,
    private readonly finishAtOnce: (job: Job) => Placement = (job) => job.current(),
  ) {
    super(() => this.drawn(), copyOf);
    this.task = taskOf(underLocks(problem, request), request, request.settings.mirror);
    checkLockedBlocks(this.task);
    warnOfFillers(this.task, request);
    this.random = new Random(request.seed);
    this.effort = request.effort;
    this.shake = resumed(request.start)?.shake;
  }

  get pool(): WorkerPool {
    this.threads ??= new WorkerPool(this.request.helpers, kernel);
    return this.threads;
  }

  /** Begins a phase that takes `share` of the progress and time that are left in the current part. */
  begin(phase: string, share: number, moves = 1): Pace {
    this.phase = phase;
    this.draw = undefined;
    this.spreading = undefined;
    this.samples = 0;
    this.from = this.to;
    this.advanceTo(this.from);
    this.to += share * (this.end - this.to);
    return paceOf(moves, (this.to - this.from) / (1 - this.from || 1), this.request.timeUsed);
  }

  /** Ends a phase by writing its blocks into the task's placement. */
  commit(): void {
    this.draw?.(this.task.placement);
    this.draw = undefined;
  }

  /** Whether the next of a phase's `count` evenly spaced chart points is due. */
  takeSample(fraction: number, count: number): boolean {
    const isDue = fraction * count >= this.samples;
    if (isDue) this.samples++;
    return isDue;
  }

  /** Runs some phases as a part that takes `share` of what is left. */
  *part<Result>(share: number, phases: Work<Result>): Work<Result> {
    const { end } = this;
    this.end = this.to + share * (end - this.to);
    const result = yield* phases;
    this.to = this.end;
    this.end = end;
    return result;
  }

  /** Makes a step at a `fraction` of the current phase. */
  stepAt(fraction = 0, series?: Series): Step<Placement> {
    this.advanceTo(this.from + Math.min(fraction, 1) * (this.to - this.from));
    if (this.threads) this.facts = [{ label: 'Threads', value: String(this.threads.threads) }];
    return this.step(series);
  }

  /** Global placement has overlaps until it ends, so a run that is stopped must make its current placement legal. */
  override nearest(): Placement {
    return this.finishAtOnce(this);
  }

  override best(): Placement | undefined {
    const placement = this.nearest();
    const cost = this.legalCostOf(placement);
    return cost !== undefined && cost < (this.incumbent?.cost ?? Number.POSITIVE_INFINITY)
      ? placement
      : this.incumbent?.state;
  }

  /** Keeps the task's placement if it is legal and the best so far. */
  offerTask(): void {
    const cost = this.legalCostOf(this.task.placement);
    if (cost !== undefined) this.offer(cost, 0, () => copyOf(this.task.placement));
  }

  restore({ x, y, orientation }: Placement): void {
    this.task.placement.x.set(x);
    this.task.placement.y.set(y);
    this.task.placement.orientation.set(orientation);
  }

  /**
   * Yields the last step and returns the best legal placement. If there is none, it warns and returns the current one.
   */
  *finish(unplaced: readonly number[]): Work<Placement> {
    const { problem, placement, areaOfBlock } = this.task;
    this.begin('Finishing', 1);
    this.offerTask();
    if (this.incumbent) this.restore(this.incumbent.state);
    else if (unplaced.length > 0) {
      const names = quoteSome(unplaced.map((block) => problem.netlist.blockNames[block]));
      const where = unplaced.every((block) => areaOfBlock[block] > 0) ? 'their regions' : 'the core';
      const areCells = largeOf(this.task).movable.length > 0 && !unplaced.some((block) => isLarge(problem, block));
      const advice = areCells ? '; if macros took their room, lock the macros elsewhere or use the engine auto' : '';
      this.request.warn(`found no room in ${where} for ${countOf(unplaced.length, 'block')}: ${names}${advice}`);
    }
    warnOfWires(problem, placement, this.request.warn);
    yield this.stepAt(1, { cost: this.incumbent?.cost ?? metricsOf(problem, placement)[objectiveOf(problem)] });
    return placement;
  }

  private drawn(): Placement {
    const copy = copyOf(this.task.placement);
    this.draw?.(copy);
    // Until the first phase has placed something, the blocks are shown at random positions.
    if (!this.task.movable.some((block) => hasPlace(copy, block)))
      scatter({ ...this.task, placement: copy }, new Random(0));
    return copy;
  }

  private legalCostOf(placement: Placement): number | undefined {
    const { problem } = this.task;
    return isLegal({ ...this.task, placement }) ? metricsOf(problem, placement)[objectiveOf(problem)] : undefined;
  }
}
