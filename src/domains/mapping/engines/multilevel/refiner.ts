import { sum } from 'd3-array';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { Random } from '../../../../core/random.ts';
import { UNMAPPED } from '../../model.ts';
import type { Graph } from '../../topology/graph.ts';
import type { Assignment } from '../assignment.ts';
import type { LoadWindow } from './window.ts';

const QUANTILES = exponentialQuantiles(1024);
/** Of 256 moves, this many follow a link instead of an edge. Only these can reach an empty processor. */
const ALONG_LINKS = 24;
/** Of 256 visits to a task that is not on a border, this many try a move. */
const FROM_WITHIN = 4;
/** A hub has more neighbours than this multiple of the mean, and than this share of all tasks. */
const HUB_FACTOR = 12;
const HUB_SHARE = 0.25;
/** A hub with more neighbours than this is tried as seldom as a task within a processor, since each try visits them all. */
const MAX_DEGREE_TRIED = 10_000;

interface Edges extends Pick<Graph, 'start' | 'neighbours'> {
  /** Their total volume, counted at both ends. */
  readonly volume: number;
}

/**
 * The edges that can put a task on a border. A hub's neighbours fill much of the machine, so its edges would put nearly
 * all of them there. They are left out here, but still count in the cost of each move.
 */
function borderEdges({ taskCount, start, neighbours, volumes }: Graph): Edges {
  const most = Math.max((HUB_FACTOR * neighbours.length) / taskCount, HUB_SHARE * taskCount);
  const isHub = new Uint8Array(taskCount);
  for (let task = 0; task < taskCount; task++) isHub[task] = Number(start[task + 1] - start[task] > most);
  if (!isHub.includes(1)) return { start, neighbours, volume: sum(volumes) };
  const kept = { start: new Int32Array(taskCount + 1), neighbours: new Int32Array(neighbours.length), volume: 0 };
  for (let task = 0, size = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1] && !isHub[task]; at++) {
      if (isHub[neighbours[at]]) continue;
      kept.neighbours[size++] = neighbours[at];
      kept.volume += volumes[at];
    }
    kept.start[task + 1] = size;
  }
  return kept;
}

/** Anneals one level by moving single tasks, under a penalty on the loads. */
export class Refiner {
  temperature = 0;
  tried = 0;
  /** What its moves have added to the communication cost. */
  added = 0;
  /** How many neighbours of each task are on other processors. An isolated task has 1, so that it gets moves. */
  private readonly external: Int32Array;
  readonly edges: Edges;

  constructor(
    private readonly assignment: Assignment,
    private readonly window: LoadWindow,
    private readonly random: Random,
  ) {
    const { graph, processorOf } = assignment.level;
    this.edges = borderEdges(graph);
    const { start, neighbours } = this.edges;
    this.external = processorOf.map((processor, task) => {
      let count = Number(
        start[task] === start[task + 1] && graph.start[task + 1] - graph.start[task] <= MAX_DEGREE_TRIED,
      );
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
      const rise = assignment.costOfMove(task, to);
      if (rise + penalty > temperature * QUANTILES[bits >>> 22]) continue;
      this.added += rise;
      this.move(task, from, to);
    }
  }

  private destination(task: number, bits: number): number {
    const { processorOf } = this.assignment.level;
    const { start, neighbours } = this.edges;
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
    const { processorOf } = assignment.level;
    const { start, neighbours } = this.edges;
    for (let at = start[task]; at < start[task + 1]; at++) {
      const other = neighbours[at];
      const change = Number(processorOf[other] === from) - Number(processorOf[other] === to);
      external[other] += change;
      external[task] += change;
    }
    assignment.move(task, to);
  }
}
