// Simulated annealing of a mosaic floorplan, which twin binary sequences represent. A move gives a kernel another
// shape, swaps the contents of two rooms, or rotates one of the twin trees. Empty rooms let it reach packings that are
// not mosaics.
//
// Source: section IV-A of the CU.POKer paper, where it is a baseline. The paper gives no cost function or schedule.
// Here the cost has a soft maximum of the kernels' times and a rising penalty on what lies beyond the fabric. The
// shapes are the optimal ones of a series of target times, and the number of empty rooms is fixed.

import * as z from 'zod/mini';
import { acceptsUphill, geometric } from '../../../../algorithms/search/cooling.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { positionsIn } from '../../../../core/lists.ts';
import type { Random } from '../../../../core/random.ts';
import { adaptersBetween } from '../../evaluate.ts';
import { type Placement, perKernel, placeAt, type Shape, timeOf, type WaferProblem } from '../../model.ts';
import { optimalShapes, squarest } from '../../placement/shapes.ts';
import { longestTime, shortestTime } from '../feasibility.ts';
import { COMMON, PAPER, Search } from '../search.ts';
import { TwinTrees } from './twin-trees.ts';

/** Work is counted as moves times rooms, since each move packs all rooms. */
const WORK: Readonly<Record<Effort, number>> = { fast: 2e7, default: 1.2e8, best: 1e9 };
const WORK_PER_STEP = 400_000;
const MAX_DUMMIES = 100;
const KERNELS_PER_DUMMY = 8;
/** The candidate shapes come from a ladder of targets. These are the first gap between two, and how the gap grows. */
const FIRST_RUNG = 0.03;
const RUNG_GROWTH = 1.04;
/**
 * Both ranges run from the start of the anneal to its end. Temperatures are relative to the cost per kernel. The
 * penalty multiplies the share by which the outline is too large.
 */
const TEMPERATURES = [0.5, 0.003] as const;
const PENALTIES = [1, 20] as const;

interface Candidate extends Shape {
  readonly time: number;
}

/** For each kernel, its optimal shapes at rising targets, without the targets that it cannot meet. */
function* laddersOf(problem: WaferProblem): Generator<void, Candidate[][][], void> {
  const ladders = problem.kernels.map((): Candidate[][] => []);
  const longest = longestTime(problem);
  for (let target = shortestTime(problem), gap = FIRST_RUNG, isLast = false; !isLast; gap *= RUNG_GROWTH) {
    isLast = target >= longest;
    const rungs = perKernel(problem, (kernel) => {
      const shapes = optimalShapes(kernel, problem.fabric, target);
      return shapes.map((shape) => ({ ...shape, time: timeOf(kernel, shape.execution) }));
    });
    for (const [kernel, rung] of rungs.entries()) if (rung.length > 0) ladders[kernel].push(rung);
    target *= 1 + gap;
    yield;
  }
  return ladders;
}

class Annealer {
  readonly roomCount: number;
  /** The best legal placement so far. */
  best?: Placement;
  private bestScore = Number.POSITIVE_INFINITY;
  private readonly trees: TwinTrees;
  private readonly savedTrees: Int32Array;
  /** The room of each kernel, and then of each dummy. This is the inverse of the paper's π. */
  private readonly roomOf: Int32Array;
  private readonly rungOf: Int32Array;
  private readonly chosen: Candidate[];
  private readonly widths: Int32Array;
  private readonly heights: Int32Array;

  constructor(
    private readonly problem: WaferProblem,
    private readonly ladders: readonly Candidate[][][],
    private readonly random: Random,
  ) {
    const count = problem.kernels.length;
    this.roomCount = count + Math.min(Math.ceil(count / KERNELS_PER_DUMMY), MAX_DUMMIES);
    this.trees = new TwinTrees(this.roomCount, Math.ceil(Math.sqrt(this.roomCount)));
    this.savedTrees = this.trees.all.slice();
    const places = positionsIn(problem.order);
    this.roomOf = Int32Array.from({ length: this.roomCount }, (_, member) => places.at(member) ?? member);
    this.rungOf = Int32Array.from(ladders, (ladder) => ladder.length >> 1);
    this.chosen = ladders.map((ladder, kernel) => squarest(ladder[this.rungOf[kernel]]) as Candidate);
    this.widths = new Int32Array(this.roomCount);
    this.heights = new Int32Array(this.roomCount);
  }

  placement(): Placement {
    const { x, y } = this.trees;
    return this.chosen.map((shape, kernel) => placeAt(shape, x[this.roomOf[kernel]], y[this.roomOf[kernel]]));
  }

