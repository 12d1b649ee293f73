// The built-in designs. Each is generated as a file, which is then read like any user's.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { BlifWriter } from './blif-writer.ts';
import { crc, mesh, multiplier, sorter } from './circuits.ts';
import { fir } from './fir.ts';
import { systolic } from './systolic.ts';

interface Family {
  readonly name: string;
  readonly smallest: number;
  readonly largest: number;
  readonly powersOfTwo?: boolean;
  generate(blif: BlifWriter, size: number): void;
}

const FAMILIES: readonly Family[] = [
  { name: 'crc', smallest: 8, largest: 1024, generate: crc },
  { name: 'fir', smallest: 1, largest: 1024, generate: fir },
  { name: 'mesh', smallest: 2, largest: 1000, generate: mesh },
  { name: 'multiplier', smallest: 2, largest: 512, generate: multiplier },
  { name: 'sorter', smallest: 2, largest: 512, powersOfTwo: true, generate: sorter },
];

/** `name` has the form `FAMILY-SIZE`. */
export function example(name: string): TextFile[] {
  if (name.startsWith('systolic')) return systolic(name);
  const family = FAMILIES.find((candidate) => name.split('-')[0] === candidate.name);
  if (!family) throw new InputError(`unknown example ${quote(name)}`);
  const size = Number(/^[a-z]+-(\d+)$/.exec(name)?.[1]);
  if (!(size >= family.smallest && size <= family.largest) || (family.powersOfTwo && size & (size - 1))) {
    const sizes = `${family.powersOfTwo ? 'a power of two ' : ''}from ${family.smallest} to ${family.largest}`;
    throw new InputError(`expected example:${family.name}-N with N ${sizes}, found ${quote(name)}`);
  }
  const blif = new BlifWriter();
  family.generate(blif, size);
  return [{ name: `${name}.blif`, text: blif.text(name) }];
}
