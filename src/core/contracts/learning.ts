import type { Warn } from '../errors.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { Effort, SeriesInfo } from './engine.ts';
import type { TextFile } from './format.ts';

/** Values in row-major order. */
export interface Tensor<Values extends Float32Array | Int32Array = Float32Array | Int32Array> {
  readonly shape: readonly number[];
  readonly values: Values;
}

export type Tensors = Readonly<Record<string, Tensor>>;

/** All that a model has learned, be it a network or a forest of trees. */
export interface Weights {
  readonly model: string;
  readonly revision: number;
  /** All the training behind them, in the trainer's `workUnit`. */
  readonly work: number;
  readonly tensors: Tensors;
}

export interface Model {
  /** Unique over all domains. */
  readonly id: string;
  /** Raised when its features or shapes change, so that older weights are not misread. */
  readonly revision: number;
  /** For each earlier revision, what turns its tensors into those of this one that behave the same. */
  readonly upgrades?: Readonly<Record<number, (tensors: Tensors) => Tensors>>;
  /** Why it cannot use these tensors, if it cannot. */
  flawIn(tensors: Tensors): string | undefined;
  /** The text of the weights that come with Floorwright, by a dynamic `import('./NAME.weights?raw')`. */
  shipped(): Promise<string>;
}

export interface TrainingRequest<Problem, Settings> {
  /** The design to train on. Without one, the trainer generates its own. */
  readonly problem?: Problem;
  /** Those of the kinds that the trainer `reads`. */
  readonly files: readonly TextFile[];
  /** Absent to train from scratch. */
  readonly start?: Tensors;
  /** Differs with the work behind `start`, so that a resumed training sees new samples. */
  readonly seed: number;
  readonly effort: Effort;
  readonly settings: Settings;
  /** The share of a time limit that is used up. The trainer then goes on until it is 1. */
  readonly timeUsed?: () => number;
  readonly warn: Warn;
}

export interface TrainingStep {
  /** From 0 to 1, never falling. */
  readonly progress: number;
  readonly phase: string;
  /** Of this training alone. */
  readonly work: number;
  /** New values of the trainer's `series`; absent when it only gives way. */
  readonly series?: Readonly<Record<string, number>>;
  /** The tensors to keep if the training ends here, once there are any. Valid until the trainer is resumed. */
  tensors(): Tensors | undefined;
}

/** How a domain offers to train one of its models. */
export interface Trainer<Problem = unknown, Settings = unknown> {
  readonly model: Model;
  readonly summary: string;
  readonly settings: SettingsSchema<Settings>;
  readonly series: readonly SeriesInfo[];
  readonly workUnit: string;
  /** The extensions of files that it takes apart from a design, such as a cell library. */
  readonly reads?: readonly string[];
  /** Set if it never takes a design. */
  readonly generatedOnly?: boolean;
  /** Set if a training replaces what its start has learned, instead of going on from it. */
  readonly startsAnew?: boolean;
  /** Yields often, since a pause or a stop waits for it. Its last step has the result. */
  train(request: TrainingRequest<Problem, Settings>): AsyncGenerator<TrainingStep, void, void>;
}
