import type { DomainManifest } from '../../core/contracts/manifest.ts';

export const cgrraManifest: DomainManifest = {
  id: 'cgrra',
  title: 'CGRRA',
  extensions: ['.dot', '.gv', '.csv'],
  mainExtensions: ['.dot', '.gv', '.csv'],
  companions: [],
  examples: [
    {
      name: 'fft-8',
      title: 'Fourier transform',
      description: 'Contexts that wear a fabric evenly. 110 operations.',
    },
    {
      name: 'contexts-16x16x2165',
      title: 'Sixteen contexts',
      description: 'A random dataflow graph on 256 PEs. 2,165 operations.',
    },
  ],
  load: async () => (await import('./index.ts')).cgrra,
};
