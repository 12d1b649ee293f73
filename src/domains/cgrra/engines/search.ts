import type { Figures, RunRequest, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
import { Tracker } from '../../../core/tracker.ts';
import { pathLimitNs } from '../evaluate.ts';
import { timingOf } from '../metrics/timing.ts';
import { type Binding, type CgrraProblem, copyOf, largest, TOLERANCE_NS } from '../model.ts';
import { Fabric } from '../place/fabric.ts';
import { Moves } from '../place/moves.ts';
import { Sites } from '../place/sites.ts';
import { Timer } from '../place/timer.ts';
import { legalizeContext } from './legalize.ts';

export type Work<Result = void> = Generator<Step<Binding>, Result, void>;

export const BINDING_SERIES: readonly SeriesInfo[] = [
  { id: 'peakStress', title: 'Peak stress, ns', scale: 'linear' },
  { id: 'criticalPath', title: 'Critical path, ns', scale: 'linear' },
];

function isSame(one: Binding, other: Binding): boolean {
  return one.x.every((x, op) => x === other.x[op] && one.y[op] === other.y[op]);
}

/** The working state of a run of `anneal` or `milp`, and its best legal binding. */
export class Search extends Tracker<Binding> {
  readonly sites: Sites;
  /** The PEs that regions and keep-outs leave to some operation. */
  readonly openPes: readonly number[];
  readonly fabric: Fabric;
  readonly timer: Timer;
  readonly moves: Moves;
  /** The binding that the user wants improved, unless that is the baseline. */
  readonly origin?: Binding;
  random: Random;
  private lowestSquares = Infinity;

  constructor(
    readonly problem: CgrraProblem,
    request: RunRequest<Binding, unknown>,
  ) {
    super(() => this.fabric.binding(), copyOf);
    const start = request.start.solution;
    const isFresh = request.start.kind === 'fresh';
    this.sites = new Sites(problem, request);
    this.openPes = this.sites.openPes();
    const wanted = (axis: 'x' | 'y'): Int32Array =>
      start[axis].map((at, op) => (isFresh && !this.sites.isLocked(op) ? problem.baseline[axis][op] : at));
    const binding = { x: wanted('x'), y: wanted('y') };
    for (const context of problem.opsOfContext.keys()) legalizeContext(problem, binding, context, this.sites);
    this.fabric = new Fabric(problem, binding);
    // A start that is faster than the baseline must stay as fast.
    const startNs = !isFresh && isSame(binding, start) ? timingOf(problem, start).criticalPathNs : Infinity;
    this.timer = new Timer(this.fabric, Math.min(pathLimitNs(problem), startNs));
    this.random = new Random(request.seed);
    this.moves = new Moves(this.fabric, this.random, this.openPes);
    this.origin = isFresh || isSame(start, problem.baseline) ? undefined : start;
  }

  get lowestPeakNs(): number {
    return this.incumbent?.cost ?? Infinity;
  }

  /** Offers the fabric's binding, which must be legal. At equal peaks the more even one wins, as it runs cooler. */
  offerFabric(): void {
    const { stressNs } = this.fabric;
    const peakNs = largest(stressNs);
    if (peakNs > this.lowestPeakNs + TOLERANCE_NS) return;
    const squares = stressNs.reduce((total, stress) => total + stress * stress, 0);
    if (peakNs >= this.lowestPeakNs - TOLERANCE_NS && squares >= this.lowestSquares - TOLERANCE_NS) return;
    this.lowestSquares = squares;
    this.incumbent = { state: this.fabric.binding(), cost: peakNs, violation: 0 };
  }

  /** Makes a step with a point for the charts. */
  sample(others?: Figures): Step<Binding> {
    const { fabric, timer } = this;
    return this.step({ peakStress: largest(fabric.stressNs), criticalPath: largest(timer.arrivalNs), ...others });
  }

  restore(binding: Binding): void {
    this.fabric.reset(binding);
    this.timer.reset();
  }

  /** Ends the charts and the timeline on the best binding. */
  *finish(): Work<Binding> {
    this.restore(this.nearest());
    this.advanceTo(1);
    yield this.sample();
    return this.nearest();
  }
}
