import type { Trainer } from '../../../../core/contracts/learning.ts';
import type { SizingProblem } from '../../model.ts';
import { HGNN_MODEL } from './model.ts';
import { type ImitationSettings, imitationSettings } from './settings.ts';

export const hgnnTrainer: Trainer<SizingProblem, ImitationSettings> = {
  model: HGNN_MODEL,
  usedBy: { engine: 'lr', settings: { filter: 'hgnn' } },
  summary: 'The network of the filter hgnn, which learns which gates the sizer will resize.',
  settings: imitationSettings,
  series: [
    { id: 'loss', title: 'Loss', scale: 'log' },
    { id: 'recall', title: 'Recall on held-out samples', scale: 'percent' },
    { id: 'precision', title: 'Precision on held-out samples', scale: 'percent' },
  ],
  workUnit: 'steps',
  reads: [],
  method: 'refines',
  async *train(request) {
    yield* (await import('./training.ts')).train(request);
  },
};
