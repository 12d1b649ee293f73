// Works on a placement directly, without rows. It legalizes a placement, and uses the space that rows leave empty.

import { sum } from 'd3-array';
import { FreeSpace } from '../../../../algorithms/packing/free-space.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import { areaOf, type Box, clamp, intersection } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { adaptersBetween, distance, evaluate, slowestTime, termsOf } from '../../evaluate.ts';
import {
  fitsIn,
  type Link,
  linksOfKernels,
  type PlacedShape,
  type Placement,
  placeAt,
  type Shape,
  shapeOf,
  timeOf,
} from '../../model.ts';
import { anchored, isAllowed, pushedAside, shifted } from '../../placement/push.ts';
import { minArea } from '../../placement/shapes.ts';
import type { Task } from '../../placement/task.ts';
import { type Catalogue, catalogues, type ShapeCurve } from '../catalogue.ts';
import { longestTime } from '../feasibility.ts';
import type { Search, Work } from '../search.ts';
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

/** A change takes time in proportion to the kernels, so a design with more than this many gets fewer changes. */
const KERNELS_IN_FULL = 100;

export class Refiner {
  /** The placement that each change starts from. Only while it is being legalized can a kernel be missing. */
  private placement: readonly PlacedShape[] = [];
  private readonly catalogueAt: (target: number) => Catalogue;
  private readonly linksOf: readonly Link[][];
  private readonly random: Random;

  constructor(
    private readonly task: Task,
    private readonly search: Search,
  ) {
    this.catalogueAt = catalogues(task.problem);
    this.linksOf = linksOfKernels(task.problem);
    this.random = search.random;
  }

  /** Reinserts the kernels that are missing or break a rule, at ever looser targets, and offers the result. */
  *legalize(start: Placement): Work {
    const { task, search } = this;
    const { problem, free } = task;
    this.placement = start as PlacedShape[];
    search.show(start);
    search.phase = 'Mending';
    const blamed = new Set(evaluate(problem, start).violations.flatMap(({ blocks }) => blocks));
    const violators = free.filter((kernel) => blamed.has(kernel) || !isAllowed(task, kernel, this.placement[kernel]));
    const longest = longestTime(problem);
    let target = Math.max(slowestTime(problem, start), minTarget(task));
    for (let relaxation = FIRST_RELAXATION; ; relaxation *= 1.5) {
      const legal = violators.length === 0 ? start : yield* this.withNeighbours(violators, target);
      if (legal) search.offerPlacement(legal);
      if (legal || target >= longest) return;
      target *= 1 + relaxation;
    }
  }

  /** Speeds up the best placement, and then tries random changes. It keeps those that do not raise the cost. */
  *refine(budget: number): Work {
    const { search } = this;
    this.placement = search.nearest() as PlacedShape[];
    const size = Math.max(this.placement.length, KERNELS_IN_FULL);
    const tries = (budget * KERNELS_IN_FULL) / size;
    const batch = Math.ceil((200 * KERNELS_IN_FULL) / size);
    const pace = paceOf(tries, 1, search.request.timeUsed);
    const from = search.progress;
    search.phase = 'Refining';
    for (const share of SPEED_UPS) while (yield* this.speedUp(share));
    for (let done = 0; done < tries && pace(done) < 1; done += batch) {
      const catalogue = this.catalogueAt(slowestTime(search.problem, this.placement));
      for (let change = 0; change < batch; change++) {
        const next = this.changed(catalogue);
        if (next && this.costChange(next) <= 0) this.placement = next;
      }
      search.work += batch;
      search.offerPlacement(this.placement);
      search.show(this.placement);
      yield search.stepIn('Refining', from + (1 - from) * pace(done));
    }
  }

  /** Resizes the slowest kernels to a share of their time, and returns whether that lowered the score. */
  private *speedUp(share: number): Work<boolean> {
    const { task, placement } = this;
    const { problem, free } = task;
    const { score, maxTime } = termsOf(problem, placement);
    const target = Math.max(share * maxTime, minTarget(task));
    const slow = free.filter((kernel) => timeOf(problem.kernels[kernel], placement[kernel].execution) > target);
    const faster = slow.length > 0 && (yield* this.withNeighbours(slow, target));
    if (!faster || termsOf(problem, faster).score >= score) return false;
    this.placement = faster;
    return true;
  }

  /** Makes a random change that does not raise the slowest time. */
  private changed(catalogue: Catalogue): PlacedShape[] | undefined {
    const { random, task } = this;
    const place = random.below(task.free.length);
    const kernel = task.free[place];
    const placed = this.placement[kernel];
    const kind = random.below(10);
    if (kind < 1) return this.reinserted(this.nearest(kernel, 1 + random.below(3)), catalogue, false);
    if (kind >= 7) return this.slid(place);
    if (kind >= 4) return this.reshaped(kernel, padded(placed, random.below(2) === 0));
    const { shapes } = catalogue[kernel];
    const own = shapes.findLastIndex(({ height }) => height <= placed.height);
    return this.reshaped(kernel, shapes[clamp(own + random.below(7) - 3, 0, shapes.length - 1)]);
  }

