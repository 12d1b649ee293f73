import type { TextFile } from '../../core/contracts/format.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { namedFiles } from '../../formats/verilog/rtl/named-files.ts';

const BLOCKS = 'block_definitions.txt';
const NETS = 'block_level_netlist.xml';
const VERILOG = ['.v', '.sv', '.vh', '.svh', '.hex', '.mem', '.estimated'];

/** The strings that a design gives as parameters, as Verilog would state them. */
function parametersIn({ name, text }: TextFile): TextFile {
  const lists = text.match(/"parameters"\s*:\s*\{[^{}]*\}/g) ?? [];
  const values = lists.flatMap((list) => list.match(/:\s*"[^"\n]*"/g) ?? []);
  return { name, text: values.map((value) => `parameter ${value}`).join('\n') };
}

export const chipletManifest: DomainManifest = {
  id: 'chiplet',
  title: 'Chiplets',
  extensions: ['.json', '.csv', '.weights', BLOCKS, NETS, ...VERILOG],
  // A block's parameters may name the file of a memory's contents.
  includes: (file) => namedFiles(hasExtension(file.name, ['.json']) ? parametersIn(file) : file),
  mainExtensions: ['.json', '.csv', BLOCKS],
  companions: [
    { of: [BLOCKS], extensions: [NETS], results: [], onlyWith: [] },
    { of: [NETS], extensions: [BLOCKS], results: [], onlyWith: [] },
  ],
  examples: [
    { name: 'chiplets-40', title: 'Two dies', description: 'Which blocks earn a place at 7 nm? 40 blocks.' },
    { name: 'chiplets-80x4h8', title: 'Four dies', description: 'Two technologies, and hard IPs in each. 80 blocks.' },
  ],
  load: async () => (await import('./index.ts')).chiplet,
};
