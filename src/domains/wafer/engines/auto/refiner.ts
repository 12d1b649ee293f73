// Works on a placement directly, without rows. It legalizes a placement, and uses the space that rows leave empty.

import { sum } from 'd3-array';
import { FreeSpace } from '../../../../algorithms/packing/free-space.ts';
import { type Box, clamp, intersection } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { adaptersBetween, distance, evaluate, slowestTime, termsOf } from '../../evaluate.ts';
import {
  fitsIn,
  type Link,
  linksOfKernels,
  type PlacedShape,
  type Placement,
  placeAt,
  placedKernels,
  type Shape,
  shapeOf,
  timeOf,
} from '../../model.ts';
import { anchored, isAllowed, pushedAside, shifted } from '../../placement/push.ts';
import { minArea } from '../../placement/shapes.ts';
import type { Task } from '../../placement/task.ts';
import { type Catalogue, catalogues, type ShapeCurve } from '../catalogue.ts';
import { longestTime } from '../feasibility.ts';
import { minTarget } from './target-scan.ts';

/** When a kernel must move, its nearest neighbours are removed with it. Each attempt removes more of them. */
const NEIGHBOURS_REMOVED = [0, 1, 2, 4, 8, Number.POSITIVE_INFINITY];
/** A shape counts as tight if its area is at most this multiple of the least possible. */
const TIGHT_AREA = 1.05;
const FIRST_RELAXATION = 0.02;
/** The targets to try, as shares of the slowest time. */
const SPEED_UPS = [0.5, 0.8, 0.95, 0.99, 0.999_999];
/** Where a new shape is anchored on the old. The two middle values round a centre on a half tile down and up. */
const ANCHORS = [0, 0.4999, 0.5001, 1];

type Pauses<Result> = Generator<void, Result, void>;

export class Refiner {
  private readonly catalogueAt: (target: number) => Catalogue;
  private readonly linksOf: readonly Link[][];

  constructor(
    private readonly task: Task,
    private readonly random: Random,
  ) {
    this.catalogueAt = catalogues(task.problem);
    this.linksOf = linksOfKernels(task.problem);
  }

  /** Reinserts the kernels that are missing or break a rule. It removes more neighbours, and then relaxes the target, until all fit. */
  *legalized(placement: Placement): Pauses<Placement | undefined> {
    const { task } = this;
    const { problem, free } = task;
    const blamed = new Set(evaluate(problem, placement).violations.flatMap(({ blocks }) => blocks));
    const violators = free.filter(
      (kernel) => blamed.has(kernel) || !isAllowed(task, kernel, placement[kernel] as PlacedShape),
    );
    if (violators.length === 0) return placement;
    const longest = longestTime(problem);
    let target = Math.max(slowestTime(problem, placement), minTarget(this.task));
    for (let relaxation = FIRST_RELAXATION; ; relaxation *= 1.5) {
      const legalized = yield* this.withNeighbours(placement, violators, target);
      if (legalized || target >= longest) return legalized;
      target *= 1 + relaxation;
    }
  }

  /** Gives the slowest kernels faster shapes, for as long as that lowers the score. */
  *spedUp(start: Placement): Pauses<Placement> {
    const { problem, free } = this.task;
    let placement = start;
    for (const share of SPEED_UPS) {
      for (;;) {
        const { score, maxTime } = termsOf(problem, placement);
        const target = Math.max(share * maxTime, minTarget(this.task));
        const slow = free.filter(
          (kernel) => timeOf(problem.kernels[kernel], (placement[kernel] as PlacedShape).execution) > target,
        );
        const faster = slow.length > 0 && (yield* this.withNeighbours(placement, slow, target));
        if (!faster || termsOf(problem, faster).score >= score) break;
        placement = faster;
      }
    }
    return placement;
  }

  /** Tries random changes that do not raise the slowest time, and keeps those that do not raise the cost. */
  improved(start: Placement, tries: number): Placement {
    const catalogue = this.catalogueAt(slowestTime(this.task.problem, start));
    let placement = start;
    for (let done = 0; done < tries; done++) {
      const next = this.changed(placement, catalogue);
      if (next && this.costChange(placement, next) <= 0) placement = next;
    }
    return placement;
  }

