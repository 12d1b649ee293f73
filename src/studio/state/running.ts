import { proxy } from 'comlink';
import { MAX_DEFAULT_THREADS } from '../../runner/limits.ts';
import type { RunOptions } from '../../runner/run.ts';
import type { RunReport } from '../../runner/session/player.ts';
import { ask, showError } from './calls.ts';
import {
  addWarnings,
  engineOf,
  getState,
  isActive,
  type OpenDesign,
  type RunConfig,
  setState,
  type Working,
} from './store.ts';

/** Tells the reports of the current run from late ones of an earlier run. */
let currentRun: symbol | undefined;

export function setWorking(working: Working): void {
  void ask('Could not change the result', (session) => session.setWorking(working.solution));
  setState({ working });
}

/** Ends any run and forgets it, result and timeline. */
export function discardRun(): void {
  currentRun = undefined;
  stopRun();
  setState({ run: undefined, scrub: undefined });
}

function receive({ samples, warnings, error, solution, ...status }: RunReport, origin: string): void {
  const { run } = getState();
  if (!run) return;
  addWarnings(warnings);
  if (error) showError('The run failed', error);
  if (solution !== undefined)
    setWorking({ solution, origin: status.state === 'finished' ? origin : `${origin}, stopped early` });
  setState({ run: { ...run, ...status, samples: samples.length > 0 ? [...run.samples, ...samples] : run.samples } });
}

export function runOptions(design: OpenDesign, config: RunConfig): RunOptions {
  const engine = engineOf(design, config.engine).id;
  const threads = Math.min(navigator.hardwareConcurrency, MAX_DEFAULT_THREADS);
  return { engine, effort: config.effort, seed: config.seed, threads, settings: config.settings[engine] ?? {} };
}

export async function startRun(stepping = false): Promise<void> {
  const { design, config, slowMotion, run: earlier } = getState();
  if (!design) return;
  const engine = engineOf(design, config.engine);
  const { effort, seed } = config;
  const options = runOptions(design, config);
  const token = Symbol();
  currentRun = token;
  const listener = proxy((report: RunReport) => {
    if (currentRun === token) receive(report, `${engine.id}, ${effort} effort, seed ${seed}`);
  });
  const status = { phase: 'Preparing', progress: 0, seconds: 0, work: 0, frameCount: 0, facts: [] };
  setState({
    run: { ...status, state: stepping ? 'paused' : 'running', engine, samples: [] },
    scrub: undefined,
    error: undefined,
  });
  const pace = slowMotion ? 'slow' : 'full';
  const started = await ask('The run could not start', (session) =>
    session.run(options, stepping ? 'step' : pace, listener).then(() => true),
  );
  if (!started && currentRun === token && !design.client.closed)
    setState({ run: isActive(earlier) ? undefined : earlier });
}

export function playOrPause(): void {
  const { run, slowMotion } = getState();
  if (!run || !isActive(run)) {
    void startRun();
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
  const { scrub } = getState();
  if (scrub !== undefined) {
    scrubTo(scrub + 1);
    return;
  }
  void (isActive(getState().run) ? ask('Could not step the run', (session) => session.step()) : startRun(true));
}

export function stopRun(): void {
  setState({ scrub: undefined });
  void ask('Could not stop the run', (session) => session.stop());
}

export function setSlowMotion(slowMotion: boolean): void {
  setState({ slowMotion });
  void ask('Could not change the pace', (session) => session.setSlowMotion(slowMotion));
}

/** Shows a frame of the timeline. Beyond the last is the newest state. */
export function scrubTo(frame: number): void {
  const frameCount = getState().run?.frameCount ?? 0;
  setState({ scrub: frameCount > 0 && frame < frameCount ? Math.max(frame, 0) : undefined });
}
