// Step 1 of Algorithm 1: the stress target to begin with, and those to relax to.
import { type DelayClass, delayClasses, evenShareBound, merged } from '../../metrics/bounds.ts';
import { type Schedule, TOLERANCE_NS } from '../../model.ts';
import { type Budget, Program, type Solver, type Term } from './solver.ts';

const MOST_LEVELS = 2000;
const MOST_CLASSES = 3;
const MOST_MIXES = 2000;
const BUDGET: Budget = { checks: 200, unfix: true, anySolution: true };

/** The stresses from `low` to `high` that a PE can have, rising. Where they are too many, even steps stand for them. */
function stressLevels({ opsOfContext, delayNs }: Schedule, low: number, high: number): number[] {
  let sums = new Map([[0, 0]]);
  for (const ops of opsOfContext) {
    const delays = new Set(ops.map((op) => delayNs[op]));
    const next = new Map(sums);
    for (const sum of sums.values()) {
      for (const delay of delays)
        if (sum + delay <= high + TOLERANCE_NS) next.set(Math.round((sum + delay) * 1e7), sum + delay);
      if (next.size > MOST_LEVELS)
        return Array.from({ length: MOST_LEVELS + 1 }, (_, step) => low + ((high - low) * step) / MOST_LEVELS);
    }
    sums = next;
  }
  return [...sums.values()].filter((sum) => sum >= low - TOLERANCE_NS).sort((a, b) => a - b);
}

/** Every count of each class that one PE can run, with as many of the last class as fit. */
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
  const groups = slowest * opsOfContext.length > MOST_MIXES ? MOST_CLASSES - 1 : MOST_CLASSES;
  const size = Math.ceil(all.length / groups);
  const classes = all.flatMap((_, first) => (first % size === 0 ? merged(all.slice(first, first + size)) : []));
  const program = new Program();
  const counts = [...mixes(classes, targetNs, opsOfContext.length)];
  const pes = counts.map((): Term => [program.addColumn(0, 0, peCount, true), 1]);
  program.addRow(0, pes, peCount);
  classes.forEach(({ count }, index) => {
    program.addRow(
      count,
      counts.map((mix, column): Term => [column, mix[index]]),
      Infinity,
    );
  });
  return program;
}

/** By binary search, the levels from the lowest that HiGHS cannot rule out up to `highNs`, which is known to be met. */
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
