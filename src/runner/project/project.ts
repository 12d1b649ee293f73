import type { Comparison } from '../compare/comparison.ts';
import type { RunConfig } from '../recipe.ts';
import type { Result } from '../results.ts';
import type { History } from './history.ts';

export const PROJECT_EXTENSION = '.floorwright';
export const PROJECT_VERSION = 2;
/** This release did not record its number in the files that it stored. */
export const FIRST_RELEASE = '0.1.0';
/** The entry that describes the others. */
export const MANIFEST = 'floorwright.json';

/** All of a user's work on one design. */
export interface Project {
  /** The release of Floorwright that stored it. A project that was never stored has none. */
  readonly release?: string;
  readonly name: string;
  readonly domain: string;
  /** Its present step has the design's files and settings, and the working draft. */
  readonly history: History;
  readonly config: RunConfig;
  readonly results: readonly Result[];
  readonly comparison?: Comparison;
}

/** A project's files by path. A project file holds them in a zip archive, and an autosave holds them in a database. */
export type Entries = ReadonlyMap<string, Uint8Array>;

/** The path under which each object of a project is stored. The objects are immutable, so none is written twice. */
export type Paths = ReadonlyMap<object, string>;

/** The same project, with a function applied to each result, wherever it is kept. */
export function mapResults(project: Project, change: (result: Result) => Result): Project {
  const { results, comparison } = project;
  return {
    ...project,
    results: results.map(change),
    comparison: comparison && {
      seeds: comparison.seeds,
      contenders: comparison.contenders.map((each) => ({ ...each, results: each.results.map(change) })),
      spare: comparison.spare.map(change),
    },
  };
}

/** Whether a file is a project or a part of one, as far as its name says. */
export function mayBeOfProject({ name }: { readonly name: string }): boolean {
  return name.endsWith(MANIFEST) || name.toLowerCase().includes(PROJECT_EXTENSION);
}
