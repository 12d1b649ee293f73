// The space that a block occupies: its own shape, its halo and the blockages that move with it.

import { sum } from 'd3-array';
import { BoxIndex } from '../../algorithms/packing/box-index.ts';
import { inverseOf, isReachable, turnedBox } from '../../algorithms/packing/pieces.ts';
import { areaOf, type Box, union } from '../../core/geometry.ts';
import type { Sides } from '../../formats/lefdef/def-items.ts';
import { type Blockage, bodyOf, extentOf, hasPlace, type MacroProblem, type Placement, tidy } from './model.ts';

const NO_MARGINS: Sides = [0, 0, 0, 0];

export function areaOfBoxes(boxes: readonly Box[]): number {
  return sum(boxes, areaOf);
}

/** The total area of some blocks' bounding boxes. */
export function areaOfBlocks({ width, height }: MacroProblem, blocks: Iterable<number>): number {
  return sum(blocks, (block) => width[block] * height[block]);
}

/** Indexes boxes by their positions in the list. */
export function indexOfBoxes(bounds: Box, boxes: readonly Box[]): BoxIndex {
  const index = new BoxIndex(bounds, boxes.length);
  for (const [at, { x, y, width, height }] of boxes.entries()) index.add(at, x, y, width, height);
  return index;
}

/** Transforms boxes from a block's own coordinates, which start at its centre, to those of the die. */
function onDie<Kind extends Box>(
  problem: MacroProblem,
  placement: Placement,
  block: number,
  boxes: readonly Kind[],
): Kind[] {
  const { x, y, width, height } = bodyOf(problem, placement, block);
  return boxes.map((box) => {
    const turned = turnedBox(box, placement.orientation[block]);
    return { ...turned, x: turned.x + x + width / 2, y: turned.y + y + height / 2 };
  });
}

/** The rectangles of a block, relative to its centre and in the orientation N. */
export function ownPieces({ shapes, width, height }: MacroProblem, block: number): readonly Box[] {
  return (
    shapes.get(block) ?? [{ x: -width[block] / 2, y: -height[block] / 2, width: width[block], height: height[block] }]
  );
}

/** A halo follows the edges of its block's shape. */
function ownHalo(problem: MacroProblem, block: number): Box[] {
  const [left, bottom, right, top] = problem.halos.get(block)?.sides ?? NO_MARGINS;
  return ownPieces(problem, block).map(({ x, y, width, height }) => ({
    x: x - left,
    y: y - bottom,
    width: width + left + right,
    height: height + bottom + top,
  }));
}

/** The boxes that engines keep other blocks out of, relative to the block's centre and in the orientation N. */
export function ownKeepOut(problem: MacroProblem, block: number): Box[] {
  return [...ownHalo(problem, block), ...(problem.ownBlockages.get(block) ?? []).filter(({ share }) => share >= 1)];
}

/** Whether a macro's LEF allows an orientation. Tools flip a master that states no symmetry, so that allows any. */
export function mayStand({ def, symmetry }: MacroProblem, block: number, orientation: number): boolean {
  return !def?.isBlock[block] || symmetry[block] === 0 || isReachable(orientation, symmetry[block]);
}

/** Whether a block is a plain rectangle without a halo or blockages, as nearly all are. */
export function isPlain({ halos, shapes, ownBlockages }: MacroProblem, block: number): boolean {
  return !halos.has(block) && !shapes.has(block) && !ownBlockages.has(block);
}

/** The rectangles that make up a block. */
export function piecesOf(problem: MacroProblem, placement: Placement, block: number): Box[] {
  const shape = problem.shapes.get(block);
  return shape ? onDie(problem, placement, block, shape) : [bodyOf(problem, placement, block)];
}

/** A block's pieces, each with the halo around it. */
export function haloOf(problem: MacroProblem, placement: Placement, block: number): Box[] {
  if (!problem.halos.has(block)) return piecesOf(problem, placement, block);
  return onDie(problem, placement, block, ownHalo(problem, block));
}

/** A block's pieces with their halo, and those of its own blockages that are complete rather than partial. */
export function keepOutOf(problem: MacroProblem, placement: Placement, block: number): Box[] {
  if (isPlain(problem, block)) return [bodyOf(problem, placement, block)];
  return onDie(problem, placement, block, ownKeepOut(problem, block));
}

/** The blockages that move with a block, at their positions in a placement. */
export function movingBlockages(
  problem: MacroProblem,
  placement: Placement,
): (Blockage & { readonly owner: number })[] {
  return [...problem.ownBlockages]
    .filter(([owner]) => hasPlace(placement, owner))
    .flatMap(([owner, boxes]) => onDie(problem, placement, owner, boxes).map((box) => ({ ...box, owner })));
}

/** Returns by how much a block's halo and blockages extend beyond its bounding box, on each side. */
export function marginsOf(problem: MacroProblem, block: number, orientation: number): Sides {
  if (isPlain(problem, block)) return NO_MARGINS;
  const { x, y, width, height } = turnedBox(ownKeepOut(problem, block).reduce(union), orientation);
  const [across, up] = [0, 1].map((axis) => extentOf(problem, block, orientation, axis) / 2);
  const beyond = (length: number): number => Math.max(tidy(length), 0);
  return [beyond(-x - across), beyond(-y - up), beyond(x + width - across), beyond(y + height - up)];
}

/** A block's box with its margins. */
export function footprintOf(problem: MacroProblem, placement: Placement, block: number): Box {
  const { x, y, width, height } = bodyOf(problem, placement, block);
  const [left, bottom, right, top] = marginsOf(problem, block, placement.orientation[block]);
  return { x: x - left, y: y - bottom, width: width + left + right, height: height + bottom + top };
}

/** Where a point of the die goes if it moves with a block from one placement to another. */
export function carriedPoint(
  problem: MacroProblem,
  [from, to]: readonly Placement[],
  block: number,
  [x, y]: readonly number[],
): [number, number] {
  const body = bodyOf(problem, from, block);
  const offset = { x: x - body.x - body.width / 2, y: y - body.y - body.height / 2, width: 0, height: 0 };
  const [point] = onDie(problem, to, block, [turnedBox(offset, inverseOf(from.orientation[block]))]);
  return [point.x, point.y];
}
