import type { Layer } from '../../core/contracts/scene.ts';
import { legendsOf, showsAt } from '../../core/picture/layers.ts';
import { isConstrained } from '../../runner/editing/draft.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { showError } from '../state/calls.ts';
import { anyChanged, getState, type Shown, type StudioState, useStudio } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';

/** During a run, the engine gets this many times as long as the last picture took. */
const ENGINE_TIME_RATIO = 2;

/** What a canvas is to show in one state of the studio. */
export interface Wanted {
  /** What the picture depends on. */
  readonly inputs: readonly unknown[];
  /** Whether an engine is at work in the worker that paints. */
  readonly busy: boolean;
  fetch(): Promise<Picture | undefined>;
}

const WIDE_ASPECT = 2;

function shownOf(picture: Picture, drawn: readonly Layer[]): Shown {
  const { layers, colorings, coloring, pageTitles, evaluation, violationCount, histograms, page } = picture;
  const constrained = isConstrained(picture.constraints);
  const legends = legendsOf(drawn);
  const notes = drawn.flatMap(({ note }) => note || []);
  const wide = page.bounds.width > WIDE_ASPECT * page.bounds.height;
  return {
    wide,
    frameCount: page.frameCount,
    layers,
    colorings,
    coloring,
    pageTitles,
    evaluation,
    violationCount,
    histograms,
    legends,
    notes,
    constrained,
  };
}

/** Keeps a canvas up to date with one request at a time, so frames are dropped and never queue. Returns its end. */
export function pumpFrames(
  canvas: CanvasView,
  wantedIn: (state: StudioState) => Wanted,
  onShown: (shown: Shown) => void,
): () => void {
  let painted: readonly unknown[] = [];
  let pumping = true;
  let ended = false;
  let endRest: (() => void) | undefined;

  /** Cut short by the end of the run, or an old frame would stay on show, and take clicks, as if it were the result. */
  const rest = (milliseconds: number): Promise<void> =>
    new Promise((resolve) => {
      endRest = resolve;
      setTimeout(resolve, milliseconds);
    });

  /** Some layers come and go with the zoom, and their legends with them. */
  let told: readonly unknown[] = [];
  const tell = (picture: Picture): void => {
    const drawn = picture.page.layers.filter((layer) => showsAt(layer, canvas.camera.scale));
    if (anyChanged([picture, ...drawn], told)) onShown(shownOf(picture, drawn));
    told = [picture, ...drawn];
  };

  const pump = async (): Promise<void> => {
    pumping = true;
    for (
      let wanted = wantedIn(getState());
      !ended && anyChanged(wanted.inputs, painted);
      wanted = wantedIn(getState())
    ) {
      const { design } = getState();
      painted = wanted.inputs;
      canvas.setBehind(true);
      const began = performance.now();
      const picture = await wanted.fetch();
      const took = performance.now() - began;
      if (!picture || ended || !design || design !== getState().design) continue;
      canvas.onViewChange = undefined;
      canvas.show(picture, design.info);
      await new Promise(requestAnimationFrame);
      tell(picture);
      canvas.onViewChange = () => tell(picture);
      if (wantedIn(getState()).busy) await rest(ENGINE_TIME_RATIO * took);
    }
    canvas.setBehind(false);
    pumping = false;
  };

  const unsubscribe = useStudio.subscribe((state) => {
    if (!wantedIn(state).busy) endRest?.();
    // A moment later, so that a change in several steps is one picture.
    queueMicrotask(() => pumping || pump());
  });
  canvas.setBehind(true);
  canvas.ready
    .catch((error) => showError('The canvas needs WebGL, which this browser does not offer', error))
    .then(pump);
  return () => {
    ended = true;
    unsubscribe();
  };
}
