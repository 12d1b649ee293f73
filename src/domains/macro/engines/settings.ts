import * as z from 'zod/mini';
import { decimal, described, whole } from '../../../core/settings/schema.ts';

export const LOWEST_DENSITY = 0.05;

export const commonSettings = z.object({
  density: described(
    z._default(decimal(LOWEST_DENSITY, 1), 1),
    'Cell density',
    'How tightly cells may be packed. 1 gives the shortest wires; about 0.7 leaves room for routing.',
  ),
  mirror: described(z._default(z.boolean(), true), 'Mirror', 'Whether blocks are flipped, as their symmetry allows.'),
});
export type CommonSettings = z.infer<typeof commonSettings>;

export const DEFAULT_CLUSTERS = 500;

export const clustersSetting = described(
  z._default(whole(1, 10_000), DEFAULT_CLUSTERS),
  'Clusters',
  'How many clusters stand for the cells while the macros are placed.',
);
