import type { Box } from '../../core/geometry.ts';
import type { Page, RectLayer } from '../../core/scene.ts';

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

/** Where the blocks of a page are. */
export class BlockMap {
  readonly layer?: RectLayer;
  private rectOfBlock?: Int32Array;

  constructor(
    page: Page,
    private readonly blockCount: number,
  ) {
    this.layer = page.layers.find((layer): layer is RectLayer => layer.kind === 'rects' && layer.blocks !== undefined);
  }

  /** The topmost block at a point. */
  blockAt(x: number, y: number): number | undefined {
    if (!this.layer?.blocks) return undefined;
    const found = new Int32Array(64);
    const count = rectsIn(this.layer.rects, { x, y, width: 0, height: 0 }, found);
    return count === 0 ? undefined : this.layer.blocks[found[count < 0 ? found.length - 1 : count - 1]];
  }

  boxOf(block: number): Box | undefined {
    const { blocks, rects } = this.layer ?? {};
    if (!blocks || !rects) return undefined;
    if (blocks[block] !== block && !this.rectOfBlock) {
      this.rectOfBlock = new Int32Array(this.blockCount).fill(-1);
      for (let rect = 0; rect < blocks.length; rect++) this.rectOfBlock[blocks[rect]] = rect;
    }
    const at = 4 * (this.rectOfBlock?.[block] ?? block);
    return at < 0 ? undefined : { x: rects[at], y: rects[at + 1], width: rects[at + 2], height: rects[at + 3] };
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

function union(a: Box, b: Box): Box {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  return {
    x,
    y,
    width: Math.max(a.x + a.width, b.x + b.width) - x,
    height: Math.max(a.y + a.height, b.y + b.height) - y,
  };
}
