import type { Layer } from '../../core/contracts/scene.ts';
import { legendsOf, showsAt } from '../../core/picture/layers.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import { anyChanged, getState, type Shown, type StudioState, useStudio } from '../state/store.ts';
import type { CanvasView } from './canvas-view.ts';

/** A request may wait this long for the engine to pause, which costs the engine nothing. */
const QUEUEING_MS = 25;
const LONGEST_REST_MS = 1500;

/**
 * Painting takes time from the engine in the same worker, so the next request waits. The engine keeps nine tenths of the
 * time, or two thirds at least where that would leave the canvas still for too long.
 */
function restAfter(tookMs: number): number {
  return Math.max(2 * tookMs, Math.min(9 * (tookMs - QUEUEING_MS), LONGEST_REST_MS));
}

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

/** A verdict that takes longer than this cannot be ready for the frame that draws its picture. */
const QUICK_VERDICT_MS = 8;

const WIDE_ASPECT = 2;

/** What is on a canvas. */
interface Present {
  readonly picture: Picture;
  readonly wanted: Wanted;
  /** Whether more than its constraints differs from the picture before. */
  readonly isNew: boolean;
  /** The panels hear of a picture with the frame that draws it. */
  isDrawn: boolean;
  verdict?: Verdict;
}

function afterFrame(): Promise<void> {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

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
  let present: Present | undefined;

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
  let isSlow = false;
  const judge = async (): Promise<void> => {
    isJudging = true;
    for (let asked: typeof present; present && present !== asked && !present.verdict && !ended; ) {
      // A slow evaluation would take a core from the frame, so it begins after that.
      if (isSlow && present.isNew) await afterFrame();
      asked = present;
      const began = performance.now();
      const verdict = await asked.wanted.judge?.();
      if (asked.isNew) isSlow = performance.now() - began > QUICK_VERDICT_MS;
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
      const isNew = picture.page !== present?.picture.page;
      present = { picture, wanted, isNew, isDrawn: false, verdict: picture.verdict };
      canvas.show(picture, picture.info ?? design.info);
      if (!isJudging) void judge();
      await new Promise(requestAnimationFrame);
      present.isDrawn = true;
      report();
      if (wantedIn(getState()).busy) await rest(restAfter(took));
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
