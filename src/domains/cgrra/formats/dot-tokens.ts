// The words and signs of Graphviz's DOT language.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';

export interface Token {
  /** A keyword in lower case or a sign stands for itself. Any other word, number or string is a `name`. */
  readonly kind: string;
  readonly text: string;
  readonly line: number;
}

const KEYWORDS = /^(strict|graph|digraph|subgraph|node|edge)$/i;
const GAP = /\s+|\/\/.*|#.*|\/\*[\s\S]*?\*\//y;
const SIGN = /->|--|[{}[\]=;,:+]/y;
/** Graphviz would split a name that starts with a number, such as `2mul`, into two nodes. Nobody means that. */
const WORD = /(?:-?(?:\.\d+|\d+\.?\d*)(?:e[+-]\d+)?|[a-z_\u0080-\uffff])(?:(?!\s)[\w\u0080-\uffff])*/iy;
const QUOTE_OR_ESCAPE = /\\[\s\S]|"/g;
const ANGLE = /[<>]/g;

export class DotTokens {
  next: Token;
  private at = 0;
  private line = 1;

  constructor(private readonly file: TextFile) {
    this.next = this.scan();
  }

  get location(): Location {
    return { file: this.file.name, line: this.next.line };
  }

  /** Takes the next token if it is of one of these kinds. */
  accept(...kinds: readonly string[]): Token | undefined {
    const token = this.next;
    if (!kinds.includes(token.kind)) return undefined;
    this.next = this.scan();
    return token;
  }

  expect(kind: string, expected = `'${kind}'`): Token {
    const token = this.accept(kind);
    if (token) return token;
    const found = this.next.kind === 'end' ? 'the end of the file' : quote(this.next.text);
    throw new InputError(`expected ${expected}, found ${found}`, this.location);
  }

  /** A name, which may be several strings joined by `+`. */
  name(): string {
    let { text } = this.expect('name', 'a name');
    while (this.accept('+')) text += this.expect('name', 'a string').text;
    return text;
  }

  private advanceTo(end: number): string {
    const passed = this.file.text.slice(this.at, end);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.line++;
    this.at = end;
    return passed;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.file.text) ? this.advanceTo(pattern.lastIndex) : undefined;
  }

  /** The inside of the string that starts here. `closes` is shown each of the `marks` after its first character. */
  private enclosed(marks: RegExp, closes: (mark: string) => boolean): string {
    const { name: file, text } = this.file;
    marks.lastIndex = this.at + 1;
    for (let mark = marks.exec(text); mark; mark = marks.exec(text))
      if (closes(mark[0])) return this.advanceTo(marks.lastIndex).slice(1, -1);
    throw new InputError('this string is never closed', { file, line: this.line });
  }

  private scan(): Token {
    while (this.match(GAP) !== undefined);
    const { line } = this;
    const first = this.file.text.at(this.at);
    if (first === undefined) return { kind: 'end', text: '', line };
    if (first === '"') {
      const inside = this.enclosed(QUOTE_OR_ESCAPE, (mark) => mark === '"');
      return { kind: 'name', text: inside.replace(/\\(?:\n|("))|(\\\\)/g, '$1$2'), line };
    }
    if (first === '<') {
      let depth = 1;
      const closes = (mark: string): boolean => {
        depth += mark === '<' ? 1 : -1;
        return depth === 0;
      };
      return { kind: 'name', text: this.enclosed(ANGLE, closes), line };
    }
    const sign = this.match(SIGN);
    if (sign) return { kind: sign, text: sign, line };
    const word = this.match(WORD);
    if (word) return { kind: KEYWORDS.test(word) ? word.toLowerCase() : 'name', text: word, line };
    return { kind: 'stray', text: this.file.text.slice(this.at, this.at + 30).split('\n')[0], line };
  }
}
