// Reads what a command names from disk.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, messageOf, unlessFaulty } from '../../core/errors.ts';
import { InputBudget } from '../../formats/text/budget.ts';
import { withoutGz } from '../../formats/text/paths.ts';
import { type InputFile, textOf, unpackedText } from '../../formats/text/unpack.ts';
import type { Source } from '../open/selection.ts';
import { includedBy, membersOf, namesakesOf } from './companions.ts';

export const EXAMPLE_PREFIX = 'example:';

/**
 * Only files up to this size are scanned for the files that they name. Such files are written by hand, and a large one
 * is not worth decoding twice.
 */
const MAX_SCANNED_BYTES = 2 ** 20;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Runs an action on a file, and turns any failure into a message for the user. */
export function attempt<Result>(verb: string, file: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new InputError(`cannot be ${verb}: ${cause}`, { file });
  }
}

export function readInput(path: string, budget = new InputBudget()): InputFile {
  return attempt('read', path, () => {
    budget.spend(path, statSync(path).size);
    return { name: path, bytes: readFileSync(path) };
  });
}

function filesIn(folder: string): string[] {
  const entries = attempt('read', folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path);
      // Links to files are followed; links to folders could loop.
      return existsSync(path) && statSync(path).isFile() ? [path] : [];
    });
}

export function readText(path: string, noun: string): Promise<TextFile> {
  return unpackedText(readInput(path), noun);
}

/** The archive that a path leads into, as `all.zip/gsrc/n100.blocks` does. */
function archiveAround(path: string): string | undefined {
  if (existsSync(path)) return undefined;
  let around = path;
  while (!existsSync(around) && around !== dirname(around)) around = dirname(around);
  return existsSync(around) && statSync(around).isFile() ? around : undefined;
}

/** The named files and folders, with the files that belong to them. One that is reached twice is read once. */
export function readSource(paths: readonly string[]): Source {
  const examples = paths.filter((path) => path.startsWith(EXAMPLE_PREFIX));
  if (examples.length > 1) throw new InputError(`expected one example, found ${examples.join(' and ')}`);
  // A list of designs names a gzipped file without its `.gz`.
  const asOnDisk = (path: string): string => (!existsSync(path) && existsSync(`${path}.gz`) ? `${path}.gz` : path);
  const given = paths.filter((path) => !examples.includes(path)).map(asOnDisk);
  const inArchive = given.find(archiveAround);
  const named = given.map((path) => archiveAround(path) ?? path);
  const isFolder = (path: string): boolean => attempt('read', path, () => statSync(path)).isDirectory();
  const folders = [...new Set(named.map((path) => (isFolder(path) ? path : dirname(path))))];
  const budget = new InputBudget();
  const files = new Map<string, InputFile>();
  const add = (path: string, bundled?: boolean): void => {
    const earlier = files.get(resolve(path));
    // A file that the user named counts as named, even if it also lies in a named folder.
    files.set(
      resolve(path),
      earlier ? { ...earlier, bundled: earlier.bundled && bundled } : { ...readInput(path, budget), bundled },
    );
  };
  // The files keep the order in which they were named, because it decides between libraries that define the same cell.
  for (const path of named) {
    if (isFolder(path)) for (const own of filesIn(path)) add(own, true);
    else for (const own of [path, ...namesakesOf(path, named)]) add(own);
  }
  // The loop also visits the files that it adds.
  for (const file of files.values()) {
    // An archive or a picture names no other files. If it is damaged, opening the design says so.
    const text = file.bytes.length <= MAX_SCANNED_BYTES ? unlessFaulty(() => textOf(file)) : undefined;
    if (!text) continue;
    for (const path of membersOf(text, named)) add(path, file.bundled);
    for (const path of includedBy(text, folders)) add(path, true);
  }
  const archive = inArchive && archiveAround(inArchive);
  const choice = archive && withoutGz(archive) + inArchive.slice(archive.length).replaceAll('\\', '/');
  return { example: examples[0]?.slice(EXAMPLE_PREFIX.length), files: [...files.values()], choice };
}
