import type { DomainManifest } from '../../core/contracts/manifest.ts';

const BLOCK_LISTS = ['.blocks', '.hardblocks', '.block'];

export const floorplanManifest: DomainManifest = {
  id: 'floorplan',
  title: 'Floorplan',
  extensions: [...BLOCK_LISTS, '.nets', '.pl', '.wts', '.aux', '.yal', '.power', '.flp', '.ptrace'],
  mainExtensions: [...BLOCK_LISTS, '.aux', '.yal', '.flp'],
  companions: [
    { of: BLOCK_LISTS, extensions: ['.nets', '.pl', '.wts', '.power'], results: ['.pl'], onlyWith: [] },
    { of: ['.yal'], extensions: ['.power'], results: [], onlyWith: [] },
    { of: ['.flp'], extensions: ['.ptrace'], results: [], onlyWith: [] },
  ],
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
