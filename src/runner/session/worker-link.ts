import { expose, type Remote, wrap } from 'comlink';

/** The calling end of a worker. Unlike bare Comlink calls, its calls are rejected when the worker is gone. */
export class WorkerLink<Api> {
  /** Called once if the worker dies. */
  onCrash?: (reason: string) => void;
  /** Whether the worker was ended on purpose. */
  isCancelled = false;
  private readonly worker: Worker;
  private readonly remote: Remote<Api>;
  private readonly pending = new Set<(error: Error) => void>();
  private closedBy?: Error;

  constructor(url: string) {
    const name = `floorwright-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
    this.worker = new Worker(url, { type: 'module', name });
    this.remote = wrap<Api>(this.worker);
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.crash(event.message ?? 'it could not be loaded');
    };
    // A worker that is ended, as for want of memory, sends no event. But it holds a lock, which is then set free.
    this.worker.addEventListener('message', ({ data }) => {
      if (data === name) void navigator.locks.request(name, () => this.crash('it has ended'));
    });
  }

  get closed(): boolean {
    return this.closedBy !== undefined;
  }

  call<Result>(action: (remote: Remote<Api>) => Promise<Result>): Promise<Result> {
    if (this.closedBy) return Promise.reject(this.closedBy);
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      action(this.remote)
        .then(resolve, reject)
        .finally(() => this.pending.delete(reject));
    });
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

/** The worker's end of a link. A page that is not secure has no locks. */
export function serve(api: object): void {
  expose(api);
  void navigator.locks?.request(self.name, () => new Promise(() => postMessage(self.name)));
}
