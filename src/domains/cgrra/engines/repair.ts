// Repairs the timing of a binding whose chains were stretched by an edit, a region or a keep-out.
import type { Warn } from '../../../core/errors.ts';
import { formatNumber } from '../../../core/text.ts';
import { largest, placeOf } from '../model.ts';
import { ORIENTATIONS, orientedPe } from '../place/moves.ts';
import { shorten } from '../place/shorten.ts';
import type { Search, Work } from './search.ts';

/** The first temperature of each attempt. A hotter attempt also makes more moves. */
const REPAIR_TEMPERATURES = [0.05, 0.4, 1, 2, 2];

/**
 * Copies a context from the baseline as one piece, to the first place and orientation that the constraints allow. The
 * baseline's wires meet the timing, unless the baseline itself misses the clock.
 */
function* copyFromBaseline({ problem, fabric, timer, sites }: Search, context: number): Generator<void, void, void> {
  const { side, baseline } = problem;
  const ops = problem.opsOfContext[context];
  // A file's baseline may have two operations on one PE.
  if (new Set(ops.map((op) => `${baseline.x[op]} ${baseline.y[op]}`)).size < ops.length) return;
  for (let orientation = 0; orientation < ORIENTATIONS; orientation++) {
    for (let anchor = 0; anchor < side * side; anchor++) {
      const { x, y } = placeOf(side, anchor);
      const goalOf = (op: number): number =>
        orientedPe(side, orientation, x, y, baseline.x[op] - baseline.x[ops[0]], baseline.y[op] - baseline.y[ops[0]]);
      const suits = (op: number, pe: number): boolean =>
        sites.isLocked(op) ? pe === fabric.peOfOp[op] : pe >= 0 && sites.allows(op, pe);
      if (!ops.every((op) => suits(op, goalOf(op)))) continue;
      for (const op of ops) fabric.send(op, goalOf(op));
      timer.retime();
      fabric.keep();
      return;
    }
    yield;
  }
}

/** Repairs each context that is too slow, and returns whether the binding is then legal. */
export function* meetTiming(search: Search, warn: Warn): Work<boolean> {
  const { problem, timer } = search;
  for (const context of problem.opsOfContext.keys()) {
    const isLate = (): boolean => timer.lateInContext[context] > 0;
    for (const [attempt, hottest] of REPAIR_TEMPERATURES.entries()) {
      if (!isLate()) break;
      search.phase = 'Meeting timing';
      yield* search.during(shorten(search, context, hottest));
      if (attempt === 1 && isLate()) yield* search.during(copyFromBaseline(search, context));
    }
  }
  const [limit, found] = [timer.limitNs, largest(timer.arrivalNs)].map((ns) => formatNumber(ns));
  const wanted = `whose critical path is within ${limit} ns, under any locks, regions and keep-outs`;
  if (timer.lateCount === 0) search.offerFabric();
  else warn(`found no binding ${wanted}; the nearest has ${found} ns`);
  return timer.lateCount === 0;
}
