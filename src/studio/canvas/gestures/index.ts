// What the main button does on the editor's canvas.

import { hasBlock } from '../../../core/block-set.ts';
import { pick, selectArea, selectBlocks } from '../../state/selection.ts';
import { getState, isMoving } from '../../state/store.ts';
import type { CanvasView } from '../canvas-view.ts';
import { areaTaggedAt } from '../constraint-marks.ts';
import { dragArea, drawArea, selectByBox } from './boxes.ts';
import { BlockDrag } from './drag-blocks.ts';
import type { Gesture, Press } from './pointer.ts';

/** A drag that starts on a smaller block draws a selection box instead, unless the block is already selected. */
const MIN_PIXELS_TO_GRAB = 4;

/** Blocks that an engine is moving cannot be grabbed, so a drag then pans. */
export function pansNow(): boolean {
  const state = getState();
  return state.tool === 'pan' || (state.tool === 'select' && isMoving(state));
}

export function editPick(canvas: CanvasView, press: Press): void {
  const { content, camera } = canvas;
  const area = content && areaTaggedAt(content.picture, camera, press);
  if (area) selectArea(area.name);
  else pick(canvas.blockAt(press), press.shiftKey);
}

export function editGesture(canvas: CanvasView, press: Press): Gesture | undefined {
  const { content, camera } = canvas;
  const { tool, selection, design } = getState();
  if (!content) return undefined;
  if (design?.info.editing.stationary) return selectByBox(canvas, press);
  if (tool === 'region' || tool === 'keep-out') return drawArea(canvas, press, tool);
  const area = areaTaggedAt(content.picture, camera, press);
  if (area) return dragArea(canvas, press, area);
  const block = press.shiftKey || content.picture.page.panels.length === 0 ? undefined : canvas.movableAt(press);
  const box = block === undefined ? undefined : content.blocks.boxOf(block);
  if (block === undefined || !box) return selectByBox(canvas, press);
  if (!hasBlock(selection.blocks, block)) {
    if (Math.max(box.width, box.height) * camera.scale < MIN_PIXELS_TO_GRAB) return selectByBox(canvas, press);
    selectBlocks([block]);
  }
  return new BlockDrag(canvas, press, block);
}
