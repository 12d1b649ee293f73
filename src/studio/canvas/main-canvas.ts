import { look } from '../state/calls.ts';
import { getState, type StudioState, setState, subjectOf } from '../state/store.ts';
import { registerCanvas } from './active-canvas.ts';
import { CanvasView } from './canvas-view.ts';
import { pumpFrames, type Wanted } from './frame-pump.ts';
import { editGesture, editPick, pansNow } from './gestures/index.ts';
import { followPointer, type Press } from './gestures/pointer.ts';

/** A fitted page moves right by up to this many pixels, to clear the legend. */
const LEGEND_ROOM = 154;

function wanted(state: StudioState): Wanted {
  const subject = subjectOf(state);
  return {
    inputs: [state.design, state.view, subject, subject === 'live' ? state.run?.samples : state.working],
    busy: state.run?.state === 'running',
    fetch: () => look('Could not draw the design', (session) => session.picture(subject, state.view)),
  };
}

/** Puts the editor's canvas into an element. Returns a function that removes it. */
export function mountMainCanvas(host: HTMLElement): () => void {
  const canvas = new CanvasView(host, getState(), { pans: pansNow, legendRoom: LEGEND_ROOM });
  const click = (press: Press): void => editPick(canvas, press);
  return registerCanvas('edit', canvas, [
    followPointer(canvas, click, (press) => editGesture(canvas, press)),
    pumpFrames(canvas, wanted, (shown) => setState({ shown })),
  ]);
}