  private costChange(after: Placement): number {
    const before = this.placement;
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

  /** Shifts a stretch of the data path that begins or ends at a position, and pushes aside whatever it meets. */
  private slid(place: number): PlacedShape[] | undefined {
    const { random, task } = this;
    const length = 1 + random.below(1 << random.below(7));
    const first = random.below(2) === 0 ? place : place + 1 - length;
    const run = task.free.slice(Math.max(first, 0), first + length);
    const axis = random.below(2) === 0 ? 'x' : 'y';
    const way = random.below(2) === 0 ? -1 : 1;
    const step = way * (1 + random.below(1 << random.below(6)));
    const placement = [...this.placement];
    for (const kernel of run) {
      placement[kernel] = shifted(placement[kernel], axis, step);
      if (!isAllowed(task, kernel, placement[kernel])) return undefined;
    }
    return pushedAside(task, placement, run, axis, way);
  }

  private reshaped(kernel: number, shape: Shape): PlacedShape[] | undefined {
    const { random, task, placement } = this;
    const [anchorX, anchorY] = [ANCHORS[random.below(ANCHORS.length)], ANCHORS[random.below(ANCHORS.length)]];
    const placed = anchored(shape, placement[kernel], anchorX, anchorY);
    if (!isAllowed(task, kernel, placed)) return undefined;
    const axis = placed.width > placement[kernel].width ? 'x' : 'y';
    return pushedAside(task, placement.with(kernel, placed), [kernel], axis, random.below(3) - 1);
  }

  /** A kernel and the free ones nearest to it. */
  private nearest(kernel: number, count: number): number[] {
    const { placement } = this;
    if (!placement[kernel] || count === 1) return [kernel];
    const away = (other: number): number => distance(placement[other], placement[kernel]);
    const others = this.task.free.filter((other) => placement[other]);
    return others.sort((a, b) => away(a) - away(b)).slice(0, count);
  }

  /** Reinserts some kernels at a target time. If they do not fit, it removes more and more of their neighbours too. */
  private *withNeighbours(kernels: readonly number[], target: number): Work<PlacedShape[] | undefined> {
    const { free, rooms } = this.task;
    const catalogue = this.catalogueAt(target);
    const shareOfRoom = (kernel: number): number => Math.min(catalogue[kernel].minArea / areaOf(rooms[kernel]), 2);
    for (const count of NEIGHBOURS_REMOVED) {
      const isAll = (count + 1) * kernels.length >= 2 * free.length;
      const removed = isAll ? free : [...kernels, ...kernels.flatMap((kernel) => this.nearest(kernel, count + 1))];
      const largestFirst = [...new Set(removed)].sort((a, b) => shareOfRoom(b) - shareOfRoom(a));
      const result = this.reinserted(largestFirst, catalogue, true);
      yield this.search.step();
      if (result || isAll) return result;
    }
    return undefined;
  }

  /**
   * Removes some kernels, and inserts each where it costs least. With `tight`, each takes a small shape in a corner of
   * the free space, to leave room for the rest.
   */
  private reinserted(kernels: readonly number[], catalogue: Catalogue, tight: boolean): PlacedShape[] | undefined {
    const { problem, keepOuts } = this.task;
    const placement: Placement[number][] = [...this.placement];
    for (const kernel of kernels) placement[kernel] = undefined;
    const space = new FreeSpace(problem.fabric.width, problem.fabric.height);
    const occupy = ({ x, y, width, height }: Box): void => space.occupy(x, y, x + width, y + height);
    for (const box of [...keepOuts, ...placement]) if (box) occupy(box);
    for (const kernel of kernels) {
      const current = tight ? undefined : this.placement[kernel];
      placement[kernel] = this.cheapestPlace(placement, kernel, space, catalogue[kernel], current);
      if (!placement[kernel]) return undefined;
      occupy(placement[kernel]);
    }
    return placement as PlacedShape[];
  }

  /** Finds a kernel's cheapest place in the free space. Without a `current` shape to try, it looks for a tight fit. */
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
  return fitting.filter((shape) => areaOf(shape) <= TIGHT_AREA * area);
}

/** Where a side begins if its centre is as near to `middle` as it can be. With `tight`, it touches a wall. */
function corner(middle: number, side: number, start: number, length: number, tight: boolean): number {
  const spare = length - side;
  const offset = clamp(Math.round(middle - side / 2) - start, 0, spare);
  return start + (tight ? Number(2 * offset > spare) * spare : offset);
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
}
