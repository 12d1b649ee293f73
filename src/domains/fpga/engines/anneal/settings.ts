import * as z from 'zod/mini';
import { decimal, described } from '../../../../core/settings/schema.ts';
import { timingSetting } from '../../place/objective.ts';
import { optionalCount } from '../../settings.ts';

export const annealSettings = z.object({
  timing: timingSetting,
  sweeps: described(
    optionalCount(10_000_000),
    'Sweeps',
    'Moves offered to each block. Unset: as many as suit the effort and the size of the design.',
  ),
  begin: described(
    z._default(z.enum(['analytic', 'random']), 'analytic'),
    'Begin from',
    'analytic lays the design out first and anneals it warm; random anneals it from a melt, which is worse on large designs.',
  ),
  aimedShare: described(
    z.optional(decimal(0, 0.9)),
    'Aimed moves',
    "The share of moves that aim at the median of a block's nets instead of near where it is. Unset: it adapts.",
  ),
  acceptance: described(
    z._default(decimal(0.01, 0.9), 0.2),
    'Target acceptance',
    'The range limit is steered so that this share of random moves is accepted.',
  ),
});
export type AnnealSettings = z.infer<typeof annealSettings>;
