import { least, range } from 'd3-array';
import { pushedInside, withinRegion } from '../../algorithms/packing/dragging.ts';
import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import { hasBlock } from '../../core/block-set.ts';
import { BY_NAME } from '../../core/carrying.ts';
import type { Carrying, Former } from '../../core/contracts/carrying.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import { contains, grown, overlaps } from '../../core/geometry.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { keepOutsOn, regionHolding } from '../../core/restrictions.ts';
import {
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  outlineBox,
  ownWidthOf,
  type Place,
  placeOf,
  setPlace,
  setShape,
  TOLERANCE,
} from './model.ts';

function collide(one: Place, other: Place): boolean {
  return one.tier === other.tier && overlaps(grown(one, -TOLERANCE), other);
}

/** The former places, with the sizes that the modules can have now. `isResized` marks those that changed. */
function formerPlaces(
  { modules }: FloorplanProblem,
  former: Former<FloorplanProblem, Floorplan>,
): { plan: Floorplan; isResized: boolean[] } {
  const plan = emptyFloorplan(modules);
  const isResized = modules.map((module, block) => {
    const old = former.blocks[block];
    const had = former.problem.modules[old];
    const home = hasBlock(former.preplaced, block) ? module.fixed : undefined;
    if (home || had) setPlace(plan, block, home ?? placeOf(former.solution, old));
    if (home || !had) return false;
    const ownWidth = ownWidthOf(plan, block);
    const suits = (shape: typeof had): boolean =>
      ownWidth >= shape.minWidth - TOLERANCE && ownWidth <= shape.maxWidth + TOLERANCE;
    if (Math.abs(module.area - had.area) <= TOLERANCE && (suits(module) || !suits(had))) return false;
    setShape(plan, block, module, plan.orientation[block], ownWidth);
    return true;
  });
  return { plan, isResized };
}

/** The place nearest to a block's own, on any tier that it may use, that is clear of the `held` places. */
function nearestPlace(
  problem: FloorplanProblem,
  restrictions: Restrictions,
  block: number,
  own: Place,
  held: readonly Place[],
): Place | undefined {
  const { page } = regionHolding(restrictions, block) ?? {};
  const room = withinRegion(outlineBox(problem), restrictions, block);
  const places = (page === undefined || page >= problem.tiers ? range(problem.tiers) : [page]).flatMap((tier) => {
    const barred = [...keepOutsOn(restrictions, tier), ...held.filter((place) => place.tier === tier)];
    const box = nearestFree(own, barred, room);
    return box ? { ...own, x: box.x, y: box.y, tier } : [];
  });
  const shift = ({ x, y }: Place): number => Math.abs(x - own.x) + Math.abs(y - own.y);
  return least(places, (a, b) => Math.abs(a.tier - own.tier) - Math.abs(b.tier - own.tier) || shift(a) - shift(b));
}

export const carrying: Carrying<FloorplanProblem, Floorplan> = {
  ...BY_NAME,
  bounds: outlineBox,
  carry(problem, former, restrictions) {
    const { modules, tiers } = problem;
    const { plan, isResized } = formerPlaces(problem, former);
    const bounds = grown(outlineBox(problem), TOLERANCE);
    const hasShrunk =
      !contains(bounds, outlineBox(former.problem)) || (former.problem.isOutlineAssumed && !problem.isOutlineAssumed);
    // An outline that was only assumed is no limit. It still bounds the regions, and further tiers are meant to be used.
    const isBound = (block: number): boolean =>
      !problem.isOutlineAssumed || tiers > former.problem.tiers || regionHolding(restrictions, block) !== undefined;
    const places = modules.map((_, block) => placeOf(plan, block));
    // The files may fix a block where others lie.
    const arrivals = [...former.preplaced].flatMap((block) => {
      const { x, y, tier } = placeOf(former.solution, former.blocks[block]);
      return x === places[block].x && y === places[block].y && tier === places[block].tier ? [] : places[block];
    });
    const isLoose = places.map((place, block) => {
      if (hasBlock(former.preplaced, block)) return false;
      if (Number.isNaN(place.x)) return !former.problem.modules[former.blocks[block]];
      if (place.tier >= tiers || ((hasShrunk || isResized[block]) && isBound(block) && !contains(bounds, place)))
        return true;
      const isIntruded = arrivals.some((other) => collide(place, other));
      return isIntruded || (isResized[block] && places.some((other) => other !== place && collide(place, other)));
    });
    const isHeld = (block: number): boolean => restrictions.locked?.[block] === 1;
    const held = places.filter((place, block) => isHeld(block) && !isLoose[block] && !Number.isNaN(place.x));
    for (const block of modules.keys()) {
      const place = isLoose[block] && isHeld(block) && nearestPlace(problem, restrictions, block, places[block], held);
      if (!place) continue;
      setPlace(plan, block, place);
      isLoose[block] = false;
      held.push(place);
      for (const other of modules.keys()) if (!isHeld(other) && collide(place, places[other])) isLoose[other] = true;
    }
    const loose = indicesWhere(modules.length, (block) => isLoose[block]);
    for (const block of loose) {
      // With another number of tiers, the engine shares the loose blocks out anew.
      const x = tiers === former.problem.tiers && places[block].tier < tiers ? places[block].x : Number.NaN;
      const tier = Math.min(places[block].tier, tiers - 1);
      setPlace(plan, block, pushedInside({ ...places[block], x, tier }, outlineBox(problem)));
    }
    return { solution: plan, loose, notes: [] };
  },
};
