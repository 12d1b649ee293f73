import type { Engine, Goal, SeriesInfo } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { whyNotRouted } from '../../route/nets.ts';
import { anneal } from '../anneal/index.ts';
import { runRoute } from './run.ts';
import { type RouteSettings, routeSettings } from './settings.ts';

export const ROUTING_SERIES: readonly SeriesInfo[] = [
  { id: 'cost', title: 'Cost', scale: 'log' },
  { id: 'overuse', title: 'Overuse', scale: 'linear' },
  { id: 'channelWidth', title: 'Tracks', scale: 'linear', optional: true },
  { id: 'criticalPath', title: 'Critical path (ns)', scale: 'linear', optional: true },
];

/** Any routing beats none. A new routing is the one that the settings asked for, so it always replaces an older one. */
export function anyRouting(): Goal {
  return [({ routedWirelength }) => Number(routedWirelength === undefined)];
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
