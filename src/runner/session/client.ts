import { type Remote, wrap } from 'comlink';
import type { Session } from './session.ts';

/** The main thread's end of a `Session`. */
export class SessionClient {
  /** Called once if the worker dies. */
  onCrash?: (reason: string) => void;
  private readonly worker = new Worker(new URL('./session.worker.ts', import.meta.url), { type: 'module' });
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

  close(reason = new Error('the design was closed')): void {
    this.closedBy = reason;
    this.worker.terminate();
    for (const reject of this.pending) reject(reason);
  }
}
