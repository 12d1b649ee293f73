import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import type { Overlay } from '../../core/contracts/engine.ts';
import type { Layer, Page, Scene } from '../../core/contracts/scene.ts';
import { withId } from '../../core/picture/builder.ts';
import { labelLayer, tonesOf } from '../../core/picture/layers.ts';
import { type Raster, rasterizeHeat, rasterizeRects } from '../../core/picture/raster.ts';
import { type Design, layoutOf } from '../design.ts';
import type { Constraints, Draft } from '../editing/draft.ts';
import { assessUnder } from '../editing/holds.ts';
import type { DesignInfo } from './design-info.ts';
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
  /** For a result of another revision of the netlist, that revision. The open design's block numbers do not fit it. */
  readonly info?: DesignInfo;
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

/** What to paint. */
export interface Sight {
  readonly design: Design;
  readonly draft: Draft;
  /** The draft whose constraints are drawn and checked. It differs from `draft` for a frame of a run. */
  readonly judge: Draft;
  readonly extra?: EngineLayer;
}

/**
 * Displacements are measured from `baseline`, or else from where a re-optimization began. Against a baseline they are
 * scaled by the size of the page instead of the longest one, so that pictures can be compared.
 */
export function paint({ design, draft, judge, extra }: Sight, view: PictureView, baseline?: Layout): Picture {
  const { solution, before } = draft;
  const { constraints } = judge;
  const canMove = baseline !== undefined || before !== undefined;
  const { pages, layers, colorings, coloring, histograms } = design.domain.scene(design.problem, solution, view);
  let page = pages[Math.min(view.page, pages.length - 1)];
  const moved = view.moved && canMove;
  if (moved) {
    const layouts = [baseline ?? layoutOf(design, before), layoutOf(design, solution)] as const;
    page = withDisplacement(design, page, layouts, baseline !== undefined);
  }
  const shown = extra !== undefined && (view.layers[extra.id] ?? extra.usual);
  if (shown) page = withEngineLayer(page, extra);
  const blocks = page.layers.find(({ kind }) => kind === 'blocks');
  const { metrics, violations, unchecked } = assessUnder(design, judge, solution);
  const listed = violations
    .slice(0, MAX_VIOLATIONS)
    .map((violation) => ({ ...violation, blocks: violation.blocks.slice(0, MAX_BLOCKS_PER_VIOLATION) }));
  return {
    layers: extra ? [...layers, { id: extra.id, title: extra.title, shown }] : layers,
    colorings: canMove ? [...colorings, MOVED] : colorings,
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
