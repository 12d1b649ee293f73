import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { Random } from '../../../../core/random.ts';
import { UNMAPPED } from '../../model.ts';
import type { Assignment } from '../assignment.ts';
import type { LoadWindow } from './window.ts';

const QUANTILES = exponentialQuantiles(1024);
/** Of 256 moves, this many follow a link instead of an edge. Only these can reach an empty processor. */
const ALONG_LINKS = 24;
/** Of 256 visits to a task that is not on a border, this many try a move. */
const FROM_WITHIN = 4;

/** Anneals one level by moving single tasks, under a penalty on the loads. */
export class Refiner {
  temperature = 0;
  tried = 0;
  /** How many neighbours of each task are on other processors. An isolated task has 1, so that it gets moves. */
  private readonly external: Int32Array;

  constructor(
    private readonly assignment: Assignment,
    private readonly window: LoadWindow,
    private readonly random: Random,
  ) {
    const { graph, processorOf } = assignment.level;
    const { start, neighbours } = graph;
    this.external = processorOf.map((processor, task) => {
      let count = Number(start[task] === start[task + 1]);
      for (let at = start[task]; at < start[task + 1]; at++) count += Number(processorOf[neighbours[at]] !== processor);
      return count;
    });
  }

  /** Tries one move for each task in a range that is on the border of its processor. */
  sweep(first: number, end: number, offset: number): void {
    const { assignment, window, random, external, temperature } = this;
    const { level, loads } = assignment;
    const { graph, locks, processorOf } = level;
    for (let task = first; task < end; task++) {
      if ((external[task] === 0 && ((task + offset) & 255) >= FROM_WITHIN) || locks[task] !== UNMAPPED) continue;
      const bits = random.bits();
      const from = processorOf[task];
      const to = this.destination(task, bits);
      const weight = graph.weights[task];
      const penalty = window.rise(from, loads[from], -weight) + window.rise(to, loads[to], weight);
      this.tried++;
      if (assignment.costOfMove(task, to) + penalty <= temperature * QUANTILES[bits >>> 22]) this.move(task, from, to);
    }
  }

  private destination(task: number, bits: number): number {
    const { graph, processorOf } = this.assignment.level;
    const { start, neighbours } = graph;
    const from = processorOf[task];
    const first = start[task];
    const degree = start[task + 1] - first;
    const pick = (bits >>> 8) & 0x3fff;
    if ((bits & 255) < ALONG_LINKS || degree === 0 || this.external[task] === 0) {
      const { linkStart, linked } = this.assignment.machine;
      return linked[linkStart[from] + ((pick * (linkStart[from + 1] - linkStart[from])) >>> 14)];
    }
    let at = ((pick * degree) / 0x4000) | 0;
    while (processorOf[neighbours[first + at]] === from) at = at + 1 === degree ? 0 : at + 1;
    return processorOf[neighbours[first + at]];
  }

  private move(task: number, from: number, to: number): void {
    const { external, assignment } = this;
    const { graph, processorOf } = assignment.level;
    const { start, neighbours } = graph;
    for (let at = start[task]; at < start[task + 1]; at++) {
      const other = neighbours[at];
      const change = Number(processorOf[other] === from) - Number(processorOf[other] === to);
      external[other] += change;
      external[task] += change;
    }
    assignment.move(task, to);
  }
}
