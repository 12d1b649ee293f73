import { blockFlags } from '../../../../core/block-set.ts';
import { union } from '../../../../core/geometry.ts';
import { netsOf } from '../../../../core/netlist.ts';
import { violationsOf } from '../../metrics/legality.ts';
import { hasPlace } from '../../model.ts';
import type { Area } from '../areas.ts';
import type { Job, Work } from '../job.ts';
import { Lattice } from '../lattice.ts';
import { byEnclosure, largeOf, legalize, legalizeLarge, withoutOthers } from '../legalize.ts';
import { legalizeMacros, pulledToCorners } from '../legalize-macros.ts';
import { isLarge, keepsToAreas, only, type Task } from '../task.ts';
import { refineCells } from './detail.ts';
import { type Spreading, spread } from './global.ts';

/** Global placement ends at an overflow of these shares of the large and the small blocks' area. */
const LARGE_OVERFLOW = 0.015;
const SMALL_OVERFLOW = 0.09;
const CELL_OVERFLOW = 0.07;
/** Only the analytical flow takes more macros than this. */
export const MOST_MACROS = 10_000;
/** How far the cells shrink together again once the macros are legal. */
const LOOSENESS_AFTER_MACROS = 0.3;

export function placedShare({ movable, placement }: Task): number {
  return movable.reduce((count, block) => count + Number(hasPlace(placement, block)), 0) / (movable.length || 1);
}

export function isLegal(task: Task): boolean {
  return violationsOf(task.problem, task.placement).length === 0 && keepsToAreas(task);
}

/**
 * Macros without nets and without a place are packed into the corners, where they are least in the way. Returns the
 * task that is left.
 */
export function* shelveUnwired(job: Job, task: Task): Work<Task> {
  const { problem, placement } = task;
  const isUnwired = (block: number): boolean =>
    isLarge(problem, block) && !hasPlace(placement, block) && netsOf(problem.netlist, block).length === 0;
  const unwired = only(largeOf(task), isUnwired);
  if (unwired.movable.length === 0 || unwired.movable.length > MOST_MACROS) return task;
  const lattice = new Lattice(unwired);
  // Where all of them go from one corner, the cells are left one piece of room.
  lattice.corners.set(pulledToCorners(lattice, 2));
  if ((yield* job.during(legalizeMacros(lattice, false))).length > 0) return task;
  const rest = only(task, (block) => !isUnwired(block));
  lattice.write(placement);
  return rest;
}

/**
 * One field of density cannot close a place to some cells and leave it open to others. So the cells of each fence, and
 * of each region that is no rectangle, are spread by themselves while the others hold still.
 */
function* spreadApart(job: Job, cells: Task, groups: readonly Task[], plan: Spreading): Work {
  // A first placement of all together tells each group on which side the others are.
  if (plan.looseness === undefined) yield* spread(job, cells, { ...plan, share: 0.4 });
  const areaOf = ({ movable }: Task): Area => cells.areas[cells.areaOfBlock[movable[0]]];
  // Regions that are open to other cells go first, so that those find them taken.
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

/** Global placement, legalization and detailed placement of the small blocks, around legal macros. */
export function* placeCells(job: Job, task: Task, looseness: number | undefined, density: number): Work<number[]> {
  const cells = only(task, (block) => !isLarge(task.problem, block));
  if (cells.movable.length === 0) return [];
  const warmth = placedShare(cells) > 0.5 ? looseness : undefined;
  const plan = { phase: 'Placing cells', share: 0.4, density, overflow: CELL_OVERFLOW, looseness: warmth };
  const groups = byEnclosure(cells);
  if (groups.length === 1) yield* spread(job, groups[0], plan);
  else yield* job.part(plan.share, spreadApart(job, cells, groups, plan));
  job.begin('Legalizing cells', 0.05);
  const homeless = yield* job.during(legalize(cells));
  if (homeless.length === 0) yield* refineCells(job, cells);
  return homeless;
}

/** Global placement of all movable blocks together. A start is loosened by `shake`. */
export function* spreadAll(job: Job, task: Task, share: number, density: number, shake?: number): Work {
  const looseness = placedShare(task) > 0.5 ? shake : undefined;
  const { width, height } = task.problem;
  const areaOf = ({ movable }: Task): number => movable.reduce((sum, block) => sum + width[block] * height[block], 0);
  const overflow = SMALL_OVERFLOW + ((LARGE_OVERFLOW - SMALL_OVERFLOW) * areaOf(largeOf(task))) / (areaOf(task) || 1);
  yield* spread(job, task, { phase: 'Global placement', share, density, overflow, looseness });
}

/** The whole analytical flow. Returns the blocks that found no room. */
export function* placeAnalytically(job: Job, whole: Task, shake?: number): Work<number[]> {
  const { density } = job.request.settings;
  const task = yield* shelveUnwired(job, whole);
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
  // Macros that the start has in each other's notches would be torn apart as boxes.
  const packing = keepsMacros && task.problem.shapes.size > 0 ? 'exact' : task.packing;
  const homeless = yield* job.during(legalizeLarge({ ...task, packing }));
  return [...homeless, ...(yield* placeCells(job, task, keepsMacros ? shake : LOOSENESS_AFTER_MACROS, density))];
}
