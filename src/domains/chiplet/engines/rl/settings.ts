import * as z from 'zod/mini';
import { decimal, described, whole } from '../../../../core/settings/schema.ts';
import { mmfpSettings } from '../index.ts';

export const rlSettings = z.extend(mmfpSettings, {
  pretrained: described(
    z._default(z.boolean(), true),
    'Pre-trained',
    'Whether the trained policy chooses the moves. Otherwise every move is equally likely.',
  ),
});
export type RlSettings = z.infer<typeof rlSettings>;

export const trainingSettings = z.object({
  episodes: described(
    z.optional(whole(1, 1e9)),
    'Episodes',
    'How many runs of 2,500 moves the policy learns from. Unset: by the effort.',
  ),
  rate: described(z._default(decimal(1e-6, 0.1), 0.003), 'Learning rate', "Adam's step size."),
});
export type TrainingSettings = z.infer<typeof trainingSettings>;
