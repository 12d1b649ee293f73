import type { Trainer, TrainingStep } from '../../core/contracts/learning.ts';
import type { Warn } from '../../core/errors.ts';
import { mixSeed } from '../../core/random.ts';
import { writeWeights } from '../../formats/weights.ts';
import type { Sample } from '../session/player.ts';
import { Stopwatch } from '../stopwatch.ts';
import type { Materials, TrainingOrder } from './order.ts';

/** One training of a model. As with a `Run`, it moves only while `advance` is called, and only that time is counted. */
export class Training {
  readonly trainer: Trainer;
  /** The trainer's last report. */
  step?: TrainingStep;
  finished = false;
  readonly samples: Sample[] = [];
  private readonly steps: AsyncGenerator<TrainingStep, void, void>;
  private readonly earlierWork: number;
  private readonly clock = new Stopwatch();

  constructor({ trainer, start, ...materials }: Materials, order: Omit<TrainingOrder, 'source'>, warn: Warn) {
    const { seed, effort, timeLimitSeconds: limit } = order;
    this.trainer = trainer;
    this.earlierWork = start?.work ?? 0;
    this.steps = trainer.train({
      ...materials,
      start: start?.tensors,
      seed: mixSeed(seed, this.earlierWork),
      effort,
      timeUsed: limit === undefined ? undefined : () => this.seconds / limit,
      warn,
    });
  }

  get seconds(): number {
    return this.clock.seconds;
  }

  /** Pulls steps for about `sliceMs`. Calls must not overlap. */
  async advance(sliceMs: number): Promise<void> {
    this.clock.start();
    try {
      do await this.pull();
      while (!this.finished && this.clock.sliceMs < sliceMs);
    } finally {
      this.clock.stop();
    }
  }

  /** The weight file as it would be now, once there is anything to keep. */
  weightsText(): string | undefined {
    const tensors = this.step?.tensors();
    const { id, revision } = this.trainer.model;
    return tensors && writeWeights({ model: id, revision, work: this.earlierWork + (this.step?.work ?? 0), tensors });
  }

  private async pull(): Promise<void> {
    const next = await this.steps.next();
    if (next.done) {
      this.finished = true;
      return;
    }
    this.step = next.value;
    const { progress, work, series } = next.value;
    if (series) this.samples.push({ progress, seconds: this.seconds, work, series });
  }
}
