// Works on seats alone, with no rows: it mends a layout, and uses the room that rows leave.
import { FreeSpace } from '../../../../algorithms/packing/free-space.ts';
import { type Box, clamp, intersection } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { adaptersBetween, distance, evaluate, slowestTime, termsOf } from '../../evaluate.ts';
import {
  fitsIn,
  type Link,
  linksOfKernels,
  type Seat,
  type Seats,
  type Shape,
  seatAt,
  seated,
  shapeOf,
  timeOf,
} from '../../model.ts';
import { anchored, type Direction, isAllowed, pushedAside, shifted } from '../../push.ts';
import { leastArea } from '../../sizing.ts';
import { type Catalogue, catalogues } from '../catalogue.ts';
import { longestTime } from '../feasibility.ts';
import type { Task } from '../task.ts';
import { leastTarget } from './survey.ts';

/** How many of the nearest kernels are lifted with each that must move, try by try. */
const NEIGHBOURS_LIFTED = [0, 1, 2, 4, 8, Number.POSITIVE_INFINITY];
/** A shape is small if it has at most this times the least area. */
const SNUG_AREA = 1.05;
const FIRST_RELAXATION = 0.02;
/** Targets to try below the slowest time, as shares of it. */
const SPEED_UPS = [0.5, 0.8, 0.95, 0.99, 0.999_999];
/** The two in the middle round a centre's half tile either way. */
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

  /** The free kernels that are missing or break a rule. */
  offenders(seats: Seats): number[] {
    const { task } = this;
    const atFault = new Set(evaluate(task.problem, seats).violations.flatMap(({ blocks }) => blocks));
    return task.free.filter((kernel) => atFault.has(kernel) || !isAllowed(task, kernel, seats[kernel] as Seat));
  }

  /** Seats the offenders anew, with ever more of their neighbours and then ever slower, until all fit. */
  *mended(seats: Seats): Pauses<Seats | undefined> {
    const { problem } = this.task;
    const offenders = this.offenders(seats);
    if (offenders.length === 0) return seats;
    const longest = longestTime(problem);
    let target = Math.max(slowestTime(problem, seats), leastTarget(this.task));
    for (let relaxation = FIRST_RELAXATION; ; relaxation *= 1.5) {
      const mended = yield* this.withNeighbours(seats, offenders, target);
      if (mended || target >= longest) return mended;
      target *= 1 + relaxation;
    }
  }

  /** Gives the slowest kernels faster shapes, for as long as that lowers the score. */
  *hastened(start: Seats): Pauses<Seats> {
    const { problem, free } = this.task;
    let seats = start;
    for (const share of SPEED_UPS) {
      for (;;) {
        const { score, maxTime } = termsOf(problem, seats);
        const target = Math.max(share * maxTime, leastTarget(this.task));
        const slow = free.filter(
          (kernel) => timeOf(problem.kernels[kernel], (seats[kernel] as Seat).execution) > target,
        );
        const faster = slow.length > 0 && (yield* this.withNeighbours(seats, slow, target));
        if (!faster || termsOf(problem, faster).score >= score) break;
        seats = faster;
      }
    }
    return seats;
  }

  /** Tries some random changes that keep to the slowest time, and keeps those that cost nothing. */
  improved(start: Seats, tries: number): Seats {
    const catalogue = this.catalogueAt(slowestTime(this.task.problem, start));
    let seats = start;
    for (let done = 0; done < tries; done++) {
      const next = this.changed(seats, catalogue);
      if (next && this.costChange(seats, next) <= 0) seats = next;
    }
    return seats;
  }

  private changed(seats: Seats, catalogue: Catalogue): Seats | undefined {
    const { random, task } = this;
    const place = random.below(task.free.length);
    const kernel = task.free[place];
    const seat = seats[kernel] as Seat;
    const kind = random.below(10);
    if (kind < 1) return this.reseated(seats, this.nearest(seats, kernel, 1 + random.below(3)), catalogue, false);
    if (kind < 4) return this.reshaped(seats, kernel, this.shapeNear(seat, catalogue[kernel].shapes));
    if (kind < 7) return this.reshaped(seats, kernel, padded(seat, random.below(2) === 0));
    return this.slid(seats, place);
  }

  private shapeNear(seat: Seat, shapes: readonly Shape[]): Shape {
    const own = shapes.findLastIndex(({ height }) => height <= seat.height);
    return shapes[clamp(own + this.random.below(7) - 3, 0, shapes.length - 1)];
  }

  private costChange(before: Seats, after: Seats): number {
    let change = 0;
    for (const { from, to } of this.task.problem.links)
      if (before[from] !== after[from] || before[to] !== after[to])
        change += this.linkCost(after[from], after[to]) - this.linkCost(before[from], before[to]);
    return change;
  }

  private linkCost(from?: Seat, to?: Seat): number {
    const { wire, adapter } = this.task.problem.weights;
    return from && to ? wire * distance(from, to) + adapter * adaptersBetween(from.execution, to.execution) : 0;
  }

  /** Shifts a stretch of the data path, and pushes on what it meets. */
  private slid(before: Seats, first: number): Seats | undefined {
    const { random, task } = this;
    const length = 1 + random.below(1 << random.below(7));
    const run =
      random.below(2) === 0
        ? task.free.slice(first, first + length)
        : task.free.slice(Math.max(first + 1 - length, 0), first + 1);
    const axis = random.below(2) === 0 ? 'x' : 'y';
    const way = random.below(2) === 0 ? -1 : 1;
    const step = way * (1 + random.below(1 << random.below(6)));
    const seats = [...before];
    for (const kernel of run) {
      const seat = shifted(before[kernel] as Seat, axis, step);
      if (!isAllowed(task, kernel, seat)) return undefined;
      seats[kernel] = seat;
    }
    return pushedAside(task, seats, run, axis, way);
  }

  private reshaped(seats: Seats, kernel: number, shape: Shape): Seats | undefined {
    const { random, task } = this;
    const old = seats[kernel] as Seat;
    const [anchorX, anchorY] = [ANCHORS[random.below(ANCHORS.length)], ANCHORS[random.below(ANCHORS.length)]];
    const seat = anchored(shape, old, anchorX, anchorY);
    if (!isAllowed(task, kernel, seat)) return undefined;
    const axis = seat.width > old.width ? 'x' : 'y';
    return pushedAside(task, seats.with(kernel, seat), [kernel], axis, (random.below(3) - 1) as Direction);
  }

  /** A kernel and the free ones nearest to it. */
  private nearest(seats: Seats, kernel: number, count: number): number[] {
    const seat = seats[kernel];
    if (!seat || count === 1) return [kernel];
    const placed = this.task.free.filter((other) => seats[other]);
    return placed.sort((a, b) => distance(seats[a] as Seat, seat) - distance(seats[b] as Seat, seat)).slice(0, count);
  }

  private *withNeighbours(seats: Seats, kernels: readonly number[], target: number): Pauses<Seats | undefined> {
    const { free } = this.task;
    const catalogue = this.catalogueAt(target);
    for (const count of NEIGHBOURS_LIFTED) {
      const isAll = (count + 1) * kernels.length >= 2 * free.length;
      const lifted = isAll
        ? free
        : new Set([...kernels, ...kernels.flatMap((kernel) => this.nearest(seats, kernel, count + 1))]);
      const largestFirst = [...lifted].sort((a, b) => this.crowding(b, catalogue) - this.crowding(a, catalogue));
      const result = this.reseated(seats, largestFirst, catalogue, true);
      yield;
      if (result || isAll) return result;
    }
    return undefined;
  }

  /** The share of its room that a kernel takes. */
  private crowding(kernel: number, catalogue: Catalogue): number {
    const { width, height } = this.task.rooms[kernel];
    return Math.min(catalogue[kernel].leastArea / (width * height), 2);
  }

  /** Lifts some kernels, and puts each down where it costs least. If `snug`, it takes a small shape in a corner, to leave room. */
  private reseated(before: Seats, kernels: readonly number[], catalogue: Catalogue, snug: boolean): Seats | undefined {
    const { problem, keepOuts } = this.task;
    const seats = [...before];
    for (const kernel of kernels) seats[kernel] = undefined;
    const space = new FreeSpace(problem.fabric.width, problem.fabric.height);
    const occupy = ({ x, y, width, height }: Box): void => space.occupy(x, y, x + width, y + height);
    for (const box of [...keepOuts, ...seated(seats).map(([, seat]) => seat)]) occupy(box);
    for (const kernel of kernels) {
      const own = snug ? [] : [before[kernel] as Seat];
      const seat = this.cheapestSeat(
        seats,
        kernel,
        space,
        (room) => [...own, ...shapesFor(room, catalogue[kernel], snug)],
        snug,
      );
      if (!seat) return undefined;
      seats[kernel] = seat;
      occupy(seat);
    }
    return seats;
  }

  private cheapestSeat(
    seats: Seats,
    kernel: number,
    space: FreeSpace,
    shapesIn: (room: Box) => Shape[],
    snug: boolean,
  ): Seat | undefined {
    const links = this.linksOf[kernel];
    const linked = links.flatMap(({ from, to }) => seats[from === kernel ? to : from] ?? []);
    const [x, y] = [
      median(linked.map((seat) => seat.x + seat.width / 2)),
      median(linked.map((seat) => seat.y + seat.height / 2)),
    ];
    let best: Seat | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (let at = 0; at < 4 * space.count; at += 4) {
      const [left, bottom, right, top] = space.rooms.subarray(at, at + 4);
      const room = intersection(
        { x: left, y: bottom, width: right - left, height: top - bottom },
        this.task.rooms[kernel],
      );
      for (const shape of shapesIn(room)) {
        if (!fitsIn(shape, room)) continue;
        const seat = seatAt(
          shape,
          corner(x, shape.width, room.x, room.width, snug),
          corner(y, shape.height, room.y, room.height, snug),
        );
        const cost = links.reduce(
          (sum, { from, to }) =>
            sum + this.linkCost(from === kernel ? seat : seats[from], to === kernel ? seat : seats[to]),
          0,
        );
        if (cost < least) [best, least] = [seat, cost];
      }
    }
    return best;
  }
}

