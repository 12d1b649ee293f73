import { workerData } from 'node:worker_threads';
import { help } from '../runner/helpers.ts';

await help(workerData);
