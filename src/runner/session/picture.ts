import type { Evaluation } from '../../core/domain.ts';
import { type Raster, rasterizeHeat, rasterizeRects } from '../../core/raster.ts';
import type { Choice, Layer, Page, Scene, SceneView } from '../../core/scene.ts';
import type { Design } from '../open.ts';

/** With more rectangles than this in view, a canvas shows the layer's raster instead. */
export const MAX_RECTS_IN_VIEW = 12_000;
const RASTER_PIXELS = 1200;
const MINIMAP_PIXELS = 256;
const MAX_VIOLATIONS = 200;

export interface PictureView extends SceneView {
  readonly page?: number;
}

/** One page of a solution, ready to draw: what takes time is done before it reaches the main thread. */
export interface Picture extends Omit<Scene, 'pages'> {
  readonly pageTitles: readonly string[];
  readonly page: Page;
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
  readonly draw?: () => Layer[];
}

function withEngineLayer(page: Page, { id, title, draw }: EngineLayer): Page {
  const note = `${title}: pick a frame on the timeline.`;
  const layers = draw?.() ?? [{ kind: 'labels', id, points: new Float32Array(), texts: [], size: 0, note }];
  return { ...page, layers: [...page.layers, ...layers] };
}

export function paint({ domain, problem }: Design, solution: unknown, view: PictureView, extra?: EngineLayer): Picture {
  const { pages, ...choices } = domain.scene(problem, solution, view);
  const plain = pages[Math.min(view.page ?? 0, pages.length - 1)];
  const shown = extra !== undefined && view.layers?.[extra.id] === true;
  const page = shown ? withEngineLayer(plain, extra) : plain;
  const blocks = page.layers.find((layer) => layer.kind === 'rects' && layer.blocks);
  const { metrics, violations } = domain.evaluate(problem, solution);
  return {
    ...choices,
    layers: extra ? [...choices.layers, { id: extra.id, title: extra.title, shown }] : choices.layers,
    pageTitles: pages.map(({ title }) => title),
    page,
    rasters: page.layers.map((layer) => rasterOf(layer, page, RASTER_PIXELS, MAX_RECTS_IN_VIEW + 1)),
    minimap: blocks && rasterOf(blocks, page, MINIMAP_PIXELS, 0),
    evaluation: { metrics, violations: violations.slice(0, MAX_VIOLATIONS) },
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
