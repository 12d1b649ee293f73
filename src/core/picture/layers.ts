// Makes the layers of a scene, and answers questions about them.

import type {
  BlockLayer,
  HeatLayer,
  LabelLayer,
  Layer,
  Legend,
  LineLayer,
  RectLayer,
  Role,
  Tones,
} from '../contracts/scene.ts';
import type { Box } from '../geometry.ts';
import { indicesWhere } from '../netlist.ts';
import { tonesAt } from './tones.ts';

export type Label = readonly [text: string, x: number, y: number];

export function packBoxes(boxes: readonly Box[]): Float32Array {
  return Float32Array.from(boxes.flatMap(({ x, y, width, height }) => [x, y, width, height]));
}

export function rectAt(rects: Float32Array, rect: number): Box {
  return { x: rects[4 * rect], y: rects[4 * rect + 1], width: rects[4 * rect + 2], height: rects[4 * rect + 3] };
}

/** The segments that join each point to the next. */
export function polyline(points: readonly (readonly number[])[]): number[] {
  return points.slice(1).flatMap((point, at) => [...points[at], ...point]);
}

/** The four segments around each box. */
export function borders(boxes: readonly Box[]): Float32Array {
  const segments = new Float32Array(16 * boxes.length);
  boxes.forEach(({ x, y, width, height }, at) => {
    const [right, top] = [x + width, y + height];
    segments.set([x, y, right, y, right, y, right, top, right, top, x, top, x, top, x, y], 16 * at);
  });
  return segments;
}

/** Segments between the centres of rectangles. `pairs` holds two indices into `rects` for each. */
export function flylines(rects: Float32Array, pairs: readonly number[]): Float32Array {
  return new Float32Array(2 * pairs.length).map((_, at) => {
    const corner = 4 * pairs[at >> 1] + (at & 1);
    return rects[corner] + rects[corner + 2] / 2;
  });
}

export function rectLayer(boxes: readonly Box[] | Float32Array, fill: Role | Tones): RectLayer {
  return { kind: 'rects', rects: boxes instanceof Float32Array ? boxes : packBoxes(boxes), fill };
}

/** `blocks` has the block of each box. The tones in `fill` are by block. */
export function blockLayer(boxes: readonly Box[] | Float32Array, blocks: Int32Array, fill: Role | Tones): BlockLayer {
  const own = typeof fill === 'string' ? fill : tonesAt(fill, blocks);
  return { ...rectLayer(boxes, own), kind: 'blocks', blocks, pins: false };
}

/** Draws the placed blocks. `rects` has one rectangle for every block of the design, placed or not. */
export function placedBlocks(
  rects: Float32Array,
  fill: Role | Tones,
  isPlaced: (block: number) => boolean,
): BlockLayer {
  const blocks = indicesWhere(rects.length / 4, isPlaced);
  const own = 4 * blocks.length === rects.length ? rects : rects.filter((_, at) => isPlaced(at >> 2));
  return blockLayer(own, blocks, fill);
}

export function lineLayer(segments: ArrayLike<number>, stroke: Role, opacity = 1, width = 0): LineLayer {
  return { kind: 'lines', segments: new Float32Array(segments), stroke, opacity, width };
}

export function labelLayer(labels: readonly Label[], size: number): LabelLayer {
  const points = Float32Array.from(labels.flatMap(([, x, y]) => [x, y]));
  return { kind: 'labels', points, texts: labels.map(([text]) => text), size };
}

export function heatLayer(bounds: Box, columns: number, tones: Tones): HeatLayer {
  return { kind: 'heat', bounds, columns, rows: tones.values.length / columns, tones };
}

/** Shows a layer only from this many pixels per design unit. */
export function whenZoomedIn<Own extends Layer>(scale: number, layer: Own): Own {
  return { ...layer, zoom: [scale, Number.POSITIVE_INFINITY] };
}

/** Shows a layer only below this many pixels per design unit. */
export function whenZoomedOut(scale: number, layer: Layer): Layer {
  return { ...layer, zoom: [0, scale] };
}

export function showsAt({ zoom }: Layer, scale: number): boolean {
  return !zoom || (scale >= zoom[0] && scale < zoom[1]);
}

export function tonesOf(layer: Layer): Tones | undefined {
  if (layer.kind === 'heat') return layer.tones;
  return 'fill' in layer && typeof layer.fill !== 'string' ? layer.fill : undefined;
}

/** Lists each legend once, because several layers may share one, as the tiers of a heat map do. */
export function legendsOf(layers: readonly Layer[]): Legend[] {
  const legends = layers.flatMap((layer) => tonesOf(layer)?.legend ?? []);
  return [...new Map(legends.map((legend) => [legend.title, legend])).values()];
}
