// Runs the trials of a comparison, each on one thread, in workers of their own.
import { min } from 'd3-array';
import { messageOf } from '../../core/errors.ts';
import { clamp } from '../../core/geometry.ts';
import { type Trial, withResult } from '../../runner/compare/comparison.ts';
import { MAX_DEFAULT_THREADS } from '../../runner/limits.ts';
import type { CurvePoint } from '../../runner/results.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { RunReport } from '../../runner/session/player.ts';
import { showError } from './calls.ts';
import { addWarnings, engineOf, getState, type OpenDesign, type Race, setState, setWarnings } from './store.ts';
import { join } from './worker.ts';

let workers: SessionClient[] = [];

/** The results of finished trials are kept. */
export function stopRace(): void {
  for (const worker of workers) worker.cancel();
  workers = [];
  setState({ race: undefined });
}

function changeRace(change: (race: Race) => Partial<Race>): void {
  setState(({ race }) => ({ race: race && { ...race, ...change(race) } }));
}

function showProgress(id: number, costSeries: string, { samples, ...status }: RunReport): void {
  const points = samples
    .filter(({ series }) => costSeries in series)
    .map(({ seconds, work, series }): CurvePoint => [seconds, work, series[costSeries]]);
  changeRace(({ live }) => ({
    live: live.map((each) => (each.id === id ? { ...each, status, curve: [...each.curve, ...points] } : each)),
  }));
}

/** An engine that refuses or fails costs only its own pane, which then names the cause. */
async function runTrial(design: OpenDesign, client: SessionClient, trial: Trial & { id: number }): Promise<void> {
  const { recipe, seed, id, contender } = trial;
  const [cost] = engineOf(design, recipe.engine).series;
  if (!getState().paneFaults.has(recipe)) {
    changeRace((race) => ({ live: [...race.live, { ...trial, client, curve: [] }] }));
    try {
      const { report, result } = await client.trial(
        id,
        { ...recipe, seed },
        (each) => client.closed || showProgress(id, cost.id, each),
      );
      addWarnings('comparison', report.warnings);
      if (report.error || !result) throw new Error(report.error ?? 'it ended without a result');
      const kept = { ...result, inputs: design.inputs };
      setState(({ comparison }) => ({ comparison: comparison && withResult(comparison, contender, kept) }));
    } catch (error) {
      if (client.closed) throw error;
      setState(({ paneFaults }) => ({ paneFaults: new Map(paneFaults).set(recipe, messageOf(error)) }));
    }
    void client.call((session) => session.forgetTrial(id)).catch(() => {});
  }
  changeRace(({ live, done }) => ({ done: done + 1, live: live.filter((each) => each.id !== id) }));
}

/**
 * The trials of the first seed start together so that they can be watched, and take turns where they share a core.
 * The others wait for a free core. Only a trial's own turns count as its time.
 */
export async function startRace(wanted: readonly Trial[]): Promise<void> {
  const { design, history } = getState();
  if (!design || !history) return;
  stopRace();
  const trials = wanted.map((trial, id) => ({ ...trial, id }));
  const firstSeed = min(trials, ({ seed }) => seed) ?? 1;
  const queue = trials.filter(({ seed }) => seed > firstSeed);
  // One core is left to the page, which draws the panes.
  const count = clamp(navigator.hardwareConcurrency - 1, 1, Math.min(trials.length, MAX_DEFAULT_THREADS));
  const own = Array.from({ length: count }, () => new SessionClient());
  workers = own;
  const race = { total: trials.length, done: 0, workers: count, live: [] };
  setState({ race, shownSeed: firstSeed, paneFaults: new Map(), error: undefined, notice: undefined });
  setWarnings('comparison', []);
  const work = async (client: SessionClient, worker: number): Promise<void> => {
    await join(client, design, history);
    const first = trials.filter(({ seed, id }) => seed === firstSeed && id % count === worker);
    await Promise.all(first.map((trial) => runTrial(design, client, trial)));
    for (let trial = queue.shift(); trial; trial = queue.shift()) await runTrial(design, client, trial);
  };
  try {
    await Promise.all(own.map(work));
  } catch (error) {
    if (workers === own) showError('The comparison failed', error);
  }
  if (workers === own) stopRace();
}
