import type { Panel } from '../../core/contracts/scene.ts';
import type { Box, Point } from '../../core/geometry.ts';
import { cssColor, type Theme } from '../../core/picture/palette.ts';
import type { Raster } from '../../core/picture/raster.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { BlockMap } from './blocks.ts';
import type { Camera, ScreenBox, ScreenPoint } from './camera.ts';

export const FONT = '"Inter Variable", system-ui, sans-serif';

/** What a canvas shows. */
export interface Content {
  readonly picture: Picture;
  readonly blocks: BlockMap;
  /** The blocks in the page's second layer of blocks, such as a diagram. These can be picked but not dragged. */
  readonly diagram: BlockMap;
  readonly info: DesignInfo;
}

/** The 2D canvas over the WebGL one, for text and for strokes wider than a pixel. It works in screen pixels. */
export interface Overlay extends Content {
  readonly context: CanvasRenderingContext2D;
  readonly camera: Camera;
  readonly theme: Theme;
}

export function centreOf([left, top, width, height]: ScreenBox): ScreenPoint {
  return [left + width / 2, top + height / 2];
}

export function screenBox({ blocks, camera }: Overlay, block: number): ScreenBox | undefined {
  const box = blocks.boxOf(block);
  return box && camera.boxToScreen(box);
}

/** Where the picture shows a box of the layout. Without `page`, the box is on every page. */
export function inPicture(panels: readonly Panel[], box: Box, page?: number): Box[] {
  return panels
    .filter((panel) => page === undefined || panel.page === page)
    .map(({ origin }) => ({ ...box, x: origin.x + box.x, y: origin.y + box.y }));
}

export function onScreen(
  { picture, camera }: Pick<Overlay, 'picture' | 'camera'>,
  box: Box,
  page?: number,
): ScreenBox[] {
  return inPicture(picture.page.panels, box, page).map((shown) => camera.boxToScreen(shown));
}

/** The panel under a point, or else the nearest. */
export function panelAt(panels: readonly Panel[], { x, y }: Point): Panel | undefined {
  const distance = ({ bounds }: Panel): number =>
    Math.max(bounds.x - x, x - bounds.x - bounds.width, bounds.y - y, y - bounds.y - bounds.height, 0);
  return panels.toSorted((a, b) => distance(a) - distance(b))[0];
}

export function plainStroke({ context }: Overlay, path: Path2D, color: number, width: number, opacity = 1): void {
  Object.assign(context, { strokeStyle: cssColor(color), lineWidth: width, globalAlpha: opacity });
  context.stroke(path);
  context.globalAlpha = 1;
}

/** Strokes over a wider line in the background's colour, so that it shows on any block. */
export function stroke(overlay: Overlay, path: Path2D, color: number, width: number): void {
  plainStroke(overlay, path, overlay.theme.background, width + 2);
  plainStroke(overlay, path, color, width);
}

/** The image is upside down, because a raster's rows run from the bottom. */
export function imageOf({ width, height, pixels }: Raster): OffscreenCanvas {
  const image = new OffscreenCanvas(width, height);
  image.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer as ArrayBuffer), width), 0, 0);
  return image;
}

export function fill({ context }: Overlay, path: Path2D, color: number, opacity = 1, rule?: CanvasFillRule): void {
  context.fillStyle = cssColor(color);
  context.globalAlpha = opacity;
  context.fill(path, rule);
  context.globalAlpha = 1;
}

export function pathOf(boxes: readonly ScreenBox[]): Path2D {
  const path = new Path2D();
  for (const box of boxes) path.rect(...box);
  return path;
}
