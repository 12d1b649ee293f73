// Splits a preprocessed file into its modules, interfaces and packages.
import { InputError, quote } from '../../../core/errors.ts';
import { drivesTime, hardwareOf } from './hardware.ts';
import { afterLabel } from './statements.ts';
import { afterBrackets, argumentsAt, CUT_OFF, findOutside, isName, nameOf, type Token } from './tokens.ts';

export interface Unit {
  readonly kind: 'module' | 'interface' | 'package' | 'primitive';
  readonly name: string;
  /** The token of its name. */
  readonly head: Token;
  /** The unit's tokens, without what only a simulator acts on. */
  readonly tokens: readonly Token[];
  readonly isTestbench: boolean;
  readonly file: SourceFile;
}

export interface SourceFile {
  readonly name: string;
  readonly units: Unit[];
  /** What stands outside the units, such as types that they share. */
  readonly outside: Token[];
  /** Set if the file ends in the middle of something. */
  cut?: InputError;
}

const UNIT = /^(?:macro)?(module|interface|package|primitive)$/;
/** These never hold hardware. */
const SKIPPED = /^(program|class|checker|config)$/;
const TESTBENCH_NAME = /(^|_)(tb|testbench)(_|$)/i;

/** The index of the `;` that ends a unit's heading. */
function endOfHeading(tokens: readonly Token[], name: number): number {
  let end = findOutside(tokens, name, ';');
  for (let start = name + 1; tokens[start]?.text === 'import'; end = findOutside(tokens, start, ';')) start = end + 1;
  return end;
}

/**
 * Whether a module has no outputs, so that nothing it does is visible outside. An interface port may hide an output.
 */
function isClosed(tokens: readonly Token[], name: number): boolean {
  if (tokens.some(({ text }) => text === 'output' || text === 'inout')) return false;
  const end = endOfHeading(tokens, name);
  for (let at = name; at < end; at = Math.max(afterBrackets(tokens, at), at + 1))
    if (tokens[at].text === '(' && tokens[at - 1].text !== '#')
      return !argumentsAt(tokens, at).some(([first, second]) => second && !/^(input|\(|\.)$/.test(first.text));
  return true;
}

/** `keyword` is the index of `module` or its like. */
function unitOf(all: readonly Token[], keyword: number, file: SourceFile): Unit {
  const kind = UNIT.exec(all[keyword].text)?.[1] as Unit['kind'];
  const nameAt = keyword + (/^(automatic|static)$/.test(all[keyword + 1]?.text) ? 2 : 1);
  const head = all[nameAt] ?? all[keyword];
  const name = nameOf(head);
  const tokens = hardwareOf(all);
  const isTestbench =
    kind === 'module' && (isClosed(all, nameAt) || drivesTime(tokens, all) || TESTBENCH_NAME.test(name));
  return { kind, name, head, tokens, isTestbench, file };
}

export function splitFile(name: string, tokens: readonly Token[]): SourceFile {
  const file: SourceFile = { name, units: [], outside: [] };
  const last = tokens.at(-1);
  if (last?.error?.endsWith(CUT_OFF)) file.cut = new InputError(last.error, last.at);
  let netType: Token[] = [];
  let attributes: Token[] = [];
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at];
    // Other languages have these words too, and a simulator's script may end in `.sv`.
    const isHeading =
      isName(tokens[at + 1]?.text) &&
      (/^([;(#]|import)$/.test(tokens[at + 2]?.text ?? ';') ||
        /^(automatic|static)$/.test(tokens[at + 1].text) ||
        token.text === 'class');
    const kind = isHeading ? (UNIT.exec(token.text) ?? SKIPPED.exec(token.text))?.[1] : undefined;
    let end = at + 1;
    if (kind) {
      while (end < tokens.length && tokens[end - 1].text !== `end${kind}`) end++;
      if (tokens[end - 1].text !== `end${kind}` && UNIT.test(kind))
        file.cut ??= new InputError(`the ${kind} ${quote(tokens[at + 1].text)} has no end${kind}${CUT_OFF}`, token.at);
      end = afterLabel(tokens, end);
      const before = [...netType, ...attributes];
      if (UNIT.test(kind)) file.units.push(unitOf([...before, ...tokens.slice(at, end)], before.length, file));
      attributes = [];
    } else if (token.text.startsWith('`default_nettype')) netType = token.text.endsWith(' none') ? [token] : [];
    else if (token.text === '(' && tokens[end]?.text === '*') {
      end = afterBrackets(tokens, at);
      attributes = [...attributes, ...tokens.slice(at, end)];
    } else if (token.text === 'bind' && /^;?$/.test(file.outside.at(-1)?.text ?? ''))
      end = findOutside(tokens, at, ';') + 1;
    else if (token.text !== ';' || file.outside.length > 0) file.outside.push(token);
    at = end;
  }
  return file;
}
