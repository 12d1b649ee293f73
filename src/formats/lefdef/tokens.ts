import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';
import { isNumber } from '../../core/text.ts';

const SPACE = 32;
const NEWLINE = 10;
const QUOTE = 34;
const HASH = 35;
const SEMICOLON = 59;
const BACKSLASH = 92;
const NO_BREAK_SPACE = 160;
const STARTS_ANOTHER = new Set([
  'END',
  'MACRO',
  'DIEAREA',
  'COMPONENTS',
  'PINS',
  'NETS',
  'BLOCKAGES',
  'REGIONS',
  'GROUPS',
]);
const LARGEST = 2 ** 31;

function isPrinted(code: number): boolean {
  return code > SPACE && code !== NO_BREAK_SPACE;
}

/** The words of LEF and DEF. A quoted string is one word, and so is a `;` even if it touches the word before. */
export class Tokens {
  /** Where the last word starts and ends in the text. */
  start = 0;
  end = 0;
  line = 1;
  private word = '';

  constructor(private readonly file: TextFile) {}

  get at(): Location {
    return { file: this.file.name, line: this.line };
  }

  /** Empty at the end of the file. */
  next(): string {
    const { text } = this.file;
    let at = this.skipBlanks();
    this.start = at;
    if (text.charCodeAt(at) === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
        if (text.charCodeAt(at) === BACKSLASH) at++;
        if (text.charCodeAt(at) === NEWLINE) this.line++;
      }
      at++;
    } else {
      while (isPrinted(text.charCodeAt(at))) at++;
      if (at - this.start > 1 && text.charCodeAt(at - 1) === SEMICOLON && text.charCodeAt(at - 2) !== BACKSLASH) at--;
    }
    this.end = at;
    this.word = text.slice(this.start, at);
    return this.word;
  }

  peek(): string {
    const { start, end, line, word } = this;
    const coming = this.next();
    this.start = start;
    this.end = end;
    this.line = line;
    this.word = word;
    return coming;
  }

  /** Sets what was expected against the last word. */
  unexpected(expected: string): InputError {
    const found = this.word ? quote(this.word) : 'the end of the file, which may be cut off';
    return new InputError(`expected ${expected}, found ${found}`, this.at);
  }

  /** Any word, but not the end of the file. */
  take(expected: string): string {
    if (!this.next()) throw this.unexpected(expected);
    return this.word;
  }

  keyword(expected: string): string {
    return this.take(expected).toUpperCase();
  }

  name(expected: string): string {
    if (this.take(expected) === ';') throw this.unexpected(expected);
    return this.word;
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
    if (Math.abs(Number(this.word)) > LARGEST) throw this.unexpected(`${expected} of a real size`);
    return Number(this.word);
  }

  positive(expected: string): number {
    const value = this.number(expected);
    if (value < 1 / LARGEST) throw this.unexpected(`${expected} above 0`);
    return value;
  }

  /** Up to and with the `;`, which may be the last word. */
  endStatement(): void {
    // A lost ";" or a stray word would else swallow what follows in silence.
    while (this.word !== ';') if (STARTS_ANOTHER.has(this.take('";"'))) throw this.unexpected('";"');
  }

  /** Up to the next `+`, `-` or `;`, which is left unread. Returns where the last word before it ends. */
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

  /** Up to and with `END name`. */
  endBlock(name: string): void {
    const expected = quote(`END ${name}`);
    for (let ended = false; !ended; ) ended = this.keyword(expected) === 'END' && this.accept(name.toUpperCase());
  }

  /** Up to and with the next `;`, through free text in which quotes, `#` and keywords mean nothing. */
  endText(): void {
    const { text } = this.file;
    const semicolon = text.indexOf(';', this.end);
    const end = semicolon < 0 ? text.length : semicolon;
    for (; this.end < end; this.end++) this.line += Number(text.charCodeAt(this.end) === NEWLINE);
    if (semicolon < 0) this.take('";"');
    this.end++;
    this.word = ';';
  }

  /** Runs a reader. If that finds a fault, it goes back to where it was and returns the fault. */
  attempt(read: () => void): InputError | undefined {
    const { end, line, word } = this;
    try {
      read();
      return undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      [this.end, this.line, this.word] = [end, line, word];
      return error;
    }
  }

  endExtension(): void {
    while (this.keyword('ENDEXT') !== 'ENDEXT');
  }

  private skipBlanks(): number {
    const { text } = this.file;
    let inComment = false;
    for (let at = this.end; ; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) {
        this.line++;
        inComment = false;
      } else if (code === HASH) inComment = true;
      else if (at >= text.length || (isPrinted(code) && !inComment)) return at;
    }
  }
}
