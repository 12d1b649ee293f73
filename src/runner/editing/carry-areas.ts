// How regions and keep-outs follow a change of the design.

import { pushedInside } from '../../algorithms/packing/dragging.ts';
import { hasBlock } from '../../core/block-set.ts';
import type { Area, Region } from '../../core/contracts/constraints.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import { quote } from '../../core/errors.ts';
import { type Box, contains, intersection, overlaps, union } from '../../core/geometry.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';
import type { Design } from '../design.ts';
import { areasOf, type Constraints } from './draft.ts';

function hasPage({ pageTitles }: Design, { page = 0 }: Area): boolean {
  return page < Math.max(pageTitles.length, 1);
}

/**
 * A region that a smaller design would cut is pushed inside, which loses nothing of what was left of it. A keep-out
 * stays where it is, or goes with the part of the design that it was on.
 */
export function withAreasInside(constraints: Constraints, from: Design, to: Design): Constraints {
  const [formerBounds, bounds] = [from, to].map(({ domain, problem }) => domain.carrying.bounds(problem));
  const inside = (box: Box): Box => {
    const used = intersection(box, formerBounds);
    return contains(bounds, used) ? box : intersection(pushedInside(used, bounds), bounds);
  };
  const isLeft = (area: Area): boolean =>
    hasPage(to, area) && (overlaps(area.box, bounds) || !overlaps(area.box, formerBounds));
  const regions = constraints.regions.map((region) => ({ ...region, box: inside(region.box) }));
  return { ...constraints, regions, keepOuts: constraints.keepOuts.filter(isLeft) };
}

/**
 * A region follows the blocks that the design has `moved` to another page, as a new schedule does. It grows to hold those
 * that have `settled` outside it, as pads do on a new rim. One whose page is gone, and that nothing leads elsewhere, is
 * dropped.
 */
export function withRegionsFollowing(
  design: Design,
  constraints: Constraints,
  layout: Layout,
  { moved, settled }: Readonly<Record<'moved' | 'settled', Int32Array>>,
): Constraints {
  const follow = (region: Region): Region => {
    const placed = [...region.blocks].filter((block) => isPlaced(layout, block));
    const box = placed
      .filter((block) => hasBlock(settled, block))
      .map((block) => boxOf(layout, block))
      .reduce((all, own) => (contains(all, own) ? all : union(all, own)), region.box);
    const hasLeft = (block: number): boolean => hasBlock(moved, block) && layout.pages[block] !== region.page;
    if (region.page === undefined || placed.length < region.blocks.length || !placed.some(hasLeft))
      return { ...region, box };
    const [page, other] = new Set(placed.map((block) => layout.pages[block]));
    return { ...region, box, page: other === undefined ? page : undefined };
  };
  return { ...constraints, regions: constraints.regions.map(follow).filter((region) => hasPage(design, region)) };
}

export function notesOnAreas(from: Design, before: Constraints, to: Design, after: Constraints): string[] {
  return areasOf(before).flatMap((area) => {
    const now = areasOf(after).find(({ name }) => name === area.name);
    const subject = `The ${'blocks' in area ? 'region' : 'keep-out'} ${quote(area.name)}`;
    const cause = hasPage(to, area) ? 'the design has no room for it' : `${from.pageTitles[area.page ?? 0]} is gone`;
    if (!now) return `${subject} was dropped, because ${cause}.`;
    const isSame = now.page === area.page && contains(now.box, area.box) && contains(area.box, now.box);
    return isSame ? [] : `${subject} was changed to follow its blocks.`;
  });
}
