import type { Overlay, Step } from '../../core/contracts/engine.ts';
import { messageOf } from '../../core/errors.ts';
import type { Fact } from '../../core/text.ts';
import type { Design } from '../design.ts';
import type { Draft } from '../editing/draft.ts';
import { type Result, resultOf } from '../results.ts';
import type { Run } from '../run.ts';
import { nextTask } from './next-task.ts';
import type { TaskQueue } from './task-queue.ts';

const SLICE_MS = 25;
const REPORT_INTERVAL_MS = 50;
const SLOW_MOTION_MS = 6000;
const SLOW_MOTION_NAP_MS = 12;
const MAX_FRAMES = 500;
/** The most frames times blocks that the timeline keeps. This bounds its memory. */
const FRAME_BUDGET = 12_000_000;
/** The user waits for a repair around an edit, and it is soon over. So it keeps fewer frames, and is not shown at first. */
const REPAIR = { frameBudget: FRAME_BUDGET / 20, unseenMs: 400 };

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
interface Frame extends Pick<Step<unknown>, 'overlay'> {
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
  /** The samples since the report before. The last report has them all, since it may overtake the others. */
  readonly samples: readonly Sample[];
  readonly warnings: readonly string[];
  readonly error?: string;
}

export interface Ending {
  readonly report: RunReport;
  /** It is absent if the run has nothing to offer in place of its draft. */
  readonly outcome?: { readonly draft: Draft; readonly result: Result };
}

/** A trial goes at full speed and keeps no timeline. */
export type Pace = 'full' | 'slow' | 'step' | 'trial';

interface Setting {
  readonly pace: Pace;
  /** Runs in one worker take turns. Otherwise one run's work would count as another's time whenever that one awaits. */
  readonly queue: TaskQueue;
  /** The run adds to this list. */
  readonly warnings: readonly string[];
  listener(report: RunReport): void;
}

/** Plays a run for someone who watches: pause, step, slow motion and a timeline. None of it changes the result. */
export class Player {
  /** The last overlay that the engine reported. The studio goes on offering its layer on frames that have none. */
  overlay?: Overlay;
  private readonly frames: Frame[] = [];
  private paused = false;
  private stepsOwed = 0;
  private stopping = false;
  private isAbandoned = false;
  private wake?: () => void;
  /** In slow motion, the progress that the run may reach. */
  private allowance?: number;
  private readonly samples: Sample[] = [];
  private reportedSamples = 0;
  private nextFrameAt = 0;
  private reportedAt = 0;
  private readonly frameSpacing: number;

  constructor(
    private readonly design: Design,
    readonly run: Run,
    private readonly setting: Setting,
  ) {
    const isRepair = (run.options.reoptimize?.scope ?? 'all') !== 'all';
    const budget = isRepair ? REPAIR.frameBudget : FRAME_BUDGET;
    this.frameSpacing = Math.max(1 / MAX_FRAMES, design.netlist.blockCount / budget);
    if (isRepair) this.reportedAt = performance.now() + REPAIR.unseenMs;
    this.setSlowMotion(setting.pace === 'slow');
    if (setting.pace === 'step') this.step();
  }

  /** A frame of the timeline, or else the present. It has no solution until the engine has reported one. */
  frameAt(frame?: number): Frame {
    if (frame !== undefined) return this.frames[frame] ?? { solution: undefined };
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

  /** Stops the run without an outcome, because the user goes on from one of its frames. */
  abandon(): void {
    this.isAbandoned = true;
    this.stop();
  }

  setSlowMotion(slow: boolean): void {
    this.allowance = slow ? (this.run.step?.progress ?? 0) : undefined;
  }

  async play(): Promise<Ending> {
    let [state, error]: [RunStatus['state'], string?] = ['failed'];
    try {
      while (!this.run.ending) await this.turn();
      state = this.run.ending;
    } catch (cause) {
      error = messageOf(cause);
    }
    const report = { ...this.reportOf(state), samples: this.samples, error };
    return { report, outcome: this.isAbandoned ? undefined : this.outcome(state) };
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
      await this.setting.queue.run(() => this.run.advance(SLICE_MS, (step) => this.record(step)));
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
    this.overlay = step.overlay ?? this.overlay;
    if (!series) return this.isAhead();
    const keep = this.setting.pace !== 'trial' && (progress >= this.nextFrameAt || progress === 1);
    if (keep) this.nextFrameAt = progress + this.frameSpacing;
    const frame = keep ? this.frames.push(this.frameAt()) - 1 : undefined;
    this.samples.push({ progress, seconds: this.run.seconds, work, series, frame });
    if (this.stepsOwed === 0) return this.isAhead();
    this.stepsOwed--;
    return true;
  }

  private outcome(state: RunStatus['state']): Ending['outcome'] {
    const { run } = this;
    const { solution } = run;
    // A trial counts even if it leaves its start as it was.
    const isNews = this.setting.pace === 'trial' || solution !== run.options.draft.solution;
    if (solution === undefined || !isNews) return undefined;
    // A run that was cut short or failed must not cost the user a better result.
    if (state !== 'finished' && run.draftIsBetterThan(solution)) return undefined;
    const draft = run.draftWith(solution, state === 'finished' ? undefined : 'stopped early');
    return { draft, result: resultOf(this.design, draft, run.provenance) };
  }

  private reportOf(state: RunStatus['state']): RunReport {
    const { step, seconds } = this.run;
    return {
      state,
      phase: step?.phase ?? '',
      progress: state === 'finished' ? 1 : (step?.progress ?? 0),
      seconds,
      work: step?.work ?? 0,
      frameCount: this.frames.length,
      facts: step?.facts ?? [],
      samples: this.samples.slice(this.reportedSamples),
      warnings: this.setting.warnings,
    };
  }

  private report(state: RunStatus['state']): void {
    this.reportedAt = performance.now();
    this.setting.listener(this.reportOf(state));
    this.reportedSamples = this.samples.length;
  }
}
