// Step 1 of Algorithm 1: the stress target to begin with, and those to relax to.
import { type DelayClass, delayClasses, evenShareBound, merged } from '../../metrics/bounds.ts';
import { type Schedule, TOLERANCE_NS } from '../../model.ts';
import { type Budget, Program, type Solver, type Term } from './solver.ts';

const MAX_LEVELS = 2000;
const MAX_CLASSES = 3;
const MAX_MIXES = 2000;
const BUDGET: Budget = { checks: 200, unfix: true, anySolution: true };

/** The stresses from `low` to `high` that a PE can have, sorted. If they are too many, it gives even steps. */
function stressLevels({ opsOfContext, delayNs }: Schedule, low: number, high: number): number[] {
  let sums = new Map([[0, 0]]);
  for (const ops of opsOfContext) {
    const delays = new Set(ops.map((op) => delayNs[op]));
    const next = new Map(sums);
    for (const sum of sums.values()) {
      for (const delay of delays)
        if (sum + delay <= high + TOLERANCE_NS) next.set(Math.round((sum + delay) * 1e7), sum + delay);
      if (next.size > MAX_LEVELS)
        return Array.from({ length: MAX_LEVELS + 1 }, (_, step) => low + ((high - low) * step) / MAX_LEVELS);
    }
    sums = next;
  }
  return [...sums.values()].filter((sum) => sum >= low - TOLERANCE_NS).sort((a, b) => a - b);
}

/** Yields each mix of operations that one PE can run: a count for each class, with as many of the last class as fit. */
function* mixes(classes: readonly DelayClass[], roomNs: number, contexts: number): Generator<number[], void, void> {
  const [{ delayNs }, ...rest] = classes;
  const most = Math.min(Math.floor((roomNs + TOLERANCE_NS) / delayNs), contexts);
  if (rest.length === 0) yield [most];
  for (let count = 0; count <= most && rest.length > 0; count++)
    for (const mix of mixes(rest, roomNs - count * delayNs, contexts - count)) yield [count, ...mix];
}

/** Without timing all PEs are alike, so the model only counts how many run each mix of delays. */
function delayUnawareModel(schedule: Schedule, peCount: number, targetNs: number): Program {
  const { opsOfContext } = schedule;
  const all = delayClasses(schedule);
  const slowest = Math.min(targetNs / all[0].delayNs, opsOfContext.length);
  const groups = slowest * opsOfContext.length > MAX_MIXES ? MAX_CLASSES - 1 : MAX_CLASSES;
  const size = Math.ceil(all.length / groups);
  const classes = all.flatMap((_, first) => (first % size === 0 ? merged(all.slice(first, first + size)) : []));
  const program = new Program();
  const counts = [...mixes(classes, targetNs, opsOfContext.length)];
  const pes = counts.map((): Term => [program.addColumn(0, 0, peCount, true), 1]);
  program.addRow(0, pes, peCount);
  for (const [index, { count }] of classes.entries()) {
    const terms = counts.map((mix, column): Term => [column, mix[index]]);
    program.addRow(count, terms, Infinity);
  }
  return program;
}

/**
 * Finds the lowest level that HiGHS cannot rule out, by binary search. It returns the levels from there to `highNs`,
 * which is known to be feasible.
 */
export function* stressTargets(
  schedule: Schedule,
  peCount: number,
  highNs: number,
  solver: Solver,
): Generator<void, number[], void> {
  const levels = stressLevels(schedule, evenShareBound(schedule, peCount), highNs);
  let [ruledOut, possible] = [-1, levels.length - 1];
  while (possible - ruledOut > 1) {
    const middle = (ruledOut + possible) >> 1;
    const answer = yield* solver.solve(delayUnawareModel(schedule, peCount, levels[middle]), BUDGET);
    if (answer === 'infeasible') ruledOut = middle;
    else possible = middle;
    yield;
  }
  return levels.slice(possible);
}
