// A macro legalizer that uses exact shapes, so that one macro may reach into the notch of another. For each macro it
// rules out the corners at which any of its pieces would overlap an obstacle, and takes the nearest corner that is
// left. This is far slower than legalizing bounding boxes, so it is used only where those do not fit.
import { sum } from 'd3-array';
import { FreeSpace } from '../../../algorithms/packing/free-space.ts';
import { turnedBox } from '../../../algorithms/packing/pieces.ts';
import { type Box, clamp } from '../../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../core/orientation.ts';
import { tidy } from '../model.ts';
import { areaOfBoxes, keepOutOf, ownKeepOut, ownPieces, piecesOf } from '../shapes.ts';
import { alignWithRow, barredToLarge, Lattice } from './lattice.ts';
import { boundsOf, closedToLarge, greedyOrder, mirrorsOf, sizeOf, stationaryBlocks, type Task } from './task.ts';

/** A limit on the number of movable pieces times the square of the number of all boxes. */
const MAX_WORK = 2e8;
const ATTEMPTS = 6;
/** A tolerance for rounding, in steps of the lattice. */
const ROUNDING = 1e-6;
const ALL_MIRRORS = [0, MIRRORED_X, MIRRORED_Y, MIRRORED_X | MIRRORED_Y];

type Point = readonly [number, number];

/** The boxes of the blocks that are placed so far. */
interface Placed {
  readonly pieces: Box[];
  readonly keepOuts: Box[];
}

export function canLegalizeExactly(task: Task): boolean {
  const countOf = (blocks: Iterable<number>): number => sum(blocks, (block) => ownKeepOut(task.problem, block).length);
  const own = countOf(task.movable);
  const all = own + countOf(stationaryBlocks(task)) + barredToLarge(task).length + task.areas[0].closed.length;
  return own * all * all <= MAX_WORK;
}

function centroidOf(boxes: readonly Box[]): Point {
  const area = areaOfBoxes(boxes) || 1;
  const x = boxes.reduce((total, box) => total + (box.x + box.width / 2) * box.width * box.height, 0);
  const y = boxes.reduce((total, box) => total + (box.y + box.height / 2) * box.width * box.height, 0);
  return [x / area, y / area];
}

/** Returns the free lower left corner that brings a block's centroid nearest to `target`, and that distance. */
function nearestCorner(
  { task, origin, steps }: Lattice,
  block: number,
  orientation: number,
  placed: Placed,
  target: Point,
): { corner: number[]; distance: number } | undefined {
  const size = [sizeOf(task, block, 0), sizeOf(task, block, 1)];
  const fromCorner = (boxes: readonly Box[]): Box[] =>
    boxes
      .map((box) => turnedBox(box, orientation))
      .map((box) => ({ ...box, x: box.x + size[0] / 2, y: box.y + size[1] / 2 }));
  const pieces = fromCorner(ownPieces(task.problem, block));
  const bounds = boundsOf(task, block);
  const first = [bounds.x, bounds.y].map((edge, axis) => Math.ceil((edge - origin[axis]) / steps[axis] - ROUNDING));
  const stepsTo = (length: number, axis: number): number =>
    clamp((length - origin[axis]) / steps[axis] - first[axis], -2, 2 ** 29);
  const after = (length: number, axis: number): number => Math.floor(stepsTo(length, axis) + ROUNDING) + 1;
  const from = (length: number, axis: number): number => Math.ceil(stepsTo(length, axis) - ROUNDING);
  const [columns, rows] = [after(bounds.x + bounds.width - size[0], 0), after(bounds.y + bounds.height - size[1], 1)];
  if (columns < 1 || rows < 1) return undefined;
  const corners = new FreeSpace(columns, rows);
  const keepApart = (own: readonly Box[], others: readonly Box[]): void => {
    for (const { x, y, width, height } of own) {
      for (const other of others) {
        const [left, bottom] = [after(other.x - x - width, 0), after(other.y - y - height, 1)];
        const [right, top] = [from(other.x + other.width - x, 0), from(other.y + other.height - y, 1)];
        if (left < right && bottom < top) corners.occupy(left, bottom, right, top);
      }
    }
  };
  keepApart(pieces, [...placed.keepOuts, ...barredToLarge(task), ...closedToLarge(task, task.areaOfBlock[block])]);
  keepApart(fromCorner(ownKeepOut(task.problem, block)), placed.pieces);

  const goal = centroidOf(pieces).map((offset, axis) => target[axis] - offset);
  let best: { corner: number[]; distance: number } | undefined;
  for (let at = 0; at < 4 * corners.count; at += 4) {
    const corner = goal.map((length, axis) => {
      const step = clamp(Math.round(stepsTo(length, axis)), corners.rooms[at + axis], corners.rooms[at + 2 + axis] - 1);
      return tidy(origin[axis] + (first[axis] + step) * steps[axis]);
    });
    const distance = Math.abs(corner[0] - goal[0]) + Math.abs(corner[1] - goal[1]);
    if (!best || distance < best.distance) best = { corner, distance };
  }
  return best;
}

/** Places the blocks in turn, and returns those that found no room. */
function* pack(
  lattice: Lattice,
  order: readonly number[],
  targetOf: (block: number) => Point,
): Generator<void, number[], void> {
  const { task } = lattice;
  const { problem, placement } = task;
  const placed: Placed = { pieces: [], keepOuts: [] };
  const enter = (block: number): void => {
    placed.pieces.push(...piecesOf(problem, placement, block));
    placed.keepOuts.push(...keepOutOf(problem, placement, block));
  };
  stationaryBlocks(task).forEach(enter);
  const unplaced: number[] = [];
  for (const block of order) {
    let least = Number.POSITIVE_INFINITY;
    const own = placement.orientation[block];
    for (const mirrors of ALL_MIRRORS.filter((bits) => (bits & ~mirrorsOf(task, block)) === 0)) {
      const found = nearestCorner(lattice, block, own ^ mirrors, placed, targetOf(block));
      yield;
      if (!found || found.distance >= least - problem.tolerance) continue;
      least = found.distance;
      [placement.x[block], placement.y[block]] = found.corner;
      placement.orientation[block] = own ^ mirrors;
    }
    alignWithRow(problem, placement, block);
    if (Number.isFinite(least)) enter(block);
    else unplaced.push(block);
  }
  return unplaced;
}

/**
 * Puts each block as near to its position as possible. If some find no room, it packs all of them from a corner of the
 * core instead. Returns the blocks that still have no room.
 */
export function* legalizeExactly(task: Task): Generator<void, number[], void> {
  const { problem, placement, movable } = task;
  const { core, width, height } = problem;
  const lattice = new Lattice(task);
  const targets = new Map(Array.from(movable, (block) => [block, centroidOf(piecesOf(problem, placement, block))]));
  let order = greedyOrder(task, (at) => width[movable[at]] * height[movable[at]]).map((at) => movable[at]);
  let unplaced = yield* pack(lattice, order, (block) => targets.get(block) as Point);
  for (let attempt = 0; attempt < ATTEMPTS && unplaced.length > 0; attempt++) {
    const corner: Point = [core.x + (attempt & 1) * core.width, core.y + ((attempt >> 1) & 1) * core.height];
    if (attempt > 0) order = [...new Set([...unplaced, ...order])];
    unplaced = yield* pack(lattice, order, () => corner);
  }
  return unplaced;
}
