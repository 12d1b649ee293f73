import { attempt, InputError, quote } from '../../core/errors.ts';
import { isNumber } from '../../core/text.ts';
import { Lexer } from '../text/scanner.ts';

const QUOTE = 34;
const HASH = 35;
const SEMICOLON = 59;
const BACKSLASH = 92;
/** One of these words in the middle of a statement shows that its `;` is missing. */
const STARTS_ANOTHER = new Set('END MACRO DIEAREA COMPONENTS PINS NETS BLOCKAGES REGIONS GROUPS'.split(' '));
const LARGEST = 2 ** 31;

/** The words of LEF and DEF. A quoted string is one word, and so is a `;` even if it touches the word before. */
export class Tokens extends Lexer {
  protected override endOfIgnored(at: number): number {
    return this.text.charCodeAt(at) === HASH ? this.endOfLine(at) : at;
  }

  protected endOfToken(start: number): number {
    const { text } = this;
    if (text.charCodeAt(start) !== QUOTE) {
      const end = this.endOfWord(start);
      const touchesSemicolon = text.charCodeAt(end - 1) === SEMICOLON && text.charCodeAt(end - 2) !== BACKSLASH;
      return touchesSemicolon && end - start > 1 ? end - 1 : end;
    }
    let end = start + 1;
    while (end < text.length && text.charCodeAt(end) !== QUOTE) end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
    this.countLines(start, end);
    return end + 1;
  }

  peek(): string {
    const { start, end, line, token } = this;
    const coming = this.next();
    this.start = start;
    this.end = end;
    this.line = line;
    this.token = token;
    return coming;
  }

  /** Reads the next word, and fails at the end of the file. */
  take(expected: string): string {
    if (!this.next()) throw this.unexpected(expected);
    return this.token;
  }

  keyword(expected: string): string {
    return this.take(expected).toUpperCase();
  }

  name(expected: string): string {
    if (this.take(expected) === ';') throw this.unexpected(expected);
    return this.token;
  }

  expect(keyword: string): void {
    if (this.next().toUpperCase() !== keyword) throw this.unexpected(quote(keyword));
  }

  /** Takes the next word only if it is this one. */
  accept(keyword: string): boolean {
    return this.peek().toUpperCase() === keyword && this.next() !== '';
  }

  number(expected: string): number {
    if (!isNumber(this.next())) throw this.unexpected(`${expected} as a number`);
    if (Math.abs(Number(this.token)) > LARGEST) throw this.unexpected(`${expected} of a real size`);
    return Number(this.token);
  }

  positive(expected: string): number {
    const value = this.number(expected);
    if (value < 1 / LARGEST) throw this.unexpected(`${expected} above 0`);
    return value;
  }

  /** Skips past the next `;`, unless that was the last word read. */
  endStatement(): void {
    // Without this check, a missing ";" would silently swallow what follows.
    while (this.token !== ';') if (STARTS_ANOTHER.has(this.take('";"'))) throw this.unexpected('";"');
  }

  /** Skips to the next `+`, `-` or `;` and leaves it unread. Returns the end of the word before it. */
  endOption(): number {
    for (;;) {
      const { end, line } = this;
      const word = this.take('";"');
      if (word !== '+' && word !== ';' && word !== '-') continue;
      this.end = end;
      this.line = line;
      return end;
    }
  }

  /** Skips past `END name`. */
  endBlock(name: string): void {
    const expected = quote(`END ${name}`);
    for (let ended = false; !ended; ) ended = this.keyword(expected) === 'END' && this.accept(name.toUpperCase());
  }

  /** Skips past the next `;` through free text, in which quotes, `#` and keywords mean nothing. */
  endText(): void {
    const semicolon = this.text.indexOf(';', this.end);
    const end = semicolon < 0 ? this.text.length : semicolon;
    this.countLines(this.end, end);
    this.end = end;
    if (semicolon < 0) this.take('";"');
    this.end++;
    this.token = ';';
  }

  /** Runs a reader. If it finds an error in the input, this rewinds and returns the error. */
  attempt(read: () => void): InputError | undefined {
    const { end, line, token } = this;
    const error = attempt(read);
    if (!(error instanceof InputError)) return undefined;
    [this.end, this.line, this.token] = [end, line, token];
    return error;
  }

  endExtension(): void {
    while (this.keyword('ENDEXT') !== 'ENDEXT');
  }
}
