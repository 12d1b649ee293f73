// The rules on names and size that both readers apply.
import { InputError, type Location } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { MAX_EDGES, MAX_OPERATIONS } from '../model.ts';

/** A binding separates inputs by spaces, so a name can have none. */
export function oneWord(name: string): string {
  return name.replace(/[\s\p{Cc}]/gu, '_') || '_';
}

export function checkSize(operations: number, edges: number, at: Location): void {
  if (operations > MAX_OPERATIONS)
    throw new InputError(`expected at most ${formatCount(MAX_OPERATIONS)} operations, found more`, at);
  if (edges > MAX_EDGES) throw new InputError(`expected at most ${formatCount(MAX_EDGES)} edges, found more`, at);
}
