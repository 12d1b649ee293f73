import type { BlockLayer } from '../../core/contracts/scene.ts';
import { type Box, contains, grown, type Point, union } from '../../core/geometry.ts';
import { rectAt } from '../../core/picture/layers.ts';

/** Writes the indices of the rectangles that touch `box` into `found`. Returns how many, or -1 if they do not fit. */
export function rectsIn(rects: Float32Array, box: Box, found: Int32Array): number {
  const right = box.x + box.width;
  const top = box.y + box.height;
  let count = 0;
  for (let at = 0; at < rects.length; at += 4) {
    if (rects[at] > right || rects[at] + rects[at + 2] < box.x) continue;
    if (rects[at + 1] > top || rects[at + 1] + rects[at + 3] < box.y) continue;
    if (count === found.length) return -1;
    found[count++] = at / 4;
  }
  return count;
}

/** Finds the blocks of one layer by position, and their positions by block. */
export class BlockMap {
  private rectOfBlock?: Int32Array;

  constructor(
    readonly layer: BlockLayer | undefined,
    private readonly blockCount: number,
  ) {}

  /** The topmost block at a point or, failing that, one within `reach`. */
  blockAt({ x, y }: Point, reach: number): number | undefined {
    if (!this.layer) return undefined;
    const found = new Int32Array(64);
    for (const margin of [0, reach]) {
      const count = rectsIn(this.layer.rects, grown({ x, y, width: 0, height: 0 }, margin), found);
      if (count !== 0) return this.layer.blocks[found[count < 0 ? found.length - 1 : count - 1]];
    }
    return undefined;
  }

  /** The blocks that touch a box, or only those wholly in it. */
  blocksIn(box: Box, wholly = false): Int32Array {
    const { blocks, rects } = this.layer ?? {};
    if (!blocks || !rects) return new Int32Array();
    const found = new Int32Array(blocks.length);
    const touching = found
      .subarray(0, rectsIn(rects, box, found))
      .map((rect) => blocks[rect])
      .filter((block, at, all) => block !== all[at - 1]);
    return wholly ? touching.filter((block) => contains(box, this.boxOf(block) ?? box)) : touching;
  }

  boxOf(block: number): Box | undefined {
    const { blocks, rects } = this.layer ?? {};
    if (!blocks || !rects) return undefined;
    // In most layers block n has rectangle n. The index is built only when that fails.
    if ((blocks[block] !== block || blocks[block - 1] === block) && !this.rectOfBlock) {
      this.rectOfBlock = new Int32Array(this.blockCount).fill(-1);
      for (let rect = blocks.length - 1; rect >= 0; rect--) this.rectOfBlock[blocks[rect]] = rect;
    }
    let all: Box | undefined;
    for (let rect = this.rectOfBlock?.[block] ?? block; blocks[rect] === block; rect++)
      all = all ? union(all, rectAt(rects, rect)) : rectAt(rects, rect);
    return all;
  }

  boxAround(blocks: Iterable<number>): Box | undefined {
    let all: Box | undefined;
    for (const block of blocks) {
      const box = this.boxOf(block);
      if (box) all = all ? union(all, box) : box;
    }
    return all;
  }
}
