import { Worker } from 'node:worker_threads';
import type { SpawnHelper } from '../runner/helpers.ts';

/** The build puts every chunk beside helper.js. */
const ENTRY = './helper.js';

export const spawnHelper: SpawnHelper = (order, onError) => {
  const worker = new Worker(new URL(ENTRY, import.meta.url), { workerData: order });
  worker.on('error', onError);
  return () => void worker.terminate();
};
