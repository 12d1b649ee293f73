import type { DomainManifest } from '../../core/contracts/domain.ts';

export const macroManifest: DomainManifest = {
  id: 'macro',
  title: 'Die',
  extensions: [
    '.aux',
    '.nodes',
    '.nets',
    '.pl',
    '.scl',
    '.wts',
    '.shapes',
    '.route',
    '.def',
    '.lef',
    '.tlef',
    '.pb.txt',
    '.pbtxt',
    '.plc',
    '.weights',
  ],
  borrowed: ['.route'],
  companions: {
    '.nodes': { extensions: ['.nets', '.pl', '.scl', '.wts', '.shapes'], results: ['.pl'] },
    '.def': { extensions: ['.lef'] },
  },
  lists: ['.aux'],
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
