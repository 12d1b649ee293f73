import { loadsOf } from '../metrics/traffic.ts';
import { UNMAPPED } from '../model.ts';
import type { Graph } from '../topology/graph.ts';
import type { Machine } from './machine.ts';

/** A graph with a complete mapping. In a coarsened graph, one task stands for several of the design's. */
export interface Level {
  readonly graph: Graph;
  /** The processor that each task is locked to, or `UNMAPPED`. */
  readonly locks: Int32Array;
  readonly processorOf: Int32Array;
}

/** Changes a level's mapping in place, one task at a time, and keeps the loads up to date. */
export class Assignment {
  readonly loads: Float64Array;

  constructor(
    readonly level: Level,
    readonly machine: Machine,
  ) {
    this.loads = loadsOf(level.graph, machine.count, level.processorOf);
  }

  /** Lists the tasks on each processor that are not locked. */
  freeTasks(): number[][] {
    const { locks, processorOf } = this.level;
    const lists = Array.from(this.loads, (): number[] => []);
    for (const task of locks.keys()) if (locks[task] === UNMAPPED) lists[processorOf[task]].push(task);
    return lists;
  }

  /** By how much the communication cost would rise if a task moved. */
  costOfMove(task: number, to: number): number {
    const { graph, processorOf } = this.level;
    const { start, neighbours, volumes } = graph;
    const { hops, count } = this.machine;
    const before = processorOf[task] * count;
    const after = to * count;
    let rise = 0;
    for (let at = start[task]; at < start[task + 1]; at++) {
      const other = processorOf[neighbours[at]];
      rise += volumes[at] * (hops[after + other] - hops[before + other]);
    }
    return rise;
  }

  move(task: number, to: number): void {
    const { graph, processorOf } = this.level;
    this.loads[processorOf[task]] -= graph.weights[task];
    this.loads[to] += graph.weights[task];
    processorOf[task] = to;
  }
}
