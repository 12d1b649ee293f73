// What dragging a rectangle does, in any domain.
import { type Box, intersection } from '../../core/geometry.ts';

const COVER_TO_SWAP = 0.5;

/** Whether a box covers so much of the larger of the two that they should change places. */
export function isDroppedOn(box: Box, other: Box): boolean {
  const { width, height } = intersection(box, other);
  return width * height > COVER_TO_SWAP * Math.max(box.width * box.height, other.width * other.height);
}

/** The nearest place within `bounds`. A box that is too large for them keeps to their lower left. */
export function pushedInside<Shape extends Box>(box: Shape, bounds: Box): Shape {
  return {
    ...box,
    x: Math.max(Math.min(box.x, bounds.x + bounds.width - box.width), bounds.x),
    y: Math.max(Math.min(box.y, bounds.y + bounds.height - box.height), bounds.y),
  };
}
