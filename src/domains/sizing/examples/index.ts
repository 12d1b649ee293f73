import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { libraryText } from '../../../formats/liberty/sample-library.ts';
import { placedLogic } from './placed-logic.ts';
import { wallace } from './wallace.ts';

const FAMILIES = [
  { family: 'wallace', smallest: 2, largest: 128, generate: wallace },
  { family: 'gates', smallest: 100, largest: 1_000_000, generate: placedLogic },
];

/** Generates `FAMILY-SIZE` as files, which are then read like any user's. */
export function example(name: string): TextFile[] {
  const { family, smallest, largest, generate } = FAMILIES.find((each) => name.startsWith(each.family)) ?? FAMILIES[0];
  const size = Number(/^[a-z]+-(\d+)$/.exec(name)?.[1]);
  if (size >= smallest && size <= largest) return [{ name: 'sample45.lib', text: libraryText() }, ...generate(size)];
  throw new InputError(`expected example:${family}-N with N from ${smallest} to ${largest}, found ${quote(name)}`);
}
