// Turns a task into the charges of the electrostatic model: its blocks, fillers for the whitespace, and fixed density.

import { mean, sum } from 'd3-array';
import type { Charges } from '../../../../algorithms/electrostatics/charges.ts';
import { scatterFillers } from '../../../../algorithms/electrostatics/fillers.ts';
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import { blockFlags } from '../../../../core/block-set.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { hasPlace } from '../../model.ts';
import { footprintOf, marginsOf, movingBlockages } from '../../shapes.ts';
import type { Nets } from '../nets.ts';
import { linesFor } from '../segments.ts';
import { boundsOf, centreOf, isLarge, isRowCell, obstaclesOf, sizeOf, type Task } from '../task.ts';

/** The space that legalization wastes at the ends of a row segment, in mean cell widths. */
const WASTE_PER_SEGMENT = 1;
/**
 * A macro cuts its rows, so it wastes such space too, and is made wider by this many mean cell widths. Otherwise macros
 * would close in on the cells so tightly that many have to be placed far away, outside them.
 */
const WASTE_BESIDE_MACRO = 1.5;
/**
 * Rectangles cannot be packed as tightly as charges. The legalizer can push a few apart, but a large crowd jams. So in a
 * design of macros, their sides are made longer by up to this share.
 */
const MACRO_SPACING = 0.05;
const MACROS_FOR_FULL_SPACING = 1000;
/** The largest side of a bin, in sides of a typical block. Bins are larger if the core has few cells for its size. */
const BIN_IN_CELLS = 1.6;
const BIN_IN_MACROS = 0.4;
const BINS_PER_CELL = 3;
const BINS_PER_FILLER = 2.5;
/** A target density just under 1 costs less wire than legalizing the overflow that a target of 1 leaves. */
const MAX_TARGET_DENSITY = 0.965;
const MIN_BINS = 32;
const MAX_BINS = 1024;
/** A cold start puts the blocks around the centre of their bounds, within this share of the width and height. */
const START_NOISE = 0.002;
/** The target density is at least this multiple of the utilization, or the blocks could never meet it. */
const SLACK = 1.02;

/** The area of a typical block, which is the mean without the largest tenth. */
function usualArea(sizes: Float64Array): number {
  const areas = Float64Array.from({ length: sizes.length / 2 }, (_, at) => sizes[2 * at] * sizes[2 * at + 1]).sort();
  const usual = areas.subarray(0, Math.ceil(0.9 * areas.length));
  return sum(usual) / usual.length;
}

function binsAlong(length: number, binSide: number): number {
  let bins = MIN_BINS;
  while (bins < MAX_BINS && length / bins > binSide) bins *= 2;
  return bins;
}

/** Adds the area that cells on rows cannot use: everything but the free segments, and the waste at their ends. */
function addUnusableArea(grid: AreaGrid, cells: Task): void {
  const { core, rows, width } = cells.problem;
  const meanWidth = sum(cells.movable, (block) => width[block]) / cells.movable.length;
  grid.add(core.x, core.y, core.width, core.height);
  for (const { x, y, sites, pitch } of linesFor(cells, 1, core).flat()) {
    const usable = Math.max(1 - (WASTE_PER_SEGMENT * meanWidth) / (sites * pitch), 0);
    grid.add(x, y, sites * pitch, rows[0].height, -usable);
  }
}

/** The share of each bin that is not open to the movable blocks. */
function takenShares(task: Task, columns: number, rows: number): Float64Array {
  const { problem, placement, movable } = task;
  const grid = new AreaGrid(problem.core, columns, rows);
  if (movable.every((block) => isRowCell(problem, block))) addUnusableArea(grid, task);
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

/**
 * The charges are the movable blocks with their halos, and fillers for the space that they leave. A warm start keeps
 * the blocks where they are, and puts the fillers between them.
 */
export function chargesOf(task: Task, nets: Nets, density: number, isWarm: boolean, random: Random): Charges {
  const { problem, placement, movable } = task;
  const { core } = problem;
  const blockCount = movable.length;
  const rowCells = movable.filter((block) => isRowCell(problem, block));
  const waste = WASTE_BESIDE_MACRO * (mean(rowCells, (block) => problem.width[block]) ?? 0);
  const areMostlyLarge = movable.filter((block) => isLarge(problem, block)).length > blockCount / 2;
  const spacing = areMostlyLarge ? 1 + MACRO_SPACING * Math.min(blockCount / MACROS_FOR_FULL_SPACING, 1) : 1;
  const blockSizes = new Float64Array(2 * blockCount).map((_, at) => {
    const [block, axis] = [movable[at >> 1], at % 2];
    const margins = marginsOf(problem, block, placement.orientation[block]);
    const size = spacing * sizeOf(task, block, axis) + margins[axis] + margins[2 + axis];
    return axis === 0 && isLarge(problem, block) ? size + waste : size;
  });
  const areaOf = (object: number): number => blockSizes[2 * object] * blockSizes[2 * object + 1];
  const usual = usualArea(blockSizes);
  const binSide = areMostlyLarge
    ? BIN_IN_MACROS * Math.sqrt(usual)
    : Math.max(BIN_IN_CELLS * Math.sqrt(usual), Math.sqrt((core.width * core.height) / (BINS_PER_CELL * blockCount)));
  const [columns, rows] = [binsAlong(core.width, binSide), binsAlong(core.height, binSide)];
  const binArea = (core.width * core.height) / (columns * rows);
  const taken = takenShares(task, columns, rows);
  const largeArea = sum(movable, (block, object) => (isLarge(problem, block) ? areaOf(object) : 0));
  const smallArea = sum(movable, (block, object) => (isLarge(problem, block) ? 0 : areaOf(object)));
  const open = sum(taken, (share) => (1 - share) * binArea) - largeArea;
  const targetDensity = clamp(open > 0 ? (SLACK * smallArea) / open : 1, Math.min(density, MAX_TARGET_DENSITY), 1);
  // A large block fills its bins whatever the target density is, so its charge is scaled down to that density.
  const densityOf = (object: number): number =>
    object < blockCount && isLarge(problem, movable[object]) ? targetDensity : 1;
  const fillerArea = Math.max(targetDensity * open - smallArea, 0);
  const fillerCount = Math.floor(
    fillerArea / Math.max(areMostlyLarge ? 0 : usual, BINS_PER_FILLER * binArea * targetDensity),
  );

  const sizes = new Float64Array(2 * (blockCount + fillerCount)).fill(Math.sqrt(fillerArea / fillerCount));
  sizes.set(blockSizes);
  const centres = new Float64Array(sizes.length);
  const filled = new AreaGrid(core, columns, rows);
  movable.forEach((block, object) => {
    const { x, y, width, height } = boundsOf(task, block);
    const stays = isWarm && hasPlace(placement, block);
    const [across, up] = [x + width / 2, y + height / 2].map((middle, axis) => {
      const noise = (random.fraction() - 0.5) * START_NOISE;
      return stays ? centreOf(task, block, axis) + noise * binSide : middle + noise * (axis ? height : width);
    });
    centres.set([across, up], 2 * object);
    const [wide, high] = [sizes[2 * object], sizes[2 * object + 1]];
    if (stays) filled.add(across - wide / 2, up - high / 2, wide, high, densityOf(object));
  });
  const fixedDensity = taken.map((share) => share * targetDensity);
  const room = filled.values().map((share, bin) => Math.max(targetDensity - fixedDensity[bin] - share, 0));
  scatterFillers({ area: core, columns, rows }, room, centres.subarray(2 * blockCount), random);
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
