// Finds the files of a design that were not named: those that lie beside a named one, and those that it lists or includes.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { TextFile } from '../../core/contracts/format.ts';
import { baseName, hasExtension, withoutGz } from '../../formats/text/paths.ts';
import { COMPANIONS, GENERAL_EXTENSIONS, includesOf, READABLE_EXTENSIONS } from '../gallery.ts';
import { listedIn } from '../open/formats.ts';

function firstExisting(candidates: readonly string[]): string | never[] {
  return candidates.find((file) => existsSync(file)) ?? [];
}

/**
 * The companions beside a file. One is skipped if the user named another file of its kind, unless that one may be a
 * result.
 */
export function namesakesOf(path: string, named: readonly string[]): string[] {
  const plain = withoutGz(path);
  const rule = COMPANIONS.find(({ of }) => hasExtension(plain, of));
  const own = rule?.of.find((ending) => hasExtension(plain, [ending]));
  if (!rule || !own) return [];
  const { extensions, results, onlyWith } = rule;
  const isNamed = (kinds: readonly string[]): boolean => named.some((other) => hasExtension(withoutGz(other), kinds));
  if (onlyWith.length > 0 && !isNamed(onlyWith)) return [];
  const base = plain.slice(0, -own.length);
  return extensions
    .filter((wanted) => results.includes(wanted) || !isNamed([wanted.slice(wanted.lastIndexOf('.'))]))
    .flatMap((wanted) => firstExisting([wanted, wanted.toUpperCase(), `${wanted}.gz`].map((ending) => base + ending)));
}

/**
 * The files that a list names, except those that the user gave under the same name. The list's reader reports missing
 * ones.
 */
export function membersOf(list: TextFile, named: readonly string[]): string[] {
  return listedIn(list)
    .filter((member) => !named.some((other) => withoutGz(baseName(other)) === member))
    .map((member) => join(dirname(list.name), member))
    .flatMap((file) => firstExisting([file, `${file}.gz`]));
}

/** Whether a file lies in a folder or below it, and not in a hidden one, once all links are followed. */
export function isWithin(folder: string, file: string): boolean {
  const way = relative(realpathSync(folder), realpathSync(file));
  return !isAbsolute(way) && !/(^|[/\\])\./.test(way);
}

/**
 * The files that a file includes. They are looked for in its own folder, the design's folders and the working folder.
 * A design from a stranger must not pull private files into a project or onto the screen. So a path that leaves the
 * design's `folders` is followed only to a kind of file that Floorwright reads.
 */
export function includedBy(file: TextFile, folders: readonly string[]): string[] {
  const isAllowed = (found: string): boolean =>
    folders.some((folder) => isWithin(folder, found)) ||
    (hasExtension(realpathSync(found), READABLE_EXTENSIONS) && !hasExtension(realpathSync(found), GENERAL_EXTENSIONS));
  const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
  return includesOf(file).flatMap((written) => {
    const path = written.replaceAll('\\', '/');
    const starts = [dirname(file.name), ...folders, '.'];
    const candidates = [
      ...(isAbsolute(path) ? [resolve(path)] : starts.map((start) => join(start, path))),
      // The path may be that of the machine on which the file was written.
      ...starts.slice(0, -1).map((start) => join(start, baseName(path))),
    ];
    return candidates.find((candidate) => isFile(candidate) && isAllowed(candidate)) ?? [];
  });
}
