// The usual macro legalizer, which treats each macro as its bounding box on a lattice.
import { FreeSpace } from '../../../algorithms/packing/free-space.ts';
import { Separation } from '../../../algorithms/packing/separation.ts';
import { type Box, clamp } from '../../../core/geometry.ts';
import type { Edges, Lattice } from './lattice.ts';
import { greedyOrder } from './task.ts';

const MAX_PASSES = 400;
/** A limit on the number of passes times the number of blocks. */
const SEPARATION_WORK = 1_000_000;
const OVER_RELAXATION = 1.7;
/** An overlap shallower than this share of a step disappears when the corners are rounded. */
const DEPTH_THAT_ROUNDS_AWAY = 0.01;
const BLOCKS_PER_YIELD = 256;
/** How far each attempt pulls the blocks towards the core's corners, which keeps the free space in one piece. */
const PULLS = [0, 0, 0, 0.1, 0.25, 0.5, 1];
const ATTEMPTS_FROM_ONE_CORNER = 4;

export function boxOfEdges([x, y, right, top]: Edges): Box {
  return { x, y, width: right - x, height: top - y };
}

function* separate(lattice: Lattice): Generator<void, void, void> {
  const { extent, corners, sizes, obstacles, steps, count } = lattice;
  const separation = new Separation(
    boxOfEdges([0, 0, extent[0], extent[1]]),
    corners,
    sizes,
    obstacles.map(boxOfEdges),
    (index, axis, corner) => lattice.confined(index, axis, corner),
    steps,
  );
  for (let pass = 0; pass < Math.min(MAX_PASSES, SEPARATION_WORK / count); pass++) {
    if (separation.pass(OVER_RELAXATION) < DEPTH_THAT_ROUNDS_AWAY * Math.min(...steps)) return;
    yield;
  }
}

/** Puts a block at the free place that is nearest to where `corners` has it. Returns false if there is none. */
function takeNearest(lattice: Lattice, space: FreeSpace, index: number, corners: Float64Array): boolean {
  const { sizes, limits, steps } = lattice;
  const { rooms, count } = lattice.spaceFor(index, space);
  const [width, height] = [sizes[2 * index], sizes[2 * index + 1]];
  const [targetX, targetY] = [Math.round(corners[2 * index]), Math.round(corners[2 * index + 1])];
  let least = Number.POSITIVE_INFINITY;
  for (let at = 0; at < 4 * count && least > 0; at += 4) {
    const left = Math.max(rooms[at], limits[4 * index]);
    const right = Math.min(rooms[at + 2], limits[4 * index + 2]) - width;
    const bottom = Math.max(rooms[at + 1], limits[4 * index + 1]);
    const top = Math.min(rooms[at + 3], limits[4 * index + 3]) - height;
    if (left > right || bottom > top) continue;
    const x = clamp(targetX, left, right);
    const y = clamp(targetY, bottom, top);
    const distance = Math.abs(x - targetX) * steps[0] + Math.abs(y - targetY) * steps[1];
    if (distance >= least) continue;
    least = distance;
    corners[2 * index] = x;
    corners[2 * index + 1] = y;
  }
  if (least === Number.POSITIVE_INFINITY) return false;
  space.occupy(corners[2 * index], corners[2 * index + 1], corners[2 * index] + width, corners[2 * index + 1] + height);
  return true;
}

/** Moves each block a share `pull` of the way to its nearest corner. Above 1, all go to the lower left corner. */
export function pulledToCorners(lattice: Lattice, pull: number): Float64Array {
  const { corners, sizes, extent } = lattice;
  return corners.map((corner, at) => {
    const isFar = pull <= 1 && corner + sizes[at] / 2 > extent[at % 2] / 2;
    const goal = lattice.confined(at >> 1, at % 2, isFar ? extent[at % 2] : 0);
    return corner + Math.min(pull, 1) * (goal - corner);
  });
}

/**
 * Pushes the blocks apart, and then gives each the nearest free place, the most confined and the largest first. Returns
 * the blocks for which it found no room.
 */
export function* legalizeMacros(lattice: Lattice, pushesFirst = true): Generator<void, number[], void> {
  const { count, task } = lattice;
  if (count === 0) return [];
  if (pushesFirst) yield* separate(lattice);
  let order = greedyOrder(task, (index) => lattice.areaOf(index));
  const bySize = order;
  const open = lattice.freeSpace();
  const space = new FreeSpace(0, 0);
  let best: { corners: Float64Array; unplaced: number[] } | undefined;
  for (const [attempt, pull] of [...PULLS, ...Array<number>(ATTEMPTS_FROM_ONE_CORNER).fill(2)].entries()) {
    if (attempt === PULLS.length) order = bySize;
    const corners = pulledToCorners(lattice, pull);
    const unplaced: number[] = [];
    space.copyFrom(open);
    for (const [done, index] of order.entries()) {
      if (!takeNearest(lattice, space, index, corners)) unplaced.push(index);
      if (done % BLOCKS_PER_YIELD === 0) yield;
    }
    if (!best || unplaced.length < best.unplaced.length) best = { corners, unplaced };
    if (unplaced.length === 0) break;
    order = [...new Set([...unplaced, ...order])];
  }
  lattice.corners.set(best?.corners.map(Math.round) ?? []);
  return best?.unplaced.map((index) => task.movable[index]) ?? [];
}
