import { proxy, type Remote, wrap } from 'comlink';
import type { RunOptions } from '../run.ts';
import type { RunReport } from './player.ts';
import type { Session, TrialEnding } from './session.ts';
import workerUrl from './session.worker.ts?entry';

/** The main thread's end of a `Session`. */
export class SessionClient {
  /** Called once if the worker dies. */
  onCrash?: (reason: string) => void;
  /** Whether the page ended the worker on purpose. */
  isCancelled = false;
  private readonly name = `floorwright-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
  private readonly worker = new Worker(workerUrl, { type: 'module', name: this.name });
  private readonly remote = wrap<Session>(this.worker);
  private readonly pending = new Set<(error: Error) => void>();
  private closedBy?: Error;

  constructor() {
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.crash(event.message ?? 'it could not be loaded');
    };
    // A worker that is ended, as for want of memory, sends no event. But it holds a lock, which is then set free.
    this.worker.addEventListener('message', ({ data }) => {
      if (data === this.name) void navigator.locks.request(this.name, () => this.crash('it has ended'));
    });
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

  /** Runs a trial on one thread. */
  trial(id: number, options: Omit<RunOptions, 'threads'>, onReport: (report: RunReport) => void): Promise<TrialEnding> {
    return this.call((session) => session.trial(id, { ...options, threads: 1 }, proxy(onReport)));
  }

  cancel(): void {
    this.isCancelled = true;
    this.close(new Error('it was cancelled'));
  }

  private close(reason: Error): void {
    this.closedBy = reason;
    this.worker.terminate();
    for (const reject of this.pending) reject(reason);
  }

  private crash(reason: string): void {
    if (this.closedBy) return;
    this.close(new Error(`the worker failed: ${reason}`));
    this.onCrash?.(reason);
  }
}
