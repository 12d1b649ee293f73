// Finds the files of a design that lie beside those that were named.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { baseName, hasExtension, withoutGz } from '../core/input/paths.ts';
import { COMPANIONS, LIST_EXTENSIONS, READABLE_EXTENSIONS } from '../runner/gallery.ts';

function firstExisting(candidates: readonly string[]): string | never[] {
  return candidates.find((file) => existsSync(file)) ?? [];
}

/** Those whose names differ only in their ending. One of a kind that was named is left, unless results are of that kind too. */
function namesakesOf(path: string, named: readonly string[]): string[] {
  const plain = withoutGz(path);
  const own = Object.keys(COMPANIONS).find((ending) => hasExtension(plain, [ending]));
  if (!own) return [];
  const { extensions, results = [], onlyWith } = COMPANIONS[own];
  const isNamed = (kinds: readonly string[]): boolean => named.some((other) => hasExtension(withoutGz(other), kinds));
  if (onlyWith && !isNamed(onlyWith)) return [];
  const base = plain.slice(0, -own.length);
  return extensions
    .filter((wanted) => results.includes(wanted) || !isNamed([wanted.slice(wanted.lastIndexOf('.'))]))
    .flatMap((wanted) => firstExisting([wanted, wanted.toUpperCase(), `${wanted}.gz`].map((ending) => base + ending)))
    .filter((file) => !named.some((other) => resolve(other) === resolve(file)));
}

/** Those that a list names, unless one of the same name was given. The list's reader reports any that are missing. */
function membersOf(path: string, list: string, named: readonly string[]): string[] {
  const plain = (file: string): string => withoutGz(baseName(file));
  return list
    .replace(/#.*/g, '')
    .split(/[\s:]+/)
    .filter((word) => hasExtension(plain(word), READABLE_EXTENSIONS))
    .filter((word) => !named.some((other) => plain(other) === plain(word)))
    .map((word) => join(dirname(path), baseName(word)))
    .flatMap((file) => firstExisting([file, `${file}.gz`]));
}

export function withCompanions(named: readonly string[], textAt: (path: string) => string): string[] {
  const all = named.flatMap((path) => [
    path,
    ...namesakesOf(path, named),
    ...(hasExtension(withoutGz(path), LIST_EXTENSIONS) ? membersOf(path, textAt(path), named) : []),
  ]);
  return [...new Set(all)];
}
