import type { Layer, Page } from '../../core/contracts/scene.ts';
import { tonesOf } from '../../core/picture/layers.ts';
import { type Raster, rasterizeHeat, rasterizeRects, thumbnailOf } from '../../core/picture/raster.ts';
import { MAX_RECTS_IN_VIEW } from './picture-view.ts';

const RASTER_PIXELS = 1200;
const MINIMAP_PIXELS = 256;

export interface PaintedPage {
  readonly page: Page;
  /** For each layer of the page, its pixels if it is drawn from pixels. */
  readonly rasters: readonly (Raster | undefined)[];
  readonly minimap?: Raster;
}

function rasterOf(layer: Layer, { bounds }: Page, pixels: number, minRects: number): Raster | undefined {
  if (layer.kind === 'heat') return rasterizeHeat(layer);
  const tones = tonesOf(layer);
  if (!('rects' in layer) || !tones || tones.values.length < minRects) return undefined;
  return rasterizeRects(layer.rects, tones, bounds, pixels);
}

/** A layer that the page shares with an `earlier` one keeps its pixels. */
export function withRasters(page: Page, earlier?: PaintedPage): PaintedPage {
  const rasters = page.layers.map((layer, at) =>
    layer === earlier?.page.layers[at]
      ? earlier.rasters[at]
      : rasterOf(layer, page, RASTER_PIXELS, MAX_RECTS_IN_VIEW + 1),
  );
  const at = page.layers.findIndex(({ kind }) => kind === 'blocks');
  if (at < 0) return { page, rasters };
  const whole = rasters[at];
  const minimap = whole ? thumbnailOf(whole, MINIMAP_PIXELS) : rasterOf(page.layers[at], page, MINIMAP_PIXELS, 0);
  return { page, rasters, minimap };
}
