// Runs a sweep of weights in a worker of its own. Each run becomes a result of the project.

import type { Term } from '../../core/contracts/domain.ts';
import { SessionClient } from '../../runner/session/client.ts';
import { sweptSettings } from '../../runner/trade-off.ts';
import { keepProject } from './autosave.ts';
import { showError } from './calls.ts';
import { runOptions } from './running.ts';
import { addWarnings, closeDialog, getState, setState, sourceOf } from './store.ts';

let worker: SessionClient | undefined;

/** The results of finished runs are kept. */
export function stopSweep(): void {
  worker?.close();
  worker = undefined;
  setState({ sweep: undefined });
}

export async function startSweep(first: Term, second: Term): Promise<void> {
  const { design, working, config } = getState();
  if (!design || !working) return;
  stopSweep();
  const client = new SessionClient();
  worker = client;
  const all = sweptSettings(design.settings, first, second);
  try {
    for (const [done, settings] of all.entries()) {
      setState({ sweep: { done, total: all.length } });
      await client.call((session) => session.join(sourceOf(design), settings, working));
      const { outcome, error, warnings } = await client.trial(0, runOptions(design, config));
      if (getState().design !== design) break;
      if (!outcome) throw new Error(error);
      addWarnings(warnings);
      setState(({ results }) => ({ results: [...results, outcome.result] }));
      keepProject();
    }
  } catch (error) {
    if (worker !== client) return;
    closeDialog();
    showError('The sweep failed', error);
  }
  if (worker === client) stopSweep();
}
