import {
  afterTurn,
  isDroppedOn,
  openAreas,
  pushedInside,
  snapped,
  withinRegion,
} from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, NextPlace, Target, Turn } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import {
  type Box,
  clamp,
  contains,
  intersection,
  overlaps,
  type Point,
  roundStep,
  union,
} from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { entryOf } from '../../core/lists.ts';
import { oncePer } from '../../core/memo.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { MIRRORED_X, TURN_BITS, TURNED } from '../../core/orientation.ts';
import { keepOutsOn } from '../../core/restrictions.ts';
import { isOnSites } from './metrics/legality.ts';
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

function layout({ width, height }: MacroProblem, { x, y, orientation }: Placement): Layout {
  const boxes = new Float64Array(4 * x.length);
  for (let block = 0; block < x.length; block++) {
    const turned = orientation[block] & TURNED;
    boxes[4 * block] = x[block];
    boxes[4 * block + 1] = y[block];
    boxes[4 * block + 2 + turned] = width[block];
    boxes[4 * block + 3 - turned] = height[block];
  }
  return { ...plainLayout(boxes), orientations: orientation };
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

const macrosOf = oncePer(({ kind }: MacroProblem) => [...indicesWhere(kind.length, (block) => kind[block] === MACRO)]);

function placedMacros(problem: MacroProblem, placement: Placement): number[] {
  return macrosOf(problem).filter((block) => hasPlace(placement, block));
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
    if (placement.x[candidate] >= own.x + own.width || placement.y[candidate] >= own.y + own.height) return false;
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

/** What a block must keep clear of. Movable blocks are not among that, since re-optimizing moves them aside. */
function barredTo(problem: MacroProblem, placement: Placement, { locked }: Restrictions, block: number): Box[] {
  const { blockages, kind, fixed } = problem;
  const stays = (other: number): boolean => other !== block && (fixed[other] === 1 || locked?.[other] === 1);
  const own = requiredRegion(problem, block);
  return [
    ...(own ? gapsOf(own) : []),
    ...fencesBarring(problem, block).flatMap(({ boxes }) => boxes),
    ...blockages.filter(({ barsMacros, barsCells }) => (kind[block] === MACRO ? barsMacros : barsCells)),
    ...placedMacros(problem, placement).flatMap((other) => (stays(other) ? keepOutOf(problem, placement, other) : [])),
  ];
}

function dropAreas(
  design: MacroProblem,
  placement: Placement,
  restrictions: Restrictions,
  block: number,
): Float32Array {
  const problem = allReleased(design);
  return openAreas(boundsOf(problem, block), barredTo(problem, placement, restrictions, block), restrictions, block, 0);
}

/** The corners of the sites from a point in a direction, the nearest first: along its row, or one on each row beyond. */
function* sitesFrom({ rows, tolerance }: MacroProblem, { x, y }: Point, right: number, up: number): Generator<Point> {
  const way = right + up;
  const ahead = rows.filter((row) => (up === 0 ? Math.abs(row.y - y) <= tolerance : (row.y - y) * up > tolerance));
  for (const row of way > 0 ? ahead : ahead.reverse()) {
    const count = Math.round(row.width / row.pitch);
    const nearest = Math.round((x - row.x) / row.pitch);
    const first = way > 0 ? Math.max(nearest + right, 0) : Math.min(nearest + right, count - 1);
    if (up !== 0 && first === nearest) yield { x: tidy(row.x + nearest * row.pitch), y: row.y };
    for (let site = first; up === 0 && site >= 0 && site < count; site += right)
      yield { x: tidy(row.x + site * row.pitch), y: row.y };
  }
}

/** Cells go from site to site. With a macro among them they take the same step as it does, to stay together. */
function sites(
  design: MacroProblem,
  placement: Placement,
  restrictions: Restrictions,
  blocks: Int32Array,
): NextPlace | undefined {
  const problem = allReleased(design);
  if (!blocks.every((block) => problem.onRows[block])) return undefined;
  // Cells of one kind and region must avoid the same boxes, which take a pass over the design to find.
  const barredByClass = new Map<string, Box[]>();
  return (block, from, right, up) => {
    const barred = entryOf(barredByClass, `${problem.kind[block]} ${problem.regionOfBlock[block]}`, () => [
      ...barredTo(problem, placement, restrictions, block),
      ...keepOutsOn(restrictions, 0),
    ]);
    const bounds = withinRegion(boundsOf(problem, block), restrictions, block);
    const body = bodyOf(problem, placement, block);
    for (const site of sitesFrom(problem, from, right, up)) {
      const box = { ...body, ...site };
      if (contains(bounds, box) && isOnSites(problem, box) && !barred.some((other) => overlaps(other, box)))
        return site;
    }
    return undefined;
  };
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
  move: { apply: move, sites, dropAreas, costMap: wireMaskOf },
  turn: { apply: turn, turns: ['rotate', 'flip-x', 'flip-y'] },
};
