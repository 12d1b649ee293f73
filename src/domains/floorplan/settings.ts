import * as z from 'zod/mini';
import { AMBIENT_KELVIN } from '../../algorithms/thermal/package.ts';
import { decimal, described, whole } from '../../core/settings/schema.ts';
import { MAX_TIERS } from './model.ts';

export const DEFAULT_WHITESPACE = 0.15;

export const floorplanSettings = z.object({
  whitespace: described(
    z.optional(decimal(0, 100)),
    'Whitespace',
    `The outline's area over the blocks', less 1. Unset: the files' outline, or else ${DEFAULT_WHITESPACE} as an aim and no limit.`,
  ),
  aspect: described(
    z.optional(decimal(0.01, 100)),
    'Aspect ratio',
    "The outline's width over its height. Unset: the files', or else 1.",
  ),
  width: described(z.optional(decimal(0.001, 1e9)), 'Outline width', 'In µm. It goes before whitespace and aspect.'),
  height: described(z.optional(decimal(0.001, 1e9)), 'Outline height', 'In µm. It goes before whitespace and aspect.'),
  pins: described(
    z._default(z.enum(['centres', 'offsets']), 'centres'),
    'Pins at',
    "Where wirelength takes a pin to be: at its block's centre, or at the offset that the files give.",
  ),
  pads: described(
    z._default(z.enum(['given', 'scaled']), 'given'),
    'Pads',
    'Where the files have them, or with their frame scaled to the outline.',
  ),
  rotate: described(z._default(z.boolean(), true), 'Rotate', 'Whether blocks may be turned by 90°.'),
  soften: described(
    z.optional(decimal(1, 100)),
    'Soften',
    'Makes hard blocks soft, up to this aspect ratio or their own. Unset: they stay hard.',
  ),
  tiers: described(
    z.optional(whole(1, MAX_TIERS)),
    'Tiers',
    "Dies in the stack. The first has the pads and the heat sink. Unset: as a .pl of Floorwright's has it, or else 1.",
  ),
  maxTsvs: described(z.optional(whole(0, 1e9)), 'Most TSVs', 'A hard limit on through-silicon vias. Unset: none.'),
  maxTemperature: described(
    z.optional(decimal(AMBIENT_KELVIN, 10_000)),
    'Most kelvin',
    'A hard limit on the peak temperature. It needs a file of power. Unset: none.',
  ),
  bins: described(z._default(whole(2, 64), 12), 'Routing bins', 'Bins of global routing along each side.'),
  wirePitch: described(
    z.optional(decimal(1e-6, 1e9)),
    'Wire pitch',
    "In µm; a boundary's capacity is its length over this. Unset: from the wire that the design is expected to need.",
  ),
});
export type FloorplanSettings = z.infer<typeof floorplanSettings>;
