import { InputError, type Location } from '../core/errors.ts';
import { formatCount } from '../core/text.ts';

/** Readers that recurse stop at this depth, before the stack overflows. */
export const MAX_NESTING = 100;
export const MAX_BUS_BITS = 65_536;

export function overLimit(subject: string, limit: number, unit: string, at?: Location): InputError {
  return new InputError(`${subject} is over the limit of ${formatCount(limit)} ${unit}`, at);
}
