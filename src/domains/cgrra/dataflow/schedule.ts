// List scheduling with chaining. It looks for the fewest contexts, and then for the fewest PEs that give that many.

import { longestPaths } from '../metrics/timing.ts';
import { type CgrraProblem, largest, TOLERANCE_NS } from '../model.ts';

interface SchedulingTask extends Pick<CgrraProblem, 'flow' | 'delayNs' | 'clockNs'> {
  /** The time that is allowed for each wire of a chain. */
  readonly wireNs: number;
}

/** In order of urgency, puts each operation in the first context that has room and that its operands reach in time. */
function listSchedule(task: SchedulingTask, byUrgency: readonly number[], capacity: number): Int32Array {
  const { flow, delayNs, clockNs, wireNs } = task;
  const contextOf = new Int32Array(delayNs.length);
  const arrivalNs = new Float64Array(delayNs.length);
  const used = new Int32Array(delayNs.length + 1);
  // A union-find that leads from a full context to the next one with room.
  const skipTo = used.map((_, context) => context);
  for (const op of byUrgency) {
    const producers = flow.producers[op];
    const earliest = producers.reduce((latest, producer) => Math.max(latest, contextOf[producer]), 0);
    const chained = producers.filter((producer) => contextOf[producer] === earliest);
    const startNs = largest(chained.map((producer) => arrivalNs[producer] + wireNs));
    let context = startNs + delayNs[op] <= clockNs + TOLERANCE_NS ? earliest : earliest + 1;
    while (skipTo[context] !== context) context = skipTo[context] = skipTo[skipTo[context]];
    contextOf[op] = context;
    arrivalNs[op] = (context === earliest ? startNs : 0) + delayNs[op];
    if (++used[context] === capacity) skipTo[context] = context + 1;
  }
  return contextOf;
}

/** The context of each operation, with at most `capacity` in one. */
export function scheduleContexts(task: SchedulingTask, capacity: number): Int32Array {
  const { onwardNs } = longestPaths(task.flow, task.delayNs, () => 0);
  // A producer is at least as urgent as its consumers, and the sort is stable, so it stays ahead of them.
  const byUrgency = task.flow.order.toSorted((a, b) => onwardNs[b] - onwardNs[a]);
  let best = listSchedule(task, byUrgency, capacity);
  let enough = capacity;
  for (let tooFew = 0; enough - tooFew > 1; ) {
    const middle = (tooFew + enough) >> 1;
    const tried = listSchedule(task, byUrgency, middle);
    if (largest(tried) > largest(best)) tooFew = middle;
    else [best, enough] = [tried, middle];
  }
  return best;
}
