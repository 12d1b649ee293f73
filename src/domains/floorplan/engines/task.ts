import { range, sum } from 'd3-array';
import { type Axis, axisOf, byCentre } from '../../../algorithms/packing/compaction.ts';
import { Obstacles } from '../../../algorithms/packing/obstacles.ts';
import { quoteSome, type Warn } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { countOf } from '../../../core/text.ts';
import {
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  gridStep,
  hardShape,
  isAtHome,
  type Module,
  ownWidthOf,
  placeOf,
  setPlace,
  setShape,
  totalArea,
  turnsOf,
} from '../model.ts';
import { checkFeasible } from './feasibility.ts';
import { Wires } from './wires.ts';

/** A module with the user's constraints worked in. It is `fixed` if the design or a lock says so. */
interface BoundedModule extends Module {
  /** The part of the outline that it may use. */
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
  /** This is set if a region holds the module on one tier. */
  readonly tier?: number;
}

/** A problem with the user's constraints worked in. */
export interface Task {
  readonly problem: FloorplanProblem;
  /**
   * The modules, followed by one fixed block for each keep-out on each of its tiers. An engine's plans hold them all.
   */
  readonly blocks: readonly BoundedModule[];
  readonly movable: Int32Array;
  readonly wires: Wires;
  /**
   * Fixed blocks are in place here. The others have an allowed shape and tier, and x is NaN where the start lacks one.
   */
  readonly start: Floorplan;
  /** Whether the start places most of the movable blocks. */
  readonly warm: boolean;
  readonly shake: number;
  /** Positions are rounded to multiples of this where that costs nothing. */
  readonly step: number;
  /**
   * The side of a mean block, and the total weight of its nets, which is about the wire that it adds for each unit that
   * it moves. Prices and temperatures are given in these units, so that they suit any design.
   */
  readonly meanSide: number;
  readonly meanDegree: number;
}

/**
 * A plan along one axis, with the range in which each block may start, and the blocks in the order of their centres.
 */
export interface BoundedAxis extends Axis {
  readonly minStart: Float64Array;
  readonly maxStart: Float64Array;
  readonly order: Int32Array;
}

function constrainedModules(problem: FloorplanProblem, conditions: Conditions<Floorplan>): BoundedModule[] {
  const { modules, width, height, tiers } = problem;
  const { start, locked, regions = [], keepOuts = [] } = conditions;
  const outline = { left: 0, bottom: 0, right: width, top: height };
  const blocks = modules.map((module, block): BoundedModule => {
    const fixed = module.fixed ?? (start && locked?.[block] ? placeOf(start.solution, block) : undefined);
    return { ...module, ...outline, fixed };
  });
  for (const { box, page, blocks: members } of regions) {
    const [left, right] = [Math.max(box.x, 0), Math.min(box.x + box.width, width)];
    const [bottom, top] = [Math.max(box.y, 0), Math.min(box.y + box.height, height)];
    const bounds = { left, bottom, right, top, tier: page };
    for (const block of members) if (block < modules.length) blocks[block] = { ...blocks[block], ...bounds };
  }
  for (const { box, page } of keepOuts) {
    for (let tier = page ?? 0; tier <= (page ?? tiers - 1); tier++)
      blocks.push({ ...hardShape(box.width, box.height), ...outline, fixed: { ...box, orientation: 0, tier } });
  }
  return blocks;
}

/** The design without the preplacements that the user has released, or has locked in another way. */
export function underLocks(problem: FloorplanProblem, { start, locked }: Conditions<Floorplan>): FloorplanProblem {
  if (!start) return problem;
  const isReleased = ({ fixed }: Module, block: number): boolean =>
    fixed !== undefined &&
    !(
      locked?.[block] &&
      isAtHome(problem, start.solution, block) &&
      start.solution.orientation[block] === fixed.orientation
    );
  if (!problem.modules.some(isReleased)) return problem;
  const modules = problem.modules.map((each, block) =>
    isReleased(each, block) ? { ...each, fixed: undefined } : each,
  );
  return { ...problem, modules };
}

export function taskOf(problem: FloorplanProblem, request: Conditions<Floorplan> & { readonly warn: Warn }): Task {
  checkFeasible(problem, request);
  const { solution: given, shake = 0 } = resumed(request.start) ?? {};
  const blocks = constrainedModules(problem, request);
  const start = emptyFloorplan(blocks);
  blocks.forEach((module, block) => {
    if (module.fixed) setPlace(start, block, module.fixed);
    else if (given && given.tier[block] < problem.tiers) {
      setPlace(start, block, placeOf(given, block));
      setShape(start, block, module, given.orientation[block] & turnsOf(problem, module), ownWidthOf(given, block));
    }
    start.tier[block] = module.fixed?.tier ?? module.tier ?? start.tier[block];
  });
  const movable = indicesWhere(blocks.length, (block) => !blocks[block].fixed);
  const unplaced = [...movable].flatMap((block) =>
    Number.isNaN(start.x[block]) ? problem.netlist.blockNames[block] : [],
  );
  const count = countOf(unplaced.length, 'block');
  for (const mismatch of given?.mismatches ?? []) request.warn(mismatch);
  if (given && unplaced.length > 0)
    request.warn(`placing ${count} anew, for want of a place in the start: ${quoteSome(unplaced)}`);
  const warm = 2 * unplaced.length < movable.length;
  const wires = new Wires(problem);
  const step = Math.min(gridStep(problem), 1);
  const meanSide = Math.sqrt(totalArea(problem.modules) / problem.modules.length);
  const meanDegree = sum(wires.nets.netsOfBlock, (net) => wires.pullOf(net)) / problem.modules.length || 1;
  return { problem, blocks, movable, wires, start, warm, shake, step, meanSide, meanDegree };
}

/** The fixed blocks of each tier. */
export function obstaclesOf({ problem, blocks }: Task): Obstacles[] {
  const fixed = blocks.flatMap((module) => module.fixed ?? []);
  return range(problem.tiers).map((tier) => new Obstacles(fixed.filter((place) => place.tier === tier)));
}

export function boundedAxis({ blocks }: Task, plan: Floorplan, along: number): BoundedAxis {
  const axis = axisOf(plan, along);
  const { start, size } = axis;
  const [low, high] = along === 0 ? (['left', 'right'] as const) : (['bottom', 'top'] as const);
  const minStart = start.map((at, block) => (blocks[block].fixed ? at : blocks[block][low]));
  const maxStart = start.map((at, block) => (blocks[block].fixed ? at : blocks[block][high] - size[block]));
  return { ...axis, minStart, maxStart, order: Int32Array.from(start.keys()).sort(byCentre(axis)) };
}

/** How far a block reaches out of its bounds, summed over x and y. */
export function excessOf({ left, bottom, right, top }: BoundedModule, plan: Floorplan, block: number): number {
  const x = plan.x[block];
  const y = plan.y[block];
  return Math.max(left - x, x + plan.width[block] - right, 0) + Math.max(bottom - y, y + plan.height[block] - top, 0);
}
