import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { MAX_NESTING } from '../../limits.ts';
import { arithmeticOf } from '../../tcl/expression.ts';
import { findIncluded } from '../../text/includes.ts';
import { Scanner } from '../../text/scanner.ts';

const codesOf = (marks: RegExp): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) => Number(marks.test(String.fromCharCode(code))));
const IN_WORD = codesOf(/[\w$'?]/);
const STARTS_NAME = codesOf(/[a-zA-Z_\\]/);
const DIRECTIVE = /`(\w+)(?:[ \t]+(\w+|"[^"\n]*"))?/y;
/**
 * These directives change nothing in a netlist. The first kind takes the rest of its line, and the second stands alone.
 */
const HARMLESS_LINE = /^(timescale|default_\w+|line|pragma|begin_keywords|unconnected_drive|uselib)$/;
const HARMLESS_WORD = /^((end)?celldefine|resetall|end_keywords|nounconnected_drive|delay_mode_\w+|\w+_(port)?faults)$/;
const CONDITIONAL = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\n]*"|`(ifn?def|elsif|else|endif)\b[ \t]*(\w*)/g;
const MAX_MACRO_TOKENS = 100_000;

/** The preprocessor's state, which a file shares with those that it includes. */
interface Preprocessing {
  readonly files: readonly TextFile[];
  readonly macros: Map<string, string>;
  readonly included: Set<TextFile>;
}

/**
 * Applies compiler directives while it scans, so that each token keeps its offset in the original text, which the
 * writer of resized Verilog needs. The tokenizer for RTL makes an object of every token, which is too slow for a
 * million gates.
 */
export class VerilogScanner extends Scanner {
  /** The parameters of the current module. */
  readonly parameters = new Map<string, number>();
  usesParameters = false;
  /** Counts the `include` directives whose file holds more than macros. */
  inclusions = 0;
  private openConditionals = 0;
  private expanded = 0;
  /** The remaining tokens of the macro being expanded, in reverse order. */
  private readonly expansion: string[] = [];

  constructor(
    file: TextFile,
    private readonly shared: Preprocessing,
  ) {
    super(file);
  }

  get isName(): boolean {
    return STARTS_NAME[this.token.charCodeAt(0)] === 1;
  }

  override take(): string {
    const taken = this.token;
    this.token = this.expansion.pop() ?? this.next();
    for (let count = 0; this.token[0] === '`' && this.shared.macros.has(this.token.slice(1)); ) {
      const tokens = this.shared.macros.get(this.token.slice(1))?.match(/\\\S+|`?[\w$'?]+|\S/g) ?? [];
      count += tokens.length + MAX_MACRO_TOKENS / MAX_NESTING;
      if (count > MAX_MACRO_TOKENS)
        throw new InputError(`the macro ${quote(this.token)} is too long, or uses itself`, this.at);
      this.expanded += tokens.length;
      if (this.expanded > this.text.length + MAX_MACRO_TOKENS)
        throw new InputError('the macros expand to too much', this.at);
      for (const token of tokens.reverse()) this.expansion.push(token);
      this.token = this.expansion.pop() ?? this.next();
    }
    if (!this.token && this.openConditionals > 0) throw this.unexpected('"`endif"');
    return taken;
  }

  /** Reads an identifier, and drops the backslash of an escaped one. */
  name(expected: string): string {
    if (!this.isName) throw this.unexpected(expected);
    const token = this.take();
    return token[0] === '\\' ? token.slice(1) : token;
  }

  parameter(name: string): number | undefined {
    this.usesParameters ||= this.parameters.has(name);
    return this.parameters.get(name);
  }

  /** Reads a constant expression, which may use parameters. Returns NaN if it is more than plain arithmetic. */
  constant(): number {
    const words: string[] = [];
    for (let depth = 0; this.token && (depth > 0 || !':],;)}'.includes(this.token)); ) {
      depth += Number('({['.includes(this.token)) - Number(')}]'.includes(this.token));
      const word = this.take();
      // The sign of `+:` or `-:` belongs to the colon.
      if ((word === '+' || word === '-') && this.is(':')) this.token = `${word}:`;
      else words.push(String(this.parameter(word) ?? word.replace(/^(\d*'s?d)?0*(?=\d)/i, '')));
      if (this.token.length === 2 && this.token[1] === ':') break;
    }
    return words.length === 1 ? Number(words[0]) : arithmeticOf(words.join(' '), this.at);
  }

  integer(): number {
    const { token } = this;
    const value = this.constant();
    if (Number.isInteger(value) && Math.abs(value) < 1e9) return value;
    throw new InputError(`expected a whole number, found ${quote(token)}`, this.at);
  }

  /** Skips past the next `closing` that is outside parentheses. */
  skipPast(closing: string): void {
    for (let depth = 0; depth > 0 || !this.accept(closing); this.take()) {
      if (!this.token) throw this.unexpected(`"${closing}"`);
      depth += Number(this.is('(')) - Number(this.is(')'));
    }
  }

  protected override endOfIgnored(at: number): number {
    const { text } = this;
    if (text[at] === '(' && text[at + 1] === '*' && !/^\s*\)/.test(text.slice(at + 2, at + 9)))
      return this.past(at + 2, '*)');
    return text[at] === '`' ? this.endOfDirective(at) : super.endOfIgnored(at);
  }

  protected endOfToken(start: number): number {
    const { text } = this;
    if (text[start] === '"') return this.endOfString(start);
    if (text[start] === '\\') return this.endOfWord(start);
    let at = start + 1;
    if (IN_WORD[text.charCodeAt(start)] || text[start] === '`') while (IN_WORD[text.charCodeAt(at)]) at++;
    return at;
  }

  private endOfDirective(at: number): number {
    const { macros } = this.shared;
    DIRECTIVE.lastIndex = at;
    const [whole = '', name = '', argument = ''] = DIRECTIVE.exec(this.text) ?? [];
    const [afterName, afterArgument] = [at + name.length + 1, at + whole.length];
    switch (name) {
      case 'define':
        return this.define(argument, afterArgument);
      case 'undef':
        macros.delete(argument);
        return afterArgument;
      case 'include':
        this.include(argument.slice(1, -1));
        return afterArgument;
      case 'ifdef':
      case 'ifndef':
        this.openConditionals++;
        return macros.has(argument) === (name === 'ifdef') ? afterArgument : this.nextBranch(afterArgument, false);
      case 'else':
      case 'elsif':
        return this.nextBranch(afterName, true);
      case 'endif':
        this.openConditionals--;
        return afterName;
      default:
        return HARMLESS_LINE.test(name) ? this.endOfLine(at) : HARMLESS_WORD.test(name) ? afterName : at;
    }
  }

  private define(name: string, from: number): number {
    let end = this.endOfLine(from);
    for (; this.text[end - 1] === '\\' && end < this.text.length; this.line++) end = this.endOfLine(end + 1);
    // A macro with arguments stays unknown, which matters only where a netlist uses it.
    if (this.text[from] !== '(')
      this.shared.macros.set(name, this.text.slice(from, end).replace(/\\\n|\/\/.*|\/\*.*/g, ' '));
    return end;
  }

  /**
   * Defines the macros of an included file. Its modules are not read here, because every file is also read on its own.
   */
  private include(path: string): void {
    const { files, included } = this.shared;
    const file = findIncluded(path, this.file.name, files);
    if (!file) throw new InputError(`${quote(path)} is not among the design's files`, this.at);
    if (included.size > 10 * MAX_NESTING) throw new InputError('too many files are included', this.at);
    if (included.has(file)) {
      this.inclusions += Number(!/^\s*`ifndef/m.test(file.text));
      return;
    }
    included.add(file);
    const scanner = new VerilogScanner(file, this.shared);
    scanner.take();
    this.inclusions += Number(scanner.token !== '');
    while (scanner.take());
  }

  /** Skips an inactive branch, and returns where the text resumes. `isTaken` says that an earlier branch was active. */
  private nextBranch(from: number, isTaken: boolean): number {
    CONDITIONAL.lastIndex = from;
    for (let depth = 0, found = CONDITIONAL.exec(this.text); found; found = CONDITIONAL.exec(this.text)) {
      const [, name, argument] = found;
      const opens = !isTaken && (name === 'else' || (name === 'elsif' && this.shared.macros.has(argument)));
      if (depth === 0 && (opens || name === 'endif')) {
        const end = name === 'elsif' ? CONDITIONAL.lastIndex : found.index + name.length + 1;
        this.countLines(from, end);
        if (name === 'endif') this.openConditionals--;
        return end;
      }
      depth += Number(name?.startsWith('if') ?? 0) - Number(name === 'endif');
    }
    throw new InputError('what is opened here is never closed by "`endif"', this.at);
  }
}
