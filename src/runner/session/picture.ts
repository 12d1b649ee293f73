import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Choice, Layer, Page, Panel, Scene } from '../../core/contracts/scene.ts';
import { type Raster, rasterizeHeat, rasterizeRects } from '../../core/picture/raster.ts';
import type { Design } from '../design.ts';
import { assess } from '../editing/assess.ts';
import type { Constraints, Draft } from '../editing/draft.ts';
import { withDisplacement } from './displacement.ts';
import { MAX_RECTS_IN_VIEW, MOVED, type PictureView } from './picture-view.ts';

const RASTER_PIXELS = 1200;
const MINIMAP_PIXELS = 256;
const MAX_VIOLATIONS = 200;
const MAX_BLOCKS_A_VIOLATION = 2000;

/** One page of a solution, ready to draw: what takes time is done before it reaches the main thread. */
export interface Picture extends Omit<Scene, 'pages'> {
  readonly pageTitles: readonly string[];
  readonly page: Page;
  readonly panels: readonly Panel[];
  readonly constraints: Constraints;
  /** For each layer of the page, its pixels if it is drawn from pixels. */
  readonly rasters: readonly (Raster | undefined)[];
  readonly minimap?: Raster;
  /** With only the first violations. */
  readonly evaluation: Evaluation;
  readonly violationCount: number;
}

function rasterOf(layer: Layer, { bounds }: Page, pixels: number, fewestRects: number): Raster | undefined {
  if (layer.kind === 'heat') return rasterizeHeat(layer);
  if (layer.kind !== 'rects' || typeof layer.fill === 'string' || layer.fill.values.length < fewestRects)
    return undefined;
  return rasterizeRects(layer.rects, layer.fill, bounds, pixels);
}

/** An engine's own layer. It has something to draw only for the frames of its run. */
export interface EngineLayer extends Choice {
  readonly replaces?: readonly string[];
  readonly draw?: () => Layer[];
}

function withEngineLayer(page: Page, { id, title, replaces, draw }: EngineLayer): Page {
  if (replaces)
    return draw
      ? { ...page, layers: [...page.layers.filter((layer) => !replaces.includes(layer.id)), ...draw()] }
      : page;
  const note = `${title}: pick a frame on the timeline.`;
  const layers = draw?.() ?? [{ kind: 'labels', id, points: new Float32Array(), texts: [], size: 0, note }];
  return { ...page, layers: [...page.layers, ...layers] };
}

export function paint(design: Design, draft: Draft, view: PictureView, extra?: EngineLayer): Picture {
  const { solution, constraints, before } = draft;
  const { pages, layers, colorings, coloring, histograms } = design.domain.scene(design.problem, solution, view);
  const number = Math.min(view.page ?? 0, pages.length - 1);
  let page = pages[number];
  const panels = page.panels ?? [{ page: number, bounds: { ...page.bounds, x: 0, y: 0 } }];
  const moved = view.moved && before !== undefined;
  if (moved) page = withDisplacement(design, { ...page, panels }, [before, solution], view.fixedScale);
  const shown = extra !== undefined && (view.layers?.[extra.id] ?? extra.replaces !== undefined);
  if (shown) page = withEngineLayer(page, extra);
  const blocks = page.layers.find((layer) => layer.kind === 'rects' && layer.blocks);
  const { metrics, violations, unchecked } = assess(design, solution, constraints);
  const listed = violations
    .slice(0, MAX_VIOLATIONS)
    .map((violation) => ({ ...violation, blocks: violation.blocks.slice(0, MAX_BLOCKS_A_VIOLATION) }));
  return {
    layers: extra ? [...layers, { id: extra.id, title: extra.title, shown }] : layers,
    colorings: before === undefined ? colorings : [...colorings, MOVED],
    coloring: moved ? MOVED.id : coloring,
    histograms,
    pageTitles: pages.map(({ title }) => title),
    page,
    panels,
    constraints,
    rasters: page.layers.map((layer) => rasterOf(layer, page, RASTER_PIXELS, MAX_RECTS_IN_VIEW + 1)),
    minimap: blocks && rasterOf(blocks, page, MINIMAP_PIXELS, 0),
    evaluation: { metrics, violations: listed, unchecked },
    violationCount: violations.length,
  };
}

/** The buffers of a picture, to hand over without a copy. */
export function buffersOf({ page, rasters, minimap }: Picture): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const collect = (value: unknown): void => {
    if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
    else if (value && typeof value === 'object') Object.values(value).forEach(collect);
  };
  collect([page, rasters, minimap]);
  return [...buffers];
}
