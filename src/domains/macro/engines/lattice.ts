import { FreeSpace } from '../../../algorithms/packing/free-space.ts';
import { type Box, clamp, overlaps, roundStep } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { MIRRORED_X } from '../../../core/orientation.ts';
import { firstRowFrom, MACRO, type MacroProblem, orientationIn, type Placement, tidy } from '../model.ts';
import { isPlain, keepOutOf, marginsOf, piecesOf } from '../shapes.ts';
import { boundsOf, closedToLarge, sizeOf, stationaryBlocks, type Task } from './task.ts';

/** Left, bottom, right and top, in steps. */
export type Edges = readonly [number, number, number, number];

/** This limit keeps numbers of steps, and their products, far from overflow. */
const MAX_STEPS = 1_000_000;
const ROUNDING = 1e-7;

function finestSteps({ problem, movable }: Task): { origin: number[]; steps: number[] } {
  const { core, rows, snapsToRows, onRows, grid } = problem;
  if (snapsToRows || movable.some((block) => onRows[block])) {
    const [{ x, y, pitch, height }] = rows;
    const first = (at: number, edge: number, step: number): number =>
      at - Math.floor((at - edge) / step + ROUNDING) * step;
    return { origin: [first(x, core.x, pitch), first(y, core.y, height)], steps: [pitch, height] };
  }
  const side = Math.max(core.width, core.height);
  const finest = grid ?? roundStep(side) / 100;
  const step = finest * Math.ceil(side / finest / MAX_STEPS);
  return { origin: [core.x, core.y].map((edge) => Math.ceil(edge / finest - ROUNDING) * finest), steps: [step, step] };
}

/** Returns the gap between two blocks, along x and y, that is wide enough for any block's margins. */
function sharedGaps({ problem, placement }: Task): number[] {
  const all = Array.from(
    indicesWhere(problem.kind.length, (block) => !isPlain(problem, block)),
    (block) => marginsOf(problem, block, placement.orientation[block]),
  );
  return [0, 1].map((axis) => all.reduce((most, sides) => Math.max(most, sides[axis], sides[axis + 2]), 0));
}

/** The keep-outs, and the blockages that bar any of a task's large blocks. */
export function barredToLarge({ problem, movable, keepOuts }: Task): Box[] {
  const areMacros = movable.every((block) => problem.kind[block] === MACRO);
  return [
    ...keepOuts,
    ...problem.blockages.filter(({ barsMacros, barsCells }) => barsMacros || (barsCells && !areMacros)),
  ];
}

/** Splits the boxes that a task's blocks must avoid into those that apply to every area, and those of each area. */
function closedByArea(task: Task): { toAll: Box[]; byArea: Map<number, Box[]> } {
  const areas = [...new Set(Array.from(task.movable, (block) => task.areaOfBlock[block]))];
  const lists = areas.map((area) => new Set(closedToLarge(task, area)));
  const toAll = new Set([...(lists[0] ?? [])].filter((box) => lists.every((list) => list.has(box))));
  const others = (at: number): Box[] =>
    [...lists[at]].filter((box) => !toAll.has(box) && overlaps(box, task.areas[areas[at]].bounds));
  return { toAll: [...toAll], byArea: new Map(areas.map((area, at) => [area, others(at)])) };
}

/** Flips a cell vertically if its row requires that. */
export function alignWithRow(problem: MacroProblem, placement: Placement, block: number): void {
  if (!problem.onRows[block]) return;
  const row = problem.rows[firstRowFrom(problem.rows, placement.y[block] - problem.tolerance)];
  if (row?.flipped !== undefined) placement.orientation[block] = orientationIn(row, placement.orientation[block]);
}

/**
 * The movable blocks of a task, with their halos, as rectangles on an integer grid. A step of the grid is a site and a
 * row, or the manufacturing grid. Arrays with two values per block hold x and then y.
 */
export class Lattice {
  readonly count: number;
  readonly origin: readonly number[];
  readonly steps: readonly number[];
  /** The core's size. */
  readonly extent: readonly number[];
  readonly sizes: Int32Array;
  /** Lower left corners. They are whole numbers once the blocks are legal. */
  readonly corners: Float64Array;
  /** For each block, the edges that it must stay within. */
  readonly limits: Int32Array;
  /** The obstacles that apply to all blocks. */
  readonly obstacles: readonly Edges[];
  /** For each block, what else it must stay out of: fences, and the gaps in its own region. */
  readonly closed: readonly (readonly Edges[])[];
  private readonly scratch = new FreeSpace(0, 0);
  /** For each block, the steps of its halo to the left, below, to the right and above. */
  private readonly margins: Int32Array;

