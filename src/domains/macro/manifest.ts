import type { DomainManifest } from '../../core/contracts/manifest.ts';

const DESIGNS = ['.aux', '.nodes', '.def', '.pb.txt', '.pbtxt'];
const BOOKSHELF = ['.nets', '.pl', '.scl', '.wts', '.shapes', '.route'];

export const macroManifest: DomainManifest = {
  id: 'macro',
  title: 'Die',
  extensions: [...DESIGNS, ...BOOKSHELF, '.lef', '.tlef', '.plc', '.weights'],
  mainExtensions: DESIGNS,
  companions: [
    { of: ['.nodes'], extensions: ['.nets', '.pl', '.scl', '.wts', '.shapes'], results: ['.pl'], onlyWith: [] },
    { of: ['.def'], extensions: ['.lef'], results: [], onlyWith: [] },
  ],
  examples: [
    {
      name: 'die-12',
      title: 'Mixed-size block',
      description: 'Memories among standard cells, from LEF and DEF. 9,600 blocks.',
    },
    {
      name: 'macros-120',
      title: 'Macros alone',
      description: 'Hard macros for WireMask and annealing. 120 blocks.',
    },
  ],
  load: async () => (await import('./index.ts')).macro,
};
