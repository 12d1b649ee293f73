import type { Layer } from '../../core/contracts/scene.ts';
import { legendsOf, showsAt } from '../../core/picture/layers.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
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
  /** Fetches the verdict for a picture that came without one. */
  judge?(): Promise<Verdict | undefined>;
}

const WIDE_ASPECT = 2;

function shownOf(picture: Picture, drawn: readonly Layer[]): Shown {
  const { page, rasters, minimap, constraints, verdict, info, ...rest } = picture;
  return {
    ...rest,
    legends: legendsOf(drawn),
    notes: drawn.flatMap(({ note }) => note || []),
    wide: !page.avoidsLegend && page.bounds.width > WIDE_ASPECT * page.bounds.height,
    frameCount: page.frameCount,
  };
}

/**
 * Keeps a canvas up to date. It asks for one picture at a time, so frames are dropped and never queue. Verdicts are
 * asked for in the same way but apart, so that no picture waits for one. Returns a function that stops it.
 */
export function pumpFrames(
  canvas: CanvasView,
  wantedIn: (state: StudioState) => Wanted,
  onShown: (shown: Shown, verdict?: Verdict) => void,
): () => void {
  let painted: readonly unknown[] = [];
  let pumping = true;
  let ended = false;
  let endRest: (() => void) | undefined;
  /** What is on the canvas. The panels hear of it with the frame that draws it. */
  let present: { readonly picture: Picture; readonly wanted: Wanted; verdict?: Verdict; isDrawn?: true } | undefined;

  /** The end of the run cuts this short. Otherwise an old frame would stay on show as if it were the result. */
  const rest = (milliseconds: number): Promise<void> =>
    new Promise((resolve) => {
      endRest = resolve;
      setTimeout(resolve, milliseconds);
    });

  /** Some layers come and go with the zoom, so the panels are told of their legends again. */
  let reported: { readonly parts: readonly unknown[]; readonly shown: Shown; readonly verdict?: Verdict } | undefined;
  const report = (): void => {
    if (!present?.isDrawn || ended) return;
    const { picture, verdict } = present;
    const drawn = picture.page.layers.filter((layer) => showsAt(layer, canvas.camera.scale));
    const parts = [picture.page, ...drawn];
    const shown = reported && !anyChanged(parts, reported.parts) ? reported.shown : shownOf(picture, drawn);
    if (shown !== reported?.shown || verdict !== reported.verdict) onShown(shown, verdict);
    reported = { parts, shown, verdict };
  };

  let isJudging = false;
  const judge = async (): Promise<void> => {
    isJudging = true;
    for (let asked: typeof present; present && present !== asked && !present.verdict && !ended; ) {
      asked = present;
      const verdict = await asked.wanted.judge?.();
      // If the draft has changed meanwhile, the answer may be about the newer one.
      if (!verdict || asked !== present || anyChanged(wantedIn(getState()).inputs, asked.wanted.inputs)) continue;
      asked.verdict = verdict;
      canvas.setVerdict(verdict);
      report();
    }
    isJudging = false;
    canvas.setBehind(pumping);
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
      present = { picture, wanted, verdict: picture.verdict };
      canvas.show(picture, picture.info ?? design.info);
      if (!isJudging) void judge();
      await new Promise(requestAnimationFrame);
      present.isDrawn = true;
      report();
      if (wantedIn(getState()).busy) await rest(ENGINE_TIME_RATIO * took);
    }
    pumping = false;
    canvas.setBehind(isJudging && !present?.verdict);
  };

  const unsubscribe = useStudio.subscribe((state) => {
    if (!wantedIn(state).busy) endRest?.();
    // Waiting for a microtask makes one picture of a change in several steps.
    queueMicrotask(() => pumping || pump());
  });
  canvas.onViewChange = report;
  canvas.setBehind(true);
  void canvas.ready.then(pump);
  return () => {
    ended = true;
    unsubscribe();
  };
}
