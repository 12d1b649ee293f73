import { type Location, unlessFaulty } from '../../core/errors.ts';
import { compile } from './expression.ts';

/** The value of numbers, parentheses and the four operations, which Liberty and Verilog write as Tcl does. NaN for anything else. */
export function arithmeticOf(text: string, at: Location): number {
  if (!/^[\d\s.e()*/%+-]+$/i.test(text) || /(^|[^\d.])e/i.test(text)) return Number.NaN;
  return unlessFaulty(() => Number(compile(text, at)({ at, substitute: (word) => word.join('') }))) ?? Number.NaN;
}
