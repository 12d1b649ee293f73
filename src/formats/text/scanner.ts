import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';

const NEWLINE = 10;
const SPACE = 32;
const STAR = 42;
const SLASH = 47;
const NO_BREAK_SPACE = 160;

export function isBlank(code: number): boolean {
  return code <= SPACE || code === NO_BREAK_SPACE;
}

/** Cuts a file into tokens and counts its lines. A format says where a token ends, and what a comment looks like. */
export abstract class Lexer {
  /** The token that was read last. It is empty at the end of the file. */
  token = '';
  start = 0;
  end = 0;
  line = 1;
  protected readonly text: string;

  constructor(readonly file: TextFile) {
    this.text = file.text;
  }

  get at(): Location {
    return { file: this.file.name, line: this.line };
  }

  /** Reads the next token and returns it. */
  next(): string {
    this.start = this.skipBlanks(this.end);
    this.end = this.start < this.text.length ? this.endOfToken(this.start) : this.start;
    this.token = this.text.slice(this.start, this.end);
    return this.token;
  }

  unexpected(expected: string): InputError {
    const found = this.token ? quote(this.token) : 'the end of the file, which may be cut off';
    return new InputError(`expected ${expected}, found ${found}`, this.at);
  }

  protected abstract endOfToken(start: number): number;

  /** Returns the end of the comment or other ignored text at `at`, or `at` if there is none. The default is C's comments. */
  protected endOfIgnored(at: number): number {
    if (this.text.charCodeAt(at) !== SLASH) return at;
    const second = this.text.charCodeAt(at + 1);
    return second === SLASH ? this.endOfLine(at) : second === STAR ? this.past(at + 2, '*/') : at;
  }

  protected endOfWord(start: number): number {
    const { text } = this;
    let at = start;
    while (at < text.length && !isBlank(text.charCodeAt(at))) at++;
    return at;
  }

  /** Returns the offset after the next occurrence of `closing`. */
  protected past(from: number, closing: string): number {
    const end = this.text.indexOf(closing, from);
    if (end < 0) throw new InputError(`what is opened here is never closed by ${quote(closing)}`, this.at);
    this.countLines(from, end);
    return end + closing.length;
  }

  protected countLines(from: number, end: number): void {
    for (let at = from; at < end; at++) if (this.text.charCodeAt(at) === NEWLINE) this.line++;
  }

  /** Returns the offset after the string that opens at `start`. A backslash escapes a quotation mark. */
  protected endOfString(start: number): number {
    let end = this.past(start + 1, '"');
    while (this.text[end - 2] === '\\' && this.text[end - 3] !== '\\') end = this.past(end, '"');
    return end;
  }

  protected endOfLine(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  private skipBlanks(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) this.line++;
      const end = isBlank(code) ? at + 1 : this.endOfIgnored(at);
      if (end === at) break;
      at = end;
    }
    return at;
  }
}

/** A lexer for a parser that looks one token ahead: `token` is the one that has not been consumed yet. */
export abstract class Scanner extends Lexer {
  /** Consumes the current token and returns it. */
  take(): string {
    const { token } = this;
    this.next();
    return token;
  }

  is(token: string): boolean {
    return this.token === token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(quote(token));
  }
}
