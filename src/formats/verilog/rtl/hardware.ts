// Removes from a module what only a simulator or a formal tool acts on. Yosys refuses much of that, and fails on the
// rest.
import { afterLabel, endOfStatement, isAssertion, subroutineAt } from './statements.ts';
import { afterBrackets, findOutside, isName, type Replacement, rewritten, type Token, tokensAt } from './tokens.ts';

const SYSTEM_TASK =
  /^\$(f?(display|write|strobe|monitor)[bho]?|monitoro(n|ff)|fclose|fflush|finish|stop|exit|dump\w+|fsdb\w+|vcdplus\w+|timeformat|printtimescale|writemem[bh]|assert\w+|sdf_annotate|info|warning)$/;
/** Outside procedural code these check parameters, and Yosys acts on them. */
const FAILURE = /^\$(error|fatal)$/;
/** Hardware has no command line and no files. */
const ZERO_FUNCTION = /^\$(test\$plusargs|value\$plusargs|fopen)$/;
const SECTION = /^(specify|property|sequence|covergroup|clocking|class|checker)$/;
const PROCEDURE = /^(initial|always(_ff|_comb|_latch)?)$/;

/** The index after the first `closer` from `start` on, if there is one. */
function after(tokens: readonly Token[], start: number, closer: string): number | undefined {
  for (let at = start; at < tokens.length; at++) if (tokens[at].text === closer) return afterLabel(tokens, at + 1);
  return undefined;
}

/** The end of a declaration for verification that starts here. Each keyword may also be a name in Verilog-2005. */
function endOfDeclaration(tokens: readonly Token[], at: number): number | undefined {
  const [text, next] = [tokens[at].text, tokens[at + 1]?.text];
  if (!/^(;|end\w*|begin|generate)$/.test(tokens[at - 1]?.text) && tokens[at - 2]?.text !== ':') return undefined;
  if (SECTION.test(text) && (isName(next) || text === 'specify')) return after(tokens, at, `end${text}`);
  if (text === 'default' && next === 'clocking') return after(tokens, at, 'endclocking');
  if (text === 'final' && (next === 'begin' || next === 'if' || next?.[0] === '$'))
    return endOfStatement(tokens, at + 1);
  const isOneLine =
    (text === 'default' && next === 'disable' && tokens[at + 2]?.text === 'iff') ||
    (/^time(unit|precision)$/.test(text) && /^\d/.test(next)) ||
    (text === 'bind' && isName(next) && isName(tokens[at + 2]?.text));
  return isOneLine ? findOutside(tokens, at, ';') + 1 : undefined;
}

function withoutChecks(tokens: readonly Token[]): Token[] {
  let procedureEnd = 0;
  return rewritten(tokens, (at): Replacement | undefined => {
    const token = tokens[at];
    const { text } = token;
    const instead = (end: number, by: string): Replacement => ({ end, tokens: tokensAt(by, token.at) });
    const isProcedural = at < procedureEnd;
    if (PROCEDURE.test(text)) procedureEnd = endOfStatement(tokens, at + 1);
    else if (text === 'task' || text === 'function') procedureEnd = after(tokens, at, `end${text}`) ?? 0;
    if (ZERO_FUNCTION.test(text)) return instead(afterBrackets(tokens, at + 1), '0');
    // In a procedure, `name:` may as well be an item of a `case`, and a label before `;` is taken out below.
    const labelsAssertion = tokens[at + 1]?.text === ':' && isAssertion(tokens, at + 2);
    const isLabelled = labelsAssertion && !isProcedural && text !== 'begin';
    const isMessage = SYSTEM_TASK.test(text) || (isProcedural && FAILURE.test(text));
    if (isMessage || isLabelled || isAssertion(tokens, at)) {
      const isBranch = /^(\)|else)$/.test(tokens[at - 1].text);
      return instead(endOfStatement(tokens, at), isProcedural ? ';' : isBranch ? 'begin end' : '');
    }
    if (labelsAssertion && isProcedural && isName(text) && !isInCase(tokens, at)) return instead(at + 2, '');
    const end = isProcedural ? undefined : endOfDeclaration(tokens, at);
    return end === undefined ? undefined : instead(end, '');
  });
}

/** Whether the innermost block around a token is a `case`, or the token opens a block. */
function isInCase(tokens: readonly Token[], start: number): boolean {
  let depth = 0;
  for (let at = start; at >= 0 && !PROCEDURE.test(tokens[at].text); at--) {
    const { text } = tokens[at];
    if (text === 'end' || text === 'endcase') depth++;
    else if (/^(begin|case[xz]?)$/.test(text) && depth-- === 0) return text !== 'begin' || at === start;
  }
  return false;
}

/** A procedure that assigns nothing makes no hardware, whatever it waits for or looks at. */
function withoutIdleProcedures(tokens: readonly Token[]): Token[] {
  const tasks = new Set(tokens.flatMap((_, at) => subroutineAt(tokens, at) ?? []));
  const acts = ({ text }: Token, at: number, body: readonly Token[]): boolean =>
    tasks.has(text) ||
    text.startsWith('$readmem') ||
    text[0] === '`' ||
    (/^[+-]$/.test(text) && body[at + 1]?.text === text);
  return rewritten(tokens, (at) => {
    if (!PROCEDURE.test(tokens[at].text)) return undefined;
    const end = endOfStatement(tokens, at + 1);
    const body = tokens.slice(at, end);
    if (end >= tokens.length || body.some(acts) || findOutside(body, 0, '=') < body.length) return undefined;
    return { end, tokens: tokensAt('initial begin end', tokens[at].at) };
  });
}

export function hardwareOf(tokens: readonly Token[]): Token[] {
  return withoutIdleProcedures(withoutChecks(tokens));
}

/** Whether a module advances time by itself, or ends the simulation after a delay. Only a testbench does either. */
export function drivesTime(tokens: readonly Token[], written: readonly Token[]): boolean {
  const waits = written.some(({ text }, at) => text === '#' && /^(;|begin|initial)$/.test(written[at - 1]?.text));
  if (waits && written.some(({ text }) => text === '$finish' || text === '$stop')) return true;
  return tokens.some(({ text }, at) => {
    const followsAlways = tokens[at - 1]?.text.startsWith('always');
    return text === 'forever' || (text === '@' && !followsAlways) || (text === '#' && followsAlways);
  });
}
