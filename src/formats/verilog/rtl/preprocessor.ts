// The compiler directives of IEEE 1364 and 1800. Yosys has a preprocessor too, but it cannot tell us which modules a
// file holds without parsing them all, and it fails on most testbenches.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, messageOf, quote } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { findIncluded } from '../../text/includes.ts';
import { afterBrackets, argumentsAt, CUT_OFF, type Token, textOf, tokenize } from './tokens.ts';

export interface Macro {
  /** Each formal argument is a name, which may be followed by `=` and a default. */
  readonly formals?: readonly (readonly Token[])[];
  readonly body: readonly Token[];
}

export type Macros = ReadonlyMap<string, Macro>;

const MAX_DEPTH = 100;
/** The limit is for all macros and includes together. A few nested ones can expand beyond any memory. */
const MAX_EXPANDED_TOKENS = 10_000_000;
/** These directives do not affect the hardware. They either stand alone or take the rest of their line. */
const IDLE = {
  alone:
    /^`(resetall|(end)?celldefine|end_keywords|nounconnected_drive|(end)?protect|delay_mode_\w+|(no)?suppress_faults|(en|dis)able_portfaults)$/,
  line: /^`(begin_keywords|line|pragma|default_decay_time|default_trireg_strength|uselib)$/,
};

function endOfLine(tokens: readonly Token[], start: number): number {
  let end = start;
  while (end < tokens.length && tokens[end].gap !== '\n') end++;
  return end;
}

function placed(tokens: readonly Token[], { at, gap }: Token): Token[] {
  return tokens.map((token, index) => ({ ...token, at, gap: index === 0 ? gap : token.gap }));
}

/** Carries out `` and `", which join tokens and make a string of them. */
function joined(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  let stringStart = -1;
  tokens.forEach((token, at) => {
    const last = result.at(-1);
    if (token.text === '``') return;
    if (token.text === '`"' && stringStart >= 0) {
      const [opening, ...content] = result.splice(stringStart);
      result.push({ ...opening, text: `"${textOf(content).replaceAll('`\\`"', '\\"')}"` });
      stringStart = -1;
    } else if (token.text === '`"') stringStart = result.push(token) - 1;
    else if (last && tokens[at - 1].text === '``')
      result[result.length - 1] = { ...last, text: last.text + token.text };
    else result.push(token);
  });
  return result;
}

export class Preprocessor {
  /** The names of the files that were included. */
  included = new Set<string>();
  private output: Token[] = [];
  private translating = true;
  private expanded = 0;
  /** Whether a macro was used before it was defined. */
  missedMacro = false;

  /** `spare` holds the macros to fall back on where one is used before it is defined. */
  constructor(
    private readonly files: readonly TextFile[],
    public macros: Map<string, Macro>,
    private readonly spare: Macros,
  ) {}

  run(file: TextFile): Token[] {
    this.output = [];
    this.translating = true;
    this.process(tokenize(file), 0);
    return this.output;
  }

  private emit(token: Token, error?: string): void {
    if (this.translating) this.output.push(error ? { ...token, error } : token);
  }

  private process(tokens: readonly Token[], depth: number): void {
    const branches: { readonly opening: Token; taken: boolean; active: boolean }[] = [];
    for (let at = 0; at < tokens.length; ) {
      const token = tokens[at++];
      const { text } = token;
      const branch = branches.at(-1);
      const active = branch?.active ?? true;
      if (text === '`ifdef' || text === '`ifndef') {
        const holds = this.macros.has(tokens[at++]?.text) === (text === '`ifdef');
        branches.push({ opening: token, taken: holds || !active, active: holds && active });
      } else if (text === '`elsif' || text === '`else' || text === '`endif') {
        const holds = text !== '`elsif' || this.macros.has(tokens[at++]?.text);
        if (!branch) this.emit(token, `found ${text} without an \`ifdef`);
        else if (text === '`endif') branches.pop();
        else [branch.active, branch.taken] = [holds && !branch.taken, holds || branch.taken];
      } else if (!active) at = text === '`define' ? endOfLine(tokens, at) : at;
      else if (text[0] === '`') at = this.directive(tokens, at - 1, depth);
      else this.emit(token);
    }
    for (const { opening } of branches) this.emit(opening, `this ${opening.text} has no \`endif${CUT_OFF}`);
  }

