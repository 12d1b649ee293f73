import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { Random } from '../../../../core/random.ts';
import { loadsOf } from '../../metrics/traffic.ts';
import { UNMAPPED } from '../../model.ts';
import { costOfMove } from '../costs.ts';
import type { Machine } from '../machine.ts';
import type { Level } from './coarsen.ts';
import type { LoadWindow } from './window.ts';

const QUANTILES = exponentialQuantiles(1024);
/** Of 256 moves, so many go along a link, and not to a neighbouring task. Only they reach an empty processor. */
const ALONG_LINKS = 24;
/** Of 256 visits to a task whose neighbours all share its processor, so many try a move. */
const FROM_WITHIN = 4;

/** Anneals one level by moving single tasks, with a penalty on the loads. It changes the level's mapping in place. */
export class Refiner {
  readonly loads: Float64Array;
  temperature = 0;
  tried = 0;
  /** For each task, its neighbours on other processors, plus 1 if it has none at all. */
  private readonly foreign: Int32Array;

  constructor(
    private readonly level: Level,
    private readonly machine: Machine,
    private readonly window: LoadWindow,
    private readonly random: Random,
  ) {
    const { graph, processorOf } = level;
    const { start, neighbours } = graph;
    this.loads = loadsOf(graph, machine.count, processorOf);
    this.foreign = processorOf.map((processor, task) => {
      let count = Number(start[task] === start[task + 1]);
      for (let at = start[task]; at < start[task + 1]; at++) count += Number(processorOf[neighbours[at]] !== processor);
      return count;
    });
  }

  /** Offers a move to each of these tasks that is on the border of its processor. */
  sweep(first: number, end: number, offset: number): void {
    const { level, machine, window, random, loads, foreign, temperature } = this;
    const { graph, locks, processorOf } = level;
    for (let task = first; task < end; task++) {
      if ((foreign[task] === 0 && ((task + offset) & 255) >= FROM_WITHIN) || locks[task] !== UNMAPPED) continue;
      const bits = random.bits();
      const from = processorOf[task];
      const to = this.destination(task, bits);
      const weight = graph.weights[task];
      const penalty = window.rise(from, loads[from], -weight) + window.rise(to, loads[to], weight);
      this.tried++;
      if (costOfMove(graph, machine, processorOf, task, to) + penalty > temperature * QUANTILES[bits >>> 22]) continue;
      this.move(task, from, to);
    }
  }

  private destination(task: number, bits: number): number {
    const { graph, processorOf } = this.level;
    const { start, neighbours } = graph;
    const from = processorOf[task];
    const first = start[task];
    const degree = start[task + 1] - first;
    const pick = (bits >>> 8) & 0x3fff;
    if ((bits & 255) < ALONG_LINKS || degree === 0 || this.foreign[task] === 0) {
      const { linkStart, linked } = this.machine;
      return linked[linkStart[from] + ((pick * (linkStart[from + 1] - linkStart[from])) >>> 14)];
    }
    let at = ((pick * degree) / 0x4000) | 0;
    while (processorOf[neighbours[first + at]] === from) at = at + 1 === degree ? 0 : at + 1;
    return processorOf[neighbours[first + at]];
  }

  private move(task: number, from: number, to: number): void {
    const { foreign, loads } = this;
    const { graph, processorOf } = this.level;
    const { start, neighbours, weights } = graph;
    for (let at = start[task]; at < start[task + 1]; at++) {
      const other = neighbours[at];
      const change = Number(processorOf[other] === from) - Number(processorOf[other] === to);
      foreign[other] += change;
      foreign[task] += change;
    }
    processorOf[task] = to;
    loads[from] -= weights[task];
    loads[to] += weights[task];
  }
}
