import type { GivenSettings } from '../settings/info.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { Report, Request, SeriesInfo } from './engine.ts';
import type { TextFile } from './format.ts';

/** Its values are in row-major order. */
export interface Tensor<Values extends Float32Array | Int32Array = Float32Array | Int32Array> {
  readonly shape: readonly number[];
  readonly values: Values;
}

export type Tensors = Readonly<Record<string, Tensor>>;

/** All that a model has learned, whether it is a network or a forest of trees. */
export interface Weights {
  readonly model: string;
  readonly revision: number;
  /** The training that went into them so far, in the trainer's `workUnit`. */
  readonly work: number;
  readonly tensors: Tensors;
}

export interface Model {
  /** It is unique over all domains. */
  readonly id: string;
  /** Raise it when the features or shapes change, so that older weights are not misread. */
  readonly revision: number;
  /** For each earlier revision, a migration to tensors of this revision that behave the same. */
  readonly upgrades: Readonly<Record<number, (tensors: Tensors) => Tensors>>;
  /** Says why the model cannot use these tensors. */
  flawIn(tensors: Tensors): string | undefined;
  /** Loads the text of the weights that come with Floorwright, by a dynamic import with `?raw`. */
  shipped(): Promise<string>;
}

/** The seed also depends on the work behind `start`, so that a resumed training sees new samples. */
export interface TrainingRequest<Problem, Settings> extends Request<Settings> {
  /** The design to train on. Without one, the trainer generates its own. */
  readonly problem?: Problem;
  /** The user's files of the kinds that the trainer `reads`. */
  readonly files: readonly TextFile[];
  /** The weights to go on from. Without them, training starts from scratch. */
  readonly start?: Tensors;
}

export interface TrainingStep extends Report {
  /** The tensors to keep if the training ends here. The function holds until the trainer is resumed. */
  tensors(): Tensors | undefined;
}

/** What uses a model: an engine with these settings, or the reader of a design, whichever engine runs. */
export type ModelUser = { readonly engine: string; readonly settings: GivenSettings } | 'reader';

export interface Trainer<Problem = unknown, Settings = unknown> {
  readonly model: Model;
  readonly usedBy: ModelUser;
  readonly summary: string;
  readonly settings: SettingsSchema<Settings>;
  readonly series: readonly SeriesInfo[];
  readonly workUnit: string;
  /** The extensions of the files that it takes besides a design, such as a cell library. */
  readonly reads: readonly string[];
  /** One that `refines` goes on from earlier weights, on any design. One that `refits` replaces them, on generated data. */
  readonly method: 'refines' | 'refits';
  /** It must yield often, since a pause or a stop waits for it. Its last step has the result. */
  train(request: TrainingRequest<Problem, Settings>): AsyncGenerator<TrainingStep, void, void>;
}
