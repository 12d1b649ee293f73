import type { Alternative } from '../../core/contracts/editing.ts';
import { cssColor } from '../../core/picture/palette.ts';
import type { Move } from '../../runner/editing/commands.ts';
import type { Preview } from '../../runner/session/preview.ts';
import { ask } from '../state/calls.ts';
import { inOrder } from '../state/drafts.ts';
import { getState, subjectOf } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';
import { drawGhosts } from './drag-marks.ts';
import { inPicture, type Overlay, onScreen, pathOf } from './overlay.ts';
import { previewLabel } from './preview-label.ts';

const OUTLINE_OPACITY = 0.45;

/** Outlines the room that each alternative would take. */
export function drawAlternatives(overlay: Overlay, options: readonly Alternative[], page?: number): void {
  const { camera, context, picture, theme } = overlay;
  const boxes = options.flatMap(({ box }) => (box ? inPicture(picture.page.panels, box, page) : []));
  context.save();
  Object.assign(context, { strokeStyle: cssColor(theme.accent), lineWidth: 1, globalAlpha: OUTLINE_OPACITY });
  context.stroke(pathOf(boxes.map((box) => onScreen(camera, box))));
  context.restore();
}

/** Shows what a move of one block would do, until the function that it returns is called. */
export function showPreview(canvas: CanvasView, move: Move): () => void {
  const [block] = move.blocks;
  let ended = false;
  void inOrder(async () => {
    // The pointer may have crossed many rows while an earlier preview was made.
    if (ended) return;
    const preview = await ask<Preview>('Could not try it', (session) => session.preview(subjectOf(getState()), move));
    const { content } = canvas;
    const box = content?.blocks.boxOf(block);
    if (ended || !preview || !content || !box) return;
    canvas.setFeedback({
      draw: (overlay) => drawGhosts(overlay, 'ghosts' in preview ? preview.ghosts : [], block),
      label: previewLabel(preview, content),
      at: { x: box.x + box.width / 2, y: box.y + box.height / 2 },
    });
  });
  return () => {
    ended = true;
    canvas.setFeedback(undefined);
  };
}
