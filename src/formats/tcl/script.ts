// The syntax of Tcl. Parsing runs nothing.

import type { Location } from '../../core/errors.ts';
import { MAX_NESTING } from '../limits.ts';
import { ScriptError } from './errors.ts';

export type Piece =
  string | { readonly variable: string; readonly element?: Word } | { readonly script: readonly Command[] };
export type Word = readonly Piece[];

export interface Command extends Location {
  readonly words: readonly Word[];
  /** The words that `{*}` spreads into several. */
  readonly spread?: readonly Word[];
  /** The line of each braced word that starts below the command's first line, keyed by the word's text. */
  readonly bodyLines?: ReadonlyMap<string, number>;
}

const VARIABLE = /\$(?:\{([^}]*)\}|((?:\w|::+)+))/y;
/** Tcl allows no blank between the backslash and the end of the line, but editors leave them there. */
const BLANKS = /(?:[^\S\n]|\\[ \t]*\n){1,999}/y;
const GAP = /(?:[\s;]|\\[ \t]*\n){1,999}/y;
const COMMENT = /[^\n\\]+|\\[\s\S]?/y;
const CONTINUATION = /\\[ \t]*\n[ \t]*/y;
const ESCAPE = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|([0-7]{1,3})|([\s\S]))?/y;
const ESCAPED: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const BRACE = /\\[\s\S]|[{}]/g;
// The characters that stand for themselves, in each kind of word.
const IN_WORD = /[^\s;$[\\]+/y;
const IN_NESTED_WORD = /[^\s;$[\\\]]+/y;
const IN_QUOTES = /[^"$[\\]+/y;
const IN_ELEMENT_NAME = /[^)$[\\]+/y;
const IN_TEXT = /[^$[\\]+/y;

export class ScriptParser {
  at = 0;
  private line: number;
  private nextNewline: number;

  constructor(
    private readonly text: string,
    private readonly origin: Location,
  ) {
    this.line = origin.line ?? 1;
    this.nextNewline = text.indexOf('\n');
  }

  /** Parses up to the end of the text or, inside brackets, up to the closing bracket. */
  commands(depth = 0): Command[] {
    const opened = this.place;
    const commands: Command[] = [];
    for (;;) {
      while (this.match(GAP));
      const next = this.text[this.at];
      if (next === undefined && depth > 0) throw new ScriptError('this "[" is never closed', opened);
      if (next === undefined || (next === ']' && depth > 0)) break;
      if (next === '#') while (this.match(COMMENT));
      else commands.push(this.command(depth));
    }
    this.at++;
    return commands;
  }

  /** The elements of a list. Backslashes stay, since in constraints they escape the characters of a name. */
  elements(): string[] {
    const elements: string[] = [];
    for (this.match(/\s+/y); this.at < this.text.length; this.match(/\s+/y)) {
      if (this.text[this.at] === '{') elements.push(this.braced());
      else {
        const word = this.match(/"([^"]*)"|\S+/y);
        elements.push(word?.[1] ?? word?.[0] ?? '');
      }
    }
    return elements;
  }

  /** Parses a variable or a bracketed command, if one comes next. */
  substitution(depth: number): Piece | undefined {
    if (depth > MAX_NESTING) throw new ScriptError(`brackets are nested over ${MAX_NESTING} deep`, this.place);
    if (this.accept('[')) return { script: this.commands(depth + 1) };
    const [, braced, name] = this.match(VARIABLE) ?? [];
    if (name === undefined) return braced === undefined ? undefined : { variable: braced };
    if (!this.accept('(')) return { variable: name };
    const element = this.pieces(depth + 1, IN_ELEMENT_NAME);
    if (!this.accept(')')) throw new ScriptError('this "(" is never closed', this.place);
    return { variable: name, element };
  }

  match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.text);
    if (found) this.at = sticky.lastIndex;
    return found;
  }

  quoted(depth: number): Word {
    const opened = this.place;
    this.at++;
    const word = this.pieces(depth, IN_QUOTES);
    if (!this.accept('"')) throw new ScriptError('this quotation mark is never closed', opened);
    return word;
  }

  braced(): string {
    const opened = this.place;
    const start = this.at + 1;
    BRACE.lastIndex = start;
    for (let depth = 1; depth > 0; ) {
      const mark = BRACE.exec(this.text)?.[0];
      if (!mark) throw new ScriptError('this "{" is never closed', opened);
      depth += Number(mark === '{') - Number(mark === '}');
    }
    this.at = BRACE.lastIndex;
    return this.text.slice(start, this.at - 1);
  }

  /** The whole text as one word, as `subst` takes it. */
  wholeWord(): Word {
    return this.pieces(0, IN_TEXT);
  }

  private get place(): Required<Location> {
    for (; this.nextNewline >= 0 && this.nextNewline < this.at; this.line++)
      this.nextNewline = this.text.indexOf('\n', this.nextNewline + 1);
    return { file: this.origin.file, line: this.line };
  }

  private accept(mark: string): boolean {
    return this.text[this.at] === mark && ++this.at > 0;
  }

  private command(depth: number): Command {
    const { text } = this;
    const { file, line } = this.place;
    const words: Word[] = [];
    let spread: Word[] | undefined;
    let bodyLines: Map<string, number> | undefined;
    while (this.at < text.length && !(depth > 0 ? '\n;]' : '\n;').includes(text[this.at])) {
      const spreads = text[this.at] === '{' && this.match(/\{\*\}(?=[^\s;\]])/y);
      let word: Word;
      if (text[this.at] === '{') {
        const own = this.place.line;
        const body = this.braced();
        if (own > line) bodyLines = (bodyLines ?? new Map()).set(body, own);
        word = [body];
      } else if (text[this.at] === '"') word = this.quoted(depth);
      else word = this.pieces(depth, depth > 0 ? IN_NESTED_WORD : IN_WORD);
      words.push(word);
      if (spreads) spread = [...(spread ?? []), word];
      while (this.match(BLANKS));
    }
    return { file, line, words, spread, bodyLines };
  }

  private pieces(depth: number, ordinary: RegExp): Piece[] {
    const pieces: Piece[] = [];
    let plain = '';
    for (;;) {
      plain += this.match(ordinary)?.[0] ?? '';
      const mark = this.text[this.at];
      if (mark === '\\' && this.match(CONTINUATION)) {
        if (ordinary === IN_WORD || ordinary === IN_NESTED_WORD) break;
        plain += ' ';
      } else if (mark === '\\') plain += this.escaped();
      else if (mark === '$' || mark === '[') {
        const piece = this.substitution(depth);
        if (piece && plain) pieces.push(plain);
        if (piece) pieces.push(piece);
        plain = piece ? '' : plain + this.text[this.at++];
      } else break;
    }
    if (plain) pieces.push(plain);
    return pieces;
  }

  private escaped(): string {
    const [, byte, wide, octal, mark = '\\'] = this.match(ESCAPE) ?? [];
    const digits = byte ?? wide ?? octal;
    return digits ? String.fromCharCode(Number.parseInt(digits, octal ? 8 : 16)) : (ESCAPED[mark] ?? mark);
  }
}
