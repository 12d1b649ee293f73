// What the two contest formats have in common.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';

/** This is far above any real layer, and small enough for times to keep their precision. */
const MAX_ARGUMENT = 1_000_000;

export interface Line extends Location {
  readonly line: number;
  readonly text: string;
  /** Whether it lies between `(*` and `*)`. */
  readonly isComment: boolean;
}

/** Cuts a file at line ends and at comment brackets, and yields the pieces that are not blank. */
export function* linesOf({ name: file, text }: TextFile): Generator<Line, void, void> {
  const mark = /\n|\(\*|\*\)|$/g;
  let opened: Location | undefined;
  for (let start = 0, line = 1; start < text.length; ) {
    const { 0: found, index } = mark.exec(text) as RegExpExecArray;
    if (found === (opened ? '(*' : '*)')) continue;
    const piece = text.slice(start, index).trim();
    if (piece) yield { file, line, text: piece, isComment: opened !== undefined };
    start = index + found.length;
    if (found === '\n') line++;
    if (found.length === 2) opened = opened ? undefined : { file, line };
  }
  if (opened) throw new InputError('this comment is never closed; expected "*)"', opened);
}

export function wholeNumber(word: string | undefined, what: string, at: Location, least = 1): number {
  const value = /^[+-]?\d{1,9}(\.0*)?$/.test(word ?? '') ? Number(word) : Number.NaN;
  if (value >= least && value <= MAX_ARGUMENT) return value;
  const range = `a whole number from ${formatCount(least)} to ${formatCount(MAX_ARGUMENT)}`;
  throw new InputError(`expected ${what} as ${range}, found ${word === undefined ? 'none' : quote(word)}`, at);
}
