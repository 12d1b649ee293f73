import { Worker } from 'node:worker_threads';
import { type Remote, wrap } from 'comlink';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { InputError, messageOf } from '../../core/errors.ts';
import type { Lane } from './trial.ts';

/** The build puts every chunk beside trial.js. */
const ENTRY = './trial.js';

/** A thread that runs one trial at a time. */
export class LaneThread {
  /** Set once the thread has crashed, as it does when it runs out of memory. */
  isDead = false;
  private readonly worker = new Worker(new URL(ENTRY, import.meta.url));
  private readonly lane = wrap<Lane>(nodeEndpoint(this.worker));
  private fail?: (error: Error) => void;

  constructor() {
    this.worker.on('error', (error: Error) => {
      this.isDead = true;
      this.fail?.(error);
    });
  }

  async call<Result>(work: (lane: Remote<Lane>) => Promise<Result>): Promise<Result> {
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.fail = reject;
        work(this.lane).then(resolve, reject);
      });
    } catch (error) {
      // An error keeps its name between threads, but not its class.
      throw (error as Error).name === 'InputError' ? new InputError(messageOf(error)) : error;
    }
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
