import * as z from 'zod/mini';
import type { Trainer } from '../../../core/contracts/learning.ts';
import { described } from '../../../core/settings/schema.ts';
import type { ChipletProblem } from '../model.ts';
import { PPA_MODEL } from './model.ts';

const settings = z.object({
  technology: described(
    z.optional(z.string()),
    'Technology',
    'The name that dies know it by, such as 28nm. Without a library, a built-in one. Unset: 45nm, if there is no library.',
  ),
  modules: described(
    z.optional(z.int().check(z.gte(1), z.lte(10_000))),
    'Modules',
    'To learn from. Unset: by the effort.',
  ),
  tests: described(
    z._default(z.int().check(z.gte(2), z.lte(1000)), 36),
    'Test modules',
    'From families that are never learned from.',
  ),
  volts: described(
    z.optional(z.number().check(z.gt(0), z.lte(100))),
    'Supply',
    "In V. Unset: the library's nom_voltage.",
  ),
});
export type PpaSettings = z.infer<typeof settings>;

export const ppaTrainer: Trainer<ChipletProblem, PpaSettings> = {
  model: PPA_MODEL,
  summary:
    'The trees that estimate blocks in Verilog, for one technology: from your Liberty library, or a generated one.',
  settings,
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
