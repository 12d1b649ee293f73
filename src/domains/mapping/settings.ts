import * as z from 'zod/mini';
import { decimal, described, whole } from '../../core/settings/schema.ts';

export const mappingSettings = z.object({
  target: described(
    z._default(z.string(), 'mesh8x8'),
    'Target',
    'The processors and their links, such as mesh8x8, mesh4x4x4, torus8x8, ring16 or hcub6.',
  ),
  imbalance: described(
    z.optional(decimal(0, 1000)),
    'Imbalance limit',
    'In percent of the mean load, between the fullest and the emptiest processor. Unset: there is no limit, and the default engine aims for 2% or one mean task, whichever is more.',
  ),
  mapBase: described(
    z._default(whole(0, 1), 0),
    'First task in a .map',
    '0 or 1. Scotch needs the base of its own graph file, which is 1 if its gcv converted the design.',
  ),
});
export type MappingSettings = z.infer<typeof mappingSettings>;
