import * as z from 'zod/mini';
import { described } from '../../../../core/settings/schema.ts';
import { channelWidthSetting } from '../route/settings.ts';

export const mstSparSettings = z.object({
  cost: described(
    z._default(z.enum(['steiner', 'semiperimeter']), 'steiner'),
    'Cost',
    "steiner routes the nets of each swap; semiperimeter is the paper's baseline, which knows nothing of the wires.",
  ),
  sharingWeight: described(
    z._default(z.number().check(z.gte(0), z.lte(100)), 3),
    'Weight of sharing',
    'How many wires it is worth to have one net fewer on a shared wire.',
  ),
  swaps: described(
    z.optional(z.int().check(z.gte(16), z.lte(10_000_000))),
    'Swaps a temperature',
    'Unset: 512 at fast, 8,192 at default, 32,768 at best.',
  ),
  channelWidth: channelWidthSetting('an estimate of what the design needs'),
});
export type MstSparSettings = z.infer<typeof mstSparSettings>;
