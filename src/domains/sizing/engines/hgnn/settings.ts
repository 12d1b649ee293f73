import * as z from 'zod/mini';
import { described, whole } from '../../../../core/settings/schema.ts';

export const imitationSettings = z.object({
  steps: described(z.optional(whole(1, 1e7)), 'Steps', 'Of one batch each. Unset: by the effort.'),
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
export type ImitationSettings = z.infer<typeof imitationSettings>;
