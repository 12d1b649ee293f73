import * as z from 'zod/mini';
import type { Trainer } from '../../../../core/contracts/learning.ts';
import { described } from '../../../../core/settings/schema.ts';
import type { SizingProblem } from '../../model.ts';
import { HGNN_MODEL } from './model.ts';

const settings = z.object({
  steps: described(
    z.optional(z.int().check(z.gte(1), z.lte(1e7))),
    'Steps',
    'Of one batch each. Unset: by the effort.',
  ),
  rate: described(
    z._default(z.number().check(z.gt(0), z.lte(1)), 0.01),
    'Learning rate',
    'At the start. It falls to a twentieth by the end.',
  ),
  resizedWeight: described(
    z._default(z.number().check(z.gt(0), z.lt(1)), 0.95),
    'Weight of resized gates',
    'Their class weight in the loss. More gives more recall, and less gives fewer candidates.',
  ),
});
export type ImitationSettings = z.infer<typeof settings>;

export const hgnnTrainer: Trainer<SizingProblem, ImitationSettings> = {
  model: HGNN_MODEL,
  summary: 'The network of the filter hgnn, which learns which gates the sizer will resize.',
  settings,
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
