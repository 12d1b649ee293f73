import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Overlay } from '../../core/contracts/engine.ts';
import type { Layer, Page, Scene } from '../../core/contracts/scene.ts';
import { withId } from '../../core/picture/builder.ts';
import { labelLayer, tonesOf } from '../../core/picture/layers.ts';
import { type Raster, rasterizeHeat, rasterizeRects } from '../../core/picture/raster.ts';
import type { Design } from '../design.ts';
import { assess } from '../editing/assess.ts';
import type { Constraints, Draft } from '../editing/draft.ts';
import { withDisplacement } from './displacement.ts';
import { MAX_RECTS_IN_VIEW, MOVED, type PictureView } from './picture-view.ts';

const RASTER_PIXELS = 1200;
const MINIMAP_PIXELS = 256;
const MAX_VIOLATIONS = 200;
const MAX_BLOCKS_PER_VIOLATION = 2000;

/** One page of a solution, ready to draw. The worker does the slow parts, so that the main thread stays free. */
export interface Picture extends Omit<Scene, 'pages'> {
  readonly pageTitles: readonly string[];
  readonly page: Page;
  readonly constraints: Constraints;
  /** For each layer of the page, its pixels if it is drawn from pixels. */
  readonly rasters: readonly (Raster | undefined)[];
  readonly minimap?: Raster;
  /** This lists only the first violations. `violationCount` counts them all. */
  readonly evaluation: Evaluation;
  readonly violationCount: number;
}

function rasterOf(layer: Layer, { bounds }: Page, pixels: number, minRects: number): Raster | undefined {
  if (layer.kind === 'heat') return rasterizeHeat(layer);
  const tones = tonesOf(layer);
  if (!('rects' in layer) || !tones || tones.values.length < minRects) return undefined;
  return rasterizeRects(layer.rects, tones, bounds, pixels);
}

/** An engine's own layer. It has something to draw only for the frames of its run. */
export interface EngineLayer extends Omit<Overlay, 'draw'> {
  readonly draw?: () => Layer[];
}

function withEngineLayer(page: Page, { id, title, usual, replaces, draw }: EngineLayer): Page {
  if (!draw && usual) return page;
  const kept = page.layers.filter((layer) => !replaces.includes(layer.id));
  const own = draw?.() ?? [{ ...labelLayer([], 0), note: `${title}: pick a frame on the timeline.` }];
  return { ...page, layers: [...kept, ...withId(id, own)] };
}

/**
 * `fixedScale` scales displacements by the size of the page instead of the longest one, so that pictures can be
 * compared.
 */
export function paint(
  design: Design,
  draft: Draft,
  view: PictureView,
  extra?: EngineLayer,
  fixedScale = false,
): Picture {
  const { solution, constraints, before } = draft;
  const { pages, layers, colorings, coloring, histograms } = design.domain.scene(design.problem, solution, view);
  let page = pages[Math.min(view.page, pages.length - 1)];
  const moved = view.moved && before !== undefined;
  if (moved) page = withDisplacement(design, page, [before, solution], fixedScale);
  const shown = extra !== undefined && (view.layers[extra.id] ?? extra.usual);
  if (shown) page = withEngineLayer(page, extra);
  const blocks = page.layers.find(({ kind }) => kind === 'blocks');
  const { metrics, violations, unchecked } = assess(design, solution, constraints);
  const listed = violations
    .slice(0, MAX_VIOLATIONS)
    .map((violation) => ({ ...violation, blocks: violation.blocks.slice(0, MAX_BLOCKS_PER_VIOLATION) }));
  return {
    layers: extra ? [...layers, { id: extra.id, title: extra.title, shown }] : layers,
    colorings: before === undefined ? colorings : [...colorings, MOVED],
    coloring: moved ? MOVED.id : coloring,
    histograms,
    pageTitles: pages.map(({ title }) => title),
    page,
    constraints,
    rasters: page.layers.map((layer) => rasterOf(layer, page, RASTER_PIXELS, MAX_RECTS_IN_VIEW + 1)),
    minimap: blocks && rasterOf(blocks, page, MINIMAP_PIXELS, 0),
    evaluation: { metrics, violations: listed, unchecked },
    violationCount: violations.length,
  };
}

/** Lists the buffers of a picture, so that they can be transferred without a copy. */
export function buffersOf({ page, rasters, minimap }: Picture): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const collect = (value: unknown): void => {
    if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
    else if (value && typeof value === 'object') Object.values(value).forEach(collect);
  };
  collect([page, rasters, minimap]);
  return [...buffers];
}
