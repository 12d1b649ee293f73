// Writes a project as entries. docs/reference/projects.md describes them.

import { zipSync } from 'fflate';
import product from '../../../package.json' with { type: 'json' };
import { InputError } from '../../core/errors.ts';
import { LIMITS } from '../../formats/limits.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import type { Result } from '../results.ts';
import { type HistoryStep, revisionOf, type Snapshot, storedDraftOf } from './history.ts';
import { type Entries, MANIFEST, type Paths, PROJECT_VERSION, type Project } from './project.ts';
import type { Revision } from './revision.ts';

/** Gives each object a path, and collects the entries of those that have not been stored before. */
class Writer {
  readonly entries = new Map<string, Uint8Array>();
  readonly paths = new Map<object, string>();
  private readonly taken: Set<string>;

  constructor(private readonly stored?: Paths) {
    this.taken = new Set(stored?.values());
  }

  file(stem: string, file: RawFile): { name: string; entry: string } {
    const { name, bytes } = file;
    return { name, entry: this.put(file, stem, /\.\w{1,12}$/.exec(name)?.[0] ?? '', () => bytes) };
  }

  /** An autosave keeps each part in an entry of its own, so that the manifest stays small. A file has it in line. */
  part(stem: string, part: object, json: object): object | string {
    return this.stored ? this.put(part, stem, '.json', () => new TextEncoder().encode(JSON.stringify(json))) : json;
  }

  private put(owner: object, stem: string, extension: string, bytesOf: () => Uint8Array): string {
    let path = this.paths.get(owner) ?? this.stored?.get(owner);
    if (path === undefined) {
      path = stem + extension;
      for (let copy = 2; this.taken.has(path); copy++) path = `${stem}-${copy}${extension}`;
      this.taken.add(path);
      this.entries.set(path, bytesOf());
    }
    this.paths.set(owner, path);
    return path;
  }
}

function write(project: Project, writer: Writer): Writer {
  const { name, domain, history, config, comparison } = project;
  const present = revisionOf(history);
  const inputs = (files: readonly RawFile[]): object[] =>
    files.map((file, index) => writer.file(`inputs/${index + 1}`, file));
  const revision = (own: Revision): object | string =>
    writer.part('history/revision', own, { inputs: inputs(own.inputs), settings: own.settings });
  const snapshot = (own: Snapshot, stem: string, constraintsStem = stem): object => ({
    ...own,
    file: writer.file(stem, own.file),
    constraints: writer.file(constraintsStem, own.constraints).entry,
  });
  const step = (own: HistoryStep, index: number): object | string => {
    const stem = `history/${index + 1}`;
    const parts = { revision: revision(own.revision), snapshot: own.snapshot && snapshot(own.snapshot, stem) };
    return writer.part(stem, own, { ...own, ...parts });
  };
  const results = (folder: string, own: readonly Result[]): (object | string)[] =>
    own.map((result, index) => {
      const stem = `${folder}/${index + 1}`;
      const files = { file: writer.file(stem, result.file), inputs: inputs(result.inputs ?? present.inputs) };
      return writer.part(`${stem}-result`, result, { ...result, ...files });
    });

  // The present files are written first, so that they get the plain names.
  revision(present);
  snapshot(storedDraftOf(history).snapshot, 'working', 'user');
  const manifest = {
    format: 'floorwright-project',
    version: PROJECT_VERSION,
    release: product.version,
    name,
    domain,
    config,
    results: results('results', project.results),
    comparison: comparison && {
      seeds: comparison.seeds,
      contenders: comparison.contenders.map((contender, index) => ({
        recipe: contender.recipe,
        results: results(`comparison/${index + 1}`, contender.results),
      })),
      spare: results('comparison/spare', comparison.spare),
    },
    history: { at: history.at, steps: history.steps.map(step) },
  };
  writer.entries.set(MANIFEST, new TextEncoder().encode(JSON.stringify(manifest)));
  return writer;
}

/** For an autosave: the entries that `stored` lacks, with the manifest, and the paths of all that the project holds. */
export function entriesSince(project: Project, stored: Paths): { readonly entries: Entries; readonly paths: Paths } {
  return write(project, new Writer(stored));
}

/** Refuses to write what could not be opened again. */
export function packProject(project: Project): Uint8Array {
  const { entries } = write(project, new Writer());
  const archive = zipSync(Object.fromEntries(entries), { level: 3 });
  const bytes = [...entries.values()].reduce((sum, { length }) => sum + length, archive.length);
  if (bytes > LIMITS.bytes || entries.size >= LIMITS.files)
    throw new InputError(`the project is over the limit of ${LIMITS.bytes / 2 ** 20} MiB; remove some of its results`);
  return archive;
}
