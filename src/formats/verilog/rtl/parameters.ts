// Overrides a module's parameters by editing its text, so that a value can be any Verilog expression.
import { InputError, quote } from '../../../core/errors.ts';
import { assignmentsOf } from './settings.ts';
import { findOutside, nameOf, rewritten, type Token, tokensAt } from './tokens.ts';
import type { Unit } from './units.ts';

/** By name, the index of the `=` of each parameter that an instance could set. */
function parametersOf({ tokens, head }: Unit): Map<string, number> {
  const found = new Map<string, number>();
  const collect = (start: number): void => {
    const end = findOutside(tokens, start, ';', 'localparam');
    const nextFrom = (at: number): number => findOutside(tokens, at, '=', ';');
    for (let at = nextFrom(start); at < end; at = nextFrom(findOutside(tokens, at, ',', ';')))
      if (tokens[at].text === '=' && !found.has(nameOf(tokens[at - 1]))) found.set(nameOf(tokens[at - 1]), at);
  };
  tokens.forEach((token, at) => {
    if (token.text === 'parameter') collect(at + 1);
    else if (token === head && tokens[at + 1]?.text === '#') collect(at + 3);
  });
  return found;
}

/**
 * A shell strips the quotes from a string. They are restored if the parameter was a string, or the value looks like a
 * name or a path.
 */
function expressionOf(value: string, former: Token | undefined): string {
  const isText = former?.text[0] === '"' || /^([a-z_/]|\.+\/|$)/i.test(value);
  return isText && value[0] !== '"' ? JSON.stringify(value) : value;
}

/** `list` is the setting `parameters`. */
export function withParameters(unit: Unit, list = ''): Unit {
  const { tokens } = unit;
  const known = parametersOf(unit);
  const valueAt = new Map<number | undefined, string>();
  for (const [name, value] of assignmentsOf('parameters', list)) {
    if (value === undefined) throw new InputError(`setting parameters: expected NAME=VALUE, found ${quote(name)}`);
    const choice = known.size > 0 ? `expected one of ${[...known.keys()].join(', ')}` : 'it has none';
    const lack = `the module ${quote(unit.name)} has no parameter ${quote(name)}`;
    if (!known.has(name)) throw new InputError(`setting parameters: ${lack}; ${choice}`);
    valueAt.set(known.get(name), value);
  }
  const changed = rewritten(tokens, (at) => {
    const value = valueAt.get(at);
    if (value === undefined) return undefined;
    const expression = tokensAt(expressionOf(value, tokens[at + 1]), { file: 'setting parameters' });
    return { end: findOutside(tokens, at, ',', ';'), tokens: [tokens[at], ...expression] };
  });
  return { ...unit, tokens: changed };
}
