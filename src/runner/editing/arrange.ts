import { extent, sum } from 'd3-array';
import type { Layout, Target } from '../../core/contracts/editing.ts';
import { boxOf } from '../../core/layout.ts';

export type Axis = 'x' | 'y';
/** Which line of a block is aligned: its low edge, its centre or its high edge. */
export type Anchor = 0 | 0.5 | 1;

interface Span {
  readonly block: number;
  readonly start: number;
  readonly size: number;
}

export function targetOf(layout: Layout, block: number): Target {
  const { x, y } = boxOf(layout, block);
  return { block, x, y, page: layout.pages[block] };
}

function spansOf({ boxes }: Layout, blocks: Int32Array, axis: Axis): { spans: Span[]; low: number; high: number } {
  const offset = axis === 'x' ? 0 : 1;
  const spans = Array.from(blocks, (block) => ({
    block,
    start: boxes[4 * block + offset],
    size: boxes[4 * block + 2 + offset],
  }));
  const [low = 0, high = 0] = extent(spans.flatMap(({ start, size }) => [start, start + size]));
  return { spans, low, high };
}

export function aligned(layout: Layout, blocks: Int32Array, axis: Axis, anchor: Anchor): Target[] {
  const { spans, low, high } = spansOf(layout, blocks, axis);
  const line = low + anchor * (high - low);
  return spans.map(({ block, size }) => ({ ...targetOf(layout, block), [axis]: line - anchor * size }));
}

/** Spaces the blocks evenly within the span that they have, in the order of their centres. */
export function distributed(layout: Layout, blocks: Int32Array, axis: Axis): Target[] {
  const { spans, low, high } = spansOf(layout, blocks, axis);
  const gap = (high - low - sum(spans, ({ size }) => size)) / Math.max(spans.length - 1, 1);
  let next = low;
  return spans
    .sort((a, b) => a.start + a.size / 2 - b.start - b.size / 2)
    .map(({ block, size }) => {
      const target = { ...targetOf(layout, block), [axis]: next };
      next += size + gap;
      return target;
    });
}
