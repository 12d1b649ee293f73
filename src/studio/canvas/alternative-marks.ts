import type { Alternative } from '../../core/contracts/editing.ts';
import type { Move } from '../../runner/editing/commands.ts';
import type { CanvasView } from './canvas-view.ts';
import { drawGhosts } from './drag-marks.ts';
import { MovePreview } from './move-preview.ts';
import { type Overlay, onScreen, pathOf, plainStroke } from './overlay.ts';

const OUTLINE_OPACITY = 0.45;

/** Outlines the room that each alternative would take. */
export function drawAlternatives(overlay: Overlay, options: readonly Alternative[], page?: number): void {
  const boxes = options.flatMap(({ box }) => (box ? onScreen(overlay, box, page) : []));
  plainStroke(overlay, pathOf(boxes), overlay.theme.accent, 1, OUTLINE_OPACITY);
}

/** Shows what a move of one block would do, until the function that it returns is called. */
export function showPreview(canvas: CanvasView, move: Move): () => void {
  const [block] = move.blocks;
  const preview = new MovePreview(() => {
    const { content } = canvas;
    const box = content?.blocks.boxOf(block);
    if (!content || !box) return;
    canvas.setFeedback({
      draw: (overlay) => drawGhosts(overlay, preview.ghosts, block),
      label: preview.label(content),
      at: { x: box.x + box.width / 2, y: box.y + box.height / 2 },
    });
  });
  preview.show(move);
  return () => {
    preview.end();
    canvas.setFeedback(undefined);
  };
}
