import { afterTurn, isDroppedOn, openAreas, pushedInside, withinRegion } from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target, Turn } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, clamp, snapAlong, union } from '../../core/geometry.ts';
import { plainCanvas } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { TURNED } from '../../core/orientation.ts';
import { keepOutsOn } from '../../core/restrictions.ts';
import { formatNumber } from '../../core/text.ts';
import {
  copyOf,
  type Floorplan,
  type FloorplanProblem,
  gridStep,
  isSoft,
  ownWidthOf,
  placeOf,
  setPlace,
  setShape,
} from './model.ts';
import { allows } from './shapes.ts';

function layout({ netlist, modules, pads }: FloorplanProblem, plan: Floorplan): Layout {
  const boxes = new Float64Array(4 * netlist.blockCount);
  const pages = new Uint16Array(netlist.blockCount);
  const orientations = new Uint8Array(netlist.blockCount);
  pages.set(plan.tier);
  orientations.set(plan.orientation);
  for (let block = 0; block < netlist.blockCount; block++) {
    const pad = block - modules.length;
    boxes.set(
      pad < 0
        ? [plan.x[block], plan.y[block], plan.width[block], plan.height[block]]
        : pads.subarray(2 * pad, 2 * pad + 2),
      4 * block,
    );
  }
  return { boxes, pages, orientations, choices: [] };
}

/** Edited plans keep what their file did not match, so that it is still reported. */
function editable(plan: Floorplan): Floorplan {
  return plan.mismatches ? { ...copyOf(plan), mismatches: plan.mismatches } : copyOf(plan);
}

function outlineOf({ width, height }: FloorplanProblem): Box {
  return { x: 0, y: 0, width, height };
}

function keepInside(plan: Floorplan, block: number, bounds: Box): void {
  setPlace(plan, block, pushedInside(placeOf(plan, block), bounds));
}

/** Snaps the moved blocks as one, and keeps them in the outline, or a lone one in its region. */
function snap(
  problem: FloorplanProblem,
  plan: Floorplan,
  moved: readonly number[],
  restrictions: Restrictions,
  reach: number,
): void {
  const isMoved = new Set(moved);
  const tier = plan.tier[moved[0]];
  const step = gridStep(problem);
  const group = moved.map((block): Box => placeOf(plan, block)).reduce(union);
  const bounds = moved.length === 1 ? withinRegion(outlineOf(problem), restrictions, moved[0]) : outlineOf(problem);
  const others = [
    bounds,
    ...keepOutsOn(restrictions, tier),
    ...[...plan.x.keys()]
      .filter((block) => !isMoved.has(block) && plan.tier[block] === tier)
      .map((block) => placeOf(plan, block)),
  ];
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const shift = snapAlong(group, others, axis, reach);
    return shift === undefined ? Math.round(group[axis] / step) * step : group[axis] + shift;
  });
  const goal = pushedInside({ ...group, x, y }, bounds);
  for (const axis of ['x', 'y'] as const) {
    const shift = goal[axis] - group[axis];
    for (const block of moved) plan[axis][block] = Number((plan[axis][block] + shift).toPrecision(14));
  }
}

/** Sends the block that a lone one was dropped on to where that one came from. */
function swapAway(
  problem: FloorplanProblem,
  before: Floorplan,
  plan: Floorplan,
  block: number,
  restrictions: Restrictions,
): void {
  const own = placeOf(plan, block);
  const other = plan.x.findIndex((_, candidate) => {
    const place = placeOf(plan, candidate);
    const isFree = !restrictions.locked?.[candidate] && !problem.modules[candidate].fixed;
    return isFree && candidate !== block && place.tier === own.tier && isDroppedOn(own, place);
  });
  if (other < 0 || Number.isNaN(before.x[block])) return;
  [plan.x[other], plan.y[other], plan.tier[other]] = [before.x[block], before.y[block], before.tier[block]];
  keepInside(plan, other, withinRegion(outlineOf(problem), restrictions, other));
}

