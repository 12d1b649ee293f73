import type { DomainManifest } from '../../core/contracts/manifest.ts';

export const mappingManifest: DomainManifest = {
  id: 'mapping',
  title: 'Task mapping',
  extensions: ['.mtx', '.graph', '.mgraph', '.metis', '.map'],
  mainExtensions: ['.mtx', '.graph', '.mgraph', '.metis'],
  companions: [],
  examples: [
    {
      name: 'plate-48',
      title: 'Finite elements',
      description: 'A plate with a hole, on a mesh of 64 processors. 1,950 tasks.',
    },
    {
      name: 'tasks-400x3',
      title: 'Random tasks',
      description: '400 tasks of many weights, on a hypercube of 16 processors.',
      settings: { target: 'hcub4' },
    },
  ],
  load: async () => (await import('./index.ts')).mapping,
};
