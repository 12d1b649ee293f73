import type { Engine, SeriesInfo } from '../../../../core/contracts/engine.ts';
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

export const ROUTING_RANKS: readonly string[] = ['channelWidth', 'routedWirelength'];

/** Any routing beats none. Among routings, this is the one that was asked for, so the start never wins. */
export function routedCost({ routedWirelength }: Readonly<Record<string, number>>): number {
  return routedWirelength === undefined ? Number.POSITIVE_INFINITY : 0;
}

export const route: Engine<FpgaProblem, Placement, RouteSettings> = {
  id: 'route',
  summary: 'Routes the placement by negotiated congestion, in as few tracks as it can. Without one, it places first.',
  paper: 'McMurchie and Ebeling, PathFinder: a negotiation-based performance-driven router for FPGAs, FPGA 1995',
  settings: routeSettings,
  series: ROUTING_SERIES,
  workUnit: 'wires tried',
  honours: ['locks', 'regions', 'keep-outs'],
  completes: true,
  cost: routedCost,
  rankedBy: ROUTING_RANKS,
  refuses: whyNotRouted,
  run: runRoute,
  help: anneal.help,
};
