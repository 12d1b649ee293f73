// A legalizer for macros that asks no more than the rules do, so that one may reach into the notch of another. For
// each macro it finds the corners at which some piece of it would touch something in its way, and takes the nearest of
// the others. That is far slower than legalizing boxes, so it is used only where boxes do not fit.

import { FreeSpace } from '../../../algorithms/packing/free-space.ts';
import { turnedBox } from '../../../algorithms/packing/pieces.ts';
import { type Box, clamp } from '../../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../core/orientation.ts';
import { tidy } from '../model.ts';
import { keepOutOf, ownKeepOut, ownPieces, piecesOf } from '../shapes.ts';
import { alignWithRow, barredToLarge, Lattice } from './lattice.ts';
import { boundsOf, closedToLarge, mirrorsOf, sizeOf, standingIn, type Task } from './task.ts';

/** Bounds the pieces of the macros times the square of all the boxes. */
const MOST_WORK = 2e8;
const ATTEMPTS = 6;
/** In steps. */
const ROUNDING = 1e-6;
const ALL_MIRRORS = [0, MIRRORED_X, MIRRORED_Y, MIRRORED_X | MIRRORED_Y];

type Point = readonly [number, number];

/** The blocks that have a place so far. */
interface Placed {
  readonly pieces: Box[];
  readonly keepOuts: Box[];
}

export function canLegalizeExactly(task: Task): boolean {
  const countOf = (blocks: Iterable<number>): number =>
    [...blocks].reduce((sum, block) => sum + ownKeepOut(task.problem, block).length, 0);
  const own = countOf(task.movable);
  const all = own + countOf(standingIn(task)) + barredToLarge(task).length + task.areas[0].closed.length;
  return own * all * all <= MOST_WORK;
}

function centroidOf(boxes: readonly Box[]): Point {
  const area = boxes.reduce((sum, { width, height }) => sum + width * height, 0) || 1;
  const x = boxes.reduce((sum, box) => sum + (box.x + box.width / 2) * box.width * box.height, 0);
  const y = boxes.reduce((sum, box) => sum + (box.y + box.height / 2) * box.width * box.height, 0);
  return [x / area, y / area];
}

/** The free lower left corner that brings a block's centroid nearest to `wish`, and how near that is. */
function nearestCorner(
  { task, origin, steps }: Lattice,
  block: number,
  orientation: number,
  placed: Placed,
  wish: Point,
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

  const goal = centroidOf(pieces).map((offset, axis) => wish[axis] - offset);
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
  wishOf: (block: number) => Point,
): Generator<void, number[], void> {
  const { task } = lattice;
  const { problem, placement } = task;
  const placed: Placed = { pieces: [], keepOuts: [] };
  const enter = (block: number): void => {
    placed.pieces.push(...piecesOf(problem, placement, block));
    placed.keepOuts.push(...keepOutOf(problem, placement, block));
  };
  standingIn(task).forEach(enter);
  const homeless: number[] = [];
  for (const block of order) {
    let least = Number.POSITIVE_INFINITY;
    const own = placement.orientation[block];
    for (const mirrors of ALL_MIRRORS.filter((bits) => (bits & ~mirrorsOf(task, block)) === 0)) {
      const found = nearestCorner(lattice, block, own ^ mirrors, placed, wishOf(block));
      yield;
      if (!found || found.distance >= least - problem.tolerance) continue;
      least = found.distance;
      [placement.x[block], placement.y[block]] = found.corner;
      placement.orientation[block] = own ^ mirrors;
    }
    alignWithRow(problem, placement, block);
    if (Number.isFinite(least)) enter(block);
    else homeless.push(block);
  }
  return homeless;
}

/** First each block goes as near to its own place as it can, and then all are packed from a corner. Returns the homeless. */
export function* legalizeExactly(task: Task): Generator<void, number[], void> {
  const { problem, placement, movable, areaOfBlock } = task;
  const { core, width, height } = problem;
  const lattice = new Lattice(task);
  const wishes = new Map(Array.from(movable, (block) => [block, centroidOf(piecesOf(problem, placement, block))]));
  let order = [...movable].sort(
    (a, b) => Math.sign(areaOfBlock[b]) - Math.sign(areaOfBlock[a]) || width[b] * height[b] - width[a] * height[a],
  );
  let homeless = yield* pack(lattice, order, (block) => wishes.get(block) as Point);
  for (let attempt = 0; attempt < ATTEMPTS && homeless.length > 0; attempt++) {
    const corner: Point = [core.x + (attempt & 1) * core.width, core.y + ((attempt >> 1) & 1) * core.height];
    if (attempt > 0) order = [...new Set([...homeless, ...order])];
    homeless = yield* pack(lattice, order, () => corner);
  }
  return homeless;
}
