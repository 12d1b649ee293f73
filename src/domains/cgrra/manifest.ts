import type { DomainManifest } from '../../core/contracts/domain.ts';

export const cgrraManifest: DomainManifest = {
  id: 'cgrra',
  title: 'CGRRA',
  extensions: ['.dot', '.gv', '.csv'],
  examples: [
    {
      name: 'fft-8',
      title: 'Fourier transform',
      description: 'Contexts that wear a fabric evenly. 110 operations.',
      page: 1,
    },
    {
      name: 'contexts-16x16x2165',
      title: 'Sixteen contexts',
      description: 'A random dataflow graph on 256 PEs. 2,165 operations.',
      page: 0,
    },
  ],
  load: async () => (await import('./index.ts')).cgrra,
};
