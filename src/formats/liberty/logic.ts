import { outcomeOf } from '../../algorithms/timing/constant-logic.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Logic } from '../../core/gates/library.ts';
import { entryOf } from '../../core/lists.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Attribute } from './syntax.ts';

const MAX_VARIABLES = 12;
const NAME = /^[^!'^*&+|()]/;

/**
 * Puts a function in postfix order. The operators, from the tightest, are NOT, XOR, AND (also written as a space) and
 * OR.
 */
function stepsOf(tokens: readonly string[], error: () => InputError): string[] {
  const steps: string[] = [];
  let at = 0;
  const accept = (...marks: readonly string[]): boolean => marks.includes(tokens[at]) && ++at > 0;

  function operand(depth: number): void {
    if (depth > MAX_NESTING || at >= tokens.length) throw error();
    if (accept('!')) {
      operand(depth + 1);
      steps.push('!');
    } else if (accept('(')) {
      sum(depth + 1);
      if (!accept(')')) throw error();
    } else if (NAME.test(tokens[at])) steps.push(tokens[at++]);
    else throw error();
    while (accept("'")) steps.push('!');
  }
  function parity(depth: number): void {
    for (operand(depth); accept('^'); steps.push('^')) operand(depth);
  }
  function product(depth: number): void {
    for (parity(depth); accept('*', '&') || /^[^+|)]/.test(tokens[at] ?? ''); steps.push('&')) parity(depth);
  }
  function sum(depth: number): void {
    for (product(depth); accept('+', '|'); steps.push('|')) product(depth);
  }

  sum(0);
  if (at < tokens.length) throw error();
  return steps;
}

/** Libraries repeat a few conditions thousands of times. */
const known = new Map<string, Logic | undefined>();
const KEPT_FUNCTIONS = 4096;

/** Parses a Liberty function. Returns undefined if it is empty or has too many variables. */
export function logicOf(attribute: Attribute): Logic | undefined {
  const [text = ''] = attribute.values;
  if (known.size > KEPT_FUNCTIONS) known.clear();
  return entryOf(known, text, () => {
    const tokens = text.match(/[!'^*&+|()]|[^\s!'^*&+|()\\"]+/g) ?? [];
    const variables = [...new Set(tokens.filter((token) => NAME.test(token) && !/^[01]$/.test(token)))].sort();
    if (variables.length > MAX_VARIABLES || tokens.length === 0) return undefined;
    const steps = stepsOf(tokens, () => new InputError(`expected a Boolean function, found ${quote(text)}`, attribute));
    const truth = Uint8Array.from({ length: 1 << variables.length }, (_, row) =>
      outcomeOf(steps, (name) => (row >> variables.indexOf(name)) & 1),
    );
    return { variables, truth, steps };
  });
}

/** Returns the same text for the same function, however it is written. */
export function canonical(attribute: Attribute): string {
  const logic = logicOf(attribute);
  return logic ? `${logic.variables}=${logic.truth.join('')}` : attribute.values.join().replace(/\s+/g, ' ');
}

/** Whether the function only rises with a variable, only falls, or may do either. */
export function senseOf({ variables, truth }: Logic, name: string): string {
  const variable = variables.indexOf(name);
  if (variable < 0) return 'non_unate';
  const changes = new Set(Array.from(truth, (bit, row) => truth[row | (1 << variable)] - bit));
  return changes.has(1) === changes.has(-1) ? 'non_unate' : changes.has(1) ? 'positive_unate' : 'negative_unate';
}
