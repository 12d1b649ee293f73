import type { DomainManifest } from '../../core/contracts/manifest.ts';

export const waferManifest: DomainManifest = {
  id: 'wafer',
  title: 'Wafer-scale engine',
  extensions: ['.kgraph', '.paint'],
  mainExtensions: ['.kgraph'],
  companions: [],
  examples: [
    {
      name: 'residual-16fine',
      title: 'Residual network',
      description: '54 kernels share a wafer. The slowest sets the pace.',
    },
    { name: 'unet-5', title: 'U-shaped network', description: 'Skip links pull the two arms together. 23 kernels.' },
  ],
  load: async () => (await import('./index.ts')).wafer,
};
