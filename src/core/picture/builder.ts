// Puts a scene together from what a domain offers and what the viewer chose. The smallest scene is:
//
//   const builder = new SceneBuilder(view, [groupColoring('type', 'Type', groups)], []);
//   const layers = builder.draw({
//     die: () => rectLayer([die], 'area'),
//     blocks: () => blockLayer(boxes, blocks, builder.tones()),
//   });
//   return builder.scene([layoutPage('Die', die, layers)]);
import type { Choice, Layer, Page, Panel, Scene, SceneView, Tones } from '../contracts/scene.ts';
import type { Box } from '../geometry.ts';
import type { Histogram } from './histogram.ts';
import { type BlockGroups, groupTones } from './tones.ts';

export const DEFAULT_VIEW: SceneView = { layers: {}, coloring: '', frame: 0 };

/** A list entry that may be left out with `condition && entry`. */
type Maybe<Entry> = Entry | false | undefined;

/** One way to colour the blocks. Only the chosen one computes its tones, which are by block. */
export interface Coloring extends Choice {
  tones(): Tones;
}

export type Colorings = readonly Maybe<Coloring>[];

/** A layer that the viewer can switch. If it is not offered for a design, it is neither listed nor drawn. */
interface Toggle extends Choice {
  readonly byDefault: boolean;
  readonly offered: boolean;
}

export function toggle(id: string, title: string, byDefault: boolean, offered = true): Toggle {
  return { id, title, byDefault, offered };
}

/** Colours blocks by their group. A design without such groups is not offered this colouring. */
export function groupColoring(id: string, title: string, groups?: BlockGroups, legendTitle = title): Maybe<Coloring> {
  return groups && { id, title, tones: () => groupTones(legendTitle, groups) };
}

/** A panel that has its page's origin at its lower left corner. */
export function panelOf(page: number, bounds: Box): Panel {
  return { page, origin: bounds, bounds };
}

/** A still page. Unless `panels` says otherwise, it shows a layout of one page in the layout's own coordinates. */
export function layoutPage(
  title: string,
  bounds: Box,
  layers: Page['layers'],
  panels: readonly Panel[] = [panelOf(0, { ...bounds, x: 0, y: 0 })],
): Page {
  return { title, bounds, panels, frameCount: 0, avoidsLegend: false, layers };
}

export function withId(id: string, layers: readonly Layer[]): Page['layers'] {
  return layers.map((layer) => ({ ...layer, id }));
}

export class SceneBuilder {
  readonly coloring: Coloring;
  private readonly colorings: readonly Coloring[];

  /** There must be a colouring, and the first is the default. The studio lists colourings and toggles in this order. */
  constructor(
    private readonly view: SceneView,
    colorings: Colorings,
    private readonly toggles: readonly Toggle[],
  ) {
    this.colorings = colorings.flatMap((coloring) => coloring || []);
    this.coloring = this.colorings.find(({ id }) => id === view.coloring) ?? this.colorings[0];
  }

  tones(): Tones {
    return this.coloring.tones();
  }

  /** A layer without a toggle is always shown. */
  shows(id: string): boolean {
    const own = this.toggles.find((each) => each.id === id);
    return !own || (own.offered && (this.view.layers[id] ?? own.byDefault));
  }

  /** Takes a painter for each layer id, from the bottom layer up, and calls only those that are shown. */
  draw(painters: Readonly<Record<string, () => Maybe<Layer | readonly Layer[]>>>): Page['layers'] {
    return Object.entries(painters).flatMap(([id, paint]) => withId(id, [(this.shows(id) && paint()) || []].flat()));
  }

  scene(pages: readonly Page[], histograms: readonly Maybe<Histogram>[] = []): Scene {
    return {
      pages,
      layers: this.toggles.flatMap(({ id, title, offered }) => (offered ? { id, title, shown: this.shows(id) } : [])),
      colorings: this.colorings.map(({ id, title }) => ({ id, title })),
      coloring: this.coloring.id,
      histograms: histograms.flatMap((histogram) => histogram || []),
    };
  }
}
