// Tcl's numbers are text, and keep their kind: 5/2 is 2, and 5.0/2 is 2.5.

import { cos, exp, log, pow } from '../../core/portable-math.ts';
import { isNumber } from '../../core/text.ts';

const WHOLE = /^\s*([+-]?)(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)\s*$/i;

export function isWhole(text: string): boolean {
  return WHOLE.test(text);
}

/** Returns NaN if the text is not a number. */
export function numberOf(text: string): number {
  const [, sign, digits] = WHOLE.exec(text) ?? [];
  if (digits === undefined) return isNumber(text.trim()) ? Number(text) : Number.NaN;
  return (sign === '-' ? -1 : 1) * (/^0[0-7]+$/.test(digits) ? Number.parseInt(digits, 8) : Number(digits));
}

export function written(value: number, asWhole: boolean): string {
  if (asWhole) return String(Math.floor(value));
  return isWhole(String(value)) ? `${value}.0` : String(value);
}

/** A whole exponent is multiplied out, since logarithms would make 2 to the 3 a little less than 8. */
export function power(base: number, exponent: number): number {
  if (!Number.isInteger(exponent)) return pow(base, exponent);
  if (exponent <= 0) return exponent === 0 ? 1 : 1 / power(base, -exponent);
  return power(base * base, Math.floor(exponent / 2)) * (exponent % 2 ? base : 1);
}

function log10(value: number): number {
  const result = log(value) / Math.LN10;
  return power(10, Math.round(result)) === value ? Math.round(result) : result;
}

/** The flag says whether a function's result is an integer. Without a flag, it has the type of the chosen argument. */
export const FUNCTIONS = new Map<string, readonly [(...values: number[]) => number, boolean?]>([
  ['abs', [Math.abs]],
  ['min', [Math.min]],
  ['max', [Math.max]],
  ['int', [Math.trunc, true]],
  ['wide', [Math.trunc, true]],
  ['entier', [Math.trunc, true]],
  ['bool', [(value) => Number(value !== 0), true]],
  ['isqrt', [Math.sqrt, true]],
  ['round', [(value) => Math.sign(value) * Math.round(Math.abs(value)), true]],
  ['double', [(value) => value, false]],
  ['floor', [Math.floor, false]],
  ['ceil', [Math.ceil, false]],
  ['fmod', [(value, divisor) => value % divisor, false]],
  ['sqrt', [Math.sqrt, false]],
  ['hypot', [(x, y) => Math.sqrt(x * x + y * y), false]],
  ['pow', [power, false]],
  ['exp', [exp, false]],
  ['log', [log, false]],
  ['log10', [log10, false]],
  ['cos', [cos, false]],
  ['sin', [(angle) => cos(angle - Math.PI / 2), false]],
]);
