import { proxy } from 'comlink';
import { MAX_DEFAULT_THREADS } from '../../runner/limits.ts';
import type { RunConfig } from '../../runner/recipe.ts';
import type { Reoptimization, RunOptions } from '../../runner/run.ts';
import type { RunReport, Sample } from '../../runner/session/player.ts';
import { keepProject } from './autosave.ts';
import { ask, clearMessages, showError, showNotice } from './calls.ts';
import { commit, inOrder } from './history.ts';
import { engineOf, getState, isActive, type OpenDesign, scopeOf, setState, setWarnings } from './store.ts';

/** This identifies the current run, so that late reports from an earlier one can be ignored. */
let currentRun: symbol | undefined;

/** Forgets the last run's timeline and warnings, once the working solution is no longer from that run. */
export function forgetRun(): void {
  currentRun = undefined;
  setState({ run: undefined, scrub: undefined });
  setWarnings('solution', []);
}

/** The worker has ended the run, because the user goes on from one of its states. The timeline stays. */
export function markBranched(): void {
  currentRun = undefined;
  setState(({ run }) => ({ run: run && { ...run, state: 'branched' } }));
}

function showReport({ samples, warnings, error, ...status }: RunReport, earlier: readonly Sample[]): void {
  const { run } = getState();
  setWarnings('solution', warnings);
  if (error) showError('The run failed', error);
  if (run) setState({ run: { ...run, ...status, samples: samples.length > 0 ? [...earlier, ...samples] : earlier } });
}

export function runOptions(design: OpenDesign, config: RunConfig): RunOptions {
  const engine = engineOf(design, config.engine).id;
  const threads = Math.min(navigator.hardwareConcurrency, MAX_DEFAULT_THREADS);
  return { engine, effort: config.effort, seed: config.seed, threads, settings: config.settings[engine] ?? {} };
}

/** Resolves when the run has ended. */
export async function startRun(reoptimize?: Reoptimization, stepping = false): Promise<void> {
  const { design, config, slowMotion, run: earlier } = getState();
  if (!design) return;
  const engine = engineOf(design, config.engine);
  const options = { ...runOptions(design, config), reoptimize };
  const token = Symbol();
  currentRun = token;
  const listener = proxy((report: RunReport) => {
    if (currentRun === token) showReport(report, getState().run?.samples ?? []);
  });
  const status = { phase: 'Preparing', progress: 0, seconds: 0, work: 0, frameCount: 0, facts: [] };
  setState({
    run: { ...status, state: stepping ? 'paused' : 'running', engine, samples: [], isStopping: false },
    scrub: undefined,
  });
  const pace = slowMotion ? 'slow' : 'full';
  const ending = await ask('The run could not start', (session) =>
    session.run(options, stepping ? 'step' : pace, listener),
  );
  const isCurrent = currentRun === token;
  if (isCurrent) currentRun = undefined;
  if (!ending) {
    if (isCurrent && !design.client.closed) setState({ run: isActive(earlier) ? undefined : earlier });
    return;
  }
  if (ending.update) commit(reoptimize ? 're-optimize' : 'run', ending.update);
  if (!isCurrent) return;
  showReport(ending.report, []);
  if (!ending.update && !ending.report.error)
    showNotice(['The run found nothing better, so the placement stays as it was.']);
}

/** After a branch, the run continues from the working placement, at a temperature that suits that placement. */
function startOrResume(stepping: boolean): void {
  void inOrder(() => {
    keepProject();
    clearMessages();
    void startRun(getState().run?.state === 'branched' ? { scope: 'all', shake: 0 } : undefined, stepping);
  });
}

/** It goes on from the working placement, even while an earlier frame is shown. */
export function reoptimize(): void {
  void inOrder(() => {
    const { shake, selection, view } = getState();
    const scope = scopeOf(getState());
    keepProject();
    clearMessages();
    // Slow motion is switched off, because the user is waiting to see the effect of an edit.
    setState({ slowMotion: false });
    void startRun({ scope: scope === 'selection' ? selection.blocks : scope, shake });
    // This comes after the start, or the old placement would be painted once more.
    setState({ view: { ...view, moved: true } });
  });
}

export function playOrPause(): void {
  const { run, slowMotion } = getState();
  if (!run || !isActive(run)) {
    startOrResume(false);
    return;
  }
  const pause = run.state === 'running';
  if (!pause) {
    // Restarts the pacing from here, since steps may have run ahead of it.
    setSlowMotion(slowMotion);
    setState({ scrub: undefined });
  }
  void ask('Could not pause the run', (session) => session.setPaused(pause));
}

export function stepRun(): void {
  const { scrub, run } = getState();
  if (scrub !== undefined) scrubTo(scrub + 1);
  else if (isActive(run)) void ask('Could not step the run', (session) => session.step());
  else startOrResume(true);
}

/** Stops the run and keeps its best result. A branched run has already ended, so this only rules out resuming it. */
export function stopRun(): void {
  const { run } = getState();
  setState({
    scrub: undefined,
    run: run?.state === 'branched' ? { ...run, state: 'stopped' } : run && { ...run, isStopping: true },
  });
  void ask('Could not stop the run', (session) => session.stop());
}

export function setSlowMotion(slowMotion: boolean): void {
  setState({ slowMotion });
  void ask('Could not change the pace', (session) => session.setSlowMotion(slowMotion));
}

/** Shows a frame of the timeline. A frame beyond the last shows the newest state. */
export function scrubTo(frame: number): void {
  const frameCount = getState().run?.frameCount ?? 0;
  setState({ scrub: frameCount > 0 && frame < frameCount ? Math.max(frame, 0) : undefined });
}
