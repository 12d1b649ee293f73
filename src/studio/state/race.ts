// Runs the trials of a comparison, each on one thread, in workers of their own.
import { clamp } from '../../core/geometry.ts';
import { contenderLabel, type Trial, trialsOf, withResult } from '../../runner/compare/comparison.ts';
import { MAX_DEFAULT_THREADS } from '../../runner/limits.ts';
import type { CurvePoint } from '../../runner/results.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { RunReport } from '../../runner/session/player.ts';
import { showError } from './calls.ts';
import {
  addWarnings,
  engineOf,
  getState,
  type LiveTrial,
  type OpenDesign,
  type Race,
  setState,
  sourceOf,
} from './store.ts';

let workers: SessionClient[] = [];

/** The results of finished trials are kept. */
export function stopRace(): void {
  for (const worker of workers) worker.close();
  workers = [];
  setState({ race: undefined });
}

function changeRace(change: (race: Race) => Partial<Race>): void {
  setState(({ race }) => ({ race: race && { ...race, ...change(race) } }));
}

function receive(trial: LiveTrial, costSeries: string, report: RunReport): void {
  const { samples, warnings, outcome, error, ...status } = report;
  const { comparison } = getState();
  if (trial.client.closed || !comparison) return;
  addWarnings(warnings);
  if (error) {
    stopRace();
    showError(`${contenderLabel(comparison.contenders[trial.contender])} failed`, error);
  } else if (outcome) {
    setState({ comparison: withResult(comparison, trial.contender, outcome.result) });
    changeRace(({ live, done }) => ({ done: done + 1, live: live.filter(({ id }) => id !== trial.id) }));
    void trial.client.call((session) => session.forgetTrial(trial.id)).catch(() => {});
  } else {
    const points = samples
      .filter(({ series }) => costSeries in series)
      .map(({ seconds, work, series }): CurvePoint => [seconds, work, series[costSeries]]);
    changeRace(({ live }) => ({
      live: live.map((each) => (each.id === trial.id ? { ...each, status, curve: [...each.curve, ...points] } : each)),
    }));
  }
}

function runTrial(design: OpenDesign, client: SessionClient, trial: Trial & { id: number }): Promise<RunReport> {
  const live: LiveTrial = { ...trial, client, curve: [] };
  const { recipe, seed, id } = trial;
  const [cost] = engineOf(design, recipe.engine).series;
  changeRace((race) => ({ live: [...race.live, live] }));
  return client.trial(id, { ...recipe, seed }, (report) => receive(live, cost.id, report));
}

/**
 * The trials of the first seed start together so that they can be watched, and take turns where they share a core.
 * The others wait for a free core. Only a trial's own turns count as its time.
 */
export async function startRace(): Promise<void> {
  const { design, working, comparison } = getState();
  if (!design || !working || !comparison) return;
  stopRace();
  const trials = trialsOf(comparison).map((trial, id) => ({ ...trial, id }));
  const queue = trials.filter(({ seed }) => seed > 1);
  // One core is left to the page, which draws the panes.
  const count = clamp(navigator.hardwareConcurrency - 1, 1, Math.min(trials.length, MAX_DEFAULT_THREADS));
  const own = Array.from({ length: count }, () => new SessionClient());
  workers = own;
  setState({ race: { total: trials.length, done: 0, workers: count, live: [] }, shownSeed: 1, error: undefined });
  const work = async (client: SessionClient, worker: number): Promise<void> => {
    await client.call((session) => session.join(sourceOf(design), design.settings, working));
    const first = trials.filter(({ seed, id }) => seed === 1 && id % count === worker);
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
