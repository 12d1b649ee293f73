// Writes results to disk without costing the user anything that is there already.

import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError } from '../../core/errors.ts';
import { decode } from '../../formats/text/decode.ts';
import { unpack } from '../../formats/text/unpack.ts';
import { readConstraints } from '../../runner/editing/constraint-file.ts';
import { attempt, readInput } from '../../runner/node/files.ts';
import { revisionOf, storedDraftOf } from '../../runner/project/history.ts';
import type { Project } from '../../runner/project/project.ts';

/**
 * Identifies a file, whatever path or link leads to it. It uses bigints because Windows's file numbers overflow a
 * Number.
 */
function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

export function isAmong(path: string, files: readonly string[]): boolean {
  const identity = identityOf(path);
  return identity !== undefined && files.some((file) => identityOf(file) === identity);
}

/** An empty file, such as `mktemp` makes, holds nothing to lose. */
export function holdsAnything(path: string): boolean {
  return (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > 0;
}

/** Fails before a run, rather than after it, on a path that cannot be written or that is one of the run's inputs. */
export function checkWritable(path: string, inputs: readonly string[]): void {
  const refusal = (cause: string): InputError => new InputError(`cannot be written: ${cause}`, { file: path });
  attempt('written', path, () => {
    accessSync(dirname(path), constants.W_OK);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw refusal('it is a folder');
    if (isAmong(path, inputs)) throw refusal('it is an input of this run');
    // A file is replaced by a rename, which would succeed even on a read-only file, so its permissions are checked
    // here.
    if (existing) accessSync(path, constants.W_OK);
  });
}

/** Gives nothing for a file that is damaged, of a newer format, or no project at all. */
export async function projectAt(path: string): Promise<Project | undefined> {
  const { extractProject } = await import('../../runner/project/read.ts');
  try {
    return extractProject(await unpack([readInput(path)])).project;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether a project is of the same design. Either side may have extra files, such as weights or a synthesized netlist. */
function isProjectOf({ history }: Project, files: readonly TextFile[]): boolean {
  const { inputs } = revisionOf(history);
  const [theirs, ours] = [inputs.map(decode), files].map((each) => each.map(({ text }) => text));
  return ours.every((text) => theirs.includes(text)) || theirs.every((text) => ours.includes(text));
}

/** What the project that is about to be written will hold. */
export interface Successor {
  readonly files: readonly TextFile[];
  readonly resultCount: number;
  readonly hasComparison: boolean;
  readonly isConstrained: boolean;
}

/** Whether the old project holds work that the new one would lack. */
function holdsMoreThan({ history, results, comparison }: Project, successor: Successor): boolean {
  const { snapshot, changes } = storedDraftOf(history);
  const { holds, areas } = readConstraints(decode(snapshot.constraints));
  return (
    results.length > successor.resultCount ||
    (comparison !== undefined && !successor.hasComparison) ||
    (holds.length + areas.length + snapshot.edited.length + changes.length > 0 && !successor.isConstrained)
  );
}

function lossIn(project: Project | undefined, successor: Successor): string | undefined {
  if (!project) return 'it is not a project that this Floorwright can read';
  if (!isProjectOf(project, successor.files))
    return "it is the project of another design, or of this one's files before they changed";
  return holdsMoreThan(project, successor) ? 'it has edits, constraints or results that would be lost' : undefined;
}

/** Refuses to overwrite a project if work would be lost, since it may hold the only copy of a design and its edits. */
export async function checkProjectReplaceable(path: string, successor: Successor): Promise<void> {
  const loss = holdsAnything(path) && lossIn(await projectAt(path), successor);
  if (loss) throw new InputError(`cannot be written: ${loss}; choose another name, or remove it`, { file: path });
}

/**
 * The path for a result that is not legal. We cannot tell whether an existing file at `path` is legal, because it does
 * not record its settings and constraints. So it is always kept, and the new result goes beside it.
 */
export function pathForIllegal(path: string): string {
  return holdsAnything(path) ? path.replace(/(\.[^./\\]*)?$/, '.illegal$1') : path;
}

export function makeFolder(path: string): void {
  attempt('made', path, () => mkdirSync(path, { recursive: true }));
}

/** Writes a file whole or not at all. A file that is replaced keeps its mode and owner, and a link to it stays a link. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  attempt('written', path, () =>
    writeFileAtomic.sync(path, typeof content === 'string' ? content : Buffer.from(content)),
  );
}
