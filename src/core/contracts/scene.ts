import type { Box } from '../geometry.ts';
import type { Histogram } from '../picture/histogram.ts';

/** Colours that follow the theme. */
export type Role = 'background' | 'area' | 'edge' | 'wire' | 'text' | 'accent' | 'region' | 'danger';

export type Legend =
  | { readonly kind: 'categories'; readonly title: string; readonly names: readonly string[] }
  | {
      /** `heat` has colours of its own, to tell a heat map from the blocks around it. In `change`, tone 0 is grey. */
      readonly kind: 'scale' | 'heat' | 'change';
      readonly title: string;
      readonly unit: string;
      readonly low: number;
      readonly high: number;
      readonly logarithmic: boolean;
    };

/** One tone for each item: the index of a category, or a place from 0 to 255 on a scale. */
export interface Tones {
  readonly legend: Legend;
  readonly values: Uint8Array;
}

interface LayerBase {
  /** Layers that are switched together share an id. */
  readonly id: string;
  /** The layer shows from this many pixels a design unit, and below that many. */
  readonly minScale?: number;
  readonly maxScale?: number;
  /** A caveat to show beside the picture. */
  readonly note?: string;
}

export interface RectLayer extends LayerBase {
  readonly kind: 'rects';
  /** x, y, width and height of each. */
  readonly rects: Float32Array;
  readonly fill: Role | Tones;
  /**
   * The block that each rectangle stands for. Such rectangles can be picked and get labels. A page's second layer of
   * blocks shows them again, as in a diagram: they are picked and marked there too, but not dragged. A block that
   * is no rectangle has several in a row, of which the first gets the label.
   */
  readonly blocks?: Int32Array;
  /** Marks each block's inputs and outputs as a schematic would, which suits blocks whose pins have no place. */
  readonly pins?: boolean;
}

export interface LineLayer extends LayerBase {
  readonly kind: 'lines';
  /** x1, y1, x2 and y2 of each. */
  readonly segments: Float32Array;
  readonly stroke: Role;
  readonly opacity: number;
  /** In pixels; a hairline if absent. Wider lines are slower to draw, so keep them to a few thousand. */
  readonly width?: number;
  /** Set if the lines are the routes of nets: those of net n are `netStart[n]` up to `netStart[n + 1]`. */
  readonly netStart?: Int32Array;
}

export interface LabelLayer extends LayerBase {
  readonly kind: 'labels';
  /** x and y of each label's centre. */
  readonly points: Float32Array;
  readonly texts: readonly string[];
  /** Height of the type, in design units. */
  readonly size: number;
}

export interface HeatLayer extends LayerBase {
  readonly kind: 'heat';
  readonly bounds: Box;
  readonly columns: number;
  readonly rows: number;
  /** Row by row from the bottom. */
  readonly tones: Tones;
}

export type Layer = RectLayer | LineLayer | LabelLayer | HeatLayer;

/** The part of a picture that shows one page of the layout, whose origin is at the part's lower left corner. */
export interface Panel {
  readonly page: number;
  readonly bounds: Box;
  /** Where a drop counts as on this page, if that is not `bounds`. */
  readonly covers?: Box;
}

/** A context, a die or a tier. Layers are drawn first to last. */
export interface Page {
  readonly title: string;
  readonly bounds: Box;
  /** Absent: it shows the layout's page of the same number, as it is. Empty: it is only to look at. */
  readonly panels?: readonly Panel[];
  /** Set if the page is an animation, of which it shows the view's `frame`. */
  readonly frameCount?: number;
  /** Set if a canvas should rather shrink the page than let its legend and buttons cover a corner. */
  readonly uncovered?: boolean;
  readonly layers: readonly Layer[];
}

export interface Choice {
  readonly id: string;
  readonly title: string;
}

/** What the viewer chose. A domain computes only the layers that are shown, and picks what is not chosen. */
export interface SceneView {
  readonly layers?: Readonly<Record<string, boolean>>;
  readonly coloring?: string;
  readonly frame?: number;
}

/** A picture as data. Its arrays are fresh, so they may be transferred to another thread. */
export interface Scene {
  readonly pages: readonly Page[];
  readonly layers: readonly (Choice & { readonly shown: boolean })[];
  readonly colorings: readonly Choice[];
  readonly coloring: string;
  /** Shown beside the charts of a run. */
  readonly histograms?: readonly Histogram[];
}

/** One way to colour the blocks. */
export interface Coloring extends Choice {
  tones(): Tones;
}

/** The layers that are offered, each shown as the viewer chose, or else as is usual. */
export function shownLayers(
  view: SceneView,
  layers: readonly (Choice & { readonly usual: boolean; readonly offered?: boolean })[],
): Scene['layers'] {
  return layers.flatMap(({ id, title, usual, offered = true }) =>
    offered ? [{ id, title, shown: view.layers?.[id] ?? usual }] : [],
  );
}

export function showsAt({ minScale = 0, maxScale = Number.POSITIVE_INFINITY }: Layer, scale: number): boolean {
  return scale >= minScale && scale < maxScale;
}

/** Each once, since the tiers of a heat map share theirs. */
export function legendsOf(layers: readonly Layer[]): Legend[] {
  return [
    ...new Map(
      layers.flatMap((layer) => tonesOf(layer)?.legend ?? []).map((legend) => [legend.title, legend]),
    ).values(),
  ];
}

function tonesOf(layer: Layer): Tones | undefined {
  if (layer.kind === 'heat') return layer.tones;
  return layer.kind === 'rects' && typeof layer.fill !== 'string' ? layer.fill : undefined;
}

export function groupTones(
  title: string,
  groups: { readonly names: readonly string[]; readonly groupOfBlock: Uint16Array },
): Tones {
  return { legend: { kind: 'categories', title, names: groups.names }, values: new Uint8Array(groups.groupOfBlock) };
}

/** Maps values onto the 256 tones of a scale. */
export function scaleTones(
  values: Float32Array | Float64Array,
  legend: Exclude<Legend, { kind: 'categories' }>,
): Tones {
  const warp = legend.logarithmic ? Math.log : (value: number): number => value;
  const low = warp(legend.low);
  const gain = 255 / (warp(legend.high) - low || 1);
  const tones = new Uint8ClampedArray(values.length);
  for (let i = 0; i < values.length; i++) tones[i] = (warp(values[i]) - low) * gain;
  return { legend, values: new Uint8Array(tones.buffer) };
}

export function packBoxes(boxes: readonly Box[]): Float32Array {
  return Float32Array.from(boxes.flatMap(({ x, y, width, height }) => [x, y, width, height]));
}

export function borders(boxes: readonly Box[]): Float32Array {
  return Float32Array.from(
    boxes.flatMap(({ x, y, width, height }) => {
      const [right, top] = [x + width, y + height];
      return [x, y, right, y, right, y, right, top, right, top, x, top, x, top, x, y];
    }),
  );
}
