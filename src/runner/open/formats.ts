import type { Domain } from '../../core/contracts/domain.ts';
import type { ReadableFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, quote } from '../../core/errors.ts';
import { baseName, hasExtension, withoutGz } from '../../formats/text/paths.ts';
import { headOf } from '../../formats/text/sniffing.ts';
import { CONSTRAINT_FORMAT } from '../editing/constraint-file.ts';
import { READABLE_EXTENSIONS } from '../gallery.ts';

/**
 * Finds a file's format. It prefers one that both name and content fit, and then one that the content fits. Last comes
 * one that only the name fits, whose reader can say what is wrong.
 */
export function formatOf<Found extends ReadableFormat>(formats: readonly Found[], file: TextFile): Found | undefined {
  const head = headOf(file);
  const named = formats.filter((format) => hasExtension(file.name, format.extensions));
  return [...named, ...formats].find((format) => format.sniff(head)) ?? named[0];
}

export function readableFormats(domain: Domain): ReadableFormat[] {
  return [CONSTRAINT_FORMAT, ...domain.designFormats, ...domain.solutionFormats];
}

/** The names of the files that a Bookshelf `.aux` lists. There are none for any other file. */
export function listedIn({ name, text }: TextFile): string[] {
  if (!hasExtension(name, ['.aux'])) return [];
  return text
    .replace(/#.*/g, '')
    .split(/[\s:]+/)
    .map((word) => withoutGz(baseName(word)))
    .filter((member) => hasExtension(member, READABLE_EXTENSIONS));
}

export const KINDS_HINT = "`floorwright engines` and the studio's first screen list the kinds that can be opened";

/** The error for a file of no known format. `extensions` are the kinds that were expected, if only some would do. */
export function unknownFile(file: TextFile, extensions?: readonly string[]): InputError {
  const start = Math.max(file.text.search(/\S/), 0);
  const line = file.text.slice(0, start).split('\n').length;
  const [first] = file.text.slice(start, start + 100).split('\n');
  const found = first.trim() ? quote(first) : 'an empty file';
  const detail = extensions ? `expected ${extensions.join(', ')}, found ${found}` : `found ${found}. ${KINDS_HINT}`;
  return new InputError(`unknown kind of file; ${detail}`, { file: file.name, line });
}
