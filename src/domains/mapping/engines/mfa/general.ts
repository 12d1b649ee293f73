// Section 6.1 of the thesis: one Potts spin for each task, with a state for each of the K processors. An update of a
// task of degree d takes dK + K² steps.
import { Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import type { Graph } from '../../topology/graph.ts';
import type { Machine } from '../machine.ts';
import { sumNeighbours, type TaskSpins } from './formulation.ts';

export class ProcessorSpins implements TaskSpins {
  readonly stride = 1;
  readonly spins: Spins;
  readonly updateWork: number;
  /** The expected load of each processor. */
  private readonly loads: Float64Array;
  private readonly shared: Float64Array;

  constructor(
    private readonly graph: Graph,
    private readonly machine: Machine,
  ) {
    const { count } = machine;
    this.spins = new Spins(graph.taskCount, () => count);
    this.updateWork = count * (count + graph.neighbours.length / graph.taskCount);
    this.loads = new Float64Array(count);
    this.shared = new Float64Array(count);
  }

  fields(task: number, cost: Float64Array, penalty: Float64Array): void {
    const { graph, loads, shared } = this;
    const { count, hops } = this.machine;
    const { values } = this.spins;
    const weight = graph.weights[task];
    sumNeighbours(graph, task, this.spins, shared);
    for (let processor = 0; processor < count; processor++) {
      let sum = 0;
      for (let other = 0, at = processor * count; other < count; other++, at++) sum += hops[at] * shared[other];
      cost[processor] = sum;
      penalty[processor] = weight * (loads[processor] - weight * values[task * count + processor]);
    }
  }

  follow(task: number, next: Float64Array): void {
    const { loads } = this;
    const { values } = this.spins;
    const weight = this.graph.weights[task];
    for (let at = 0; at < loads.length; at++) loads[at] += weight * (next[at] - values[task * loads.length + at]);
  }
}
