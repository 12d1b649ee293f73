import { expose } from 'comlink';
import type { SpawnHelper } from '../helpers.ts';
import helperUrl from './helper.worker.ts?entry';
import { Session } from './session.ts';

const spawnHelper: SpawnHelper = (order, onError) => {
  const worker = new Worker(helperUrl, { type: 'module' });
  worker.onerror = (event) => {
    // Left alone, the error would reach the page as this worker's own.
    event.preventDefault();
    onError(new Error(event.message ?? 'it could not be loaded'));
  };
  worker.postMessage(order);
  return () => worker.terminate();
};

expose(new Session(spawnHelper));

// The page learns that this worker has ended when the lock is set free. A page that is not secure has no locks.
void navigator.locks?.request(self.name, () => new Promise(() => postMessage(self.name)));
