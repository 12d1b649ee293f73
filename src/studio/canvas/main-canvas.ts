import { ask } from '../state/calls.ts';
import { getState, type Shown, type StudioState, setState, subjectOf } from '../state/store.ts';
import { enlist } from './active-canvas.ts';
import { CanvasView } from './canvas-view.ts';
import { pumpFrames, type Wanted } from './frame-pump.ts';
import { editGesture, editPick, pansNow } from './gestures/index.ts';
import { followPointer } from './gestures/pointer.ts';

/** A fitted page moves right to clear the legend, as far as it can. */
const LEGEND_ROOM = 154;

function wanted(state: StudioState): Wanted {
  const subject = subjectOf(state);
  return {
    inputs: [state.design, state.view, subject, subject === 'live' ? state.run?.samples : state.working],
    busy: state.run?.state === 'running',
    fetch: () => ask('Could not draw the design', (session) => session.picture(subject, state.view)),
  };
}

/** Puts the editor's canvas into an element, and returns what takes it out again. */
export function mountMainCanvas(host: HTMLElement): () => void {
  const canvas = new CanvasView(host, getState(), { pans: pansNow, legendRoom: LEGEND_ROOM });
  const onShown = (shown: Shown): void =>
    setState({ shown: { ...shown, wide: shown.wide && !canvas.content?.picture.page.avoidsLegend } });
  const stops = [
    followPointer(canvas, { click: (press) => editPick(canvas, press), drag: (press) => editGesture(canvas, press) }),
    pumpFrames(canvas, wanted, onShown),
    enlist('edit', canvas),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
