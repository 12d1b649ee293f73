// The tokens of Graphviz's DOT language.
import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { Lexer } from '../../../formats/text/scanner.ts';

const KEYWORDS = /^(strict|graph|digraph|subgraph|node|edge)$/i;
const GAP = /\s|\/\/.*|#.*|\/\*[\s\S]*?\*\//y;
const SIGN = /->|--|[{}[\]=;,:+]/y;
/** Graphviz would split a name that starts with a number, such as `2mul`, into two nodes. Nobody means that. */
const WORD = /(?:-?(?:\.\d+|\d+\.?\d*)(?:e[+-]\d+)?|[a-z_\u0080-\uffff])(?:(?!\s)[\w\u0080-\uffff])*/iy;
const QUOTE_OR_ESCAPE = /\\[\s\S]|"/g;
const ANGLE = /[<>]/g;

export class DotTokens extends Lexer {
  /** The kind of the next token. A sign or a lower-cased keyword is its own kind, and any other text is a `name`. */
  kind = 'end';

  constructor(file: TextFile) {
    super(file);
    this.next();
  }

  /** Takes the next token if it is of one of these kinds, and returns that kind. */
  accept(...kinds: readonly string[]): string | undefined {
    const { kind } = this;
    if (!kinds.includes(kind)) return undefined;
    // A string's own lines are counted only now, so that an error at it gives the line on which it begins.
    this.countLines(this.start, this.end);
    this.kind = 'end';
    this.next();
    return kind;
  }

  /** Takes the next token, which must be of this kind, and returns its text without any quotes. */
  expect(kind: string, expected = `'${kind}'`): string {
    let text = this.token;
    if (text[0] === '"') text = text.slice(1, -1).replace(/\\(?:\n|("))|(\\\\)/g, '$1$2');
    else if (text[0] === '<') text = text.slice(1, -1);
    if (this.accept(kind)) return text;
    throw new InputError(`expected ${expected}, found ${this.token ? quote(text) : 'the end of the file'}`, this.at);
  }

  /** Takes a name, which may be several strings joined by `+`. */
  name(): string {
    let text = this.expect('name', 'a name');
    while (this.accept('+')) text += this.expect('name', 'a string');
    return text;
  }

  protected override endOfIgnored(at: number): number {
    const end = this.endOfMatch(GAP, at);
    this.countLines(at, end);
    return end;
  }

  protected endOfToken(start: number): number {
    const first = this.text[start];
    this.kind = 'name';
    if (first === '"' || first === '<') return this.endOfEnclosed(start, first === '"' ? QUOTE_OR_ESCAPE : ANGLE);
    const signEnd = this.endOfMatch(SIGN, start);
    const end = signEnd > start ? signEnd : this.endOfMatch(WORD, start);
    const text = this.text.slice(start, end);
    if (signEnd > start || !text || KEYWORDS.test(text)) this.kind = text.toLowerCase() || 'unknown';
    return text ? end : Math.min(this.endOfLine(start), start + 30);
  }

  private endOfMatch(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : at;
  }

  /** The end of a quoted string, or of an HTML string, whose angle brackets nest. */
  private endOfEnclosed(start: number, marks: RegExp): number {
    marks.lastIndex = start + 1;
    for (let depth = 1; depth > 0; ) {
      const mark = marks.exec(this.text)?.[0];
      if (!mark) throw new InputError('this string is never closed', this.at);
      if (mark.length === 1) depth += mark === '<' ? 1 : -1;
    }
    return marks.lastIndex;
  }
}
