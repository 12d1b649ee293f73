import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { LIMITS } from '../../../formats/limits.ts';
import type { Statement } from '../../../formats/text/statements.ts';

const WORD = /\S+/g;

/**
 * Yields the lines that are not comments, which start with `%`. Unlike `statements`, it keeps blank lines, since in a
 * METIS file a blank line is a vertex.
 */
export function* linesOf({ name, text }: TextFile): Generator<Statement, void, void> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const words = text.slice(start, end).match(WORD) ?? [];
    start = end + 1;
    if (!words[0]?.startsWith('%')) yield { file: name, line, words };
  }
}

export function* filledLinesOf(file: TextFile): Generator<Statement, void, void> {
  for (const line of linesOf(file)) if (line.words.length > 0) yield line;
}

/** The number of `filledLinesOf`, without the work of splitting them. */
export function countFilledLines({ text }: TextFile): number {
  const filled = /^[^\S\n]*[^\s%]/gm;
  let count = 0;
  while (filled.test(text)) count++;
  return count;
}

/** The numbers on the first three non-blank lines, for sniffing. They must all be whole numbers. */
export function leadingNumbers(head: string): number[][] | undefined {
  const rows: number[][] = [];
  for (const { words } of filledLinesOf({ name: '', text: head })) {
    if (!words.every((word) => /^\d+$/.test(word))) return undefined;
    if (rows.push(words.map(Number)) === 3) break;
  }
  return rows;
}

export function checkEdgeEnds(count: number, at: Location): void {
  if (count > LIMITS.pins) throw new InputError(`over the limit of ${formatCount(LIMITS.pins / 2)} edges`, at);
}
