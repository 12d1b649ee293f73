import { bucketsOf } from '../../../core/buckets.ts';

/** An undirected graph in compressed rows, with each edge listed at both ends. Weights are whole numbers. */
export interface Graph {
  readonly taskCount: number;
  readonly weights: Float64Array;
  /** The neighbours of task t are `neighbours[start[t]]` up to `start[t + 1]`. */
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
  readonly volumes: Float64Array;
}

/** Calls `visit` once for each edge, in a fixed order that numbers the edges. */
export function forEachEdge(
  { taskCount, start, neighbours, volumes }: Graph,
  visit: (one: number, other: number, volume: number) => void,
): void {
  for (let task = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1]; at++) {
      if (neighbours[at] > task) visit(task, neighbours[at], volumes[at]);
    }
  }
}

/** Makes one edge of each pair in `ends`, even if it is repeated or reversed. A task's weight is its degree. */
export function graphOfPairs(taskCount: number, ends: readonly number[]): Graph {
  const { start: listed, items } = bucketsOf(new Int32Array(ends), taskCount);
  const others = items.map((at) => ends[at ^ 1]);
  const start = new Int32Array(taskCount + 1);
  let size = 0;
  for (let task = 0; task < taskCount; task++) {
    let last = -1;
    for (const other of others.subarray(listed[task], listed[task + 1]).sort()) {
      if (other !== last) others[size++] = other;
      last = other;
    }
    start[task + 1] = size;
  }
  const weights = Float64Array.from({ length: taskCount }, (_, task) => start[task + 1] - start[task]);
  return { taskCount, weights, start, neighbours: others.slice(0, size), volumes: new Float64Array(size).fill(1) };
}

export function rangeOf(values: Float64Array): { least: number; most: number } {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < values.length; at++) {
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
  }
  return { least, most };
}
