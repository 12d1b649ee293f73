import type { Trainer } from '../../../core/contracts/learning.ts';
import type { ChipletProblem } from '../model.ts';
import { PPA_MODEL } from './model.ts';
import { type PpaSettings, ppaSettings } from './settings.ts';

export const ppaTrainer: Trainer<ChipletProblem, PpaSettings> = {
  model: PPA_MODEL,
  usedBy: 'reader',
  summary:
    'The trees that estimate blocks in Verilog, for one technology: from your Liberty library, or a generated one.',
  settings: ppaSettings,
  series: [
    { id: 'areaR2', title: 'R² of area, on unseen families', scale: 'linear' },
    { id: 'powerR2', title: 'R² of power', scale: 'linear' },
    { id: 'delayR2', title: 'R² of the longest path', scale: 'linear' },
    { id: 'tnsR2', title: 'R² of negative slack', scale: 'linear' },
  ],
  workUnit: 'modules',
  reads: ['.lib', '.liberty'],
  method: 'refits',
  async *train(request) {
    yield* (await import('./training.ts')).train(request);
  },
};
