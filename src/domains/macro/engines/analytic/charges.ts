import type { Charges } from '../../../../algorithms/electrostatics/field.ts';
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import { blockFlags } from '../../../../core/block-set.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { hasPlace } from '../../model.ts';
import { footprintOf, marginsOf, movingBlockages } from '../../shapes.ts';
import type { Nets } from '../nets.ts';
import { linesFor } from '../segments.ts';
import { boundsOf, centreOf, isLarge, isSeated, obstaclesOf, sizeOf, type Task } from '../task.ts';

/** In mean cells. */
const WASTE_A_SEGMENT = 1;
/** The most that a bin's side is, in sides of the usual block, unless the cells are few for the core. */
const BIN_IN_CELLS = 1.6;
const BIN_IN_MACROS = 0.4;
const BINS_A_CELL = 3;
const BINS_A_FILLER = 2.5;
/** Aiming just under a full bin costs less wire than legalizing what is left over it. */
const FULLEST = 0.965;
const FEWEST_BINS = 32;
const MOST_BINS = 1024;
/** A cold start is a heap at the centre, this wide in shares of the core. */
const HEAP = 0.002;
/** The target is kept this far above what the blocks need, or they could never meet it. */
const SLACK = 1.02;

/** The area of the usual block: the mean of all but the largest tenth. */
function usualArea(sizes: Float64Array): number {
  const areas = Float64Array.from({ length: sizes.length / 2 }, (_, at) => sizes[2 * at] * sizes[2 * at + 1]).sort();
  const usual = areas.subarray(0, Math.ceil(0.9 * areas.length));
  return usual.reduce((sum, area) => sum + area, 0) / usual.length;
}

function binsAlong(length: number, binSide: number): number {
  let bins = FEWEST_BINS;
  while (bins < MOST_BINS && length / bins > binSide) bins *= 2;
  return bins;
}

/** Adds what is closed to cells on rows: all but the free segments, less what their ends waste. */
function addUnseatable(grid: AreaGrid, cells: Task): void {
  const { core, rows, width } = cells.problem;
  const meanWidth = cells.movable.reduce((sum, block) => sum + width[block], 0) / cells.movable.length;
  grid.add(core.x, core.y, core.width, core.height);
  for (const { x, y, sites, pitch } of linesFor(cells, 1, core).flat()) {
    const usable = Math.max(1 - (WASTE_A_SEGMENT * meanWidth) / (sites * pitch), 0);
    grid.add(x, y, sites * pitch, rows[0].height, -usable);
  }
}

/** The share of each bin that is not open to the movable blocks. */
function takenShares(task: Task, columns: number, rows: number): Float64Array {
  const { problem, placement, movable } = task;
  const grid = new AreaGrid(problem.core, columns, rows);
  if (movable.every((block) => isSeated(problem, block))) addUnseatable(grid, task);
  else for (const { x, y, width, height } of obstaclesOf(task)) grid.add(x, y, width, height);
  for (const { x, y, width, height, share } of problem.blockages) grid.add(x, y, width, height, share);
  const isMovable = blockFlags(problem.kind.length, movable);
  for (const { x, y, width, height, share, owner } of movingBlockages(problem, placement))
    if (!isMovable[owner] && share < 1) grid.add(x, y, width, height, share);
  problem.solid.forEach((solid, block) => {
    if (solid || problem.onRows[block] || isMovable[block] || !hasPlace(placement, block)) return;
    const { x, y, width, height } = footprintOf(problem, placement, block);
    grid.add(x, y, width, height);
  });
  return grid.values().map((share) => clamp(share, 0, 1));
}

/** Draws points evenly from the room that each bin has. */
function* pointsIn(room: Float64Array, grid: AreaGrid, count: number, random: Random): Generator<number[]> {
  const { bounds, columns, rows } = grid;
  const each = room.reduce((sum, share) => sum + share, 0) / count;
  for (let point = 0, bin = 0, passed = room[0]; point < count; point++) {
    const wanted = (point + random.fraction()) * each;
    while (passed < wanted && bin < room.length - 1) passed += room[++bin];
    yield [
      bounds.x + (((bin % columns) + random.fraction()) * bounds.width) / columns,
      bounds.y + ((Math.floor(bin / columns) + random.fraction()) * bounds.height) / rows,
    ];
  }
}

