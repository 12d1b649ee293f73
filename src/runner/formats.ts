// Which format a file has.
import type { Domain } from '../core/domain.ts';
import { InputError, quote } from '../core/errors.ts';
import type { ReadableFormat, TextFile } from '../core/format.ts';
import { hasExtension } from '../core/input/paths.ts';
import { CONSTRAINT_FORMAT } from './editing/constraint-file.ts';

/** Long enough to get past a licence header. */
const SNIFF_CHARACTERS = 65_536;

/** What the sniffers see. Readers split at any space, so no-break ones must not hide a format. */
export function headOf({ text }: TextFile): string {
  return text.slice(0, SNIFF_CHARACTERS).replaceAll('\u00a0', ' ');
}

/** By name if the content agrees, else by content, else by name alone, so that its reader can say what is wrong. */
export function formatOf<Found extends ReadableFormat>(formats: readonly Found[], file: TextFile): Found | undefined {
  const head = headOf(file);
  const named = formats.filter((format) => hasExtension(file.name, format.extensions));
  return [...named, ...formats].find((format) => format.sniff(head)) ?? named[0];
}

export function readableFormats(domain: Domain): ReadableFormat[] {
  return [CONSTRAINT_FORMAT, ...domain.designFormats, ...domain.solutionFormats];
}

export function unknownFile(file: TextFile, extensions: readonly string[]): InputError {
  const start = Math.max(file.text.search(/\S/), 0);
  const line = file.text.slice(0, start).split('\n').length;
  const [first] = file.text.slice(start, start + 100).split('\n');
  const found = first.trim() ? quote(first) : 'an empty file';
  return new InputError(`unknown kind of file; expected ${extensions.join(', ')}, found ${found}`, {
    file: file.name,
    line,
  });
}
