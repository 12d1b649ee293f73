// The engine `analytic`, which also does the work of `auto` on most designs, and places the cells for every other
// engine. It minimizes half-perimeter wirelength, whatever the design's objective is.
//
// Macros without nets are first packed into a corner. Global placement (global.ts) then spreads macros and cells
// together. It treats blocks as electric charges, and minimizes a smooth wirelength plus a growing weight times their
// potential energy. The macros are legalized and fixed, and a second global placement spreads the cells over the rows
// that are left. Abacus puts the cells on sites, and low-temperature annealing (detail/) improves the result with
// legal moves. A polish of a legal placement is that last step alone.
//
// The source is Lu and others, "ePlace-MS: Electrostatics-Based Placement for Mixed-Size Circuits", IEEE TCAD, 2015.
// Unlike it, this starts with all blocks at the centre instead of from a quadratic placement, takes Barzilai and
// Borwein's step without backtracking, and legalizes macros by pushing them apart instead of by annealing. It also
// mirrors blocks during global placement, and spreads the cells of each fence separately.

import { sum } from 'd3-array';
import { blockFlags } from '../../../../core/block-set.ts';
import { union } from '../../../../core/geometry.ts';
import { netsOf } from '../../../../core/netlist.ts';
import { hasPlace } from '../../model.ts';
import { areaOfBlocks } from '../../shapes.ts';
import type { Area } from '../areas.ts';
import type { Job, Work } from '../job.ts';
import { Lattice } from '../lattice.ts';
import { byClosedBoxes, largeOf, legalize, legalizeLarge, withoutOthers } from '../legalize.ts';
import { legalizeMacros, pulledToCorners } from '../legalize-macros.ts';
import { isLarge, isLegal, only, type Task } from '../task.ts';
import { refineCells } from './detail/index.ts';
import { type Spreading, spread } from './global.ts';

/** Global placement ends at these overflows. A mixed design interpolates between the first two by area. */
const LARGE_OVERFLOW = 0.015;
const SMALL_OVERFLOW = 0.09;
const CELL_OVERFLOW = 0.07;
/** Only the analytical flow takes more macros than this. */
export const MAX_MACROS = 10_000;
/** How far the cells may contract again once the macros are legal. See `Spreading.looseness`. */
const LOOSENESS_AFTER_MACROS = 0.45;

function smallOf(task: Task): Task {
  return only(task, (block) => !isLarge(task.problem, block));
}

export function placedShare({ movable, placement }: Task): number {
  return sum(movable, (block) => Number(hasPlace(placement, block))) / (movable.length || 1);
}

/**
 * Packs the unplaced macros that have no nets into a corner, where they are least in the way. Returns the remaining
 * task.
 */
export function* packUnconnected(job: Job, task: Task): Work<Task> {
  const { problem, placement } = task;
  const isUnconnected = (block: number): boolean =>
    isLarge(problem, block) && !hasPlace(placement, block) && netsOf(problem.netlist, block).length === 0;
  const unconnected = only(largeOf(task), isUnconnected);
  if (unconnected.movable.length === 0 || unconnected.movable.length > MAX_MACROS) return task;
  const lattice = new Lattice(unconnected);
  // Packing all of them from one corner leaves the cells one connected space.
  lattice.corners.set(pulledToCorners(lattice, 2));
  if ((yield* job.during(legalizeMacros(lattice, false))).length > 0) return task;
  const rest = only(task, (block) => !isUnconnected(block));
  lattice.write(placement);
  return rest;
}

/**
 * One density field cannot close an area to some cells and leave it open to others. So the cells of each fence, and of
 * each region that is not a rectangle, are spread separately while the others hold still.
 */
