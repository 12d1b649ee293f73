import type { Layout } from '../../core/contracts/editing.ts';
import type { Overlay } from '../../core/contracts/engine.ts';
import type { Layer, Page, Scene } from '../../core/contracts/scene.ts';
import { withId } from '../../core/picture/builder.ts';
import { labelLayer } from '../../core/picture/layers.ts';
import { type Design, layoutOf } from '../design.ts';
import type { Constraints, Draft } from '../editing/draft.ts';
import { buffersIn } from './buffers.ts';
import type { DesignInfo } from './design-info.ts';
import { withDisplacement } from './displacement.ts';
import { MOVED, type PictureView } from './picture-view.ts';
import { type PaintedPage, withRasters } from './rasters.ts';
import type { Verdict } from './verdict.ts';

/** One page of a solution, ready to draw. The worker does the slow parts, so that the main thread stays free. */
export interface Picture extends Omit<Scene, 'pages'>, PaintedPage {
  readonly pageTitles: readonly string[];
  readonly constraints: Constraints;
  /** A picture of the working draft has none, so that an edit shows without waiting for its figures. */
  readonly verdict?: Verdict;
  /** For a result of another revision of the netlist, that revision. The open design's block numbers do not fit it. */
  readonly info?: DesignInfo;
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
  return {
    layers: extra ? [...layers, { id: extra.id, title: extra.title, shown }] : layers,
    colorings: canMove ? [...colorings, MOVED] : colorings,
    coloring: moved ? MOVED.id : coloring,
    histograms,
    pageTitles: pages.map(({ title }) => title),
    ...withRasters(page),
    constraints,
  };
}

/** Lists the buffers of a picture, so that they can be transferred without a copy. */
export function buffersOf({ page, rasters, minimap }: Picture): ArrayBuffer[] {
  return buffersIn([page, rasters, minimap]);
}
