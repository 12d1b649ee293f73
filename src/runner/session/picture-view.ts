// This is apart from picture.ts so that the main thread can import it without the code that paints.

import type { Choice, SceneView } from '../../core/contracts/scene.ts';
import { DEFAULT_VIEW } from '../../core/picture/builder.ts';

/** With more rectangles than this in view, a canvas shows the layer's raster instead. */
export const MAX_RECTS_IN_VIEW = 12_000;

/** The colouring by displacement, which every domain has. */
export const MOVED: Choice = { id: 'moved', title: 'Moved' };

export interface PictureView extends SceneView {
  readonly page: number;
  /** Whether to colour by displacement, if there is one to show. This overrides `coloring`. */
  readonly moved: boolean;
}

export const DEFAULT_PICTURE_VIEW: PictureView = { ...DEFAULT_VIEW, page: 0, moved: false };
