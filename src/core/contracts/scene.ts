// A picture as plain data, which the canvas and the SVG writer both draw. Lengths are in design units, with y up.
// `core/picture` has the functions that build one.
import type { Box, Point } from '../geometry.ts';
import type { Histogram } from '../picture/histogram.ts';

/** A colour that follows the theme. */
export type Role = 'background' | 'area' | 'edge' | 'wire' | 'text' | 'accent' | 'region' | 'danger';

export interface Scale {
  /** The colour ramp. `heat` tells a heat map from the blocks around it. In `change`, tone 0 is grey. */
  readonly kind: 'scale' | 'heat' | 'change';
  readonly title: string;
  readonly unit: string;
  readonly low: number;
  readonly high: number;
  readonly logarithmic: boolean;
}

export type Legend = Scale | { readonly kind: 'categories'; readonly title: string; readonly names: readonly string[] };

/** One tone for each item. A tone is the index of a category, or a place from 0 to 255 on a scale. */
export interface Tones {
  readonly legend: Legend;
  readonly values: Uint8Array;
  /** What each tone stands for, so that pictures can be put on one scale. It is empty for categories. */
  readonly amounts: Float32Array;
}

interface LayerBase<Kind> {
  readonly kind: Kind;
  /** Limits the layer to a range of zoom, in pixels per design unit. */
  readonly zoom?: readonly [from: number, below: number];
  /** A remark to show beside the legend. */
  readonly note?: string;
}

export interface RectLayer<Kind = 'rects'> extends LayerBase<Kind> {
  /** The x, y, width and height of each rectangle. */
  readonly rects: Float32Array;
  readonly fill: Role | Tones;
}

/** Blocks can be picked, and get labels. Only those in a page's first such layer can be dragged. */
export interface BlockLayer extends RectLayer<'blocks'> {
  /** The block of each rectangle. A rectilinear block has several rectangles in a row, and the first gets the label. */
  readonly blocks: Int32Array;
  /** Whether to mark inputs and outputs as a schematic does. This suits blocks whose pins have no position. */
  readonly pins: boolean;
}

export interface LineLayer<Kind = 'lines'> extends LayerBase<Kind> {
  /** The x1, y1, x2 and y2 of each line. */
  readonly segments: Float32Array;
  readonly stroke: Role;
  readonly opacity: number;
  /** In pixels, with 0 for a hairline. Other widths are slow to draw, so keep such lines to a few thousand. */
  readonly width: number;
}

/** The routes of nets, which the canvas highlights in place of flylines. */
export interface RouteLayer extends LineLayer<'routes'> {
  /** Net n has the lines from `netStart[n]` up to `netStart[n + 1]`. */
  readonly netStart: Int32Array;
}

export interface LabelLayer extends LayerBase<'labels'> {
  /** The x and y of each label's centre. */
  readonly points: Float32Array;
  readonly texts: readonly string[];
  readonly size: number;
}

export interface HeatLayer extends LayerBase<'heat'> {
  readonly bounds: Box;
  readonly columns: number;
  readonly rows: number;
  /** The cells run row by row from the bottom. */
  readonly tones: Tones;
}

export type Layer = RectLayer | BlockLayer | LineLayer | RouteLayer | LabelLayer | HeatLayer;

/** The part of a picture that shows one page of the layout: a context, a die or a tier. */
export interface Panel {
  readonly page: number;
  /** Where the picture has that page's point (0, 0). */
  readonly origin: Point;
  /** A block that is dropped here lands on that page. */
  readonly bounds: Box;
}

export interface Page {
  readonly title: string;
  readonly bounds: Box;
  /** A page without panels is a diagram, in which nothing can be dragged. */
  readonly panels: readonly Panel[];
  /** An animation shows the view's `frame`. A still page has 0 frames. */
  readonly frameCount: number;
  /** Whether the canvas shrinks the page so that the legend and the buttons cover no corner of it. */
  readonly avoidsLegend: boolean;
  /** Layers are drawn first to last. Those that are switched together share an id. */
  readonly layers: readonly (Layer & { readonly id: string })[];
}

export interface Choice {
  readonly id: string;
  readonly title: string;
}

/** What the viewer chose. */
export interface SceneView {
  /** The layers that were switched on or off. The others are as the domain shows them by default. */
  readonly layers: Readonly<Record<string, boolean>>;
  /** If the scene offers no colouring with this id, it uses its first. */
  readonly coloring: string;
  readonly frame: number;
}

/** A scene's arrays must be fresh, because they are transferred to another thread. */
export interface Scene {
  readonly pages: readonly Page[];
  /** The layers that the viewer can switch. */
  readonly layers: readonly (Choice & { readonly shown: boolean })[];
  readonly colorings: readonly Choice[];
  readonly coloring: string;
  /** These are shown beside the charts of a run. */
  readonly histograms: readonly Histogram[];
}
