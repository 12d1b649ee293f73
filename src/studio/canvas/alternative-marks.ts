import type { Alternative } from '../../core/contracts/editing.ts';
import type { Move } from '../../runner/editing/commands.ts';
import type { Preview } from '../../runner/session/preview.ts';
import { look } from '../state/calls.ts';
import { inOrder } from '../state/history.ts';
import { getState, subjectOf } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';
import { drawGhosts } from './drag-marks.ts';
import { type Overlay, onScreen, pathOf, plainStroke } from './overlay.ts';
import { previewLabel } from './preview-label.ts';

const OUTLINE_OPACITY = 0.45;

/** Outlines the room that each alternative would take. */
export function drawAlternatives(overlay: Overlay, options: readonly Alternative[], page?: number): void {
  const boxes = options.flatMap(({ box }) => (box ? onScreen(overlay, box, page) : []));
  plainStroke(overlay, pathOf(boxes), overlay.theme.accent, 1, OUTLINE_OPACITY);
}

/** Shows what a move of one block would do, until the function that it returns is called. */
export function showPreview(canvas: CanvasView, move: Move): () => void {
  const [block] = move.blocks;
  let ended = false;
  void inOrder(async () => {
    // The pointer may have crossed many rows while an earlier preview was made.
    if (ended) return;
    const preview = await look<Preview>('Could not try it', (session) => session.preview(subjectOf(getState()), move));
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
