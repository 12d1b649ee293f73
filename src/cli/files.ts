import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../core/errors.ts';
import { InputBudget } from '../core/input/budget.ts';
import { type InputFile, type Source, textOf } from '../runner/open.ts';
import { withCompanions } from './companions.ts';

export const EXAMPLE_PREFIX = 'example:';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Does something to a file, and words any failure for the user. */
function attempt<Result>(verb: string, file: string, action: () => Result): Result {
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

function readFolder(folder: string, budget: InputBudget): InputFile[] {
  const entries = attempt('read', folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return readFolder(path, budget);
      // Links to files are followed; links to folders could loop.
      return statSync(path, { throwIfNoEntry: false })?.isFile() ? [{ ...readInput(path, budget), bundled: true }] : [];
    });
}

export function readSource(paths: readonly string[]): Source {
  const examples = paths.filter((path) => path.startsWith(EXAMPLE_PREFIX));
  if (examples.length > 1) throw new InputError(`expected one example, found ${examples.join(' and ')}`);
  const budget = new InputBudget();
  const named = paths.filter((path) => !examples.includes(path));
  const files = withCompanions(named, (path) => textOf(readInput(path), 'list').text).flatMap((path) =>
    attempt('read', path, () => statSync(path)).isDirectory() ? readFolder(path, budget) : [readInput(path, budget)],
  );
  return { example: examples[0]?.slice(EXAMPLE_PREFIX.length), files };
}

/** Fails before a run, rather than after it, on a path that cannot be written or that holds the design. */
export function checkWritable(path: string, designFiles: readonly string[]): void {
  attempt('written', path, () => {
    accessSync(dirname(path), constants.W_OK);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new InputError(`cannot be written: ${CAUSES.EISDIR}`, { file: path });
    const same = (file: string): boolean => {
      const other = statSync(file, { throwIfNoEntry: false });
      return other?.ino === existing?.ino && other?.dev === existing?.dev;
    };
    if (existing && designFiles.some(same))
      throw new InputError('cannot be written: it is an input of this run', { file: path });
  });
}

export function makeFolder(path: string): void {
  attempt('made', path, () => mkdirSync(path, { recursive: true }));
}

/** The file appears whole or not at all. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  attempt('written', path, () => {
    const target = statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : path;
    const partial = `${target}.${process.pid}.tmp`;
    try {
      writeFileSync(partial, content, { flush: true });
      renameSync(partial, target);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}
