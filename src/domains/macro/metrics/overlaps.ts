import { markOverlapping } from '../../../algorithms/packing/overlapping.ts';
import { type Box, overlaps, union } from '../../../core/geometry.ts';
import { bodyOf, type MacroProblem, type Placement } from '../model.ts';
import { haloOf, indexOfBoxes, isPlain, piecesOf } from '../shapes.ts';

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

/** Those of `blocks` that may overlap another of them, or its halo. In a placement that is nearly legal they are few. */
export function crowded(problem: MacroProblem, placement: Placement, blocks: Int32Array): Int32Array {
  const boxes = new Float64Array(4 * blocks.length);
  for (let at = 0; at < blocks.length; at++) {
    const block = blocks[at];
    const { x, y, width, height } = isPlain(problem, block)
      ? bodyOf(problem, placement, block)
      : haloOf(problem, placement, block)
          .concat(piecesOf(problem, placement, block))
          .reduce(union);
    boxes[4 * at] = x;
    boxes[4 * at + 1] = y;
    boxes[4 * at + 2] = width;
    boxes[4 * at + 3] = height;
  }
  const marks = markOverlapping(problem.die, boxes, problem.tolerance / 2);
  return blocks.filter((_, at) => marks[at]);
}

export function doOverlap(problem: MacroProblem, placement: Placement, block: number, other: number): boolean {
  const theirs = piecesOf(problem, placement, other);
  return piecesOf(problem, placement, block).some((piece) => theirs.some((box) => overlaps(piece, box)));
}
