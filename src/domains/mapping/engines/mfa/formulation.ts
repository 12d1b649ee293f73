import type { SpinFamily, Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import type { Graph } from '../../topology/graph.ts';

/** One spin for each task. A spin in state s adds `stride` times s to the number of the task's processor. */
export interface TaskSpins extends SpinFamily {
  readonly stride: number;
}

/** For each state, writes the expected volume between a task and the tasks in that state. */
export function sumNeighbours(graph: Graph, task: number, spins: Spins, into: Float64Array): void {
  const { start, neighbours, volumes } = graph;
  const { values, maxStates: states } = spins;
  for (let state = 0; state < states; state++) into[state] = 0;
  for (let at = start[task]; at < start[task + 1]; at++) {
    const first = neighbours[at] * states;
    const volume = volumes[at];
    for (let state = 0; state < states; state++) into[state] += volume * values[first + state];
  }
}
