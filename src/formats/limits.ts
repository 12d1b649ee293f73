import { InputError, type Location } from '../core/errors.ts';
import { formatCount } from '../core/text.ts';

/** The most that a reader accepts. Each limit is far above real designs, and is listed in docs/reference/files.md. */
export const LIMITS = {
  bytes: 400 * 2 ** 20,
  files: 10_000,
  archiveDepth: 3,
  blocks: 2_000_000,
  pins: 16_000_000,
} as const;

/** Readers that recurse stop at this depth, before the stack overflows. */
export const MAX_NESTING = 100;
export const MAX_BUS_BITS = 65_536;

export function overLimit(subject: string, limit: number, unit: string, at?: Location): InputError {
  return new InputError(`${subject} is over the limit of ${formatCount(limit)} ${unit}`, at);
}
