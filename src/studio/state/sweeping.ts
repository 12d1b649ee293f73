// Runs a sweep of weights in a worker of its own. Each run becomes a result of the project.

import type { Term } from '../../core/contracts/domain.ts';
import { SessionClient } from '../../runner/session/client.ts';
import { sweptSettings } from '../../runner/trade-off.ts';
import { keepProject } from './autosave.ts';
import { showError } from './calls.ts';
import { keepResults } from './history.ts';
import { runOptions } from './running.ts';
import { addWarnings, closeDialog, getState, setState } from './store.ts';
import { join } from './worker.ts';

let worker: SessionClient | undefined;

/** The results of finished runs are kept. */
export function stopSweep(): void {
  worker?.cancel();
  worker = undefined;
  setState({ sweep: undefined });
}

export async function startSweep(first: Term, second: Term): Promise<void> {
  const { design, history, config } = getState();
  if (!design || !history) return;
  stopSweep();
  const client = new SessionClient();
  worker = client;
  const all = sweptSettings(design.settings, first, second);
  try {
    for (const [done, settings] of all.entries()) {
      setState({ sweep: { done, total: all.length } });
      await join(client, design, history, settings);
      const { report, result } = await client.trial(0, runOptions(design, config), () => {});
      if (report.error || !result) throw new Error(report.error ?? 'it ended without a result');
      addWarnings('comparison', report.warnings);
      keepResults([result], design);
      keepProject();
    }
  } catch (error) {
    if (worker !== client) return;
    closeDialog();
    showError('The sweep failed', error);
  }
  if (worker === client) stopSweep();
}
