// Helpers for editing free-standing rectangles by hand.

import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Turn } from '../../core/contracts/editing.ts';
import { areaOf, type Box, intersection, overlaps, snapAlong } from '../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y, rotated } from '../../core/orientation.ts';
import { packBoxes } from '../../core/picture/layers.ts';
import { keepOutsOn, regionHolding } from '../../core/restrictions.ts';
import { freeRooms } from './free-rooms.ts';

/** A dropped box swaps with another if it covers this share of the larger of the two. */
const COVER_TO_SWAP = 0.5;

export function isDroppedOn(box: Box, other: Box): boolean {
  return areaOf(intersection(box, other)) > COVER_TO_SWAP * Math.max(areaOf(box), areaOf(other));
}

/**
 * Moves a box to the nearest place within `bounds`. A box that is too large is aligned with their lower left corner.
 */
export function pushedInside<Shape extends Box>(box: Shape, bounds: Box): Shape {
  return {
    ...box,
    x: Math.max(Math.min(box.x, bounds.x + bounds.width - box.width), bounds.x),
    y: Math.max(Math.min(box.y, bounds.y + bounds.height - box.height), bounds.y),
  };
}

/** Snaps a dragged box to the edges of the `others` that are within `reach`. */
export function snapped(box: Box, others: readonly Box[], reach: number): Box {
  const [x, y] = (['x', 'y'] as const).map((axis) => box[axis] + (snapAlong(box, others, axis, reach) ?? 0));
  return { ...box, x, y };
}

export function afterTurn(orientation: number, turn: Turn): number {
  return turn === 'rotate' ? rotated(orientation) : orientation ^ (turn === 'flip-x' ? MIRRORED_X : MIRRORED_Y);
}

/** The part of `bounds` that a block's region leaves to it. */
export function withinRegion(bounds: Box, restrictions: Restrictions, block: number): Box {
  const region = regionHolding(restrictions, block);
  return region ? intersection(region.box, bounds) : bounds;
}

/** Where in `bounds` a block may be dropped: inside its region, and clear of the keep-outs and the `obstacles`. */
export function openAreas(
  bounds: Box,
  obstacles: readonly Box[],
  restrictions: Restrictions,
  block: number,
  page: number,
): Float32Array {
  if ((regionHolding(restrictions, block)?.page ?? page) !== page) return new Float32Array();
  const room = withinRegion(bounds, restrictions, block);
  const barred = [...keepOutsOn(restrictions, page), ...obstacles].filter((box) => overlaps(box, room));
  return packBoxes(freeRooms(room, barred));
}
