import {
  afterTurn,
  isDroppedOn,
  openAreas,
  pushedInside,
  snapped,
  withinRegion,
} from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target, Turn } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, clamp, intersection, roundStep, union } from '../../core/geometry.ts';
import { layoutOfBoxes, plainCanvas } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { MIRRORED_X, TURN_BITS, TURNED } from '../../core/orientation.ts';
import { keepOutsOn } from '../../core/restrictions.ts';
import {
  bodyOf,
  copyOf,
  firstRowFrom,
  hasMoved,
  hasPlace,
  MACRO,
  type MacroProblem,
  orientationIn,
  type Placement,
  type Region,
  rowsTaken,
  tidy,
} from './model.ts';
import { allReleased } from './preplaced.ts';
import { boundsOfRegion, fencesBarring, gapsOf, regionOf } from './regions.ts';
import { wireMaskOf } from './scene/wire-mask.ts';
import { footprintOf, keepOutOf } from './shapes.ts';

function layout(problem: MacroProblem, placement: Placement): Layout {
  const { x, orientation } = placement;
  return { ...layoutOfBoxes(x.length, (block) => bodyOf(problem, placement, block)), orientations: orientation };
}

function editable(placement: Placement): Placement {
  return { ...placement, ...copyOf(placement) };
}

/** The design's region that a block must lie in. */
function requiredRegion(problem: MacroProblem, block: number): Region | undefined {
  const region = regionOf(problem, block);
  return region?.kind === 'guide' ? undefined : region;
}

function boundsOf(problem: MacroProblem, block: number): Box {
  const own = requiredRegion(problem, block);
  return own ? intersection(boundsOfRegion(own), problem.core) : problem.core;
}

function placedMacros({ kind }: MacroProblem, placement: Placement): number[] {
  return [...indicesWhere(kind.length, (block) => kind[block] === MACRO && hasPlace(placement, block))];
}

/** Puts a block on the nearest row and site that keep it in the core, or else on the manufacturing grid. */
function snapToGrid(problem: MacroProblem, placement: Placement, block: number, toRows: boolean): void {
  const { rows, grid, core, onRows } = problem;
  const { x, y, width, height } = bodyOf(problem, placement, block);
  if (!toRows && !onRows[block]) {
    placement.x[block] = tidy(grid ? Math.round(x / grid) * grid : x);
    placement.y[block] = tidy(grid ? Math.round(y / grid) * grid : y);
    return;
  }
  const highest = core.y + core.height - rowsTaken(problem, height) * rows[0].height;
  const level = rows[Math.min(firstRowFrom(rows, Math.min(y, highest) - rows[0].height / 2), rows.length - 1)];
  const row = rows.findLast((each) => each.y === level.y && each.x <= x + each.pitch / 2) ?? level;
  const lastSite = Math.floor((core.x + core.width - width - row.x) / row.pitch + 1e-6);
  const firstSite = Math.ceil((core.x - row.x) / row.pitch - 1e-6);
  placement.x[block] = tidy(row.x + clamp(Math.round((x - row.x) / row.pitch), firstSite, lastSite) * row.pitch);
  placement.y[block] = row.y;
  if (onRows[block] && row.flipped !== undefined)
    placement.orientation[block] = orientationIn(row, placement.orientation[block]);
}

/** Shifts the moved blocks together, so that they snap to nearby macros and halos and stay within their bounds. */
function snapToEdges(
  problem: MacroProblem,
  placement: Placement,
  moved: readonly number[],
  restrictions: Restrictions,
  reach: number,
): void {
  const isMoved = new Set(moved);
  const group = moved.map((block) => footprintOf(problem, placement, block)).reduce(union);
  const bounds = moved.length === 1 ? withinRegion(boundsOf(problem, moved[0]), restrictions, moved[0]) : problem.core;
  const others = [
    bounds,
    ...problem.blockages,
    ...problem.regions.flatMap(({ boxes }) => boxes),
    ...keepOutsOn(restrictions, 0),
    ...placedMacros(problem, placement).flatMap((block) =>
      isMoved.has(block) ? [] : keepOutOf(problem, placement, block),
    ),
  ];
  const goal = pushedInside(snapped(group, others, reach), bounds);
  for (const axis of ['x', 'y'] as const) for (const block of moved) placement[axis][block] += goal[axis] - group[axis];
}

/** If a block is dropped on another of its kind, the two exchange places. */
function swapWithCovered(
  problem: MacroProblem,
  before: Placement,
  placement: Placement,
  block: number,
  { locked }: Restrictions,
): void {
  const { kind, fixed, solid, snapsToRows } = problem;
  const own = bodyOf(problem, placement, block);
  const other = kind.findIndex((theirs, candidate) => {
    if (theirs !== kind[block] || candidate === block || fixed[candidate] || locked?.[candidate]) return false;
    return isDroppedOn(own, bodyOf(problem, placement, candidate));
  });
  if (other < 0 || !solid[block] || !hasPlace(before, block)) return;
  for (const [one, from] of [
    [block, other],
    [other, block],
  ]) {
    [placement.x[one], placement.y[one]] = [before.x[from], before.y[from]];
    const [here, there] = [bodyOf(problem, placement, one), bodyOf(problem, before, from)];
    if (problem.onRows[one] || here.width !== there.width || here.height !== there.height)
      snapToGrid(problem, placement, one, snapsToRows);
  }
}

