import type { Result } from '../../runner/results.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import { CANVASES, registerCanvas } from '../canvas/active-canvas.ts';
import { CanvasView } from '../canvas/canvas-view.ts';
import { pumpFrames, type Wanted } from '../canvas/frame-pump.ts';
import { selectByBox } from '../canvas/gestures/boxes.ts';
import { followPointer, type Press } from '../canvas/gestures/pointer.ts';
import { look } from '../state/calls.ts';
import { solutionOf } from '../state/history.ts';
import { pick } from '../state/selection.ts';
import { getState, type LiveTrial, type Shown, type StudioState } from '../state/store.ts';

/** The result that a pane shows, if it has one for the chosen seed. */
export function resultIn(state: StudioState, pane: number): Result | undefined {
  const { comparison, shownSeed } = state;
  // A trial under way replaces any run of its seed that was made under other conditions.
  if (trialIn(state, pane)) return undefined;
  const { recipe, results = [] } = comparison?.contenders[pane] ?? {};
  return recipe ? results.find(({ run }) => run?.seed === shownSeed) : results[0];
}

export function trialIn({ race, shownSeed }: StudioState, pane: number): LiveTrial | undefined {
  return race?.live.find(({ contender, seed }) => contender === pane && seed === shownSeed);
}

/** A pane with nothing of its own shows the working placement, dimmed. */
function wantedIn(state: StudioState, pane: number): Wanted {
  const { design, baseline, working } = state;
  const [result, trial] = [resultIn(state, pane), trialIn(state, pane)];
  const base =
    baseline === undefined || baseline === pane || !(result || trial) ? undefined : resultIn(state, baseline);
  const view = { ...state.view, moved: base !== undefined };
  const against = base && solutionOf(base);
  return {
    inputs: [design, state.view, working, base, result ?? trial?.status],
    busy: trial !== undefined,
    fetch: () =>
      trial
        ? // A worker that has been closed has nothing more to show.
          trial.client.call((session) => session.picture({ trial: trial.id }, view, against)).catch(() => undefined)
        : look('Could not draw the result', (session) =>
            session.picture(result ? solutionOf(result) : 'working', view, against),
          ),
  };
}

/** Puts a pane's canvas into an element. All panes pan and zoom together. Returns a function that removes it. */
export function mountPaneCanvas(
  host: HTMLElement,
  pane: number,
  onShown: (shown: Shown, verdict?: Verdict) => void,
): () => void {
  const canvas: CanvasView = new CanvasView(host, getState(), {
    pans: ({ shiftKey }) => !shiftKey,
    onMove() {
      for (const other of CANVASES.compare) if (other !== canvas) other.camera.follow(canvas.camera);
    },
  });
  const isOfOpenNetlist = (): boolean => !canvas.content?.picture.info;
  const click = (press: Press): void => pick(isOfOpenNetlist() ? canvas.blockAt(press) : undefined, press.shiftKey);
  return registerCanvas('compare', canvas, [
    followPointer(canvas, click, (press) => (isOfOpenNetlist() ? selectByBox(canvas, press) : undefined)),
    pumpFrames(canvas, (state) => wantedIn(state, pane), onShown),
  ]);
}
