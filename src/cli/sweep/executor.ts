// Runs a sweep's jobs on this machine's threads.
import { TrialPool } from '../../runner/node/trial-pool.ts';
import { PROJECT_EXTENSION } from '../../runner/project/project.ts';
import type { Job } from './plan.ts';
import { recordOf } from './store.ts';

export interface Finished {
  readonly record: string;
  readonly warnings: readonly string[];
}

/** An executor calls one of these two for each job, once. */
export interface Listener {
  done(job: Job, finished: Finished): void;
  failed(job: Job, cause: string): void;
}

export interface Executor {
  run(jobs: readonly Job[], listener: Listener): Promise<void>;
  close(): Promise<void>;
}

/** `bytes` is the project file of the job's design. */
export async function runJob(pool: TrialPool, job: Job, bytes: Uint8Array): Promise<Finished> {
  const source = { files: [{ name: `design${PROJECT_EXTENSION}`, bytes }] };
  const { result, warnings } = await pool.run({ key: job.design, source, settings: {} }, job);
  return { record: recordOf(result), warnings };
}

export function localExecutor(designs: ReadonlyMap<string, Uint8Array>, threads: number): Executor {
  const pool = new TrialPool(threads);
  let isClosed = false;
  return {
    async run(jobs, listener) {
      const runs = jobs.map((job) =>
        runJob(pool, job, designs.get(job.design) ?? new Uint8Array()).then(
          (finished) => listener.done(job, finished),
          // A job that Ctrl-C cuts off has not failed: it is left for the next sweep.
          (error: Error) => isClosed || listener.failed(job, error.message),
        ),
      );
      await Promise.all(runs);
    },
    close() {
      isClosed = true;
      return pool.close();
    },
  };
}