  private changed(placement: Placement, catalogue: Catalogue): Placement | undefined {
    const { random, task } = this;
    const place = random.below(task.free.length);
    const kernel = task.free[place];
    const placed = placement[kernel] as PlacedShape;
    const kind = random.below(10);
    if (kind < 1)
      return this.reinserted(placement, this.nearest(placement, kernel, 1 + random.below(3)), catalogue, false);
    if (kind < 4) return this.reshaped(placement, kernel, this.shapeNear(placed, catalogue[kernel].shapes));
    if (kind < 7) return this.reshaped(placement, kernel, padded(placed, random.below(2) === 0));
    return this.slid(placement, place);
  }

  private shapeNear(placed: PlacedShape, shapes: readonly Shape[]): Shape {
    const own = shapes.findLastIndex(({ height }) => height <= placed.height);
    return shapes[clamp(own + this.random.below(7) - 3, 0, shapes.length - 1)];
  }

  private costChange(before: Placement, after: Placement): number {
    let change = 0;
    for (const { from, to } of this.task.problem.links)
      if (before[from] !== after[from] || before[to] !== after[to])
        change += this.linkCost(after[from], after[to]) - this.linkCost(before[from], before[to]);
    return change;
  }

  private linkCost(from?: PlacedShape, to?: PlacedShape): number {
    const { wire, adapter } = this.task.problem.weights;
    return from && to ? wire * distance(from, to) + adapter * adaptersBetween(from.execution, to.execution) : 0;
  }

  /** Shifts a stretch of the data path, and pushes aside whatever it meets. */
  private slid(before: Placement, first: number): Placement | undefined {
    const { random, task } = this;
    const length = 1 + random.below(1 << random.below(7));
    const run =
      random.below(2) === 0
        ? task.free.slice(first, first + length)
        : task.free.slice(Math.max(first + 1 - length, 0), first + 1);
    const axis = random.below(2) === 0 ? 'x' : 'y';
    const way = random.below(2) === 0 ? -1 : 1;
    const step = way * (1 + random.below(1 << random.below(6)));
    const placement = [...before];
    for (const kernel of run) {
      const placed = shifted(before[kernel] as PlacedShape, axis, step);
      if (!isAllowed(task, kernel, placed)) return undefined;
      placement[kernel] = placed;
    }
    return pushedAside(task, placement, run, axis, way);
  }

  private reshaped(placement: Placement, kernel: number, shape: Shape): Placement | undefined {
    const { random, task } = this;
    const old = placement[kernel] as PlacedShape;
    const [anchorX, anchorY] = [ANCHORS[random.below(ANCHORS.length)], ANCHORS[random.below(ANCHORS.length)]];
    const placed = anchored(shape, old, anchorX, anchorY);
    if (!isAllowed(task, kernel, placed)) return undefined;
    const axis = placed.width > old.width ? 'x' : 'y';
    return pushedAside(task, placement.with(kernel, placed), [kernel], axis, random.below(3) - 1);
  }

  /** A kernel and the free ones nearest to it. */
  private nearest(placement: Placement, kernel: number, count: number): number[] {
    const placed = placement[kernel];
    if (!placed || count === 1) return [kernel];
    const others = this.task.free.filter((other) => placement[other]);
    return others
      .sort((a, b) => distance(placement[a] as PlacedShape, placed) - distance(placement[b] as PlacedShape, placed))
      .slice(0, count);
  }

  private *withNeighbours(
    placement: Placement,
    kernels: readonly number[],
    target: number,
  ): Pauses<Placement | undefined> {
    const { free } = this.task;
    const catalogue = this.catalogueAt(target);
    for (const count of NEIGHBOURS_REMOVED) {
      const isAll = (count + 1) * kernels.length >= 2 * free.length;
      const removed = isAll
        ? free
        : new Set([...kernels, ...kernels.flatMap((kernel) => this.nearest(placement, kernel, count + 1))]);
      const largestFirst = [...removed].sort((a, b) => this.crowding(b, catalogue) - this.crowding(a, catalogue));
      const result = this.reinserted(placement, largestFirst, catalogue, true);
      yield;
      if (result || isAll) return result;
    }
    return undefined;
  }

