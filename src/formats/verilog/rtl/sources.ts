// Reads a design's Verilog files, which come in no particular order and with their testbenches among them.
import type { TextFile } from '../../../core/contracts/format.ts';
import { baseName } from '../../text/paths.ts';
import { includedPaths } from './named-files.ts';
import { type Macro, Preprocessor } from './preprocessor.ts';
import { assignmentsOf } from './settings.ts';
import { tokensAt } from './tokens.ts';
import { type SourceFile, splitFile } from './units.ts';

export interface VerilogFiles {
  /** The files that may hold modules. */
  readonly roots: readonly TextFile[];
  /** All files, including headers and the contents of memories. */
  readonly all: readonly TextFile[];
}

const holdsUnits = ({ text }: TextFile): boolean => /\bend(module|package|interface)\b/.test(text);

/**
 * Files of macros alone come first, since the others may test those. A file that another includes comes last, and is
 * read on its own only if no part of the design has included it by then.
 */
function inReadingOrder({ roots, all }: VerilogFiles): TextFile[] {
  const named = new Set(all.flatMap(includedPaths).map(baseName));
  const isNamed = ({ name }: TextFile): boolean => named.has(baseName(name));
  const rank = (file: TextFile): number => (isNamed(file) ? 2 : Number(holdsUnits(file)));
  return roots.filter((file) => holdsUnits(file) || !isNamed(file)).sort((a, b) => rank(a) - rank(b));
}

function read(order: readonly TextFile[], preprocessor: Preprocessor, seen: Map<string, Macro>): SourceFile[] {
  return order.flatMap((text) => {
    if (preprocessor.included.has(text.name)) return [];
    const before = { macros: new Map(preprocessor.macros), included: new Set(preprocessor.included) };
    const file = splitFile(text.name, preprocessor.run(text));
    for (const [name, macro] of preprocessor.macros) seen.set(name, macro);
    const own = file.units.filter(({ head }) => head.at.file === text.name);
    if (own.length === 0 || !own.every(({ isTestbench }) => isTestbench)) return file;
    // What a testbench defines must not change the hardware.
    Object.assign(preprocessor, before);
    const isReadAgain = (name: string): boolean => name !== text.name && order.some((other) => other.name === name);
    file.units.splice(0, file.units.length, ...file.units.filter(({ head }) => !isReadAgain(head.at.file)));
    return file;
  });
}

/** `defines` is the setting of that name. */
export function readSources(files: VerilogFiles, defines = ''): SourceFile[] {
  const given = new Map<string, Macro>();
  for (const [name, value = '1'] of assignmentsOf('defines', `SYNTHESIS,YOSYS,${defines}`))
    given.set(name, { body: tokensAt(value, { file: 'setting defines' }) });
  const order = inReadingOrder(files);
  const seen = new Map<string, Macro>();
  const preprocessor = new Preprocessor(files.all, new Map(given), new Map());
  const sources = read(order, preprocessor, seen);
  if (!preprocessor.missedMacro) return sources;
  // The macro may be in a file that was read later, or in a header that nothing includes.
  const headers = files.all.filter((file) => !order.includes(file) && file.text.includes('`define'));
  for (const header of headers) preprocessor.run(header);
  return read(order, new Preprocessor(files.all, new Map(given), new Map([...preprocessor.macros, ...seen])), seen);
}
