import type { Box } from '../../core/geometry.ts';
import { type Contour, TOUCHING } from './contour.ts';

/** Fixed rectangles, among which blocks are dropped onto a contour. */
export class Obstacles {
  /** The corner at which the last `land` came to rest. */
  left = 0;
  bottom = 0;
  /** They are sorted from the bottom up. */
  readonly boxes: readonly Box[];

  constructor(boxes: readonly Box[]) {
    this.boxes = boxes.map(({ x, y, width, height }) => ({ x, y, width, height })).sort((a, b) => a.y - b.y);
  }

  /**
   * Drops a block at `left`, no lower than `floor`. It moves on to the right of the first `skips` obstacles that it
   * would hit, and lands on top of any others. The contour is left ready to be raised there.
   */
  land(contour: Contour, left: number, floor: number, width: number, height: number, skips = 0): void {
    const { boxes } = this;
    let bottom = Math.max(contour.heightOver(left, left + width), floor);
    for (let at = 0; at < boxes.length && boxes[at].y < bottom + height - TOUCHING; at++) {
      const box = boxes[at];
      if (box.x >= left + width - TOUCHING || box.x + box.width <= left + TOUCHING) continue;
      if (skips > 0 && box.y + box.height > bottom + TOUCHING) {
        this.land(contour, box.x + box.width, floor, width, height, skips - 1);
        return;
      }
      bottom = Math.max(bottom, box.y + box.height);
    }
    this.left = left;
    this.bottom = bottom;
  }
}
