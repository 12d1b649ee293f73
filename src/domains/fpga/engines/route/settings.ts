import * as z from 'zod/mini';
import { described } from '../../../../core/settings/schema.ts';
import { MAX_TRACKS } from '../../architecture/wiring.ts';

export const channelWidthSetting = (otherwise: string): z.ZodMiniOptional<z.ZodMiniNumberFormat> =>
  described(
    z.optional(z.int().check(z.gte(1), z.lte(MAX_TRACKS))),
    'Channel width',
    `Tracks in each channel. Unset: ${otherwise}.`,
  );

export const routeSettings = z.object({
  channelWidth: channelWidthSetting('the least that routes, or when re-optimizing that of the routes so far'),
  timingDriven: described(
    z._default(z.boolean(), true),
    'Timing-driven',
    'Critical connections get the fastest paths, at some cost in wire. It needs an architecture with delays.',
  ),
  pads: described(
    z._default(z.enum(['placed', 'free']), 'placed'),
    'Pads',
    'free lets the router choose a place for each pad that is not locked or in a region.',
  ),
});
export type RouteSettings = z.infer<typeof routeSettings>;
