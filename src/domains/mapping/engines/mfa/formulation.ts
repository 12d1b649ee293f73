import type { SpinFamily } from '../../../../algorithms/search/mean-field/spins.ts';
import type { Graph } from '../../graph.ts';

/** A spin for each task, whose state adds `stride` times its number to the task's processor. */
export interface TaskSpins extends SpinFamily {
  readonly stride: number;
}

/** Writes the volume that a task shares with the tasks in each state, of spins that all have `states` states. */
export function sumNeighbours(
  graph: Graph,
  task: number,
  values: Float64Array,
  states: number,
  into: Float64Array,
): void {
  const { start, neighbours, volumes } = graph;
  for (let state = 0; state < states; state++) into[state] = 0;
  for (let at = start[task]; at < start[task + 1]; at++) {
    const first = neighbours[at] * states;
    const volume = volumes[at];
    for (let state = 0; state < states; state++) into[state] += volume * values[first + state];
  }
}
