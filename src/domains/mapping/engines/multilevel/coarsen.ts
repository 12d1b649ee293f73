import type { Random } from '../../../../core/random.ts';
import { UNMAPPED } from '../../model.ts';
import type { Graph } from '../../topology/graph.ts';
import type { Level } from '../assignment.ts';

export interface Coarser extends Level {
  /** For each task of the finer level, the task of this level that contains it. */
  readonly parentOf: Int32Array;
}

/** Heavy-edge matching: pairs each task with the unmatched neighbour that shares most volume for its weight. */
function matching(level: Level, heaviest: number, keepsApart: boolean, random: Random): Int32Array {
  const { graph, locks, processorOf } = level;
  const { weights, start, neighbours, volumes } = graph;
  const mateOf = locks.map((_, task) => task);
  const suits = (task: number, other: number): boolean =>
    mateOf[other] === other &&
    weights[task] + weights[other] <= heaviest &&
    (keepsApart
      ? processorOf[task] === processorOf[other] && locks[task] === locks[other]
      : locks[task] === locks[other] || Math.min(locks[task], locks[other]) === UNMAPPED);
  // A star would not shrink by matching alone. So tasks without a mate pair up if they share a neighbour, or have none.
  const waitingAt = new Int32Array(graph.taskCount + 1).fill(-1);
  for (const task of random.shuffle(mateOf.slice())) {
    if (mateOf[task] !== task) continue;
    let mate = task;
    let tightest = 0;
    for (let at = start[task]; at < start[task + 1]; at++) {
      const tie = (volumes[at] * volumes[at]) / (weights[neighbours[at]] + 1);
      if (tie <= tightest || !suits(task, neighbours[at])) continue;
      tightest = tie;
      mate = neighbours[at];
    }
    if (mate === task && start[task + 1] - start[task] <= 2) {
      const anchor = start[task + 1] > start[task] ? neighbours[start[task]] : graph.taskCount;
      if (waitingAt[anchor] >= 0 && suits(task, waitingAt[anchor])) mate = waitingAt[anchor];
      else waitingAt[anchor] = task;
    }
    mateOf[task] = mate;
    mateOf[mate] = task;
  }
  return mateOf;
}

function contracted(fine: Graph, mateOf: Int32Array, parentOf: Int32Array, taskCount: number): Graph {
  const weights = new Float64Array(taskCount);
  const start = new Int32Array(taskCount + 1);
  const neighbours = new Int32Array(fine.neighbours.length);
  const volumes = new Float64Array(fine.neighbours.length);
  const placeOf = new Int32Array(taskCount).fill(-1);
  let size = 0;
  const absorb = (parent: number, task: number): void => {
    weights[parent] += fine.weights[task];
    for (let at = fine.start[task]; at < fine.start[task + 1]; at++) {
      const other = parentOf[fine.neighbours[at]];
      if (other === parent) continue;
      if (placeOf[other] < start[parent]) placeOf[other] = size++;
      neighbours[placeOf[other]] = other;
      volumes[placeOf[other]] += fine.volumes[at];
    }
    start[parent + 1] = size;
  };
  for (let task = 0; task < fine.taskCount; task++) {
    if (mateOf[task] >= task) absorb(parentOf[task], task);
    if (mateOf[task] > task) absorb(parentOf[task], mateOf[task]);
  }
  return { taskCount, weights, start, neighbours: neighbours.slice(0, size), volumes: volumes.slice(0, size) };
}

/** Merges pairs of tasks that weigh up to `heaviest` together. With `keepsApart`, a pair must share a processor. */
export function* coarsen(fine: Level, heaviest: number, keepsApart: boolean, random: Random): Generator<void, Coarser> {
  const mateOf = matching(fine, heaviest, keepsApart, random);
  yield;
  const parentOf = new Int32Array(mateOf.length);
  let count = 0;
  for (let task = 0; task < mateOf.length; task++)
    parentOf[task] = mateOf[task] < task ? parentOf[mateOf[task]] : count++;
  const locks = new Int32Array(count).fill(UNMAPPED);
  const processorOf = new Int32Array(count);
  parentOf.forEach((parent, task) => {
    locks[parent] = Math.max(locks[parent], fine.locks[task]);
    processorOf[parent] = locks[parent] === UNMAPPED ? fine.processorOf[task] : locks[parent];
  });
  return { graph: contracted(fine.graph, mateOf, parentOf, count), locks, processorOf, parentOf };
}