  /** The share of its room that a kernel takes. */
  private crowding(kernel: number, catalogue: Catalogue): number {
    const { width, height } = this.task.rooms[kernel];
    return Math.min(catalogue[kernel].minArea / (width * height), 2);
  }

  /**
   * Removes some kernels, and inserts each where it costs least. With `tight`, each takes a small shape in a corner of
   * the free space, to leave room for the rest.
   */
  private reinserted(
    before: Placement,
    kernels: readonly number[],
    catalogue: Catalogue,
    tight: boolean,
  ): Placement | undefined {
    const { problem, keepOuts } = this.task;
    const placement = [...before];
    for (const kernel of kernels) placement[kernel] = undefined;
    const space = new FreeSpace(problem.fabric.width, problem.fabric.height);
    const occupy = ({ x, y, width, height }: Box): void => space.occupy(x, y, x + width, y + height);
    for (const box of [...keepOuts, ...placedKernels(placement).map(([, placed]) => placed)]) occupy(box);
    for (const kernel of kernels) {
      const placed = this.cheapestPlace(
        placement,
        kernel,
        space,
        catalogue[kernel],
        tight ? undefined : before[kernel],
      );
      if (!placed) return undefined;
      placement[kernel] = placed;
      occupy(placed);
    }
    return placement;
  }

  /** Without a `current` shape to keep in the running, it looks for a tight fit. */
  private cheapestPlace(placement: Placement, kernel: number, space: FreeSpace, curve: ShapeCurve, current?: Shape) {
    const links = this.linksOf[kernel];
    const linked = links.flatMap(({ from, to }) => placement[from === kernel ? to : from] ?? []);
    const x = median(linked.map((other) => other.x + other.width / 2));
    const y = median(linked.map((other) => other.y + other.height / 2));
    let best: PlacedShape | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (let at = 0; at < 4 * space.count; at += 4) {
      const [left, bottom, right, top] = space.rooms.subarray(at, at + 4);
      const free = { x: left, y: bottom, width: right - left, height: top - bottom };
      const room = intersection(free, this.task.rooms[kernel]);
      for (const shape of current ? [current, ...extremeShapes(room, curve)] : tightShapes(room, curve)) {
        if (!fitsIn(shape, room)) continue;
        const atX = corner(x, shape.width, room.x, room.width, !current);
        const placed = placeAt(shape, atX, corner(y, shape.height, room.y, room.height, !current));
        const end = (other: number): PlacedShape | undefined => (other === kernel ? placed : placement[other]);
        const cost = sum(links, ({ from, to }) => this.linkCost(end(from), end(to)));
        if (cost < least) [best, least] = [placed, cost];
      }
    }
    return best;
  }
}

/**
 * The shape with one more c or k in its middle convolution, which is never slower. The centres of an odd and an even
 * side cannot line up, and this changes the parity of a side.
 */
function padded({ execution, rotated }: Shape, inC: boolean): Shape {
  const { c, k } = execution;
  const middle = c.length >> 1;
  const change = inC ? { c: c.with(middle, Math.max(...c) + 1) } : { k: k.with(middle, k[middle] + 1) };
  return shapeOf({ ...execution, ...change }, rotated);
}

/** The narrowest and the lowest shape that fit a room. */
function extremeShapes(room: Box, curve: ShapeCurve): Shape[] {
  const narrowest = curve.narrowest(room.height);
  return narrowest && narrowest.width <= room.width ? [narrowest, curve.lowest(room.width) ?? narrowest] : [];
}

function tightShapes(room: Box, curve: ShapeCurve): Shape[] {
  if (curve.widthAt[room.height] > room.width) return [];
  const fitting = curve.shapes.filter((shape) => fitsIn(shape, room));
  const area = minArea(fitting);
  return fitting.filter(({ width, height }) => width * height <= TIGHT_AREA * area);
}

/**
 * Where a side should begin for its centre to be as near to `middle` as its room allows. With `tight`, it touches the
 * nearer wall.
 */
function corner(middle: number, side: number, start: number, length: number, tight: boolean): number {
  const spare = length - side;
  const offset = clamp(Math.round(middle - side / 2) - start, 0, spare);
  return start + (tight ? Number(2 * offset > spare) * spare : offset);
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
}
