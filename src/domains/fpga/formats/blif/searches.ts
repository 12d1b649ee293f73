import type { TextFile } from '../../../../core/contracts/format.ts';
import { oncePer } from '../../../../core/memo.ts';

/**
 * Matches a directive at the start of a line, from its dot, and then `rest`. The start of the line is checked last,
 * because a pattern that begins with a word skips through a large file many times faster than one that begins with `^`.
 */
export function directivePattern(name: string, rest: string, flags = ''): RegExp {
  return new RegExp(`\\.${name}(?<=^[^\\S\\n]*\\.${name})${rest}`, `im${flags}`);
}

const SEARCH = directivePattern('search', '[^\\S\\n]+([^\\s#]+)', 'g');

/** The files in which a BLIF says to look for more models. */
export const searchedPaths = oncePer(({ text }: TextFile): readonly string[] =>
  Array.from(text.matchAll(SEARCH), ([, path]) => path),
);
