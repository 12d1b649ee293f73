import type { Item } from '../../runner/session/session.ts';
import { showError } from '../state/calls.ts';
import { download } from '../state/exporting.ts';
import { selectItem } from '../state/selection.ts';
import { getState, type StudioState, useStudio } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';

export const CANVASES: Record<StudioState['screen'], Set<CanvasView>> = { edit: new Set(), compare: new Set() };

/** The canvas that commands act on. The panes of a comparison pan and zoom together, so any of them will do. */
export function activeCanvas(): CanvasView | undefined {
  return [...CANVASES[getState().screen]][0];
}

/**
 * Keeps a canvas's theme and selection up to date. Returns a function that calls `cleanups` and destroys the canvas.
 */
export function registerCanvas(
  screen: StudioState['screen'],
  canvas: CanvasView,
  cleanups: (() => void)[],
): () => void {
  CANVASES[screen].add(canvas);
  const stop = useStudio.subscribe((state, before) => {
    if (state.theme !== before.theme || state.selection !== before.selection) canvas.setMarks(state);
  });
  return () => {
    for (const cleanup of [...cleanups, stop]) cleanup();
    CANVASES[screen].delete(canvas);
    canvas.destroy();
  };
}

/** With `add`, the view stays where it is. */
export function selectAndReveal(item: Item, add = false): void {
  selectItem(item, add);
  if (!add) activeCanvas()?.reveal(getState().selection.blocks);
}

export async function exportPng(): Promise<void> {
  try {
    const canvas = activeCanvas();
    if (!canvas) throw new Error('the canvas is not shown');
    download(await canvas.toPng(), `${getState().design?.info.name}.png`);
  } catch (error) {
    showError('Could not export', error);
  }
}
