import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';
import { formatCount, isNumber } from '../../core/text.ts';

/** The words of one line, with its continuations. */
export interface Statement extends Location {
  readonly line: number;
  readonly words: string[];
}

const WORD = /\S+/g;

/** The non-empty lines of a file in which `#` starts a comment and a final backslash continues the line. */
export function* statements(
  { name, text }: TextFile,
  commentIn = (line: string): number => line.indexOf('#'),
): Generator<Statement, void, void> {
  let pending: Statement | undefined;
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const whole = text.slice(start, end);
    start = end + 1;
    const comment = commentIn(whole);
    const body = (comment < 0 ? whole : whole.slice(0, comment)).trimEnd();
    const continues = body.endsWith('\\');
    const words = (continues ? body.slice(0, -1) : body).match(WORD);
    if (words && pending) for (const word of words) pending.words.push(word);
    else if (words) pending = { file: name, line, words };
    if (pending && !continues) {
      yield pending;
      pending = undefined;
    }
  }
  if (pending) yield pending;
}

/** Makes an error that says what was expected in place of the word at `index`. */
export function unexpected(statement: Statement, index: number, expected: string): InputError {
  const word = statement.words.at(index);
  const found = word === undefined ? 'the end of the line' : quote(word);
  return new InputError(`expected ${expected}, found ${found}`, statement);
}

export function wordAt(statement: Statement, index: number, expected: string): string {
  if (index >= statement.words.length) throw unexpected(statement, index, expected);
  return statement.words[index];
}

export function integerAt(statement: Statement, index: number, expected: string): number {
  const word = wordAt(statement, index, expected);
  if (!/^[+-]?\d{1,9}$/.test(word)) throw unexpected(statement, index, `${expected} as a whole number`);
  return Number(word);
}

export function integerWithin(statement: Statement, index: number, noun: string, least: number, most?: number): number {
  const value = integerAt(statement, index, noun);
  if (value >= least && value <= (most ?? value)) return value;
  throw unexpected(statement, index, `${noun} from ${least}${most === undefined ? '' : ` to ${formatCount(most)}`}`);
}

export function numberAt(statement: Statement, index: number, expected: string): number {
  const word = wordAt(statement, index, expected);
  if (!isNumber(word)) throw unexpected(statement, index, `${expected} as a number`);
  return Number(word);
}

/** Reads a number that must not be negative. */
export function amountAt(statement: Statement, index: number, expected: string, read = numberAt): number {
  const value = read(statement, index, expected);
  if (value < 0) throw unexpected(statement, index, `${expected} of 0 or more`);
  return value;
}

export function expectEnd(statement: Statement, index: number): void {
  if (index < statement.words.length) throw unexpected(statement, index, 'the end of the line');
}
