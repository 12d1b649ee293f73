// Step 2.2 of Algorithm 1: which paths are frozen, and which are held to the critical path by constraints.

import { greatest } from 'd3-array';
import { type Timing, timingOf } from '../../metrics/timing.ts';
import { type Binding, largest, type Schedule, TOLERANCE_NS } from '../../model.ts';

/** The paper's M: how many paths are watched from each operation that begins a chain. */
const MAX_PATHS_PER_SOURCE = 16;

/** The operations of a path, from the start of a chain to its end. */
export type Path = readonly number[];

function longestThrough({ chains }: Schedule, { overEdgeNs }: Timing, op: number): Path {
  const [before, after] = [[op], [op]];
  for (const first of before) {
    const producer = greatest(chains.producers[first], (other) => overEdgeNs(other, first));
    if (producer !== undefined) before.push(producer);
  }
  for (const last of after) {
    const consumer = greatest(chains.consumers[last], (other) => overEdgeNs(last, other));
    if (consumer !== undefined) after.push(consumer);
  }
  return [...before.reverse(), ...after.slice(1)];
}

/** The operations on up to `most` of each context's longest paths. A path without a wire is skipped. */
export function criticalOperations(schedule: Schedule, binding: Binding, most: number): number[] {
  const timing = timingOf(schedule, binding);
  const { throughNs } = timing;
  const critical = new Set<number>();
  for (const ops of schedule.opsOfContext) {
    const longestNs = largest(ops.map((op) => throughNs[op]));
    let count = 0;
    for (const op of ops) {
      if (count === most || critical.has(op) || throughNs[op] < longestNs - TOLERANCE_NS) continue;
      const path = longestThrough(schedule, timing, op);
      if (path.length === 1) continue;
      for (const member of path) critical.add(member);
      count++;
    }
  }
  return [...critical];
}

/** The paths that get constraints. */
export class WatchedPaths {
  private readonly known = new Set<string>();
  private readonly pathsOfOp: Path[][];

  /** It begins with the longest of the paths that take at least `minNs` in a binding. */
  constructor(
    private readonly schedule: Schedule,
    binding: Binding,
    minNs: number,
  ) {
    const { producers, consumers, order } = schedule.chains;
    const { overEdgeNs, arrivalNs, onwardNs } = timingOf(schedule, binding);
    this.pathsOfOp = producers.map(() => []);
    for (const first of order.filter((op) => producers[op].length === 0)) {
      // The search is best first: a partial path is ranked by the length of its longest completion.
      const open = [{ path: [first], lengthNs: onwardNs[first] }];
      for (let found = 0; found < MAX_PATHS_PER_SOURCE; ) {
        const longest = open.sort((a, b) => a.lengthNs - b.lengthNs).pop();
        if (!longest || longest.lengthNs < minNs - TOLERANCE_NS) break;
        const last = longest.path[longest.path.length - 1];
        if (consumers[last].length === 0) found += Number(this.add(longest.path));
        for (const next of new Set(consumers[last])) {
          const shortfallNs = arrivalNs[last] - schedule.delayNs[last] + onwardNs[last] - overEdgeNs(last, next);
          const lengthNs = longest.lengthNs - (shortfallNs > TOLERANCE_NS ? shortfallNs : 0);
          open.push({ path: [...longest.path, next], lengthNs });
        }
      }
    }
  }

  through(ops: readonly number[]): Set<Path> {
    return new Set(ops.flatMap((op) => this.pathsOfOp[op]));
  }

  /** Adds the paths that a binding has made too long, and returns whether any of them is new. */
  addLate(binding: Binding, limitNs: number): boolean {
    const timing = timingOf(this.schedule, binding);
    const late = [...timing.throughNs.keys()].filter((op) => timing.throughNs[op] > limitNs + TOLERANCE_NS / 2);
    return late.filter((op) => this.add(longestThrough(this.schedule, timing, op))).length > 0;
  }

  private add(path: Path): boolean {
    if (this.known.has(path.join())) return false;
    this.known.add(path.join());
    for (const op of path) this.pathsOfOp[op].push(path);
    return true;
  }
}