  /** Afterwards, the trees hold the coordinates of the accepted state. */
  anneal(moves: number, temperature: number, penalty: number): void {
    const { random } = this;
    let cost = this.cost(penalty);
    for (let move = 0; move < moves; move++) {
      const kind = random.below(3);
      const undo = kind === 0 ? this.resize() : kind === 1 ? this.swap() : this.rotate();
      const next = this.cost(penalty);
      if (next <= cost || acceptsUphill(next - cost, (temperature * cost) / this.chosen.length, random.fraction()))
        cost = next;
      else undo();
    }
    this.cost(penalty);
  }

  private resize(): () => void {
    const { random, rungOf, chosen } = this;
    const kernel = random.below(chosen.length);
    const ladder = this.ladders[kernel];
    const [rung, old] = [rungOf[kernel], chosen[kernel]];
    const reach = 1 << random.below(4);
    rungOf[kernel] = clamp(rung + random.below(2 * reach + 1) - reach, 0, ladder.length - 1);
    const shapes = ladder[rungOf[kernel]];
    const near = shapes.findLastIndex(({ height }) => height <= old.height) + random.below(5) - 2;
    chosen[kernel] = shapes[random.below(4) === 0 ? random.below(shapes.length) : clamp(near, 0, shapes.length - 1)];
    return () => {
      rungOf[kernel] = rung;
      chosen[kernel] = old;
    };
  }

  private swap(): () => void {
    const { random, roomOf } = this;
    const [one, other] = [random.below(this.chosen.length), random.below(this.roomCount)];
    const exchange = (): void => {
      [roomOf[one], roomOf[other]] = [roomOf[other], roomOf[one]];
    };
    exchange();
    return exchange;
  }

  private rotate(): () => void {
    const { random, trees, savedTrees } = this;
    savedTrees.set(trees.all);
    trees.rotate(random.below(2), random.below(this.roomCount));
    return () => trees.all.set(savedTrees);
  }

  private cost(penalty: number): number {
    const { chosen, roomOf, widths, heights, trees } = this;
    const { fabric, weights } = this.problem;
    widths.fill(0);
    heights.fill(0);
    let slowest = 0;
    for (let kernel = 0; kernel < chosen.length; kernel++) {
      widths[roomOf[kernel]] = chosen[kernel].width;
      heights[roomOf[kernel]] = chosen[kernel].height;
      slowest = Math.max(slowest, chosen[kernel].time);
    }
    trees.realize(widths, heights);
    const linkCost = this.linkCost();
    const excess = Math.max(trees.width / fabric.width - 1, 0) + Math.max(trees.height / fabric.height - 1, 0);
    const score = weights.time * slowest + linkCost;
    if (excess === 0 && score < this.bestScore) [this.best, this.bestScore] = [this.placement(), score];
    // The 1 keeps the outline in force where every weight is 0.
    return (1 + weights.time * this.softMaximum(slowest) + linkCost) * (1 + penalty * excess);
  }

  /** The power mean of order 16 of the times. Under the true maximum, no single kernel would gain by being faster. */
  private softMaximum(slowest: number): number {
    let sum = 0;
    for (const { time } of this.chosen) {
      let power = time / slowest;
      for (let squaring = 0; squaring < 4; squaring++) power *= power;
      sum += power;
    }
    return slowest * Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(sum / this.chosen.length))));
  }

  private linkCost(): number {
    const { chosen, roomOf } = this;
    const { x, y } = this.trees;
    const { links, weights } = this.problem;
    let length = 0;
    let adapters = 0;
    for (const { from, to } of links) {
      length += Math.abs(x[roomOf[from]] - x[roomOf[to]] + (chosen[from].width - chosen[to].width) / 2);
      length += Math.abs(y[roomOf[from]] - y[roomOf[to]] + (chosen[from].height - chosen[to].height) / 2);
      if (weights.adapter > 0) adapters += adaptersBetween(chosen[from].execution, chosen[to].execution);
    }
    return weights.wire * length + weights.adapter * adapters;
  }
}

export const tbsAnneal: Engine<WaferProblem, Placement> = {
  ...COMMON,
  id: 'tbs-anneal',
  summary: "The paper's baseline: anneals twin binary sequences, with sizing, swapping and rotation.",
  paper: PAPER,
  settings: z.object({}),
  workUnit: 'moves',
  honours: [],
  *run(problem, request) {
    const search = new Search(problem, request);
    search.phase = 'Sizing';
    const ladders = yield* search.during(laddersOf(problem));
    const annealer = new Annealer(problem, ladders, search.random);
    const rooms = Math.max(annealer.roomCount, 32);
    const batch = Math.ceil(WORK_PER_STEP / rooms);
    const pace = paceOf(WORK[request.effort] / rooms, 1, request.timeUsed);
    for (let progress = 0; progress < 1; progress = pace(search.work)) {
      annealer.anneal(batch, geometric(...TEMPERATURES, progress), geometric(...PENALTIES, progress));
      search.work += batch;
      if (annealer.best) search.offerPlacement(annealer.best);
      search.show(annealer.placement());
      yield search.stepIn('Annealing', progress);
    }
    return yield* search.finish();
  },
};
