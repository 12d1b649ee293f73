import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { DEF_FORMAT, type Def, looksLikeLef, readDef } from '../../../formats/lefdef/def.ts';
import { readLiberty } from '../../../formats/liberty/index.ts';
import { findIncluded } from '../../../formats/text/includes.ts';
import type { TimingInputs } from '../../../formats/timed-design.ts';
import type { Module } from '../../../formats/verilog/netlist/module.ts';
import { readVerilog } from '../../../formats/verilog/netlist/parse.ts';
import { type WeightParts, weightsFormat } from '../../../formats/weights.ts';
import { HGNN_MODEL } from '../engines/hgnn/model.ts';
import { includedPaths, looksLikeLiberty, looksLikeSdc, looksLikeSpef, looksLikeVerilog } from './marks.ts';

export interface SizingParts extends WeightParts, Required<TimingInputs> {
  readonly modules: readonly Module[];
  readonly def: Def;
}

/** A file that a library includes is read as a part of that library, and not on its own. */
function isPartOfLibrary(file: TextFile, files: readonly TextFile[]): boolean {
  const includesIt = (other: TextFile): boolean =>
    includedPaths(other).some((path) => findIncluded(path, other.name, files) === file);
  return !looksLikeLiberty(file.text) && files.some(includesIt);
}

export const designFormats: readonly DesignFormat<SizingParts>[] = [
  {
    id: 'liberty',
    title: 'Liberty',
    extensions: ['.lib', '.liberty'],
    role: 'repeats',
    sniff: looksLikeLiberty,
    read: (file, warn, files = []) =>
      isPartOfLibrary(file, files) ? {} : { libraries: readLiberty(file, warn, files) },
  },
  {
    id: 'verilog',
    title: 'Structural Verilog',
    extensions: ['.v', '.vg'],
    role: 'repeats',
    sniff: looksLikeVerilog,
    read: (file, _, files) => ({ modules: readVerilog(file, files) }),
  },
  {
    id: 'sdc',
    title: 'SDC',
    extensions: ['.sdc'],
    role: 'repeats',
    sniff: looksLikeSdc,
    read: (file, _, files) => ({ sdc: [{ ...file, beside: files }] }),
  },
  { id: 'spef', title: 'SPEF', extensions: ['.spef'], sniff: looksLikeSpef, read: (file) => ({ spef: [file] }) },
  // The DEF reader's warnings are about counts and regions, which do not affect where a gate is drawn.
  { ...DEF_FORMAT, read: (file) => ({ def: readDef(file, () => {}) }) },
  {
    id: 'lef',
    title: 'LEF',
    extensions: ['.lef', '.tlef'],
    sniff: looksLikeLef,
    read(file, warn) {
      warn('gate sizing has no use for a LEF file, so it is skipped', { file: file.name });
      return {};
    },
  },
  weightsFormat([HGNN_MODEL]),
];
