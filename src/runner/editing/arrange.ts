import { extent, sum } from 'd3-array';
import type { Layout, NextPlace, Target } from '../../core/contracts/editing.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';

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

/**
 * Where some presses of the arrow keys take the blocks: from site to site, or else by a `stride`. When one of them has no
 * further site, all stop, so that they do not run into each other.
 */
export function nudged(
  layout: Layout,
  blocks: Int32Array,
  { right, up }: { readonly right: number; readonly up: number },
  stride: NextPlace | number,
): Target[] {
  let targets = Array.from(
    blocks.filter((block) => isPlaced(layout, block)),
    (block) => targetOf(layout, block),
  );
  if (typeof stride === 'number')
    return targets.map((target) => ({ ...target, x: target.x + right * stride, y: target.y + up * stride }));
  for (const [presses, across, along] of [
    [Math.abs(right), Math.sign(right), 0],
    [Math.abs(up), 0, Math.sign(up)],
  ]) {
    for (let press = 0; press < presses; press++) {
      const places = targets.map((target) => stride(target.block, target, across, along));
      if (places.includes(undefined)) break;
      targets = targets.map((target, at) => ({ ...target, ...places[at] }));
    }
  }
  return targets;
}
