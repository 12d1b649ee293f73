import type { Point } from '../../../core/geometry.ts';
import type { CanvasView } from '../canvas-view.ts';

/** If the pointer moves less than this between press and release, that is a click. */
const CLICK_PIXELS = 4;

/** Where the main button went down, in the picture's coordinates. */
export interface Press extends Point {
  readonly shiftKey: boolean;
}

/** A drag under way. It ends with `finish` or `cancel`, and clears its own feedback. */
export interface Gesture {
  move(point: Point): void;
  finish(point: Point): void;
  cancel(): void;
}

/**
 * Turns the main button on a canvas into clicks and gestures. `onDrag` returns nothing where a drag has no meaning or
 * belongs to the camera. Escape cancels a gesture. Returns a function that stops listening.
 */
export function followPointer(
  { surface, camera }: CanvasView,
  onClick: (press: Press) => void,
  onDrag: (press: Press) => Gesture | undefined,
): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  let held: { readonly event: PointerEvent; readonly press: Press; dragging: boolean; gesture?: Gesture } | undefined;
  const pointOf = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, top } = surface.getBoundingClientRect();
    return camera.toDesign([clientX - left, clientY - top]);
  };
  const cancel = (): void => {
    held?.gesture?.cancel();
    held = undefined;
  };

  const onDown = (event: PointerEvent): void => {
    cancel();
    if (event.button !== 0 || !event.isPrimary) return;
    surface.setPointerCapture(event.pointerId);
    held = { event, press: { ...pointOf(event), shiftKey: event.shiftKey }, dragging: false };
  };
  const onMove = (event: PointerEvent): void => {
    if (!held) return;
    if (!held.dragging) {
      if (Math.hypot(event.clientX - held.event.clientX, event.clientY - held.event.clientY) < CLICK_PIXELS) return;
      held.dragging = true;
      // A finger pans.
      held.gesture = event.pointerType === 'touch' || camera.panning ? undefined : onDrag(held.press);
    }
    held.gesture?.move(pointOf(event));
  };
  const onUp = (event: PointerEvent): void => {
    if (held?.dragging) held.gesture?.finish(pointOf(event));
    else if (held) onClick(held.press);
    held = undefined;
  };
  const onKey = (event: KeyboardEvent): void => {
    if (!held?.gesture) return;
    // No other command may change the design under a gesture.
    event.preventDefault();
    event.stopPropagation();
    if (event.key === 'Escape') cancel();
  };

  surface.addEventListener('pointerdown', onDown, { signal });
  surface.addEventListener('pointermove', onMove, { signal });
  surface.addEventListener('pointerup', onUp, { signal });
  surface.addEventListener('pointercancel', cancel, { signal });
  window.addEventListener('keydown', onKey, { signal, capture: true });
  return () => listening.abort();
}
