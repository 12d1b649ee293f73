import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { lefDefFiles } from './lefdef.ts';
import { macrosAlone, mixedSize } from './netlists.ts';

const FAMILIES = {
  die: { least: 1, most: 200, netlist: mixedSize },
  macros: { least: 2, most: 2000, netlist: macrosAlone },
};

export function example(name: string): TextFile[] {
  const [, size] = /^\w+-(\d+)$/.exec(name) ?? [];
  const family = name.startsWith('die') ? 'die' : 'macros';
  const { least, most, netlist } = FAMILIES[family];
  if (Number(size) >= least && Number(size) <= most) return lefDefFiles(name, netlist(Number(size)));
  throw new InputError(`unknown example ${quote(name)}; expected ${family}-N, with N from ${least} to ${most}`);
}
