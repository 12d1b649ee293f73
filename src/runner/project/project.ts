import product from '../../../package.json' with { type: 'json' };
import type { GivenSettings } from '../../core/settings/info.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { RunConfig } from '../recipe.ts';
import type { Result } from '../results.ts';

export const PROJECT_EXTENSION = '.floorwright';
export const PROJECT_VERSION = 1;
/** This release did not record its number in the files that it stored. */
export const FIRST_RELEASE = '0.1.0';
/** The entry that describes the others. */
export const MANIFEST = 'floorwright.json';

/** A draft that refers to blocks by name, so that it still fits if the design's blocks are numbered differently. */
export interface StoredDraft {
  readonly origin: string;
  readonly isPlaceholder: boolean;
  readonly file: RawFile;
  readonly constraints: Uint8Array;
  readonly edited: readonly string[];
}

/** All of a user's work on one design. */
export interface Project {
  /** The release of Floorwright that stored it. A project that was never stored has none. */
  readonly release?: string;
  readonly name: string;
  readonly domain: string;
  readonly inputs: readonly RawFile[];
  readonly settings: GivenSettings;
  readonly working: StoredDraft;
  readonly config: RunConfig;
  readonly results: readonly Result[];
  readonly comparison?: Comparison;
}

/** A project's files by path. A project file holds them in a zip archive, and an autosave holds them in a database. */
export type Entries = ReadonlyMap<string, Uint8Array>;

/** The entries share their arrays with the project, so that an autosave can tell by identity which ones are new. */
export function entriesOf(project: Project): Entries {
  const entries = new Map<string, Uint8Array>();
  const put = (path: string, { name, bytes }: RawFile): { name: string; entry: string } => {
    const entry = path + (/\.\w{1,12}$/.exec(name)?.[0] ?? '');
    entries.set(entry, bytes);
    return { name, entry };
  };
  const putResults = (folder: string, results: readonly Result[]): object[] =>
    results.map((result, index) => ({ ...result, file: put(`${folder}/${index + 1}`, result.file) }));
  const { working, comparison } = project;
  const manifest = {
    format: 'floorwright-project',
    version: PROJECT_VERSION,
    ...project,
    release: product.version,
    inputs: project.inputs.map((file, index) => put(`inputs/${index + 1}`, file)),
    working: {
      ...working,
      file: put('working', working.file),
      constraints: put('user', { name: '.constraints', bytes: working.constraints }).entry,
    },
    results: putResults('results', project.results),
    comparison: comparison && {
      ...comparison,
      contenders: comparison.contenders.map((contender, index) => ({
        ...contender,
        results: putResults(`comparison/${index + 1}`, contender.results),
      })),
    },
  };
  return entries.set(MANIFEST, new TextEncoder().encode(JSON.stringify(manifest)));
}
