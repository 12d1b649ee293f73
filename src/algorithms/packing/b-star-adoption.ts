// From a layout to a B*-tree that packs like it.

import { type BStarForest, LEFT, NONE, RIGHT } from './b-star-forest.ts';
import { TOUCHING } from './contour.ts';

/**
 * Builds a layer's tree depth first, from the blocks in `waiting`, the lowest first. They should have been pushed to
 * the lower left. None comes before one that is `beneath` it.
 */
export function growTree(
  forest: BStarForest,
  layer: number,
  { x, width }: { readonly x: Float64Array; readonly width: Float64Array },
  waiting: Set<number>,
  beneath: readonly (readonly number[])[],
): void {
  const readyAt = (edge?: number): number | undefined => {
    for (const block of waiting) {
      if (
        (edge === undefined || Math.abs(x[block] - edge) <= TOUCHING) &&
        !beneath[block].some((other) => waiting.has(other))
      )
        return block;
    }
    return undefined;
  };
  const open = [{ host: NONE, side: RIGHT, edge: 0 }];
  for (let last = NONE; waiting.size > 0; ) {
    const slot = open.pop();
    const block = readyAt(slot?.edge);
    if (block === undefined) continue;
    // A block that lies against no other hangs on the last one, at whatever distance it has.
    if (slot) forest.insert(block, layer, slot.host, slot.side);
    else forest.insert(block, layer, last, RIGHT, x[block] - (x[last] ?? 0));
    waiting.delete(block);
    last = block;
    open.push({ host: block, side: RIGHT, edge: x[block] }, { host: block, side: LEFT, edge: x[block] + width[block] });
  }
}
