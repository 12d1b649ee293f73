import { proxy, type Remote, wrap } from 'comlink';
import type { RunOptions } from '../run.ts';
import type { RunReport } from './player.ts';
import type { Session } from './session.ts';
import workerUrl from './session.worker.ts?entry';

/** The main thread's end of a `Session`. */
export class SessionClient {
  /** Called once if the worker dies. */
  onCrash?: (reason: string) => void;
  private readonly worker = new Worker(workerUrl, { type: 'module' });
  private readonly remote = wrap<Session>(this.worker);
  private readonly pending = new Set<(error: Error) => void>();
  private closedBy?: Error;

  constructor() {
    this.worker.onerror = (event) => {
      event.preventDefault();
      if (this.closedBy) return;
      const reason = event.message ?? 'it could not be loaded';
      this.close(new Error(`the worker failed: ${reason}`));
      this.onCrash?.(reason);
    };
  }

  get closed(): boolean {
    return this.closedBy !== undefined;
  }

  /** Unlike a bare Comlink call, this rejects when the worker is gone instead of waiting for ever. */
  call<Result>(action: (session: Remote<Session>) => Promise<Result>): Promise<Result> {
    if (this.closedBy) return Promise.reject(this.closedBy);
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      action(this.remote)
        .then(resolve, reject)
        .finally(() => this.pending.delete(reject));
    });
  }

  /** Runs a trial on one thread. It resolves with the last report, since the call itself may return before that has arrived. */
  trial(id: number, options: Omit<RunOptions, 'threads'>, onReport?: (report: RunReport) => void): Promise<RunReport> {
    return this.call(
      (session) =>
        new Promise((resolve, reject) => {
          const listener = proxy((report: RunReport) => {
            onReport?.(report);
            if (report.state !== 'running') resolve(report);
          });
          session.trial(id, { ...options, threads: 1 }, listener).catch(reject);
        }),
    );
  }

  close(reason = new Error('the design was closed')): void {
    this.closedBy = reason;
    this.worker.terminate();
    for (const reject of this.pending) reject(reason);
  }
}