/**
 * The shape with one more c or k in its middle convolution, so no slower. Centres of an odd and an even side cannot
 * line up, and this changes which it is.
 */
function padded({ execution, rotated }: Shape, inC: boolean): Shape {
  const { c, k } = execution;
  const middle = c.length >> 1;
  const change = inC ? { c: c.with(middle, Math.max(...c) + 1) } : { k: k.with(middle, k[middle] + 1) };
  return shapeOf({ ...execution, ...change }, rotated);
}

function shapesFor(room: Box, curve: Catalogue[number], snug: boolean): Shape[] {
  const narrowest = curve.narrowest(room.height);
  if (!narrowest || narrowest.width > room.width) return [];
  if (!snug) return [narrowest, curve.lowest(room.width) ?? narrowest];
  const fitting = curve.shapes.filter((shape) => fitsIn(shape, room));
  const area = leastArea(fitting);
  return fitting.filter(({ width, height }) => width * height <= SNUG_AREA * area);
}

/** Where a side begins, so that its middle is as near to `middle` as its room allows; if `snug`, at the nearer wall. */
function corner(middle: number, side: number, start: number, length: number, snug: boolean): number {
  const spare = length - side;
  const offset = clamp(Math.round(middle - side / 2) - start, 0, spare);
  return start + (snug ? Number(2 * offset > spare) * spare : offset);
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
}
