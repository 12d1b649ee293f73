import type { Warn } from '../errors.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { Fact } from '../text.ts';
import type { RestrictionKind, Restrictions } from './constraints.ts';
import type { Choice, Layer } from './scene.ts';

export const EFFORTS = ['fast', 'default', 'best'] as const;
export type Effort = (typeof EFFORTS)[number];

/** Figures by the id of their metric or series. */
export type Figures = Readonly<Record<string, number>>;

/**
 * What makes one result better than another: figures to minimize, the most important first. Each is the id of a metric,
 * or a function of the metrics. `rank` in `core/rank.ts` compares two results by it.
 */
export type Goal = readonly (string | ((metrics: Figures) => number))[];

/** Where a run begins. `solution` is the user's working solution, which may be partial or illegal. */
export type Start<Solution> =
  /** Begin from nothing. The solution only says where the locked blocks are. */
  | { readonly kind: 'fresh'; readonly solution: Solution }
  /** Improve the whole solution. `shake` runs from 0, which polishes it, to 1, which nearly melts it. */
  | { readonly kind: 'improve'; readonly solution: Solution; readonly shake: number }
  /** Improve it around an edit or a selection. The blocks elsewhere arrive locked. */
  | { readonly kind: 'repair'; readonly solution: Solution; readonly shake: number }
  /** Keep the solution and do this engine's stage of the flow anew, as a router does with a placement. */
  | { readonly kind: 'complete'; readonly solution: Solution };

/** What a run and a training are both given. */
export interface Request<Settings> {
  readonly seed: number;
  readonly effort: Effort;
  readonly settings: Settings;
  /** Returns the share of the time limit that is used up. Without a limit, work is counted and no clock is read. */
  readonly timeUsed?: () => number;
  readonly warn: Warn;
}

/** Extra threads that an engine may use. They end with the run. */
export interface Helpers {
  /** How many may be started. It is 0 where threads cannot share memory. */
  readonly count: number;
  /** Calls the engine's `help` with a copy of `job` on one more thread, and returns at once. */
  start(job: unknown): void;
}

export interface RunRequest<Solution, Settings> extends Request<Settings>, Restrictions {
  readonly start: Start<Solution>;
  readonly helpers: Helpers;
}

/** What a run and a training both report. */
export interface Report {
  /** It goes from 0 to 1, and never falls. */
  readonly progress: number;
  readonly phase: string;
  /** The work done so far, in the `workUnit`. */
  readonly work: number;
  /** A new point for the charts. A step that only lets other tasks run has none. */
  readonly series?: Figures;
}

/** A layer that shows an engine at work. */
export interface Overlay extends Choice {
  /** Whether it is shown before the user has switched it on. */
  readonly usual: boolean;
  /** The layers of the scene that it hides. */
  readonly replaces: readonly string[];
  /** It may be called after the engine has gone on, so it must hold a copy of what it draws. */
  draw(): Layer[];
}

/** One report of an engine, as `Tracker` makes it. Its functions return copies, and hold until the engine is resumed. */
export interface Step<Solution> extends Report {
  /** How the engine is running, such as on which hardware. */
  readonly facts: readonly Fact[];
  readonly overlay?: Overlay;
  current(): Solution;
  /** The best legal solution so far, if there is one. */
  best(): Solution | undefined;
  /** The solution that is nearest to legal. A run that is stopped without a `best` ends with this. */
  nearest(): Solution;
}

export type Steps<Solution> =
  Generator<Step<Solution>, Solution, void> | AsyncGenerator<Step<Solution>, Solution, void>;

export interface SeriesInfo {
  readonly id: string;
  readonly title: string;
  /** `symlog` is logarithmic, but reaches 0. */
  readonly scale: 'linear' | 'log' | 'symlog' | 'percent';
  /** Only some runs report it, so its chart stays hidden until it has a point. */
  readonly optional?: boolean;
}

export interface Engine<Problem = unknown, Solution = unknown, Settings = unknown> {
  readonly id: string;
  readonly summary: string;
  /** The publication whose method this is. */
  readonly paper?: string;
  readonly settings: SettingsSchema<Settings>;
  /** The first series tracks the design's objective, so that rival engines can share a chart. */
  readonly series: readonly SeriesInfo[];
  readonly workUnit: string;
  /** The runner refuses a run that has any other kind of constraint. */
  readonly honours: readonly RestrictionKind[];
  /** What the engine minimizes, if that is not the `usual` goal of its stage and design. */
  goal?(settings: Settings, usual: Goal): Goal;
  /** Says why the engine cannot take a design. The runner asks before it starts. */
  refuses?(problem: Problem): string | undefined;
  /** It must yield at least every 50 ms. The runner pauses it by not asking for a step, and stops it with `return`. */
  run(problem: Problem, request: RunRequest<Solution, Settings>): Steps<Solution>;
  /** The body of a helper thread. See `Helpers.start`. */
  help?(job: unknown): void;
}

/** One step of a domain's flow, such as placement or routing. Its engines are each other's rivals. */
export interface Stage<Problem = unknown, Solution = unknown> {
  readonly title: string;
  /** Whether it needs the result of an earlier stage. Its engines then get a `complete` start instead of a `fresh` one. */
  readonly completes: boolean;
  /** The metrics that rank its results ahead of the design's goal, such as a router's channel width. */
  readonly goal: readonly string[];
  readonly engines: readonly Engine<Problem, Solution>[];
}
