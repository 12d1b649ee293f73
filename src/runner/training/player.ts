import { messageOf } from '../../core/errors.ts';
import { nextTask } from '../session/next-task.ts';
import type { Sample } from '../session/player.ts';
import { TaskQueue } from '../session/task-queue.ts';
import { collectWarnings } from '../warnings.ts';
import { findTrainer } from './catalog.ts';
import { gather, type TrainingOrder } from './order.ts';
import { Training } from './training.ts';

const SLICE_MS = 100;

export interface TrainingReport {
  readonly state: 'running' | 'paused' | 'finished' | 'failed';
  readonly phase: string;
  readonly progress: number;
  readonly seconds: number;
  readonly work: number;
  /** The samples since the last report. */
  readonly samples: readonly Sample[];
  readonly warnings: readonly string[];
  readonly error?: string;
}

/** Drives one training in a worker, for someone who watches. Pausing does not change the result. */
export class TrainingPlayer {
  private training?: Training;
  private paused = false;
  private wake?: () => void;
  private readonly queue = new TaskQueue();

  /** Resolves when the training has ended and its last report is sent. */
  async train(model: string, order: TrainingOrder, listener: (report: TrainingReport) => void): Promise<void> {
    const { warnings, warn } = collectWarnings();
    const report = (state: TrainingReport['state'], error?: string): void => {
      const { step, seconds = 0, samples = [] } = this.training ?? {};
      const { phase = '', progress = 0, work = 0 } = step ?? {};
      listener({
        state,
        phase,
        progress,
        seconds,
        work,
        samples: samples.splice(0),
        warnings: warnings.splice(0),
        error,
      });
    };
    try {
      const training = new Training(await gather(await findTrainer(model), order, warn), order, warn);
      this.training = training;
      while (!training.finished) {
        const woken = this.paused ? this.woken() : undefined;
        report(woken ? 'paused' : 'running');
        await (woken ?? this.queue.run(() => training.advance(SLICE_MS)).then(nextTask));
      }
      report('finished');
    } catch (error) {
      report('failed', messageOf(error));
    }
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.wake?.();
  }

  /** Waits for the slice under way, in which the trainer may be half way through a change. */
  weightsText(): Promise<string | undefined> {
    return this.queue.run(() => this.training?.weightsText());
  }

  private woken(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}
