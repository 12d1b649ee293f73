import type { Theme } from '../../core/palette.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { BlockMap } from './blocks.ts';
import type { Camera } from './camera.ts';

/** The 2D canvas over the WebGL one, for text and for strokes wider than a pixel. It works in screen pixels. */
export interface Overlay {
  readonly context: CanvasRenderingContext2D;
  readonly camera: Camera;
  readonly theme: Theme;
  readonly blocks: BlockMap;
  readonly info: DesignInfo;
}

/** Left, top, width and height. */
export type ScreenBox = readonly [number, number, number, number];

export function screenBox({ blocks, camera }: Overlay, block: number): ScreenBox | undefined {
  const box = blocks.boxOf(block);
  return (
    box && [
      camera.screenX(box.x),
      camera.screenY(box.y + box.height),
      box.width * camera.scale,
      box.height * camera.scale,
    ]
  );
}
