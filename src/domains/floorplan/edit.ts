import { range } from 'd3-array';
import { afterTurn, isDroppedOn, openAreas, pushedInside, withinRegion } from '../../algorithms/packing/dragging.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, clamp, snapAlong, union } from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { TURNED } from '../../core/orientation.ts';
import { keepOutsOn } from '../../core/restrictions.ts';
import { formatNumber } from '../../core/text.ts';
import {
  allows,
  type Floorplan,
  type FloorplanProblem,
  gridStep,
  isSoft,
  outlineBox,
  ownWidthOf,
  placeOf,
  setPlace,
  setShape,
} from './model.ts';

type Edits = Required<Editing<FloorplanProblem, Floorplan>>;

/** A copy of a plan that an edit is changing. */
class WorkingCopy {
  readonly plan: Floorplan;

  constructor(
    private readonly problem: FloorplanProblem,
    private readonly before: Floorplan,
    private readonly restrictions: Restrictions,
  ) {
    // The copy keeps the mismatches of the plan's file, so that they are still reported.
    this.plan = structuredClone(before);
  }

  /** Snaps the moved blocks as one group, and keeps them in the outline. A single block is kept in its region. */
  snap(moved: readonly number[], reach: number): void {
    const { problem, plan, restrictions } = this;
    const isMoved = new Set(moved);
    const tier = plan.tier[moved[0]];
    const step = gridStep(problem);
    const group = moved.map((block): Box => placeOf(plan, block)).reduce(union);
    const bounds = moved.length === 1 ? this.boundsOf(moved[0]) : outlineBox(problem);
    const others = [bounds, ...keepOutsOn(restrictions, tier), ...placesOn(plan, tier, (block) => !isMoved.has(block))];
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

  /** If a block was dropped on a movable one, this sends that one to where the dropped block came from. */
  swapAway(block: number): void {
    const { plan, before, restrictions } = this;
    const own = placeOf(plan, block);
    const other = plan.x.findIndex((_, each) => {
      const place = placeOf(plan, each);
      return each !== block && place.tier === own.tier && !restrictions.locked?.[each] && isDroppedOn(own, place);
    });
    if (other < 0 || Number.isNaN(before.x[block])) return;
    [plan.x[other], plan.y[other], plan.tier[other]] = [before.x[block], before.y[block], before.tier[block]];
    this.keepInside(other);
  }

  /** Changes a block's orientation and shape about its centre, and keeps it within its bounds. */
  reshape(block: number, orientation: number, ownWidth: number): void {
    const { plan } = this;
    const { width, height } = placeOf(plan, block);
    setShape(plan, block, this.problem.modules[block], orientation, ownWidth);
    if (plan.width[block] === width) return;
    plan.x[block] += (width - plan.width[block]) / 2;
    plan.y[block] += (height - plan.height[block]) / 2;
    this.keepInside(block);
  }

  private boundsOf(block: number): Box {
    return withinRegion(outlineBox(this.problem), this.restrictions, block);
  }

  private keepInside(block: number): void {
    setPlace(this.plan, block, pushedInside(placeOf(this.plan, block), this.boundsOf(block)));
  }
}

function placesOn(plan: Floorplan, tier: number, test: (block: number) => boolean): Box[] {
  return [...plan.x.keys()].flatMap((block) => (plan.tier[block] === tier && test(block) ? placeOf(plan, block) : []));
}

const move: Edits['move'] = {
  /** Typed and nudged positions are taken as they are. Only a drag, which has a snapping distance, snaps and swaps. */
  apply(problem, before, restrictions, targets, snapDistance) {
    const copy = new WorkingCopy(problem, before, restrictions);
    const { plan } = copy;
    const own = targets.filter(({ block }) => block < problem.modules.length);
    for (const { block, x, y, page } of own)
      [plan.x[block], plan.y[block], plan.tier[block]] = [x, y, clamp(page, 0, problem.tiers - 1)];
    if (snapDistance === 0 || own.length === 0) return plan;
    const moved = own.map(({ block }) => block);
    copy.snap(moved, snapDistance);
    if (moved.length === 1) copy.swapAway(moved[0]);
    return plan;
  },
  sites: () => undefined,
  /** Movable blocks are no obstacle, since re-optimizing moves them aside. */
  dropAreas(problem, plan, restrictions, block, page) {
    const obstacles = placesOn(plan, page, (other) => other !== block && restrictions.locked?.[other] === 1);
    return openAreas(outlineBox(problem), obstacles, restrictions, block, page);
  },
};

const turn: Edits['turn'] = {
  turns: ['rotate', 'flip-x', 'flip-y'],
  apply(problem, before, restrictions, blocks, kind) {
    if (kind === 'rotate' && !problem.mayRotate) throw new InputError('the design settings do not let blocks rotate');
    const copy = new WorkingCopy(problem, before, restrictions);
    for (const block of blocks) {
      const orientation = afterTurn(before.orientation[block], kind);
      if (!allows(problem, problem.modules[block], orientation))
        throw new InputError(`the symmetry of ${quote(problem.netlist.blockNames[block])} does not allow this`);
      copy.reshape(block, orientation, ownWidthOf(before, block));
    }
    return copy.plan;
  },
};

const reshape: Edits['reshape'] = {
  apply(problem, before, restrictions, block, width) {
    const { area, minWidth, maxWidth } = problem.modules[block];
    const name = quote(problem.netlist.blockNames[block]);
    if (!isSoft(problem.modules[block]))
      throw new InputError(`${name} is a hard block; the setting "soften" makes such blocks soft`);
    const turned = (before.orientation[block] & TURNED) !== 0;
    const [low, high] = turned ? [area / maxWidth, area / minWidth] : [minWidth, maxWidth];
    if (!(width >= low * 0.999 && width <= high * 1.001))
      throw new InputError(`${name} must be from ${formatNumber(low, 4)} to ${formatNumber(high, 4)} µm wide`);
    const copy = new WorkingCopy(problem, before, restrictions);
    copy.reshape(block, before.orientation[block], turned ? area / width : width);
    return copy.plan;
  },
};

export const editing: Editing<FloorplanProblem, Floorplan> = {
  canvas(problem) {
    const { tiers, netlist, modules } = problem;
    return {
      ...plainCanvas('µm', gridStep(problem)),
      pageTitles: tiers > 1 ? range(tiers).map((tier) => `Tier ${tier + 1}`) : [],
      fixed: indicesWhere(netlist.blockCount, (block) => block >= modules.length),
      preplaced: modules.flatMap(({ fixed }, block) =>
        fixed ? { block, box: fixed, page: fixed.tier, orientation: fixed.orientation, choice: '' } : [],
      ),
    };
  },
  layout({ netlist, modules, pads }, { x, y, width, height, tier, orientation }) {
    const layout = plainLayout(new Float64Array(4 * netlist.blockCount));
    layout.pages.set(tier);
    layout.orientations.set(orientation);
    for (const block of modules.keys()) layout.boxes.set([x[block], y[block], width[block], height[block]], 4 * block);
    for (let at = 0; at < pads.length; at += 2)
      layout.boxes.set(pads.subarray(at, at + 2), 4 * modules.length + 2 * at);
    return layout;
  },
  put({ modules }, before, placements) {
    const plan = structuredClone(before);
    for (const { block, box, page, orientation } of placements)
      if (block < modules.length) setPlace(plan, block, { ...box, orientation, tier: page });
    return plan;
  },
  move,
  turn,
  reshape,
};
