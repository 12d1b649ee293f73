// Finds what the pieces of a block lie on, for the check of legality.
import { BoxIndex } from '../../../algorithms/packing/box-index.ts';
import { type Box, overlaps } from '../../../core/geometry.ts';
import type { MacroProblem, Placement } from '../model.ts';
import { piecesOf } from '../shapes.ts';

/** A heap of blocks has pairs in the square of their number, so only this many of a block's are looked at. */
const MOST_OVERLAPS_A_BLOCK = 16;

export function shrunk({ x, y, width, height }: Box, margin: number): [number, number, number, number] {
  return [x + margin, y + margin, width - 2 * margin, height - 2 * margin];
}

/** Boxes that each stand for something, such as the pieces of blocks. */
export class Owners<Owner> {
  private readonly index: BoxIndex;

  constructor(
    private readonly problem: MacroProblem,
    private readonly placement: Placement,
    boxes: readonly Box[],
    private readonly owners: readonly Owner[],
  ) {
    this.index = new BoxIndex(problem.die, boxes.length);
    for (const [at, { x, y, width, height }] of boxes.entries()) this.index.add(at, x, y, width, height);
  }

  /** Those that a block overlaps, or about `most` of them. */
  under(block: number, most?: number): Owner[] {
    const { problem, placement, index } = this;
    const found: Owner[] = [];
    for (const piece of piecesOf(problem, placement, block)) {
      const count = index.search(...shrunk(piece, problem.tolerance), most);
      for (let at = count - 1; at >= 0; at--) found.push(this.owners[index.found[at]]);
    }
    return found;
  }
}

/** Finds the others among `blocks` whose boxes a block overlaps. */
export function neighbourFinder(
  problem: MacroProblem,
  placement: Placement,
  blocks: Int32Array,
  boxesOf: (block: number) => Box[],
): (block: number) => number[] {
  const boxes: Box[] = [];
  const owners: number[] = [];
  for (const block of blocks) {
    for (const box of boxesOf(block)) {
      boxes.push(box);
      owners.push(block);
    }
  }
  const index = new Owners(problem, placement, boxes, owners);
  return (block) => {
    const most = MOST_OVERLAPS_A_BLOCK + (problem.shapes.get(block)?.length ?? 0);
    return index.under(block, most).filter((other) => other !== block);
  };
}

export function doOverlap(problem: MacroProblem, placement: Placement, block: number, other: number): boolean {
  const theirs = piecesOf(problem, placement, other);
  return piecesOf(problem, placement, block).some((piece) => theirs.some((box) => overlaps(piece, box)));
}
