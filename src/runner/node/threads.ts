import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { SpawnHelper } from '../helpers.ts';
import { MAX_DEFAULT_THREADS } from '../limits.ts';

/** The build puts every chunk beside helper.js. */
const ENTRY = './helper.js';

export const spawnHelper: SpawnHelper = (order, onError) => {
  // A helper needs none of the flags of the program that uses the library, and cannot start under `--input-type`.
  const worker = new Worker(new URL(ENTRY, import.meta.url), { workerData: order, execArgv: [] });
  worker.on('error', onError);
  worker.on('exit', (code) => code === 0 || onError(new Error(`it ended with status ${code}`)));
  return () => void worker.removeAllListeners('exit').terminate();
};

export function threadsAtHand(wanted = MAX_DEFAULT_THREADS): number {
  return Math.min(wanted, availableParallelism());
}
