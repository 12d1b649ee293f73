// Elaborates many modules, each with its own parameters, in one call of Yosys.

import type { Outcome, Recipe } from '../../../compute/yosys/run.ts';
import { InputError, type Location, locate, quote, quoteSome } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { Hierarchy } from '../../../formats/verilog/rtl/hierarchy.ts';
import { Program } from '../../../formats/verilog/rtl/program.ts';
import { readSources, type VerilogFiles } from '../../../formats/verilog/rtl/sources.ts';
import { tokensAt } from '../../../formats/verilog/rtl/tokens.ts';
import { type SourceFile, splitFile } from '../../../formats/verilog/rtl/units.ts';
import type { Rtl } from '../formats/stated.ts';
import { profileOf, type YosysModule } from './counting.ts';
import type { Profile } from './profile.ts';

type Instance = Location & Pick<Rtl, 'module' | 'parameters'>;

interface Elaborated extends Outcome {
  /** For each instance, the name that Yosys gave its module, and that module's profile. */
  readonly modules: readonly { readonly name: string; readonly profile: Profile }[];
  readonly warnings: string[];
  readonly unchecked: string[];
}

const TOP = 'floorwright_blocks';
const CELLS = 'cells.json';
const ELABORATION = [
  `hierarchy -check -top ${TOP}`,
  // Everything is flattened, except for the instances of the blocks themselves.
  'setattr -mod -unset keep_hierarchy',
  `setattr -unset keep_hierarchy * ${TOP} %d`,
  'proc',
  'flatten',
  'opt -nodffe -nosdff',
  'opt',
  'wreduce',
  'opt_expr -fine',
  'memory -nomap -nordff',
  'opt -fast',
  `write_json ${CELLS}`,
];

/**
 * Makes a top module. Each instance has the location of its block in the design, so that Yosys reports errors there.
 */
function topOf(instances: readonly Instance[]): SourceFile {
  const [first] = instances;
  const body = instances.flatMap((instance, index) => {
    const { file, line, module, parameters } = instance;
    const values = Object.entries(parameters).map(([name, value]) => `.${name}(${JSON.stringify(value)})`);
    const overrides = values.length > 0 ? `#(${values.join(', ')})` : '';
    return tokensAt(`(* keep, keep_hierarchy *) ${module} ${overrides} block${index} ();`, { file, line });
  });
  return splitFile(first.file, [...tokensAt(`module ${TOP};`, first), ...body, ...tokensAt('endmodule', first)]);
}

/** `defines` is the value of that setting. The recipe `further` runs after elaboration, on the word-level cells. */
export async function elaborate(
  files: VerilogFiles,
  instances: readonly Instance[],
  defines?: string,
  further: Recipe = { files: {}, script: [] },
): Promise<Elaborated> {
  const top = topOf(instances);
  const hierarchy = new Hierarchy([...readSources(files, defines), top]);
  const missing = instances.find(({ module }) => !hierarchy.defines(module));
  if (missing) {
    hierarchy.checkWhole();
    throw new InputError(`found no module ${quote(missing.module)}; open its Verilog file with the design`, missing);
  }
  const units = hierarchy.needed(top.units);
  const program = new Program(units, hierarchy.files, files.all);
  const outcome = await program.run({ files: further.files, script: [...ELABORATION, ...further.script] });
  const { warnings, unchecked } = program.sorted(program.remarks(outcome.log));
  const all: Record<string, YosysModule> = JSON.parse(outcome.textOf(CELLS)).modules;
  const profiles = new Map<string, Profile>();
  const modules = instances.map((instance, index) => {
    const name = all[TOP].cells[`block${index}`].type;
    const profile = entryOf(profiles, name, () => {
      const { profile: counted, uncounted } = profileOf(all[name]);
      const omission = `the estimate of ${quote(instance.module)} leaves out its ${quoteSome(uncounted)}`;
      const advice = 'open their Verilog, or make them blocks with stated figures';
      if (uncounted.length > 0) unchecked.push(locate(`${omission}; ${advice}`, instance));
      return counted;
    });
    return { name, profile };
  });
  return { ...outcome, modules, warnings: [...hierarchy.leftOut(units, 'the design'), ...warnings], unchecked };
}
