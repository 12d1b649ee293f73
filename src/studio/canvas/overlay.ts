import type { Panel } from '../../core/contracts/scene.ts';
import type { Box, Point } from '../../core/geometry.ts';
import { cssColor, type Theme } from '../../core/picture/palette.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { BlockMap } from './blocks.ts';
import type { Camera } from './camera.ts';

export const FONT = '"Inter Variable", system-ui, sans-serif';

/** What a canvas shows. */
export interface Content {
  readonly picture: Picture;
  readonly blocks: BlockMap;
  /** Where the page shows the blocks a second time, if it does. */
  readonly twins: BlockMap;
  readonly info: DesignInfo;
}

/** The 2D canvas over the WebGL one, for text and for strokes wider than a pixel. It works in screen pixels. */
export interface Overlay extends Content {
  readonly context: CanvasRenderingContext2D;
  readonly camera: Camera;
  readonly theme: Theme;
}

/** Left, top, width and height. */
export type ScreenBox = readonly [number, number, number, number];

export function onScreen(camera: Camera, { x, y, width, height }: Box): ScreenBox {
  return [camera.screenX(x), camera.screenY(y + height), width * camera.scale, height * camera.scale];
}

export function screenBox({ blocks, camera }: Overlay, block: number): ScreenBox | undefined {
  const box = blocks.boxOf(block);
  return box && onScreen(camera, box);
}

/** Where the panels show a box of the layout that is on one page, or on all. */
export function inPicture(panels: readonly Panel[], box: Box, page?: number): Box[] {
  return panels
    .filter((panel) => page === undefined || panel.page === page)
    .map(({ origin }) => ({ ...box, x: origin.x + box.x, y: origin.y + box.y }));
}

/** The panel under a point, or else the nearest. */
export function panelAt(panels: readonly Panel[], { x, y }: Point): Panel | undefined {
  const distance = ({ bounds }: Panel): number =>
    Math.max(bounds.x - x, x - bounds.x - bounds.width, bounds.y - y, y - bounds.y - bounds.height, 0);
  return panels.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** Strokes over a wider line in the background's colour, so that it shows on any block. */
export function stroke({ context, theme }: Overlay, path: Path2D, color: number, width: number): void {
  context.strokeStyle = cssColor(theme.background);
  context.lineWidth = width + 2;
  context.stroke(path);
  context.strokeStyle = cssColor(color);
  context.lineWidth = width;
  context.stroke(path);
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
