import type { Layout } from '../../core/contracts/editing.ts';
import type { Page, Panel } from '../../core/contracts/scene.ts';
import { centreOf } from '../../core/layout.ts';
import { lineLayer } from '../../core/picture/layers.ts';
import { linearScale, scaleTones, tonesAt } from '../../core/picture/tones.ts';
import { countOf, formatCount, formatNumber } from '../../core/text.ts';
import type { Design } from '../design.ts';
import { movesBetween } from './difference.ts';
import { MOVED } from './picture-view.ts';

/** Only the longest moves get a line. */
const MAX_TRAILS = 300;

function trails(blocks: Int32Array, layouts: readonly Layout[], panels: readonly Panel[]): Float32Array {
  const segments = [...blocks].flatMap((block) => {
    const ends = layouts.flatMap((layout) => {
      const origin = panels.find(({ page }) => page === layout.pages[block])?.origin;
      return origin ? [origin.x + centreOf(layout, block, 0), origin.y + centreOf(layout, block, 1)] : [];
    });
    return ends.length === 4 ? ends : [];
  });
  return Float32Array.from(segments);
}

/** Colours a page's blocks by how far they moved from one layout to another, and draws the longest moves. */
export function withDisplacement(
  design: Design,
  page: Page,
  [from, to]: readonly [Layout, Layout],
  fixedScale: boolean,
): Page {
  const { panels } = page;
  const { unit } = design;
  const { blockCount } = design.netlist;
  const { moved, distances } = movesBetween(design, from, to);
  const { width, height } = (panels[0] ?? page).bounds;
  const high = fixedScale ? Math.max(width, height) : distances[moved[0]] || 1;
  const legend = linearScale('change', MOVED.title, unit, 0, high);
  const tones = scaleTones(distances, legend);
  const median = moved.length > 0 ? `. Median in ${unit}: ${formatNumber(distances[moved[moved.length >> 1]], 3)}` : '';
  const note = `${formatCount(moved.length)} of ${countOf(blockCount, 'block')} moved${median}.`;
  const segments = trails(moved.subarray(0, MAX_TRAILS), [from, to], panels);
  const opacity = segments.length / 4 < MAX_TRAILS / 4 ? 0.8 : 0.3;
  const layers = page.layers
    // The wires of nets would be mistaken for trails.
    .filter((layer) => !('stroke' in layer && layer.stroke === 'wire'))
    .map((layer) => (layer.kind === 'blocks' ? { ...layer, fill: tonesAt(tones, layer.blocks) } : layer));
  return { ...page, layers: [...layers, { ...lineLayer(segments, 'text', opacity, 1), id: MOVED.id, note }] };
}
