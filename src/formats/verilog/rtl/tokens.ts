// Verilog as tokens that remember where the user wrote them.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';

export interface Token {
  /** An operator is one token for each of its characters. */
  readonly text: string;
  readonly at: Location;
  /** The white space before the token. */
  readonly gap: '' | ' ' | '\n';
  /** Set on a token that stands for an error. It is thrown only if the design needs this part of the file. */
  readonly error?: string;
}

export const CUT_OFF = ', so the file may be cut off';

const TOKEN_KINDS = [
  /\s+|\\\n/,
  /\/\/(?:[^\n]*\\\n|[^\n]*)/,
  /\/\*[\s\S]*?(?:\*\/|$)/,
  /"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"/,
  /\\\S+/,
  /`(?:[`"]|\\`"|[\w$]+)/,
  /'s?[bodh][ \t]*[\w?]*/,
  /[\w$]+/,
  /[\s\S]/,
];
const TOKEN = new RegExp(TOKEN_KINDS.map(({ source }) => source).join('|'), 'gi');
const PRAGMA = /^\/[/*]\s*(?:synopsys|synthesis|pragma|exemplar|cadence|xilinx)\s+(.*)/is;

/** Tools act on some comments. Those become tokens, and all others are white space. */
function pragmaOf(comment: string): string | undefined {
  const words = PRAGMA.exec(comment)?.[1] ?? '';
  const switched = /^(?:translate|synthesis)[_ ](off|on)\b/i.exec(words)?.[1];
  if (switched) return `\`translate_${switched.toLowerCase()}`;
  const cases = words.match(/\b(full|parallel)_case\b/g);
  return cases ? `/* synopsys ${cases.join(' ')} */` : undefined;
}

export function tokenize({ name, text }: TextFile): Token[] {
  const tokens: Token[] = [];
  let at = { file: name, line: 1 };
  let gap: Token['gap'] = '\n';
  for (const [word] of text.matchAll(TOKEN)) {
    const isComment = /^\/[/*]/.test(word);
    const kept = isComment ? pragmaOf(word) : /^(\s|\\\n)/.test(word) ? undefined : word;
    // Yosys would take such a character for the end of the file.
    if (kept && kept[0] > '~')
      tokens.push({ text: kept, at, gap, error: `found ${quote(kept)}, which only a comment or a string may hold` });
    else if (kept) tokens.push({ text: kept, at, gap });
    if (word.startsWith('/*') && !word.endsWith('*/'))
      tokens.push({ text: '', at, gap, error: `this comment has no end${CUT_OFF}` });
    if (kept && !isComment) gap = '';
    else if (/^\s/.test(word) && word.includes('\n')) gap = '\n';
    else gap ||= ' ';
    if (word.includes('\n')) at = { file: name, line: at.line + word.split('\n').length - 1 };
  }
  return tokens;
}

/** Tokenizes generated text as if the user had written it at a place. */
export function tokensAt(text: string, at: Location): Token[] {
  return tokenize({ name: at.file, text }).map((token) => ({ ...token, at, gap: token.gap && ' ' }));
}

export function isName(text: string | undefined): boolean {
  return text !== undefined && /^[a-z_\\]/i.test(text);
}

/** `\name ` and `name` are one identifier. */
export function nameOf(token: Token | undefined): string {
  return token?.text.replace(/^\\/, '') ?? '';
}

export function throwErrors(tokens: readonly Token[]): void {
  const invalid = tokens.find(({ error }) => error);
  if (invalid?.error) throw new InputError(invalid.error, invalid.at);
}

const OPENERS = new Set('([{');
const CLOSERS = new Set(')]}');

/** The index of the first of `stops` from `start` on that is outside brackets, or of a bracket that closes an outer one. */
export function findOutside(tokens: readonly Token[], start: number, ...stops: string[]): number {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (depth === 0 && stops.includes(text)) return at;
    if (OPENERS.has(text)) depth++;
    else if (CLOSERS.has(text) && --depth < 0) return at;
  }
  return tokens.length;
}

/** The index after the brackets that open at `start`, or `start` if none do. */
export function afterBrackets(tokens: readonly Token[], start: number): number {
  return OPENERS.has(tokens[start]?.text) ? findOutside(tokens, start + 1) + 1 : start;
}

/** Splits the contents of the brackets that open at `start` at their commas. */
export function argumentsAt(tokens: readonly Token[], start: number): Token[][] {
  const list: Token[][] = [];
  let end = start;
  do {
    const first = end + 1;
    end = findOutside(tokens, first, ',');
    list.push(tokens.slice(first, end));
  } while (tokens[end]?.text === ',');
  return list;
}

/** Joins tokens into one line of text. */
export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text, gap }) => `${gap && ' '}${text}${text[0] === '\\' ? ' ' : ''}`).join('');
}

export interface Replacement {
  readonly end: number;
  readonly tokens: readonly Token[];
}

/** Copies tokens. Where `replace` gives something, that takes the place of the tokens up to its `end`. */
export function rewritten(tokens: readonly Token[], replace: (at: number) => Replacement | undefined): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; ) {
    const replacement = replace(at);
    if (replacement) for (const token of replacement.tokens) result.push(token);
    else result.push(tokens[at]);
    at = replacement?.end ?? at + 1;
  }
  return result;
}
