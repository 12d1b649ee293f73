import { Obstacles } from '../../../algorithms/packing/obstacles.ts';
import { quoteSome, type Warn } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { countOf } from '../../../core/text.ts';
import {
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  hardShape,
  type Module,
  ownWidthOf,
  placeOf,
  setPlace,
  setShape,
} from '../model.ts';
import { turnsOf } from '../shapes.ts';
import { checkFeasible } from './feasibility.ts';
import { Wires } from './wires.ts';

/** A module as an engine sees it. It is `fixed` if the design or a lock says so. */
export interface Piece extends Module {
  /** The part of the outline that it may use. */
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
  /** Set if a region holds it on one tier. */
  readonly tier?: number;
}

/** A problem with a request's restrictions worked in. */
export interface Task {
  readonly problem: FloorplanProblem;
  /** The modules, and then each keep-out on each of its tiers as one more fixed piece. An engine's plans have them all. */
  readonly pieces: readonly Piece[];
  readonly movable: Int32Array;
  readonly wires: Wires;
  /** Fixed pieces are in place. The others have an allowed shape and tier, and x is NaN where there is no start. */
  readonly start: Floorplan;
  /** Whether the start places most of the movable pieces. */
  readonly warm: boolean;
  readonly shake: number;
}

type Request = Conditions<Floorplan> & { readonly warn: Warn };

function piecesOf(
  { modules, width, height, tiers }: FloorplanProblem,
  { start, locked, regions = [], keepOuts = [] }: Request,
): Piece[] {
  const outline = { left: 0, bottom: 0, right: width, top: height };
  const pieces = modules.map((module, block): Piece => {
    const fixed = module.fixed ?? (start && locked?.[block] ? placeOf(start.solution, block) : undefined);
    return { ...module, ...outline, fixed };
  });
  for (const { box, page, blocks } of regions) {
    const bounds = {
      left: Math.max(box.x, 0),
      bottom: Math.max(box.y, 0),
      right: Math.min(box.x + box.width, width),
      top: Math.min(box.y + box.height, height),
    };
    for (const block of blocks) if (block < modules.length) pieces[block] = { ...pieces[block], ...bounds, tier: page };
  }
  for (const { box, page } of keepOuts) {
    for (let tier = page ?? 0; tier <= (page ?? tiers - 1); tier++)
      pieces.push({ ...hardShape(box.width, box.height), ...outline, fixed: { ...box, orientation: 0, tier } });
  }
  return pieces;
}

export function taskOf(problem: FloorplanProblem, request: Request): Task {
  checkFeasible(problem, request);
  const { solution: given, shake = 0 } = resumed(request.start) ?? {};
  const pieces = piecesOf(problem, request);
  const start = emptyFloorplan(pieces);
  pieces.forEach((piece, block) => {
    if (piece.fixed) setPlace(start, block, piece.fixed);
    else if (given && given.tier[block] < problem.tiers) {
      setPlace(start, block, placeOf(given, block));
      setShape(start, block, piece, given.orientation[block] & turnsOf(problem, piece), ownWidthOf(given, block));
    }
    start.tier[block] = piece.fixed?.tier ?? piece.tier ?? start.tier[block];
  });
  const movable = indicesWhere(pieces.length, (block) => !pieces[block].fixed);
  const fresh = Array.from(
    movable.filter((block) => Number.isNaN(start.x[block])),
    (block) => problem.netlist.blockNames[block],
  );
  for (const mismatch of given?.mismatches ?? []) request.warn(mismatch);
  if (given && fresh.length > 0)
    request.warn(
      `placing ${countOf(fresh.length, 'block')} anew, for want of a place in the start: ${quoteSome(fresh)}`,
    );
  return { problem, pieces, movable, wires: new Wires(problem), start, shake, warm: 2 * fresh.length < movable.length };
}

/** The fixed pieces of each tier. */
export function obstaclesOf({ problem, pieces }: Task): Obstacles[] {
  const fixed = pieces.flatMap((piece) => piece.fixed ?? []);
  return Array.from(
    { length: problem.tiers },
    (_, tier) => new Obstacles(fixed.filter((place) => place.tier === tier)),
  );
}

/** A copy. */
export function withoutKeepOuts({ problem }: Task, { x, y, width, height, orientation, tier }: Floorplan): Floorplan {
  const count = problem.modules.length;
  return {
    x: x.slice(0, count),
    y: y.slice(0, count),
    width: width.slice(0, count),
    height: height.slice(0, count),
    orientation: orientation.slice(0, count),
    tier: tier.slice(0, count),
  };
}

export function copyInto(target: Floorplan, source: Floorplan): void {
  target.x.set(source.x);
  target.y.set(source.y);
  target.width.set(source.width);
  target.height.set(source.height);
  target.orientation.set(source.orientation);
  target.tier.set(source.tier);
}

/** How far a piece reaches out of its bounds, along x and y together. */
export function excessOf({ left, bottom, right, top }: Piece, plan: Floorplan, block: number): number {
  const x = plan.x[block];
  const y = plan.y[block];
  return Math.max(left - x, x + plan.width[block] - right, 0) + Math.max(bottom - y, y + plan.height[block] - top, 0);
}
