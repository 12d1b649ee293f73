// Runs jobs on this machine's threads, for a sweep of its own or for a queue.
import { LaneThread } from '../trials/lane-thread.ts';
import type { Job } from './plan.ts';
import { recordOf } from './store.ts';

export interface Finished {
  readonly record: string;
  readonly warnings: readonly string[];
}

interface Seat {
  readonly thread: LaneThread;
  /** The design that the thread has open, with its time limit. */
  opened?: string;
}

/** It starts a thread for each job that is under way at once. */
export class Pool {
  private readonly idle: Seat[] = [];
  private readonly threads = new Set<LaneThread>();

  /** `fetchDesign` gives the project file of a job's design. */
  constructor(private readonly fetchDesign: (key: string) => Promise<Uint8Array>) {}

  async run({ design, recipe, seed, timeLimitSeconds }: Job): Promise<Finished> {
    const wanted = `${design} ${timeLimitSeconds}`;
    const [seat = { thread: new LaneThread() }] = this.idle.splice(
      this.idle.findIndex(({ opened }) => opened === wanted),
      1,
    );
    const { thread } = seat;
    this.threads.add(thread);
    try {
      if (seat.opened !== wanted) {
        seat.opened = undefined;
        const bytes = await this.fetchDesign(design);
        await thread.call((lane) => lane.openProject(bytes, timeLimitSeconds));
        seat.opened = wanted;
      }
      const { result, warnings } = await thread.call((lane) => lane.run({ recipe, seed }));
      return { record: recordOf(result), warnings };
    } finally {
      if (thread.isDead) this.threads.delete(thread);
      else this.idle.push(seat);
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.threads, (thread) => thread.close()));
  }
}

/** Where a sweep's jobs go. It calls one of the two for each, once. */
export interface Listener {
  done(job: Job, finished: Finished): void;
  failed(job: Job, cause: string): void;
}

export interface Executor {
  run(jobs: readonly Job[], listener: Listener): Promise<void>;
  close(): Promise<void>;
}

export function localExecutor(designs: ReadonlyMap<string, Uint8Array>, threads: number): Executor {
  const pool = new Pool(async (key) => designs.get(key) ?? new Uint8Array());
  return {
    async run(jobs, listener) {
      const waiting = jobs.values();
      const work = async (): Promise<void> => {
        for (const job of waiting) {
          await pool.run(job).then(
            (finished) => listener.done(job, finished),
            (error: Error) => listener.failed(job, error.message),
          );
        }
      };
      await Promise.all(Array.from({ length: threads }, work));
    },
    close: () => pool.close(),
  };
}
