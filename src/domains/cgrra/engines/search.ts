import type { RunRequest, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
import { pathLimitNs } from '../evaluate.ts';
import { timingOf } from '../metrics/timing.ts';
import { type Binding, type CgrraProblem, copyOf, largest } from '../model.ts';
import { Sites } from '../sites.ts';
import { Fabric } from './fabric.ts';
import { Lateness } from './lateness.ts';
import { Moves } from './moves.ts';
import { frameAround } from './orientations.ts';
import { Progress } from './progress.ts';
import { seated } from './seating.ts';

/** The working state of one run. */
export interface Search {
  readonly problem: CgrraProblem;
  readonly sites: Sites;
  /** Those that regions and keep-outs leave to some operation. */
  readonly openPes: readonly number[];
  readonly fabric: Fabric;
  readonly lateness: Lateness;
  readonly random: Random;
  readonly moves: Moves;
  readonly progress: Progress;
  /** The binding that the user wants improved, unless that is the baseline. */
  readonly home?: Binding;
}

function isSame(one: Binding, other: Binding): boolean {
  return one.x.every((x, op) => x === other.x[op] && one.y[op] === other.y[op]);
}

export function searchFor(problem: CgrraProblem, request: RunRequest<Binding, unknown>): Search {
  const start = request.start.solution;
  const afresh = request.start.kind === 'fresh';
  const sites = new Sites(problem, request);
  const openPes = sites.openPes();
  const wanted = copyOf(start);
  for (const axis of afresh ? (['x', 'y'] as const) : [])
    wanted[axis].set(problem.baseline[axis].map((at, op) => (sites.isLocked(op) ? start[axis][op] : at)));
  const fabric = new Fabric(problem, seated(problem, wanted, sites));
  // A start that is faster than the baseline stays so.
  const startNs = !afresh && isSame(fabric, start) ? timingOf(problem, start).criticalPathNs : Infinity;
  const lateness = new Lateness(fabric, Math.min(pathLimitNs(problem), startNs));
  const random = new Random(request.seed);
  const home = afresh || isSame(start, problem.baseline) ? undefined : start;
  return {
    problem,
    sites,
    openPes,
    fabric,
    lateness,
    random,
    moves: new Moves(fabric, random, frameAround(problem.side, openPes)),
    progress: new Progress(fabric),
    home,
  };
}

/** How many PEs further from `home` the fabric's change has taken its operations. */
export function straying(fabric: Fabric, home: Binding): number {
  const { moved, movedCount, formerPe, x, y } = fabric;
  const { side } = fabric.schedule;
  let further = 0;
  for (let at = 0; at < movedCount; at++) {
    const op = moved[at];
    further += Math.abs(x[op] - home.x[op]) - Math.abs((formerPe[op] % side) - home.x[op]);
    further += Math.abs(y[op] - home.y[op]) - Math.abs(Math.floor(formerPe[op] / side) - home.y[op]);
  }
  return further;
}

/** A step with a point for the charts. */
export function sample({ fabric, lateness, progress }: Search, others: Record<string, number> = {}): Step<Binding> {
  return progress.step({ peakStress: largest(fabric.stressNs), criticalPath: largest(lateness.arrivalNs), ...others });
}

/** Ends the charts and the timeline on the best binding. */
export function* finish(search: Search): Generator<Step<Binding>, Binding, void> {
  const { fabric, lateness, progress } = search;
  fabric.reset(progress.nearest());
  lateness.reset();
  progress.advanceTo(1);
  yield sample(search);
  return progress.nearest();
}
