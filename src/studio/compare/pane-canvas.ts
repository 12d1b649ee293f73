import type { Result } from '../../runner/results.ts';
import type { Subject } from '../../runner/session/session.ts';
import { CANVASES, registerCanvas } from '../canvas/active-canvas.ts';
import { CanvasView } from '../canvas/canvas-view.ts';
import { pumpFrames, type Wanted } from '../canvas/frame-pump.ts';
import { selectByBox } from '../canvas/gestures/boxes.ts';
import { followPointer, type Press } from '../canvas/gestures/pointer.ts';
import { ask } from '../state/calls.ts';
import { pick } from '../state/selection.ts';
import { getState, type LiveTrial, type Shown, type StudioState } from '../state/store.ts';

/** The result that a pane shows, if it has one for the chosen seed. */
export function resultIn({ comparison, shownSeed }: StudioState, pane: number): Result | undefined {
  const { recipe, results = [] } = comparison?.contenders[pane] ?? {};
  return recipe ? results.find(({ run }) => run?.seed === shownSeed) : results[0];
}

export function trialIn({ race, shownSeed }: StudioState, pane: number): LiveTrial | undefined {
  return race?.live.find(({ contender, seed }) => contender === pane && seed === shownSeed);
}

function subjectFor(result?: Result): Subject | undefined {
  return result && { file: result.file, origin: result.origin };
}

/** A pane with nothing of its own shows the working placement, dimmed. */
function wantedIn(state: StudioState, pane: number): Wanted {
  const { design, baseline, working } = state;
  const [result, trial] = [resultIn(state, pane), trialIn(state, pane)];
  const base =
    baseline === undefined || baseline === pane || !(result || trial) ? undefined : resultIn(state, baseline);
  const view = { ...state.view, moved: base !== undefined };
  const against = subjectFor(base);
  return {
    inputs: [design, state.view, working, base, result ?? trial?.status],
    busy: trial !== undefined,
    fetch: () =>
      trial && !result
        ? // A worker that has been closed has nothing more to show.
          trial.client.call((session) => session.picture({ trial: trial.id }, view, against)).catch(() => undefined)
        : ask('Could not draw the result', (session) =>
            session.picture(subjectFor(result) ?? 'working', view, against),
          ),
  };
}

/** Puts a pane's canvas into an element. All panes pan and zoom together. Returns a function that removes it. */
export function mountPaneCanvas(host: HTMLElement, pane: number, onShown: (shown: Shown) => void): () => void {
  const canvas: CanvasView = new CanvasView(host, getState(), {
    pans: ({ shiftKey }) => !shiftKey,
    onMove() {
      for (const other of CANVASES.compare) if (other !== canvas) other.camera.follow(canvas.camera);
    },
  });
  const click = (press: Press): void => pick(canvas.blockAt(press), press.shiftKey);
  return registerCanvas('compare', canvas, [
    followPointer(canvas, click, (press) => selectByBox(canvas, press)),
    pumpFrames(canvas, (state) => wantedIn(state, pane), onShown),
  ]);
}
