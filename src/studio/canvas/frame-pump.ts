import { tonesOf } from '../../core/scene.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { ask } from '../state/calls.ts';
import { getState, type Shown, type StudioState, setState, subjectOf, useStudio } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';

/** During a run, the engine gets this many times as long as the last picture took. */
const ENGINE_TIME_RATIO = 2;

function shownOf({ layers, colorings, coloring, pageTitles, evaluation, violationCount, page }: Picture): Shown {
  const legends = page.layers.flatMap((layer) => tonesOf(layer)?.legend ?? []);
  const notes = page.layers.flatMap(({ note }) => note || []);
  return { layers, colorings, coloring, pageTitles, evaluation, violationCount, legends, notes };
}

/** What a picture depends on. */
function inputsOf(state: StudioState): unknown[] {
  const subject = subjectOf(state);
  return [state.design, state.view, subject, subject === 'live' ? state.run?.samples : state.working];
}

/** Keeps a canvas up to date with one request at a time, so frames are dropped and never queue. Returns its end. */
export function pumpFrames(canvas: CanvasView): () => void {
  let painted: unknown[] = [];
  let busy = false;
  let ended = false;
  const isStale = (): boolean => !ended && inputsOf(getState()).some((input, index) => input !== painted[index]);

  const pump = async (): Promise<void> => {
    if (busy) return;
    busy = true;
    while (isStale()) {
      const state = getState();
      painted = inputsOf(state);
      const began = performance.now();
      const picture = await ask('Could not draw the design', (session) =>
        session.picture(subjectOf(state), state.view),
      );
      const took = performance.now() - began;
      if (!picture || ended || !state.design || state.design !== getState().design) continue;
      canvas.show(picture, state.design.info);
      await new Promise(requestAnimationFrame);
      setState({ shown: shownOf(picture) });
      if (getState().run?.state === 'running')
        await new Promise((resolve) => setTimeout(resolve, ENGINE_TIME_RATIO * took));
    }
    busy = false;
  };

  const unsubscribe = useStudio.subscribe(() => void pump());
  void pump();
  return () => {
    ended = true;
    unsubscribe();
  };
}