  /** Returns the index after the directive. */
  private directive(tokens: readonly Token[], start: number, depth: number): number {
    const token = tokens[start];
    const { text, at } = token;
    let end = start + 1;
    if (text === '`define') return this.define(tokens, end);
    if (text === '`include') return this.include(tokens, start, depth);
    if (IDLE.line.test(text)) return endOfLine(tokens, end);
    if (text === '`undef') this.macros.delete(tokens[end++]?.text);
    else if (text === '`undefineall') this.macros.clear();
    else if (text === '`timescale') while (/^(\d*[munpf]?s|\d+|\/)$/.test(tokens[end]?.text ?? '')) end++;
    else if (text.startsWith('`translate_o')) this.translating = text === '`translate_on';
    else if (text === '`default_nettype') this.emit({ ...token, text: `${text} ${tokens[end++]?.text}` });
    else if (text === '`__FILE__') this.emit({ ...token, text: JSON.stringify(at.file) });
    else if (text === '`__LINE__') this.emit({ ...token, text: String(at.line) });
    else if (!IDLE.alone.test(text)) return this.expand(tokens, start, depth);
    return end;
  }

  private define(tokens: readonly Token[], start: number): number {
    const end = endOfLine(tokens, start);
    const line = tokens.slice(start, end);
    const hasFormals = line[1]?.text === '(' && line[1].gap === '';
    const formals = hasFormals ? argumentsAt(line, 1).filter(({ length }) => length > 0) : undefined;
    this.macros.set(line[0]?.text, { formals, body: line.slice(hasFormals ? afterBrackets(line, 1) : 1) });
    return end;
  }

  private include(tokens: readonly Token[], start: number, depth: number): number {
    const token = tokens[start];
    const { output, translating } = this;
    // A macro may give the name.
    const isMacro = tokens[start + 1]?.text[0] === '`';
    const end = tokens[start + 1]?.text === '<' ? endOfLine(tokens, start + 1) : start + 2;
    [this.output, this.translating] = [isMacro ? [] : tokens.slice(start + 1, end), true];
    const after = isMacro ? this.expand(tokens, start + 1, depth) : end;
    const path = textOf(this.output).trim().slice(1, -1);
    [this.output, this.translating] = [output, translating];
    const file = this.find(path, token);
    if (file) this.included.add(file.name);
    if (file) this.descend(token, tokenize(file), depth);
    return after;
  }

  private find(path: string, token: Token): TextFile | undefined {
    try {
      const file = findIncluded(path, token.at.file, this.files);
      if (!file) this.emit(token, `cannot find the included file ${quote(path)}; open it with the design`);
      return file;
    } catch (ambiguity) {
      this.emit(token, messageOf(ambiguity).replace(`${token.at.file}: `, ''));
      return undefined;
    }
  }

  private expand(tokens: readonly Token[], start: number, depth: number): number {
    const token = tokens[start];
    const name = token.text.slice(1);
    this.missedMacro ||= !this.macros.has(name);
    const macro = this.macros.get(name) ?? this.spare.get(name);
    if (!macro)
      this.emit(token, `the macro ${quote(name)} is not defined; open its file too, or give it in the setting defines`);
    else if (macro.formals && tokens[start + 1]?.text !== '(')
      this.emit(token, `the macro ${quote(name)} needs arguments`);
    else {
      const { formals = [], body } = macro;
      const actuals = macro.formals ? argumentsAt(tokens, start + 1) : [];
      const substituted = body.flatMap((part) => {
        const index = formals.findIndex(([formal]) => formal.text === part.text);
        if (index < 0) return part;
        const actual = actuals[index]?.length ? actuals[index] : formals[index].slice(2);
        return placed(actual, part).map((each): Token => ({ ...each, gap: each.gap && ' ' }));
      });
      this.descend(token, placed(joined(substituted), token), depth);
    }
    return macro?.formals ? afterBrackets(tokens, start + 1) : start + 1;
  }

  private descend({ text, at }: Token, tokens: readonly Token[], depth: number): void {
    this.expanded += tokens.length + 1;
    if (depth >= MAX_DEPTH)
      throw new InputError(`${quote(text)} is nested more than ${MAX_DEPTH} deep, as if it contained itself`, at);
    if (this.expanded > MAX_EXPANDED_TOKENS)
      throw new InputError(`macros and includes are over the limit of ${formatCount(MAX_EXPANDED_TOKENS)} tokens`, at);
    this.process(tokens, depth + 1);
  }
}
