import type { Picture } from '../../runner/session/picture.ts';
import { look } from '../state/calls.ts';
import { anyChanged, getState, type StudioState, setState, subjectOf } from '../state/store.ts';
import { registerCanvas } from './active-canvas.ts';
import { CanvasView } from './canvas-view.ts';
import { pumpFrames, type Wanted } from './frame-pump.ts';
import { editGesture, editPick, pansNow } from './gestures/index.ts';
import { followPointer, type Press } from './gestures/pointer.ts';

/** A fitted page moves right by up to this many pixels, to clear the legend. */
export const LEGEND_ROOM = 154;

/** A change of the constraints alone leaves the picture as it is, so the last one is used again. */
function editorPictures(): (state: StudioState) => Wanted {
  let last: { readonly inputs: readonly unknown[]; readonly picture?: Picture } | undefined;
  let wanted: Wanted | undefined;
  return (state) => {
    const { design, view, run, working } = state;
    // Until a run has reported, there is nothing new to show, and painting would only hold it up.
    if (wanted && run?.state === 'running' && run.seconds === 0) return wanted;
    const subject = subjectOf(state);
    const inputs = [design, view, subject, subject === 'live' ? run?.samples : working?.solutionId];
    wanted = {
      inputs: [...inputs, subject !== 'live' && working],
      busy: run?.state === 'running',
      async fetch() {
        if (subject === 'working' && working && last?.picture && !anyChanged(inputs, last.inputs))
          return { ...last.picture, constraints: working.constraints };
        const picture = await look('Could not draw the design', (session) => session.picture(subject, view));
        // If an edit came in between, the picture may be of a later solution than `inputs` say.
        last = getState().working === working ? { inputs, picture } : undefined;
        return picture;
      },
      judge: () => look('Could not evaluate the design', (session) => session.verdict(subject)),
    };
    return wanted;
  };
}

/** Puts the editor's canvas into an element. Returns a function that removes it. */
export function mountMainCanvas(host: HTMLElement): () => void {
  const canvas = new CanvasView(host, getState(), { pans: pansNow, legendRoom: LEGEND_ROOM });
  const click = (press: Press): void => editPick(canvas, press);
  return registerCanvas('edit', canvas, [
    followPointer(canvas, click, (press) => editGesture(canvas, press)),
    pumpFrames(canvas, editorPictures(), (shown, verdict) => setState({ shown, verdict })),
  ]);
}
