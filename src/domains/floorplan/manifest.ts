import type { DomainManifest } from '../../core/contracts/domain.ts';

const BOOKSHELF_COMPANIONS = { extensions: ['.nets', '.pl', '.wts', '.power'], results: ['.pl'] };

export const floorplanManifest: DomainManifest = {
  id: 'floorplan',
  title: 'Floorplan',
  extensions: ['.blocks', '.hardblocks', '.block', '.nets', '.pl', '.wts', '.aux', '.yal', '.power', '.flp', '.ptrace'],
  borrowed: ['.wts', '.aux'],
  companions: {
    '.blocks': BOOKSHELF_COMPANIONS,
    '.hardblocks': BOOKSHELF_COMPANIONS,
    '.block': BOOKSHELF_COMPANIONS,
    '.yal': { extensions: ['.power'] },
    '.flp': { extensions: ['.ptrace'] },
  },
  examples: [
    { name: 'soc-60', title: 'System on a chip', description: 'Hard macros in a fixed outline. 60 blocks.' },
    { name: 'softsoc-200', title: 'Soft blocks', description: 'Most take whatever shape fits. 200 blocks.' },
    {
      name: 'stack-90',
      title: '3D stack',
      description: 'Three tiers, with TSVs and temperature. 90 blocks.',
      settings: { tiers: 3 },
    },
  ],
  load: async () => (await import('./index.ts')).floorplan,
};
