import { workerData } from 'node:worker_threads';
import { help } from '../helpers.ts';

await help(workerData);