/** Typed and nudged positions are taken as they are. Only a drag, which has a snapping distance, snaps and swaps. */
function move(
  problem: FloorplanProblem,
  before: Floorplan,
  restrictions: Restrictions,
  targets: readonly Target[],
  snapDistance: number,
): Floorplan {
  const plan = editable(before);
  const own = targets.filter(({ block }) => block < problem.modules.length && !problem.modules[block].fixed);
  for (const { block, x, y, page } of own)
    [plan.x[block], plan.y[block], plan.tier[block]] = [x, y, clamp(page, 0, problem.tiers - 1)];
  if (snapDistance === 0 || own.length === 0) return plan;
  snap(
    problem,
    plan,
    own.map(({ block }) => block),
    restrictions,
    snapDistance,
  );
  if (own.length === 1) swapAway(problem, before, plan, own[0].block, restrictions);
  return plan;
}

/** Movable blocks are no obstacle, since re-optimizing moves them aside. */
function dropAreas(
  problem: FloorplanProblem,
  plan: Floorplan,
  restrictions: Restrictions,
  block: number,
  page: number,
): Float32Array {
  const stays = (other: number): boolean => Boolean(restrictions.locked?.[other] || problem.modules[other].fixed);
  const obstacles = [...plan.x.keys()]
    .filter((other) => other !== block && plan.tier[other] === page && stays(other))
    .map((other) => placeOf(plan, other));
  return openAreas(outlineOf(problem), obstacles, restrictions, block, page);
}

/** About the block's centre, and within the outline. */
function reformed(
  problem: FloorplanProblem,
  plan: Floorplan,
  restrictions: Restrictions,
  block: number,
  orientation: number,
  ownWidth: number,
): void {
  const { width, height } = placeOf(plan, block);
  setShape(plan, block, problem.modules[block], orientation, ownWidth);
  if (plan.width[block] === width) return;
  plan.x[block] += (width - plan.width[block]) / 2;
  plan.y[block] += (height - plan.height[block]) / 2;
  keepInside(plan, block, withinRegion(outlineOf(problem), restrictions, block));
}

function turn(
  problem: FloorplanProblem,
  before: Floorplan,
  restrictions: Restrictions,
  blocks: Int32Array,
  kind: Turn,
): Floorplan {
  if (kind === 'rotate' && !problem.mayRotate) throw new InputError('the design settings do not let blocks rotate');
  const plan = editable(before);
  for (const block of blocks) {
    const orientation = afterTurn(plan.orientation[block], kind);
    if (!allows(problem, problem.modules[block], orientation))
      throw new InputError(`the symmetry of ${quote(problem.netlist.blockNames[block])} does not allow this`);
    reformed(problem, plan, restrictions, block, orientation, ownWidthOf(plan, block));
  }
  return plan;
}

function reshape(
  problem: FloorplanProblem,
  before: Floorplan,
  restrictions: Restrictions,
  block: number,
  width: number,
): Floorplan {
  const shape = problem.modules[block];
  const name = quote(problem.netlist.blockNames[block]);
  if (!isSoft(shape)) throw new InputError(`${name} is a hard block; the setting "soften" makes such blocks soft`);
  const turned = (before.orientation[block] & TURNED) !== 0;
  const [least, most] = turned
    ? [shape.area / shape.maxWidth, shape.area / shape.minWidth]
    : [shape.minWidth, shape.maxWidth];
  if (!(width >= least * 0.999 && width <= most * 1.001))
    throw new InputError(`${name} must be from ${formatNumber(least, 4)} to ${formatNumber(most, 4)} µm wide`);
  const plan = editable(before);
  reformed(problem, plan, restrictions, block, plan.orientation[block], turned ? shape.area / width : width);
  return plan;
}

export const editing: Editing<FloorplanProblem, Floorplan> = {
  canvas(problem) {
    const { tiers, netlist, modules } = problem;
    return {
      ...plainCanvas('µm', gridStep(problem)),
      pageTitles: tiers > 1 ? Array.from({ length: tiers }, (_, tier) => `Tier ${tier + 1}`) : [],
      fixed: indicesWhere(netlist.blockCount, (block) => block >= modules.length || modules[block].fixed !== undefined),
    };
  },
  layout,
  move: { apply: move, dropAreas },
  turn: { apply: turn, turns: ['rotate', 'flip-x', 'flip-y'] },
  reshape: { apply: reshape },
};