  /** `partitions` coarsens the grid to about that many steps along each side. A step stays a multiple of the finest. */
  constructor(
    readonly task: Task,
    partitions = Number.POSITIVE_INFINITY,
  ) {
    const { problem, placement, movable } = task;
    const { core } = problem;
    const { origin, steps } = finestSteps(task);
    const sharesHalos = task.packing === 'shared-halos';
    this.count = movable.length;
    this.origin = origin;
    this.steps = [core.width, core.height].map(
      (side, axis) => steps[axis] * Math.max(Math.round(side / steps[axis] / partitions), 1),
    );
    const whole = (length: number, side: number): number => Math.ceil(length / this.steps[side % 2] - ROUNDING);
    // Shared halos become one gap to the right of and above each block. That gap may extend beyond the block's bounds.
    const gaps = [0, 0, ...(sharesHalos ? sharedGaps(task).map(whole) : [0, 0])];
    const widened = (box: Box, outwards: number): Edges => {
      const [left, bottom, right, top] = this.edgesOf(box, outwards);
      return [left, bottom, right + gaps[2], top + gaps[3]];
    };
    this.extent = widened(core, -1).slice(2);
    this.sizes = new Int32Array(2 * this.count);
    this.corners = new Float64Array(2 * this.count);
    this.limits = new Int32Array(4 * this.count);
    this.margins = new Int32Array(4 * this.count);
    movable.forEach((block, index) => {
      const margins = sharesHalos ? gaps : marginsOf(problem, block, placement.orientation[block]).map(whole);
      this.margins.set(margins, 4 * index);
      this.limits.set(widened(boundsOf(task, block), -1), 4 * index);
      [placement.x, placement.y].forEach((corner, axis) => {
        const body = Math.max(whole(sizeOf(task, block, axis), axis), 1);
        this.sizes[2 * index + axis] = margins[axis] + body + margins[axis + 2];
        const exact = (corner[block] - origin[axis]) / this.steps[axis] - margins[axis];
        this.corners[2 * index + axis] = this.confined(index, axis, exact || 0);
      });
    });
    const stationary = stationaryBlocks(task).flatMap((block) =>
      (sharesHalos ? piecesOf : keepOutOf)(problem, placement, block),
    );
    const barred = (box: Box): Edges => {
      const [left, bottom, right, top] = this.edgesOf(box, 1);
      const past = (edge: number, gap: number, far: number): number => Math.max(Math.min(edge + gap, far - 1), edge);
      return [past(left, gaps[2], right), past(bottom, gaps[3], top), right, top];
    };
    const { toAll, byArea } = closedByArea(task);
    this.obstacles = [...stationary.map((box) => widened(box, 1)), ...[...barredToLarge(task), ...toAll].map(barred)];
    const edgesByArea = new Map(Array.from(byArea, ([area, boxes]) => [area, boxes.map(barred)]));
    this.closed = Array.from(movable, (block) => edgesByArea.get(task.areaOfBlock[block]) ?? []);
  }

  confined(index: number, axis: number, corner: number): number {
    const { limits, sizes } = this;
    const least = limits[4 * index + axis];
    return clamp(corner, least, Math.max(limits[4 * index + 2 + axis] - sizes[2 * index + axis], least));
  }

  areaOf(index: number): number {
    return this.sizes[2 * index] * this.sizes[2 * index + 1];
  }

  /** Returns a block's corner on the die, without its halo. `mirrors` are the orientation bits that have changed. */
  bodyAt(index: number, axis: number, corner: number, mirrors = 0): number {
    const margin = this.margins[4 * index + axis + (mirrors & (MIRRORED_X << axis) ? 2 : 0)];
    return this.origin[axis] + (corner + margin) * this.steps[axis];
  }

  freeSpace(): FreeSpace {
    const space = new FreeSpace(this.extent[0], this.extent[1]);
    [space.minWidth, space.minHeight] = [0, 1].map((axis) =>
      this.sizes.reduce((least, size, at) => (at % 2 === axis ? Math.min(least, size) : least), MAX_STEPS),
    );
    for (const edges of this.obstacles) space.occupy(...edges);
    return space;
  }

  /** Returns the part of a free space that one block may use. The result is valid until the next call. */
  spaceFor(index: number, space: FreeSpace): FreeSpace {
    if (this.closed[index].length === 0) return space;
    this.scratch.copyFrom(space);
    for (const edges of this.closed[index]) this.scratch.occupy(...edges);
    return this.scratch;
  }

  /** Writes the blocks into a placement. If that mirrors blocks of the task's own placement, the lattice is stale. */
  write(into: Placement, mirrorsOf: (index: number) => number = () => 0, corners = this.corners): void {
    const { problem, placement, movable } = this.task;
    movable.forEach((block, index) => {
      const mirrors = mirrorsOf(index);
      into.x[block] = tidy(this.bodyAt(index, 0, corners[2 * index], mirrors));
      into.y[block] = tidy(this.bodyAt(index, 1, corners[2 * index + 1], mirrors));
      into.orientation[block] = placement.orientation[block] ^ mirrors;
      alignWithRow(problem, into, block);
    });
  }

  /** Converts a box to steps, rounding outwards (1) or inwards (-1). */
  private edgesOf({ x, y, width, height }: Box, outwards: number): Edges {
    const edge = (length: number, axis: number, up: number): number => {
      const exact = clamp((length - this.origin[axis]) / this.steps[axis], -(2 ** 30), 2 ** 30);
      return up * Math.ceil(up * exact - ROUNDING) + 0;
    };
    return [edge(x, 0, -outwards), edge(y, 1, -outwards), edge(x + width, 0, outwards), edge(y + height, 1, outwards)];
  }
}
