import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { lefDefFiles } from './lefdef.ts';
import { macrosAlone, mixedSize } from './netlists.ts';

const FAMILIES = {
  die: { min: 1, max: 200, netlist: mixedSize },
  macros: { min: 2, max: 2000, netlist: macrosAlone },
};

export function example(name: string): TextFile[] {
  const [, size] = /^\w+-(\d+)$/.exec(name) ?? [];
  const family = name.startsWith('die') ? 'die' : 'macros';
  const { min, max, netlist } = FAMILIES[family];
  if (Number(size) >= min && Number(size) <= max) return lefDefFiles(name, netlist(Number(size)));
  throw new InputError(`unknown example ${quote(name)}; expected ${family}-N, with N from ${min} to ${max}`);
}