/**
 * The movable blocks with their halos, and fillers for the room that they leave. A warm start keeps the blocks
 * where they are, and puts the fillers between them.
 */
export function chargesOf(task: Task, nets: Nets, density: number, isWarm: boolean, random: Random): Charges {
  const { problem, placement, movable } = task;
  const { core } = problem;
  const blockCount = movable.length;
  const blockSizes = Float64Array.from({ length: 2 * blockCount }, (_, at) => {
    const block = movable[at >> 1];
    const margins = marginsOf(problem, block, placement.orientation[block]);
    return sizeOf(task, block, at % 2) + margins[at % 2] + margins[2 + (at % 2)];
  });
  const areaOf = (object: number): number => blockSizes[2 * object] * blockSizes[2 * object + 1];
  const usual = usualArea(blockSizes);
  const areMostlyLarge = movable.filter((block) => isLarge(problem, block)).length > blockCount / 2;
  const binSide = areMostlyLarge
    ? BIN_IN_MACROS * Math.sqrt(usual)
    : Math.max(BIN_IN_CELLS * Math.sqrt(usual), Math.sqrt((core.width * core.height) / (BINS_A_CELL * blockCount)));
  const [columns, rows] = [binsAlong(core.width, binSide), binsAlong(core.height, binSide)];
  const binArea = (core.width * core.height) / (columns * rows);
  const taken = takenShares(task, columns, rows);
  let [largeArea, smallArea] = [0, 0];
  movable.forEach((block, object) => {
    if (isLarge(problem, block)) largeArea += areaOf(object);
    else smallArea += areaOf(object);
  });
  const open = taken.reduce((sum, share) => sum + (1 - share) * binArea, 0) - largeArea;
  const targetDensity = clamp(open > 0 ? (SLACK * smallArea) / open : 1, Math.min(density, FULLEST), 1);
  // A large block fills its bins however low the target, so its charge is that of the target.
  const densityOf = (object: number): number =>
    object < blockCount && isLarge(problem, movable[object]) ? targetDensity : 1;
  const fillerArea = Math.max(targetDensity * open - smallArea, 0);
  const fillerCount = Math.floor(
    fillerArea / Math.max(areMostlyLarge ? 0 : usual, BINS_A_FILLER * binArea * targetDensity),
  );

  const sizes = new Float64Array(2 * (blockCount + fillerCount)).fill(Math.sqrt(fillerArea / fillerCount));
  sizes.set(blockSizes);
  const centres = new Float64Array(sizes.length);
  const filled = new AreaGrid(core, columns, rows);
  movable.forEach((block, object) => {
    const { x, y, width, height } = boundsOf(task, block);
    const stays = isWarm && hasPlace(placement, block);
    const [across, up] = [x + width / 2, y + height / 2].map((middle, axis) => {
      const noise = (random.fraction() - 0.5) * HEAP;
      return stays ? centreOf(task, block, axis) + noise * binSide : middle + noise * (axis ? height : width);
    });
    centres.set([across, up], 2 * object);
    const [wide, high] = [sizes[2 * object], sizes[2 * object + 1]];
    if (stays) filled.add(across - wide / 2, up - high / 2, wide, high, densityOf(object));
  });
  const fixedDensity = taken.map((share) => share * targetDensity);
  const room = filled.values().map((share, bin) => Math.max(targetDensity - fixedDensity[bin] - share, 0));
  let filler = blockCount;
  for (const point of pointsIn(room, filled, fillerCount, random)) centres.set(point, 2 * filler++);
  return {
    area: core,
    columns,
    rows,
    targetDensity,
    fixedDensity,
    blockCount,
    sizes,
    centres,
    densityOf,
    boundsOf: (object) => (object < blockCount ? boundsOf(task, movable[object]) : core),
    nets,
  };
}
