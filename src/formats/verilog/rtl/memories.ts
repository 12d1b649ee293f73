// `$readmemh` and `$readmemb`. Only Yosys can work out a file name that comes through parameters, so each call gets a
// tag after its name. When Yosys misses a file, the tag tells which call asked for it, and it runs again with the file.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { findIncluded } from '../../text/includes.ts';
import { endOfStatement } from './statements.ts';
import { afterBrackets, argumentsAt, findOutside, rewritten, type Token, textOf, tokensAt } from './tokens.ts';

interface Call {
  readonly task: string;
  readonly at: Location;
  /** The call's arguments as Verilog text: the file's name, the memory, and perhaps the first and last address. */
  readonly operands: readonly string[];
  /** Yosys lets an assignment in an `initial` block win over a file, whichever comes first. */
  readonly followsAssignment: boolean;
  /** The words of each file, keyed by the name that the call gave. */
  readonly contents: Map<string, Word[]>;
}

/** A value, or with `@` an address. */
type Word = string;

const MISSING = /Can not open file `(.*)#(\d+)` for \\?\$readmem/;

/** Yosys silently accepts a word that is not a number, so the words are checked here. */
function wordsOf({ name, text }: TextFile, task: string): Word[] {
  const [digits, base] = task === '$readmemh' ? [/^[\da-fxz?_]+$/i, 'hexadecimal'] : [/^[01xz?_]+$/i, 'binary'];
  const lines = text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/[^\n]+/g, ' ')).split('\n');
  return lines.flatMap((line, index) =>
    (line.match(/\S+/g) ?? []).map((word) => {
      if (digits.test(word) || /^@[\da-f_]+$/i.test(word)) return word.replaceAll('_', '');
      const at = { file: name, line: index + 1 };
      throw new InputError(`expected a ${base} number for ${task}, found ${quote(word)}`, at);
    }),
  );
}

/** The statements that do what the call does with these words. */
function assignments({ task, operands }: Call, words: readonly Word[]): string {
  const [, memory, first = `$low(${memory})`, last = `$high(${memory})`] = operands;
  const step = operands.length > 3 ? `((${first}) <= (${last}) ? 1 : -1)` : '1';
  let [base, offset] = [`(${first})`, 0];
  const statements = words.map((word) => {
    if (word[0] === '@') [base, offset] = [String(Number.parseInt(word.slice(1), 16)), 0];
    if (word[0] === '@') return '';
    const address = `${base} + ${offset++} * ${step}`;
    return `if ($signed(((${last}) - (${address})) * ${step}) >= 0) ${memory}[${address}] = ${4 * word.length}'${task.at(-1)}${word};`;
  });
  return statements.join(' ');
}

/** Whether an `initial` block assigns to a memory before the token at `end`. */
function isAssignedBefore(tokens: readonly Token[], memory: string, end: number): boolean {
  let blockEnd = 0;
  return tokens.slice(0, end).some(({ text }, at) => {
    if (text === 'initial') blockEnd = endOfStatement(tokens, at + 1);
    if (text !== memory || at >= blockEnd || tokens[at + 1].text !== '[') return false;
    let next = at + 1;
    while (tokens[next]?.text === '[') next = afterBrackets(tokens, next);
    return tokens[next]?.text === '=' || (tokens[next]?.text === '<' && tokens[next + 1]?.text === '=');
  });
}

function operandsAt(tokens: readonly Token[], at: number): string[] | undefined {
  if (!/^\$readmem[bh]$/.test(tokens[at].text) || tokens[at + 1]?.text !== '(') return undefined;
  return argumentsAt(tokens, at + 1).map((operand) => textOf(operand).trimStart());
}

/** The calls that Yosys gets wrong if it is left alone. */
export function fillsBeforeReading(tokens: readonly Token[]): Location[] {
  return tokens.flatMap((token, at) => {
    const memory = operandsAt(tokens, at)?.[1];
    return memory && isAssignedBefore(tokens, memory, at) ? token.at : [];
  });
}

export class Memories {
  private readonly calls = new Map<Token, Call>();

  constructor(private readonly files: readonly TextFile[]) {}

  /** Rewrites a module so that each call is tagged, or is replaced by assignments. */
  rewrite(tokens: readonly Token[]): Token[] {
    return rewritten(tokens, (at) => {
      const token = tokens[at];
      const operands = operandsAt(tokens, at);
      if (!operands) return undefined;
      const followsAssignment = isAssignedBefore(tokens, operands[1], at);
      const stated = { task: token.text, at: token.at, operands, followsAssignment };
      const call = entryOf(this.calls, token, () => ({ ...stated, contents: new Map() }));
      const [name, ...others] = operands;
      const tagged = `{${name}, "#${[...this.calls.keys()].indexOf(token)}"}`;
      const known = [...call.contents].map(([path, words]) => {
        const reading = `${token.text}(${[`"${this.pathOf(call, path)}"`, ...others]});`;
        return `if ((${name}) == ${JSON.stringify(path)}) begin ${followsAssignment ? assignments(call, words) : reading} end else`;
      });
      const text = `begin ${known.join(' ')} ${token.text}(${[tagged, ...others]}); end`;
      return { end: findOutside(tokens, at, ';') + 1, tokens: tokensAt(text, token.at) };
    });
  }

  private pathOf(call: Call, name: string): string {
    return `${[...this.calls.values()].indexOf(call)}_${[...call.contents.keys()].indexOf(name)}.mem`;
  }

  /** The files to give to Yosys. */
  tree(): Record<string, string> {
    const files: Record<string, string> = {};
    for (const call of this.calls.values())
      for (const [name, words] of call.contents) files[this.pathOf(call, name)] = words.join('\n');
    return files;
  }

  /** If an error of Yosys asks for a file, finds it and returns true. */
  supply(error: string): boolean {
    const [, path, index] = MISSING.exec(error.replaceAll('\0', '')) ?? [];
    const call = [...this.calls.values()][Number(index)];
    if (!call || call.contents.has(path)) return false;
    const file = findIncluded(path, call.at.file, this.files);
    if (!file)
      throw new InputError(`cannot find the file ${quote(path)} for ${call.task}; open it with the design`, call.at);
    call.contents.set(path, wordsOf(file, call.task));
    return true;
  }
}
