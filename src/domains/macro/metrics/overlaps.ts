import { type Box, overlaps } from '../../../core/geometry.ts';
import type { MacroProblem, Placement } from '../model.ts';
import { indexOfBoxes, piecesOf } from '../shapes.ts';

/** Stacked blocks overlap in a quadratic number of pairs, so only this many are looked at for each block. */
const MAX_OVERLAPS_PER_BLOCK = 16;

export function shrunk({ x, y, width, height }: Box, margin: number): [number, number, number, number] {
  return [x + margin, y + margin, width - 2 * margin, height - 2 * margin];
}

/** Indexes items by their boxes. Returns a function that lists the items that a block overlaps, up to about `limit`. */
export function overlapFinder<Item>(
  problem: MacroProblem,
  placement: Placement,
  items: Iterable<Item>,
  boxesOf: (item: Item) => readonly Box[],
): (block: number, limit?: number) => Item[] {
  const boxes: Box[] = [];
  const itemOfBox: Item[] = [];
  for (const item of items) for (const box of boxesOf(item)) itemOfBox[boxes.push(box) - 1] = item;
  const index = indexOfBoxes(problem.die, boxes);
  return (block, limit) => {
    const found: Item[] = [];
    for (const piece of piecesOf(problem, placement, block)) {
      const count = index.search(...shrunk(piece, problem.tolerance), limit);
      for (let at = count - 1; at >= 0; at--) found.push(itemOfBox[index.found[at]]);
    }
    return found;
  };
}

/** Returns a function that lists the others among `blocks` that a block overlaps. */
export function neighbourFinder(
  problem: MacroProblem,
  placement: Placement,
  blocks: Int32Array,
  boxesOf = (block: number): Box[] => piecesOf(problem, placement, block),
): (block: number) => number[] {
  const overlappedBy = overlapFinder(problem, placement, blocks, boxesOf);
  return (block) => {
    const limit = MAX_OVERLAPS_PER_BLOCK + (problem.shapes.get(block)?.length ?? 0);
    return overlappedBy(block, limit).filter((other) => other !== block);
  };
}

export function doOverlap(problem: MacroProblem, placement: Placement, block: number, other: number): boolean {
  const theirs = piecesOf(problem, placement, other);
  return piecesOf(problem, placement, block).some((piece) => theirs.some((box) => overlaps(piece, box)));
}
