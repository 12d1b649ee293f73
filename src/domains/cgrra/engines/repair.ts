// Brings a binding back into time after an edit, a region or a keep-out has stretched its chains.
import type { RunRequest, Step } from '../../../core/contracts/engine.ts';
import { formatNumber } from '../../../core/text.ts';
import { type Binding, isOnFabric, largest } from '../model.ts';
import { ORIENTATIONS, orientedX, orientedY } from './orientations.ts';
import type { Search } from './search.ts';
import { shorten } from './shorten.ts';

/** Each try that fails is followed by a hotter and longer one. */
const REPAIR_HEATS = [0.05, 0.4, 1, 2, 2];

/** Puts down the baseline's context as one piece, which is in time unless it misses the clock, wherever the constraints let it. */
function* transplant({ problem, fabric, lateness, sites }: Search, context: number): Generator<void, void, void> {
  const { side, baseline } = problem;
  const ops = problem.opsOfContext[context];
  // A file's baseline may have two operations on one PE.
  if (new Set(ops.map((op) => `${baseline.x[op]} ${baseline.y[op]}`)).size < ops.length) return;
  for (let orientation = 0; orientation < ORIENTATIONS; orientation++) {
    for (let anchor = 0; anchor < side * side; anchor++) {
      const goalOf = (op: number): number => {
        const [across, up] = [baseline.x[op] - baseline.x[ops[0]], baseline.y[op] - baseline.y[ops[0]]];
        const x = (anchor % side) + orientedX(orientation, across, up);
        const y = Math.floor(anchor / side) + orientedY(orientation, across, up);
        return isOnFabric(side, x, y) ? y * side + x : -1;
      };
      const suits = (op: number, pe: number): boolean =>
        sites.isLocked(op) ? pe === fabric.peOfOp[op] : pe >= 0 && sites.allows(op, pe);
      if (!ops.every((op) => suits(op, goalOf(op)))) continue;
      for (const op of ops) fabric.send(op, goalOf(op));
      lateness.retime();
      fabric.keep();
      return;
    }
    yield;
  }
}

/** Mends the timing that edits or constraints have broken. Returns whether the binding is then legal. */
export function* meetTiming(
  search: Search,
  warn: RunRequest<Binding, unknown>['warn'],
): Generator<Step<Binding>, boolean, void> {
  const { problem, lateness, progress } = search;
  for (const context of problem.opsOfContext.keys()) {
    const isLate = (): boolean => lateness.lateInContext[context] > 0;
    for (const [attempt, heat] of REPAIR_HEATS.entries()) {
      if (!isLate()) break;
      progress.phase = 'Meeting timing';
      yield* progress.during(shorten(search, context, heat));
      if (attempt === 1 && isLate()) yield* progress.during(transplant(search, context));
    }
  }
  if (lateness.lateCount === 0) progress.offerFabric();
  else {
    const [limit, found] = [lateness.limitNs, largest(lateness.arrivalNs)].map((ns) => formatNumber(ns));
    warn(
      `found no binding whose critical path is within ${limit} ns, under any locks, regions and keep-outs; the nearest has ${found} ns`,
    );
  }
  return lateness.lateCount === 0;
}
