import type { SpawnHelper } from '../helpers.ts';
import evaluatorUrl from './evaluator.worker.ts?entry';
import helperUrl from './helper.worker.ts?entry';
import { Session } from './session.ts';
import { serve, WorkerLink } from './worker-link.ts';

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

serve(new Session(spawnHelper, () => new WorkerLink(evaluatorUrl)));
