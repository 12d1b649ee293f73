import type { DomainManifest } from '../../core/domain.ts';

const BLOCKS = 'block_definitions.txt';
const NETS = 'block_level_netlist.xml';
const VERILOG = ['.v', '.sv', '.vh', '.svh', '.hex', '.mem', '.estimated'];

export const chipletManifest: DomainManifest = {
  id: 'chiplet',
  title: 'Chiplets',
  extensions: ['.json', '.csv', '.weights', BLOCKS, NETS, ...VERILOG],
  borrowed: VERILOG,
  companions: { [BLOCKS]: { extensions: [NETS] }, [NETS]: { extensions: [BLOCKS] } },
  examples: [
    { name: 'chiplets-40', title: 'Two dies', description: 'Which blocks earn a place at 7 nm? 40 blocks.' },
    { name: 'chiplets-80x4h8', title: 'Four dies', description: 'Two technologies, and hard IPs in each. 80 blocks.' },
  ],
  load: async () => (await import('./index.ts')).chiplet,
};
