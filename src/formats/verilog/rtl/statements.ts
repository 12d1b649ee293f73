// Finds where a statement ends, which is all the grammar that is needed to remove one.
import { afterBrackets, findOutside, type Token } from './tokens.ts';

const BLOCKS: readonly (readonly [RegExp, RegExp])[] = [
  [/^begin$/, /^end$/],
  [/^fork$/, /^join(_any|_none)?$/],
  [/^(case[xz]?|randcase)$/, /^endcase$/],
];
const ASSERTION = /^(assert|assume|cover|restrict|expect)$/;

/** The index after the `: name` that may follow `end`, `endmodule` and their like. */
export function afterLabel(tokens: readonly Token[], at: number): number {
  return tokens[at]?.text === ':' ? at + 2 : at;
}

/** The name of the task or function whose declaration starts here, if one does. */
export function subroutineAt(tokens: readonly Token[], at: number): string | undefined {
  const { text } = tokens[at];
  return text === 'task' || text === 'function' ? tokens[findOutside(tokens, at, '(', ';') - 1].text : undefined;
}

function endOfBlock(tokens: readonly Token[], start: number, [opens, closes]: readonly [RegExp, RegExp]): number {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    if (opens.test(tokens[at].text)) depth++;
    else if (closes.test(tokens[at].text) && --depth === 0) return afterLabel(tokens, at + 1);
  }
  return tokens.length;
}

/** The index after what only introduces a statement, such as a loop's head, an event control or a delay. */
function afterPrefix(tokens: readonly Token[], at: number): number {
  const [text, next] = [tokens[at]?.text, tokens[at + 1]?.text];
  if (/^(for|foreach|while|repeat|wait|@|#)$/.test(text) && next === '(') return afterBrackets(tokens, at + 1);
  if (text === '@' || text === '#') return at + 2;
  if (text === '(' && next === '*') return afterBrackets(tokens, at);
  if (/^(unique0?|priority)$/.test(text) && /^(if|case[xz]?)$/.test(next)) return at + 1;
  if (text === 'forever') return at + 1;
  return next === ':' && tokens[at + 2]?.text !== ':' && text !== 'begin' && text !== 'fork' ? at + 2 : at;
}

export function endOfStatement(tokens: readonly Token[], start: number): number {
  // A long chain of `else if` is common, so this loops where it could recurse.
  for (let at = start; at < tokens.length; ) {
    const { text } = tokens[at];
    const block = BLOCKS.find(([opens]) => opens.test(text));
    if (block) return endOfBlock(tokens, at, block);
    if (afterPrefix(tokens, at) > at) at = afterPrefix(tokens, at);
    else if (text === 'if' || isAssertion(tokens, at)) {
      const body = afterBrackets(tokens, findOutside(tokens, at, '('));
      const end = tokens[body]?.text === 'else' ? body : endOfStatement(tokens, body);
      if (tokens[end]?.text !== 'else') return end;
      at = end + 1;
    } else if (text === 'do') at = endOfStatement(tokens, at + 1);
    else return findOutside(tokens, at, ';') + 1;
  }
  return tokens.length;
}

/** In Verilog-2005 `assert` is a name, so what stands around it decides. */
export function isAssertion(tokens: readonly Token[], at: number): boolean {
  if (!ASSERTION.test(tokens[at]?.text)) return false;
  const [before, next] = [tokens[at - 1]?.text, tokens[at + 1]?.text];
  if (/^(property|sequence|final)$/.test(next) || (next === '#' && tokens[at + 2]?.text === '0')) return true;
  const startsStatement =
    /^([;:)*]|begin|end\w*|else|initial|always_comb|generate)$/.test(before) || tokens[at - 2]?.text === ':';
  return next === '(' && startsStatement;
}
