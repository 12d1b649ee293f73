// Verilog and unmapped Yosys netlists, which Yosys turns into BLIF before the design is read.
import * as z from 'zod/mini';
import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import { Findings } from '../../../../core/findings.ts';
import { readJson } from '../../../../formats/text/json.ts';
import { stem } from '../../../../formats/text/paths.ts';
import { verilogFilesOf } from '../../../../formats/verilog/rtl/formats.ts';
import type { Netlist } from '../../../../formats/verilog/rtl/program.ts';
import { architectureFor } from '../../architecture/built-in.ts';
import { blif, hasYosysCells } from '../../formats/blif/index.ts';
import { Models } from '../../formats/blif/models.ts';
import type { FpgaParts } from '../../formats/parts.ts';
import { vprArch } from '../../formats/vpr/arch.ts';
import { vtrArchitecture } from '../../formats/vtr/architecture.ts';
import { wireList } from '../../formats/wires.ts';
import type { DesignSettings } from '../../settings.ts';
import { readSynthesized, synthesized, synthesizedFile } from './record.ts';
import { targetOf } from './target.ts';

const YOSYS_JSON =
  /"creator"\s*:\s*"Yosys|^\s*\{\s*"modules"\s*:\s*\{|"modules"\s*:\s*\{\s*"[^"]*"\s*:\s*\{\s*"(attributes|ports|cells)"/;

export const yosysJson: DesignFormat<FpgaParts> = {
  id: 'yosys-json',
  title: 'Yosys netlist',
  extensions: ['.json'],
  sniff: (head) => /^\s*[{/]/.test(head) && YOSYS_JSON.test(head),
  read: () => ({}),
};

/** Yosys's JSON reader does not say where an error is, and refuses the comments that `write_json -aig` puts in. */
function plainJson(file: TextFile): TextFile {
  try {
    if (typeof JSON.parse(file.text).modules === 'object') return file;
  } catch {
    // The slower reader below says where.
  }
  const { value } = readJson(file, z.looseObject({ modules: z.record(z.string(), z.unknown()) }), () => {});
  return { ...file, text: JSON.stringify({ modules: value.modules }) };
}

/** A netlist as Yosys can take it. */
function forYosys({ file, language }: Netlist, top: string | undefined): Netlist {
  if (language === 'json') return { file: plainJson(file), language };
  // Yosys would flatten a hierarchy of any size, so the size is checked here. Unused models are reported after
  // synthesis.
  const [models, findings] = [new Models(file, []), new Findings(() => {}, true)];
  models.check(top === undefined ? models.root() : models.top(top, findings), findings);
  return { file, language };
}

function netlistOf(file: TextFile, format: DesignFormat<FpgaParts> | undefined, remap: boolean): Netlist[] {
  if (format === yosysJson) return [{ file, language: 'json' }];
  return format === blif && (remap || hasYosysCells(file)) ? [{ file, language: 'blif' }] : [];
}

/** Adds the synthesized netlist to a design's files, unless they have it already. */
export async function synthesize(
  files: ReadonlyMap<TextFile, DesignFormat<FpgaParts> | undefined>,
  settings: DesignSettings,
): Promise<TextFile[]> {
  const all = [...files.keys()];
  const netlists = [...files].flatMap(([file, format]) => netlistOf(file, format, settings.remap));
  const verilog = verilogFilesOf(files);
  const sources = [...verilog.roots, ...netlists.map(({ file }) => file)];
  if (sources.length === 0) return all;
  const otherNetlist = all.find((file) => files.get(file) === blif && !sources.includes(file));
  if (otherNetlist)
    throw new InputError(`${otherNetlist.name} and ${sources[0].name} both give the netlist; open one of them`);
  const { top, defines, parameters } = settings;
  if (top !== undefined && !/^[\w$]+$/.test(top))
    throw new InputError(`setting top: expected the name of a module, found ${quote(top)}`);
  // The architecture's warnings are reported later, when the design is read.
  const ignore = (): void => {};
  const own = [...files].flatMap(([file, format]) =>
    format && [vtrArchitecture, vprArch, wireList].includes(format) ? format.read(file, ignore) : [],
  );
  const architecture = architectureFor(own.at(0)?.architecture, settings, true, ignore);
  if (!architecture) return all;
  const purpose = JSON.stringify({ top, ...targetOf(architecture), defines, parameters });
  const { digestOf } = await import('../../../../compute/digest.ts');
  const digest = digestOf([sources.map(({ text }) => text).sort(), 'builtIn' in architecture]);
  const earlier = all.find((file) => files.get(file) === synthesized);
  const others = all.filter((file) => file !== earlier);
  const kept = earlier && readSynthesized(earlier);
  if (kept?.purpose === purpose && kept.notes?.digest === digest) return all;
  if (kept?.purpose === purpose && !kept.notes)
    return [...others, (await import('./migration.ts')).withNotes(kept, sources, digest)];
  const readable = netlists.map((netlist) => forYosys(netlist, top));
  const { synthesizeNetlist } = await import('./netlist.ts');
  const result = await synthesizeNetlist({ ...verilog, netlists: readable }, settings, architecture);
  const made = synthesizedFile(purpose, { digest, ...result.notes }, result.blif, result.log);
  // A BLIF design is called after its file, whether it is mapped anew or not.
  const isBlif = verilog.roots.length === 0 && netlists[0].language === 'blif';
  return [...others, isBlif ? { ...made, name: stem(sources[0].name) + synthesized.extensions[0] } : made];
}
