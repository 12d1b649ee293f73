import type { Layer } from '../../core/contracts/scene.ts';
import { legendsOf, showsAt } from '../../core/picture/layers.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { anyChanged, getState, type Shown, type StudioState, useStudio } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';

/**
 * Painting takes time from the engine in the same worker. So the next request waits this many times as long as the last
 * picture took.
 */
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

function shownOf({ page, rasters, minimap, constraints, info, ...rest }: Picture, drawn: readonly Layer[]): Shown {
  return {
    ...rest,
    legends: legendsOf(drawn),
    notes: drawn.flatMap(({ note }) => note || []),
    wide: !page.avoidsLegend && page.bounds.width > WIDE_ASPECT * page.bounds.height,
    frameCount: page.frameCount,
  };
}

/**
 * Keeps a canvas up to date. It asks for one picture at a time, so frames are dropped and never queue.
 * Returns a function that stops it.
 */
export function pumpFrames(
  canvas: CanvasView,
  wantedIn: (state: StudioState) => Wanted,
  onShown: (shown: Shown) => void,
): () => void {
  let painted: readonly unknown[] = [];
  let pumping = true;
  let ended = false;
  let endRest: (() => void) | undefined;

  /** The end of the run cuts this short. Otherwise an old frame would stay on show as if it were the result. */
  const rest = (milliseconds: number): Promise<void> =>
    new Promise((resolve) => {
      endRest = resolve;
      setTimeout(resolve, milliseconds);
    });

  /** Some layers come and go with the zoom, so the panels are told of their legends again. */
  let reported: readonly unknown[] = [];
  const report = (picture: Picture): void => {
    const drawn = picture.page.layers.filter((layer) => showsAt(layer, canvas.camera.scale));
    if (anyChanged([picture, ...drawn], reported)) onShown(shownOf(picture, drawn));
    reported = [picture, ...drawn];
  };

  const pump = async (): Promise<void> => {
    pumping = true;
    while (!ended) {
      const wanted = wantedIn(getState());
      if (!anyChanged(wanted.inputs, painted)) break;
      const { design } = getState();
      painted = wanted.inputs;
      canvas.setBehind(true);
      const began = performance.now();
      const picture = await wanted.fetch();
      const took = performance.now() - began;
      if (!picture || ended || !design || design !== getState().design) continue;
      canvas.onViewChange = undefined;
      canvas.show(picture, picture.info ?? design.info);
      await new Promise(requestAnimationFrame);
      report(picture);
      canvas.onViewChange = () => report(picture);
      if (wantedIn(getState()).busy) await rest(ENGINE_TIME_RATIO * took);
    }
    canvas.setBehind(false);
    pumping = false;
  };

  const unsubscribe = useStudio.subscribe((state) => {
    if (!wantedIn(state).busy) endRest?.();
    // Waiting for a microtask makes one picture of a change in several steps.
    queueMicrotask(() => pumping || pump());
  });
  canvas.setBehind(true);
  void canvas.ready.then(pump);
  return () => {
    ended = true;
    unsubscribe();
  };
}
