import { InputError, type Location, quote } from '../../../../core/errors.ts';

export type Variables = Readonly<Record<'W' | 'H' | 'w' | 'h', number>>;
export type Formula = (variables: Variables) => number;

const MAX_LENGTH = 200;
const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / b),
  '%': (a, b) => a % b,
};

/** Whole-number arithmetic on the sizes of the device (W, H) and of a tile (w, h), as VTR's layouts use it. */
export function parseFormula(text: string, at: Location): Formula {
  const error = new InputError(`expected a formula of whole numbers, W, H, w and h, found ${quote(text)}`, at);
  if (text.length > MAX_LENGTH) throw error;
  const tokens: string[] = text.match(/\d+|\S/g) ?? [];
  const operand = (): Formula => {
    const token = tokens.shift() ?? '';
    if (/^\d/.test(token)) return () => Number(token);
    if (/^[WHwh]$/.test(token)) return (variables) => variables[token as keyof Variables];
    if (token === '-') {
      const negated = operand();
      return (variables) => -negated(variables);
    }
    if (token !== '(') throw error;
    const inner = sum();
    if (tokens.shift() !== ')') throw error;
    return inner;
  };
  const chain = (operators: readonly string[], next: () => Formula): Formula => {
    let result = next();
    while (operators.includes(tokens[0])) {
      const [left, apply, right] = [result, OPERATIONS[tokens.shift() ?? ''], next()];
      result = (variables) => apply(left(variables), right(variables));
    }
    return result;
  };
  const sum = (): Formula => chain(['+', '-'], () => chain(['*', '/', '%'], operand));
  const formula = sum();
  if (tokens.length > 0) throw error;
  return formula;
}
