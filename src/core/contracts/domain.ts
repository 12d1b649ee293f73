import type { Warn } from '../errors.ts';
import type { Netlist } from '../netlist.ts';
import type { GivenSettings } from '../settings/info.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { BlockTable, SettingTable } from '../settings/table.ts';
import type { Fact } from '../text.ts';
import type { Carrying } from './carrying.ts';
import type { Editing } from './editing.ts';
import type { Figures, Stage } from './engine.ts';
import type { DesignFormat, GivenFile, OutputFormat, SolutionFormat, TextFile } from './format.ts';
import type { Trainer } from './learning.ts';
import type { Scene, SceneView } from './scene.ts';

/** One kind of placement problem. The runner, the studio and the command line know a domain through this alone. */
export interface Domain<Problem = unknown, Solution = unknown, Parts = unknown, Settings = unknown> {
  /** The settings of the design. Each engine has others of its own. */
  readonly settings: SettingsSchema<Settings>;
  readonly designFormats: readonly DesignFormat<Parts>[];
  /** The design formats of which each file makes a design. A folder with several such files offers a choice. */
  readonly mainFormats: readonly DesignFormat<Parts>[];
  readonly solutionFormats: readonly SolutionFormat<Problem, Solution>[];
  readonly outputFormats: readonly OutputFormat<Problem, Solution>[];
  /** Projects save solutions in this format, so it must not drop any field, and old files of it must stay readable. */
  readonly storedFormat: SolutionFormat<Problem, Solution> & OutputFormat<Problem, Solution>;
  readonly editing: Editing<Problem, Solution>;
  readonly carrying: Carrying<Problem, Solution>;
  /** The steps of its flow, in order. The first engine of the first stage is the default. */
  readonly stages: readonly Stage<Problem, Solution>[];
  /** One trainer for each of its learned models. */
  readonly trainers: readonly Trainer<Problem>[];
  readonly metrics: readonly MetricInfo[];
  /** The metrics that rank results, the most important first. The last is the objective, which users see first. */
  goal(problem: Problem): readonly string[];
  /** Generates the files of a built-in design. It throws an `InputError` for a size that it cannot make. */
  example(name: string): TextFile[];
  /** Runs an outside program, such as Yosys, and returns the design's files with those that it made. Projects keep all. */
  prepare?(
    files: ReadonlyMap<GivenFile, DesignFormat<Parts> | undefined>,
    settings: Settings,
    warn: Warn,
    isStored: boolean,
  ): Promise<TextFile[]>;
  /** Joins what the design formats read. The files of a project are `isStored`, and must open even with mistakes. */
  assemble(parts: Partial<Parts>, settings: Settings, warn: Warn, isStored: boolean): Problem;
  /** Migrates a project of release 0.1.0: it returns the settings that that release assumed without storing them. */
  firstReleaseSettings?(parts: Partial<Parts>): GivenSettings;
  outline(problem: Problem): Outline;
  initial(problem: Problem): Initial<Solution>;
  /** Works from scratch, with no incremental code of an engine. Every result that a user sees comes from here. */
  evaluate(problem: Problem, solution: Solution): Evaluation;
  scene(problem: Problem, solution: Solution, view: SceneView): Scene;
  inspectBlock(problem: Problem, solution: Solution, block: number): Fact[];
  inspectNet(problem: Problem, solution: Solution, net: number): Fact[];
}

/** The solution that a design opens with. */
export interface Initial<Solution> {
  /**
   * A `result` came with the files, and a run goes on from it. A `reference` came with them too, but is often a throwaway,
   * so a run goes on from it only on request. A `placeholder` is made up, to have something to show.
   */
  readonly kind: 'result' | 'reference' | 'placeholder';
  /** It is not called if the user gives another solution. */
  solution(): Solution;
}

export interface Violation {
  readonly message: string;
  /** The blocks that cause it, if any can be named. */
  readonly blocks: readonly number[];
}

export interface Evaluation {
  /** A metric that has no meaning for this solution is left out. */
  readonly metrics: Figures;
  readonly violations: readonly Violation[];
  /** Input that bears on the verdict or on a figure, but that could not be used as meant. Each entry names its file. */
  readonly unchecked: readonly string[];
}

export interface MetricInfo {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** The most decimals to show, where more would mislead. */
  readonly decimals?: number;
  /** A `major` metric is previewed during a drag, beside the objective. A `minor` one is shown in smaller type. A `term` is both. */
  readonly prominence?: 'major' | 'minor' | 'term';
}

/** What the design tree, the search and the reports show of a problem. */
export interface Outline {
  readonly name: string;
  readonly facts: readonly Fact[];
  readonly netlist: Netlist;
  /** Whether the first block of each net is its driver. */
  readonly directed: boolean;
  readonly groups: Grouping;
  /** The choices behind the metrics that other tools make differently. They are reported with every result. */
  readonly conventions: Readonly<Record<string, string>>;
  readonly settingNotes: readonly SettingNote[];
  /** The output of the program that `prepare` ran. */
  readonly log?: { readonly title: string; readonly text: string };
}

/** A division of the blocks into named sets. */
export interface Grouping {
  readonly names: readonly string[];
  readonly groupOfBlock: Uint16Array;
}

/** What one design adds to the schema of a setting. */
export type SettingNote =
  /** The setting holds a table, which the studio edits as one. */
  | ({ readonly kind: 'table' } & SettingTable)
  /** The setting holds numbers for single blocks, which the inspector edits. */
  | ({ readonly kind: 'blocks' } & BlockTable)
  /** The setting weighs a metric in the objective, so the studio can sweep it. */
  | ({ readonly kind: 'term' } & Term)
  /** This setting has no effect on the design. The studio folds it away if it is an engine's, and else leaves it out. */
  | { readonly kind: 'idle'; readonly key: string };

export interface Term {
  readonly metric: string;
  readonly setting: string;
  readonly weight: number;
}
