import { proxy } from 'comlink';
import type { RunOptions } from '../run.ts';
import type { RunReport } from './player.ts';
import type { Session, TrialEnding } from './session.ts';
import workerUrl from './session.worker.ts?entry';
import { WorkerLink } from './worker-link.ts';

/** The main thread's end of a `Session`. */
export class SessionClient extends WorkerLink<Session> {
  constructor() {
    super(workerUrl);
  }

  /** Runs a trial on one thread. */
  trial(id: number, options: Omit<RunOptions, 'threads'>, onReport: (report: RunReport) => void): Promise<TrialEnding> {
    return this.call((session) => session.trial(id, { ...options, threads: 1 }, proxy(onReport)));
  }
}
