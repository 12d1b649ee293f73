// The detailed router: PathFinder (McMurchie and Ebeling, "PathFinder: a negotiation-based performance-driven router
// for FPGAs", FPGA 1995). Each net is routed as a tree, by an A* search for one sink after another. Nets may share
// wires at first. The price of a wire grows with the nets that are on it now and with its history of sharing, until
// nothing is shared (router.ts). Critical connections weigh delay more than price. Without a given channel width, the
// least one that routes is searched for (widths.ts). The result is then polished: each net takes the best tree among
// the free wires.
//
// Departures: after the first pass, only branches that share a node or have become slow are routed again; the price of
// present sharing is capped, so history settles the last conflicts; criticality is raised to the eighth power and fades
// slowly; and the estimate of A* may overshoot. See docs/domains/fpga-routing.md.

import * as z from 'zod/mini';
import type { Engine, Goal, RunRequest, SeriesInfo } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { described } from '../../../../core/settings/schema.ts';
import { MAX_TRACKS } from '../../architecture/wiring.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { whyNotRouted, widthStep } from '../../route/nets.ts';
import { optionalCount } from '../../settings.ts';
import { anneal } from '../anneal/index.ts';
import { onSlots, placementToRoute } from '../placement-to-route.ts';
import { COST_SERIES, PATH_SERIES, type Phase } from '../tracker.ts';
import { RouteRun } from './run.ts';

export const channelWidthSetting = (otherwise: string): z.ZodMiniOptional<z.ZodMiniNumberFormat> =>
  described(optionalCount(MAX_TRACKS), 'Channel width', `Tracks in each channel. Unset: ${otherwise}.`);

const routeSettings = z.object({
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
type RouteSettings = z.infer<typeof routeSettings>;

export const ROUTING_SERIES: readonly SeriesInfo[] = [
  COST_SERIES,
  { id: 'overuse', title: 'Overuse', scale: 'linear' },
  { id: 'channelWidth', title: 'Tracks', scale: 'linear', optional: true },
  PATH_SERIES,
];

/** Any routing beats none. A new routing is the one that the settings asked for, so it always replaces an older one. */
export function anyRouting(): Goal {
  return [({ routedWirelength }) => Number(routedWirelength === undefined)];
}

function* runRoute(problem: FpgaProblem, request: RunRequest<Placement, RouteSettings>): Phase<Placement> {
  const { settings, start, effort, warn } = request;
  const { placement, progress } = yield* placementToRoute(problem, request);
  const step = widthStep(problem);
  if (step === 0 && settings.channelWidth) warn('channelWidth is passed over, since this device is a list of wires');
  const initial = settings.pads === 'free' ? onSlots(problem, request, placement) : undefined;
  const run = new RouteRun({ problem, placement, timed: settings.timingDriven, initial }, effort, progress);
  const { routing } = placement;
  const shake = 'shake' in start ? start.shake : undefined;
  const width = settings.channelWidth ?? (shake === undefined ? undefined : routing?.channelWidth);
  if (routing && shake === 0 && (step === 0 || width === routing.channelWidth)) return yield* run.repair(width);
  return yield* step > 0 && width === undefined ? run.atMinWidth() : run.at(width);
}

export const route: Engine<FpgaProblem, Placement, RouteSettings> = {
  id: 'route',
  summary: 'Routes the placement by negotiated congestion, in as few tracks as it can. Without one, it places first.',
  paper: 'McMurchie and Ebeling, PathFinder: a negotiation-based performance-driven router for FPGAs, FPGA 1995',
  settings: routeSettings,
  series: ROUTING_SERIES,
  workUnit: 'wires tried',
  honours: ALL_RESTRICTIONS,
  goal: anyRouting,
  refuses: whyNotRouted,
  run: runRoute,
  help: anneal.help,
};
