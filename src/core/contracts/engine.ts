import type { Warn } from '../errors.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { Fact } from '../text.ts';
import type { RestrictionKind, Restrictions } from './constraints.ts';
import type { Choice, Layer } from './scene.ts';

export const EFFORTS = ['fast', 'default', 'best'] as const;
export type Effort = (typeof EFFORTS)[number];

/** Extra threads that an engine may use. They end with the run. */
export interface Helpers {
  /** How many may be started; 0 where memory cannot be shared. */
  readonly count: number;
  /** Calls the engine's `help` with a copy of `job` on one more thread, and returns at once. */
  start(job: unknown): void;
}

/** Locked blocks stay where `start` has them. */
export interface RunRequest<Solution, Settings> extends Restrictions {
  readonly seed: number;
  readonly effort: Effort;
  readonly settings: Settings;
  /** Where to begin. It may be partial or illegal. */
  readonly start?: Solution;
  /** Only the locked blocks of `start` count. */
  readonly afresh?: boolean;
  /** Set if `start` is only something to show, that no engine or file gave. */
  readonly startIsArbitrary?: boolean;
  /** How far to stray from `start`: from 0, the temperature at which it is in equilibrium, to 1, close to melting. */
  readonly shake?: number;
  /** The share of a time limit that is used up. Without it an engine counts work and reads no clock. */
  readonly timeUsed?: () => number;
  readonly helpers: Helpers;
  readonly warn: Warn;
}

/** One report from a running engine. Its functions hold until the engine is resumed. */
export interface Step<Solution> {
  /** From 0 to 1, never falling. */
  readonly progress: number;
  readonly phase: string;
  /** Work done so far, in the engine's `workUnit`. */
  readonly work: number;
  /** New values of the engine's `series`; absent when the engine only gives way. */
  readonly series?: Readonly<Record<string, number>>;
  /** How the engine is running, such as on which hardware. An engine with `backends` names its back end first. */
  readonly facts?: readonly Fact[];
  /** Draws the engine's `overlay` for this step's solution. Unlike the functions below, it stays valid. */
  readonly overlay?: () => Layer[];
  /** A copy of the working solution. */
  current(): Solution;
  /** A copy of the best legal solution so far, if there is one. */
  best(): Solution | undefined;
  /** For an engine that may have no legal solution: a copy of the one that breaks least. */
  nearest?(): Solution;
}

export interface SeriesInfo {
  readonly id: string;
  readonly title: string;
  /** `symlog` is logarithmic, but reaches 0. */
  readonly scale: 'linear' | 'log' | 'symlog' | 'percent';
  /** Set if only some runs have it. */
  readonly optional?: boolean;
}

export type Steps<Solution> =
  Generator<Step<Solution>, Solution, void> | AsyncGenerator<Step<Solution>, Solution, void>;

export interface Engine<Problem = unknown, Solution = unknown, Settings = unknown> {
  readonly id: string;
  readonly summary: string;
  /** The publication whose method this is, if any. */
  readonly paper?: string;
  readonly settings: SettingsSchema<Settings>;
  /** The first follows the domain's first metric, so that engines can be drawn on one chart. */
  readonly series: readonly SeriesInfo[];
  readonly workUnit: string;
  /** The metric by which its result must be no worse than its start, if that is not the domain's first. */
  readonly objective?: string;
  /** Takes the place of `objective`, where the settings blend several metrics. */
  cost?(metrics: Readonly<Record<string, number>>, settings: Settings): number;
  /** The metrics by which such engines are ranked against each other, most telling first, if not by `objective`. */
  readonly rankedBy?: readonly string[];
  /** A run with any other kind of constraint is refused before it starts. */
  readonly honours: readonly RestrictionKind[];
  /** Set if it adds to a solution, as a router does, so that it is given the start in a fresh run too. */
  readonly completes?: boolean;
  /** A layer that shows the engine at work. One that `replaces` layers of the scene is shown unless it is switched off. */
  readonly overlay?: Choice & { readonly replaces?: readonly string[] };
  /** Values of its `backend` setting that the studio can measure against each other. */
  readonly backends?: readonly string[];
  /** Why it cannot take a design, if it cannot. The runner asks before it starts. */
  refuses?(problem: Problem): string | undefined;
  /** Yields at least every 50 ms. Pausing is not pulling; stopping is `return`. */
  run(problem: Problem, request: RunRequest<Solution, Settings>): Steps<Solution>;
  /** The body of a helper thread; see `Helpers.start`. */
  help?(job: unknown): void;
}

/** Runs a long piece of work, and turns each of its pauses into a step. */
export function* withSteps<Report, Result>(
  work: Generator<unknown, Result, void>,
  step: () => Report,
): Generator<Report, Result, void> {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    yield step();
  }
}

/** Runs such a piece of work to its end at once. */
export function finished<Result>(work: Generator<unknown, Result, void>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}
