import type { Warn } from '../errors.ts';
import type { Netlist } from '../netlist.ts';
import type { GivenSettings } from '../settings/info.ts';
import type { SettingsSchema } from '../settings/schema.ts';
import type { SettingTable } from '../settings/table.ts';
import type { Fact } from '../text.ts';
import type { Editing } from './editing.ts';
import type { Engine } from './engine.ts';
import type { DesignFormat, OutputFormat, SolutionFormat, TextFile } from './format.ts';
import type { Trainer } from './learning.ts';
import type { Scene, SceneView } from './scene.ts';

export interface Violation {
  readonly message: string;
  /** The blocks at fault, where there are any. */
  readonly blocks: readonly number[];
}

export interface Evaluation {
  /** By `MetricInfo.id`. A metric that has no meaning for this solution is absent. */
  readonly metrics: Readonly<Record<string, number>>;
  readonly violations: readonly Violation[];
  /** Input that bears on the verdict or on a figure, but that could not be used as meant. Each entry names its file. */
  readonly unchecked: readonly string[];
}

/** Legal means that everything the user asked for was checked, and holds. */
export function isLegal({ violations, unchecked }: Evaluation): boolean {
  return violations.length === 0 && unchecked.length === 0;
}

export interface MetricInfo {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** The most to show people, where more would mislead. */
  readonly decimals?: number;
  /** Shown smaller than the others, unless it is the objective. */
  readonly minor?: boolean;
  /** Whether a drag shows it beside the first metric. */
  readonly previewed?: boolean;
}

export function withFirst(metrics: readonly MetricInfo[], id?: string): MetricInfo[] {
  return metrics.toSorted((a, b) => Number(b.id === id) - Number(a.id === id));
}

/** A division of the blocks into named sets. */
export interface Grouping {
  readonly names: readonly string[];
  readonly groupOfBlock: Uint16Array;
}

export interface Term {
  readonly metric: string;
  readonly setting: string;
  readonly weight: number;
}

/** What the design tree, search and locks need to know of a problem. */
export interface Outline {
  readonly name: string;
  readonly facts: readonly Fact[];
  readonly netlist: Netlist;
  readonly groups: Grouping;
  /** Whether a net's first block is not its driver. */
  readonly undirected?: boolean;
  /** Choices that the metrics depend on, and that other tools make differently. They go with every result. */
  readonly conventions?: Readonly<Record<string, string>>;
  /** The design settings that are tables, which the studio edits as such. */
  readonly tables?: readonly SettingTable[];
  /** Where the first metric is a weighted sum of others: the design setting that weighs each, and its value. */
  readonly terms?: readonly Term[];
  /** The engine settings that this design gives nothing to work on. */
  readonly idleSettings?: readonly string[];
  /** What a program said that prepared the design. */
  readonly log?: { readonly title: string; readonly text: string };
}

/** One kind of placement problem. The studio and the command line know a domain through this alone. */
export interface Domain<Problem = unknown, Solution = unknown, Parts = unknown, Settings = unknown> {
  /** Settings of the problem, as opposed to an engine's. */
  readonly settings: SettingsSchema<Settings>;
  readonly designFormats: readonly DesignFormat<Parts>[];
  /** Those of the design formats whose files each make a design. A folder with several such files offers a choice. */
  readonly mainFormats: readonly DesignFormat<Parts>[];
  readonly solutionFormats: readonly SolutionFormat<Problem, Solution>[];
  readonly outputFormats: readonly OutputFormat<Problem, Solution>[];
  /** Projects keep solutions in this format, so it must lose nothing and stay readable. */
  readonly storedFormat: SolutionFormat<Problem, Solution> & OutputFormat<Problem, Solution>;
  readonly editing: Editing<Problem, Solution>;
  /** The first is the default. */
  readonly engines: readonly Engine<Problem, Solution>[];
  /** Of its learned models. Their `weightsFormat` is one of the `designFormats`. */
  readonly trainers?: readonly Trainer<Problem>[];
  /** The first is what the engines minimize, unless `objective` names another. */
  readonly metrics: readonly MetricInfo[];
  objective?(problem: Problem): string;
  /** The files of a built-in design. */
  example(name: string): TextFile[];
  /** Gives the design's files with any that another program has to make of them first. Projects keep those too. */
  prepare?(
    files: ReadonlyMap<TextFile, DesignFormat<Parts> | undefined>,
    settings: Settings,
    warn: Warn,
    isStored?: boolean,
  ): Promise<TextFile[]>;
  /** `isStored` is set for a project's files, which must open even if they would be refused today. See `Findings`. */
  assemble(parts: Partial<Parts>, settings: Settings, warn: Warn, isStored?: boolean): Problem;
  /** The settings that a project of release 0.1.0 did not have to state, and that its results need to fit the design. */
  firstReleaseSettings?(parts: Partial<Parts>): GivenSettings;
  outline(problem: Problem): Outline;
  /** The solution that the design's own files hold, if they mean it as one. */
  given?(problem: Problem): Solution | undefined;
  /** Whether `given` is often a throwaway, so that a run goes on from it only when asked to. */
  readonly startsAfresh?: boolean;
  /** Something to show before the first run. */
  initial(problem: Problem): Solution;
  /** From scratch, with no code of any engine. Every result that a user sees comes from here. */
  evaluate(problem: Problem, solution: Solution): Evaluation;
  scene(problem: Problem, solution: Solution, view: SceneView): Scene;
  inspectBlock(problem: Problem, solution: Solution, block: number): Fact[];
  inspectNet(problem: Problem, solution: Solution, net: number): Fact[];
}

export interface ExampleInfo {
  /** `FAMILY-SIZE`, such as `mesh-32`. Other sizes of a listed family go to the same domain. */
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** The design settings that its family opens with. */
  readonly settings?: GivenSettings;
  /** The page of its scene that the gallery shows, if that is not the last. */
  readonly page?: number;
}

export interface Companions {
  readonly extensions: readonly string[];
  /** Those of them that may also hold a solution. */
  readonly results?: readonly string[];
  /** They are looked for only if a file with one of these extensions was named too. */
  readonly onlyWith?: readonly string[];
}

/** The start of a file. One that is `bundled` came in a folder or an archive, and was not named. */
export type FileHead = TextFile & { readonly bundled?: boolean };

/** What is known of a domain before its code is loaded. */
export interface DomainManifest {
  readonly id: string;
  readonly title: string;
  readonly extensions: readonly string[];
  /**
   * For a domain that shares extensions with others: whether a set of files is its own, going by their starts. If not,
   * it gets them only where no other domain has their extensions.
   */
  claims?(heads: readonly FileHead[]): boolean;
  /** Those of the extensions that another domain should get, where the content does not decide. */
  readonly borrowed?: readonly string[];
  /** For an extension or a longer ending, the files to look for beside it, whose names differ only in that. */
  readonly companions?: Readonly<Record<string, Companions>>;
  /**
   * The paths, as written, by which a file may pull in others, such as Verilog's `include` and SDC's `source`. The command
   * line looks for those files on disk, and they stay with the design whatever their kind. See `findIncluded`.
   */
  includes?(file: TextFile): string[];
  /** The extensions of files that list, by name, other files of the design that lie beside them. */
  readonly lists?: readonly string[];
  readonly examples: readonly ExampleInfo[];
  load(): Promise<Domain>;
}