/** A drag, which has a snapping distance, also snaps to edges and rows and may swap. An exact move does neither. */
function move(
  design: MacroProblem,
  before: Placement,
  restrictions: Restrictions,
  targets: readonly Target[],
  snapDistance: number,
): Placement {
  const problem = allReleased(design);
  const placement = editable(before);
  const shifted = targets.filter(
    ({ block, x, y }) => !problem.fixed[block] && (x !== before.x[block] || y !== before.y[block]),
  );
  for (const { block, x, y } of shifted) [placement.x[block], placement.y[block]] = [x, y];
  const moved = shifted.map(({ block }) => block);
  const isDrag = snapDistance > 0 && moved.length > 0;
  if (isDrag)
    snapToEdges(
      problem,
      placement,
      moved,
      restrictions,
      moved.some((block) => problem.onRows[block]) ? 0 : snapDistance,
    );
  // The files may have fixed a block off the grid, and it must be able to go back there.
  for (const block of moved)
    if (!design.fixed[block] || hasMoved(problem, placement, block))
      snapToGrid(problem, placement, block, isDrag && problem.snapsToRows);
  if (isDrag && moved.length === 1) swapWithCovered(problem, before, placement, moved[0], restrictions);
  return placement;
}

/** Movable blocks do not restrict a drop, since re-optimizing moves them aside. */
function dropAreas(
  design: MacroProblem,
  placement: Placement,
  restrictions: Restrictions,
  block: number,
): Float32Array {
  const problem = allReleased(design);
  const { blockages, kind, fixed } = problem;
  const stays = (other: number): boolean =>
    other !== block && (fixed[other] === 1 || restrictions.locked?.[other] === 1);
  const own = requiredRegion(problem, block);
  const barred = [
    ...(own ? gapsOf(own) : []),
    ...fencesBarring(problem, block).flatMap(({ boxes }) => boxes),
    ...blockages.filter(({ barsMacros, barsCells }) => (kind[block] === MACRO ? barsMacros : barsCells)),
    ...placedMacros(problem, placement).flatMap((other) => (stays(other) ? keepOutOf(problem, placement, other) : [])),
  ];
  return openAreas(boundsOf(problem, block), barred, restrictions, block, 0);
}

/** A rotation is about the block's centre. */
function turn(
  design: MacroProblem,
  before: Placement,
  restrictions: Restrictions,
  blocks: Int32Array,
  kind: Turn,
): Placement {
  const problem = allReleased(design);
  const placement = editable(before);
  const bit = TURN_BITS.get(kind) ?? 0;
  for (const block of blocks) {
    const name = quote(problem.netlist.blockNames[block]);
    if (problem.onRows[block] && bit !== MIRRORED_X) throw new InputError(`${name} must stand as its row does`);
    if (!(problem.symmetry[block] & bit))
      throw new InputError(`the symmetry of ${name} does not let it ${bit === TURNED ? 'rotate' : 'flip this way'}`);
    const { width, height } = bodyOf(problem, before, block);
    placement.orientation[block] = afterTurn(before.orientation[block], kind);
    if (bit !== TURNED || !hasPlace(before, block)) continue;
    placement.x[block] += (width - height) / 2;
    placement.y[block] += (height - width) / 2;
    snapToEdges(problem, placement, [block], restrictions, 0);
    snapToGrid(problem, placement, block, problem.snapsToRows);
  }
  return placement;
}

export const editing: Editing<MacroProblem, Placement> = {
  canvas(problem) {
    const { unit, rows, core, fixed, own } = allReleased(problem);
    return {
      ...plainCanvas(unit, rows[0]?.height ?? roundStep(Math.max(core.width, core.height))),
      fixed: indicesWhere(fixed.length, (block) => fixed[block] === 1),
      preplaced: Array.from(problem.preplaced, (block) => {
        return { block, box: bodyOf(problem, own, block), page: 0, orientation: own.orientation[block], choice: '' };
      }),
    };
  },
  layout,
  put(_, before, placements) {
    const placement = editable(before);
    for (const { block, box, orientation } of placements)
      [placement.x[block], placement.y[block], placement.orientation[block]] = [box.x, box.y, orientation];
    return placement;
  },
  move: { apply: move, dropAreas, costMap: wireMaskOf },
  turn: { apply: turn, turns: ['rotate', 'flip-x', 'flip-y'] },
};