function* spreadApart(job: Job, cells: Task, groups: readonly Task[], plan: Spreading): Work {
  // Spreading all cells together first tells each group on which side the others are.
  if (plan.looseness === undefined) yield* spread(job, cells, { ...plan, share: 0.4 });
  const areaOf = ({ movable }: Task): Area => cells.areas[cells.areaOfBlock[movable[0]]];
  // Regions that are open to other cells go first, so that those cells find the space taken.
  const turnOf = (group: Task): number =>
    areaOf(group).closed === cells.areas[0].closed ? 1 : areaOf(group).region?.kind === 'fence' ? 2 : 0;
  const isSpread = blockFlags(cells.areaOfBlock.length);
  let left = cells.movable.length;
  for (const group of groups.toSorted((a, b) => turnOf(a) - turnOf(b))) {
    for (const block of group.movable) isSpread[block] = 1;
    const { problem } = withoutOthers(cells, (block) => isSpread[block] === 1);
    const used = new Set(Array.from(group.movable, (block) => cells.areas[cells.areaOfBlock[block]].bounds));
    const core = [...used].reduce(union);
    const own = { ...plan, share: group.movable.length / left, looseness: plan.looseness ?? LOOSENESS_AFTER_MACROS };
    if (core.width * core.height > 0) yield* spread(job, { ...group, problem: { ...problem, core } }, own);
    left -= group.movable.length;
  }
}

/** Global placement of the small blocks, around legal macros. */
export function* spreadCells(job: Job, task: Task, looseness: number | undefined, density: number): Work {
  const cells = smallOf(task);
  if (cells.movable.length === 0) return;
  const startLooseness = placedShare(cells) > 0.5 ? looseness : undefined;
  const plan = { phase: 'Placing cells', share: 0.4, density, overflow: CELL_OVERFLOW, looseness: startLooseness };
  const groups = byClosedBoxes(cells);
  if (groups.length === 1) yield* spread(job, groups[0], plan);
  else yield* job.part(plan.share, spreadApart(job, cells, groups, plan));
}

/** Global placement, legalization and detailed placement of the small blocks, around legal macros. */
export function* placeCells(job: Job, task: Task, looseness: number | undefined, density: number): Work<number[]> {
  const cells = smallOf(task);
  if (cells.movable.length === 0) return [];
  yield* spreadCells(job, task, looseness, density);
  job.begin('Legalizing cells', 0.05);
  const unplaced = yield* job.during(legalize(cells));
  if (unplaced.length === 0) yield* refineCells(job, cells);
  return unplaced;
}

/** Global placement of all movable blocks together. `shake` says how far a start may contract first. */
export function* spreadAll(job: Job, task: Task, share: number, density: number, shake?: number): Work {
  const looseness = placedShare(task) > 0.5 ? shake : undefined;
  const areaOf = ({ problem, movable }: Task): number => areaOfBlocks(problem, movable);
  const overflow = SMALL_OVERFLOW + ((LARGE_OVERFLOW - SMALL_OVERFLOW) * areaOf(largeOf(task))) / (areaOf(task) || 1);
  yield* spread(job, task, { phase: 'Global placement', share, density, overflow, looseness });
}

/** The whole analytical flow. Returns the blocks that found no room. */
export function* placeAnalytically(job: Job, whole: Task, shake?: number): Work<number[]> {
  const { density } = job.request.settings;
  const task = yield* packUnconnected(job, whole);
  const macros = largeOf(task);
  if (task.movable.length === 0) return [];
  if (shake === 0 && isLegal(task)) {
    job.offerTask();
    yield* refineCells(job, task);
    return [];
  }
  // A polish leaves the macros where the start has them, as far as they are legal.
  const keepsMacros = macros.movable.length === 0 || (shake === 0 && placedShare(macros) === 1);
  if (!keepsMacros) yield* spreadAll(job, task, 0.35, density, shake);
  job.begin('Legalizing macros', 0.02);
  // The start may have macros in each other's notches. Legalizing their bounding boxes would pull those apart.
  const packing = keepsMacros && task.problem.shapes.size > 0 ? 'exact' : task.packing;
  const unplaced = yield* job.during(legalizeLarge({ ...task, packing }));
  return [...unplaced, ...(yield* placeCells(job, task, keepsMacros ? shake : LOOSENESS_AFTER_MACROS, density))];
}
