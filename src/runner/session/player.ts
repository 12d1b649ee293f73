import type { Step } from '../../core/engine.ts';
import { messageOf } from '../../core/errors.ts';
import type { Fact } from '../../core/text.ts';
import type { Run } from '../run.ts';
import { nextTask } from './next-task.ts';

const SLICE_MS = 25;
const REPORT_INTERVAL_MS = 50;
const SLOW_MOTION_MS = 6000;
const SLOW_MOTION_NAP_MS = 12;
const MAX_FRAMES = 500;
/** Frames times blocks, which bounds the timeline's memory. */
const FRAME_BUDGET = 12_000_000;

/** One point on the charts. */
export interface Sample {
  readonly progress: number;
  readonly seconds: number;
  readonly work: number;
  readonly series: Readonly<Record<string, number>>;
  /** Its place on the timeline, if the solution was kept. */
  readonly frame?: number;
}

/** A solution at one moment of a run. */
export interface Frame extends Pick<Step<unknown>, 'overlay'> {
  readonly solution: unknown;
}

export interface RunStatus {
  readonly state: 'running' | 'paused' | 'finished' | 'stopped' | 'out of time' | 'failed';
  readonly phase: string;
  readonly progress: number;
  readonly seconds: number;
  readonly work: number;
  readonly frameCount: number;
  readonly facts: readonly Fact[];
}

export interface RunReport extends RunStatus {
  /** Those since the last report. */
  readonly samples: readonly Sample[];
  readonly warnings: readonly string[];
  readonly error?: string;
  /** In the last report, if the run has a result. */
  readonly solution?: unknown;
}

/** Plays a run for someone who watches: pause, step, slow motion and a timeline. None of it changes the result. */
export class Player {
  readonly frames: Frame[] = [];
  private paused = false;
  private stepsOwed = 0;
  private stopping = false;
  private wake?: () => void;
  /** In slow motion, the progress that the run may reach. */
  private allowance?: number;
  private readonly samples: Sample[] = [];
  private nextFrameAt = 0;
  private reportedAt = 0;
  private readonly frameSpacing: number;

  /** `warnings` is filled by the run, and emptied into reports. */
  constructor(
    readonly run: Run,
    blockCount: number,
    private readonly warnings: string[],
    private readonly listener: (report: RunReport) => void,
  ) {
    this.frameSpacing = Math.max(1 / MAX_FRAMES, blockCount / FRAME_BUDGET);
  }

  /** It has no solution until the engine has reported one. */
  current(): Frame {
    const { ending, solution, step } = this.run;
    return ending ? { solution } : { solution: step?.current(), overlay: step?.overlay };
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.wake?.();
  }

  /** Goes on to the next point on the charts, and pauses. */
  step(): void {
    this.stepsOwed++;
    this.setPaused(true);
  }

  stop(): void {
    this.stopping = true;
    this.wake?.();
  }

  setSlowMotion(slow: boolean): void {
    this.allowance = slow ? (this.run.step?.progress ?? 0) : undefined;
  }

  /** Resolves when the run has ended and its last report is sent. */
  async play(): Promise<void> {
    try {
      while (!this.run.ending) await this.turn();
      this.report(this.run.ending);
    } catch (error) {
      this.report('failed', messageOf(error));
    }
  }

  private async turn(): Promise<void> {
    if (this.stopping) return this.run.stop();
    if (this.paused && this.stepsOwed === 0) {
      this.report('paused');
      return new Promise((resolve) => {
        this.wake = resolve;
      });
    }
    const began = performance.now();
    if (this.isAhead()) {
      await new Promise((resolve) => setTimeout(resolve, SLOW_MOTION_NAP_MS));
    } else {
      await this.run.advance(SLICE_MS, (step) => this.record(step));
      await nextTask();
    }
    if (this.allowance !== undefined) this.allowance += (performance.now() - began) / SLOW_MOTION_MS;
    if (!this.paused && !this.run.ending && performance.now() - this.reportedAt >= REPORT_INTERVAL_MS)
      this.report('running');
  }

  private isAhead(): boolean {
    return !this.paused && this.allowance !== undefined && (this.run.step?.progress ?? 0) > this.allowance;
  }

  /** Returns whether to stop pulling steps for now. */
  private record(step: Step<unknown>): boolean {
    const { series, progress, work } = step;
    if (!series) return this.isAhead();
    const keep = progress >= this.nextFrameAt || progress === 1;
    if (keep) this.nextFrameAt = progress + this.frameSpacing;
    const frame = keep ? this.frames.push(this.current()) - 1 : undefined;
    this.samples.push({ progress, seconds: this.run.seconds, work, series, frame });
    if (this.stepsOwed === 0) return this.isAhead();
    this.stepsOwed--;
    return true;
  }

  private report(state: RunStatus['state'], error?: string): void {
    const { step, seconds, solution } = this.run;
    this.reportedAt = performance.now();
    this.listener({
      state,
      phase: step?.phase ?? '',
      progress: state === 'finished' ? 1 : (step?.progress ?? 0),
      seconds,
      work: step?.work ?? 0,
      frameCount: this.frames.length,
      facts: step?.facts ?? [],
      samples: this.samples.splice(0),
      warnings: this.warnings.splice(0),
      error,
      solution,
    });
  }
}
