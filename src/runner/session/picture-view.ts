// Apart from picture.ts, so that the page can import it without the code that paints.
import type { Choice, SceneView } from '../../core/contracts/scene.ts';

/** With more rectangles than this in view, a canvas shows the layer's raster instead. */
export const MAX_RECTS_IN_VIEW = 12_000;

/** The colouring by displacement, which every domain has. */
export const MOVED: Choice = { id: 'moved', title: 'Moved' };

export interface PictureView extends SceneView {
  readonly page?: number;
  /** Colour by displacement where there is one to show, whatever `coloring` says. */
  readonly moved?: boolean;
  /** Scale displacements by the size of the page and not by the longest, so that pictures can be compared. */
  readonly fixedScale?: boolean;
}
