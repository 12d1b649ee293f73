// Converts between B*-trees and positions, on layers that may hold fixed obstacles.
import type { Random } from '../../core/random.ts';
import { BStarForest, LEFT, NONE, RIGHT } from './b-star-forest.ts';
import type { Rectangles } from './compaction.ts';
import { Contour, TOUCHING } from './contour.ts';
import type { Obstacles } from './obstacles.ts';

/** A block that is inserted skips up to this many obstacles, by chance. */
const MAX_SKIPS = 2;

export class BStarPacker {
  readonly forest: BStarForest;
  /** For each layer, its nodes in the order in which they were last packed, and their number. */
  readonly orders: Int32Array[];
  readonly counts: Int32Array;
  /** For each block, the block that it rests on, or -1. */
  readonly support: Int32Array;
  /** No block is packed left of its `minX` or below its `minY`. */
  readonly minX: Float64Array;
  readonly minY: Float64Array;
  /** The left, bottom, right and top of the blocks that were packed last. A second pass to find them would cost a tenth of a run. */
  readonly extent = new Float64Array(4);
  private readonly contour: Contour;

  /** There is one layer for each entry of `obstacles`. */
  constructor(
    size: number,
    readonly obstacles: Obstacles[],
  ) {
    this.forest = new BStarForest(size, obstacles.length);
    this.orders = obstacles.map(() => new Int32Array(size));
    this.counts = new Int32Array(obstacles.length);
    this.support = new Int32Array(size);
    this.minX = new Float64Array(size).fill(Number.NEGATIVE_INFINITY);
    this.minY = new Float64Array(size);
    this.contour = new Contour(size);
  }

  /** Reads the sizes of a layer's blocks, and writes their positions. */
  pack({ x, y, width, height }: Rectangles, layer: number): void {
    const { forest, contour, support, minX, minY, extent } = this;
    const order = this.orders[layer];
    const obstacles = this.obstacles[layer];
    const count = forest.walk(layer, order);
    this.counts[layer] = count;
    contour.clear();
    let minLeft = Number.POSITIVE_INFINITY;
    let minBottom = Number.POSITIVE_INFINITY;
    let maxRight = Number.NEGATIVE_INFINITY;
    let maxTop = Number.NEGATIVE_INFINITY;
    for (let at = 0; at < count; at++) {
      const block = forest.blockOfNode[order[at]];
      let left = forest.xOf(order[at], x, width);
      if (left < minX[block]) left = minX[block];
      let bottom = contour.heightOver(left, left + width[block]);
      if (bottom < minY[block]) bottom = minY[block];
      // `land` would also be right without obstacles, but the call would cost a tenth of a run.
      if (obstacles.boxes.length > 0) {
        obstacles.land(contour, left, minY[block], width[block], height[block], forest.skips[order[at]]);
        ({ left, bottom } = obstacles);
      }
      support[block] = contour.support;
      const right = left + width[block];
      const top = bottom + height[block];
      contour.raise(left, right, top, block);
      x[block] = left;
      y[block] = bottom;
      if (left < minLeft) minLeft = left;
      if (bottom < minBottom) minBottom = bottom;
      if (right > maxRight) maxRight = right;
      if (top > maxTop) maxTop = top;
    }
    extent[0] = minLeft;
    extent[1] = minBottom;
    extent[2] = maxRight;
    extent[3] = maxTop;
  }

  /** Inserts a block as `BStarForest.insert` does, and draws the number of obstacles that it skips. */
  insert(block: number, layer: number, host: number, side: number, random: Random): void {
    const { forest } = this;
    forest.insert(block, layer, host, side);
    if (this.obstacles[layer].boxes.length > 0) forest.skips[forest.nodeOfBlock[block]] = random.below(MAX_SKIPS + 1);
  }

  /**
   * Builds the tree of an empty layer, depth first, so that it packs like a layout that is compacted to the lower left.
   * `upward` lists the blocks from the bottom up. No block enters the tree before those that are `beneath` it.
   */
  buildTree({ x, width }: Rectangles, layer: number, upward: Int32Array, beneath: number[][]): void {
    const waiting = new Set(upward);
    const readyAt = (edge?: number): number | undefined => {
      for (const block of waiting) {
        const isAtEdge = edge === undefined || Math.abs(x[block] - edge) <= TOUCHING;
        if (isAtEdge && !beneath[block].some((other) => waiting.has(other))) return block;
      }
      return undefined;
    };
    const open = [{ host: NONE, side: RIGHT, edge: 0 }];
    for (let last = NONE; waiting.size > 0; ) {
      const slot = open.pop();
      const block = readyAt(slot?.edge);
      if (block === undefined) continue;
      // A block that abuts no other becomes a child of the last one, and keeps its distance as a gap.
      if (slot) this.forest.insert(block, layer, slot.host, slot.side);
      else this.forest.insert(block, layer, last, RIGHT, x[block] - (x[last] ?? 0));
      waiting.delete(block);
      last = block;
      open.push(
        { host: block, side: RIGHT, edge: x[block] },
        { host: block, side: LEFT, edge: x[block] + width[block] },
      );
    }
  }
}
