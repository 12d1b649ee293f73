// Keeps a routed design routed while it is edited by hand.

import { indicesWhere, netsOf } from '../../../core/netlist.ts';
import { finished } from '../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { ChannelGrid } from '../route/global/channels.ts';
import { densitiesOf } from '../route/global/check.ts';
import { connectionsOf, type GlobalRoutes, packRoutes } from '../route/global/routes.ts';
import { allEnds, graphFor } from '../route/nets.ts';
import { type Routing, routingOf, treesOf } from '../route/routing.ts';
import { plansOf } from './global-route/candidates.ts';
import { Subnets } from './global-route/subnets.ts';
import { Router } from './route/router.ts';

const PASSES = 8;
/** An edit must answer at once. What is left undone shows as a violation, for the `route` engine to repair. */
const MAX_WORK = 1_500_000;

type Nets = ReadonlySet<number>;

function netsOfBlocks({ circuit }: FpgaProblem, hasMoved: (block: number) => boolean): Nets {
  const blocks = indicesWhere(circuit.netlist.blockCount, hasMoved);
  return new Set([...blocks].flatMap((block) => [...netsOf(circuit.netlist, block)]));
}

/** Routes some nets again, around all others. */
function reroute(problem: FpgaProblem, placement: Placement, routing: Routing, nets: Nets): Routing {
  if (nets.size === 0) return routing;
  const graph = graphFor(problem, routing.channelWidth);
  const router = new Router({ problem, graph, ends: allEnds(problem, graph, placement), timed: true });
  router.adopt(treesOf(routing));
  const allowed = (net: number): boolean => nets.has(net) && router.work < MAX_WORK;
  for (let pass = 0; pass < PASSES && !router.isLegal; pass++) finished(router.pass(allowed));
  return routingOf(router.trees, graph.channelWidth);
}

/** Gives some nets new global routes, as LocusRoute would. */
function rerouteGlobally(problem: FpgaProblem, placement: Placement, old: GlobalRoutes, nets: Nets): GlobalRoutes {
  const channels = new ChannelGrid(problem.device);
  const kept = connectionsOf(old).filter(({ net }) => !nets.has(net));
  const plans = [...nets].flatMap((net) => plansOf(problem, placement, channels, net));
  const subnets = new Subnets(plans, channels.count);
  const choices = new Int32Array(subnets.count);
  subnets.routeGreedily(0, subnets.count, choices, densitiesOf(channels, packRoutes(kept)));
  return packRoutes([...kept, ...connectionsOf(subnets.toRoutes(choices))]);
}

/** `after` with new routes for the nets of the blocks that moved. Global routes do not depend on subblocks. */
export function rerouted(problem: FpgaProblem, before: Placement, after: Placement): Placement {
  const { routing, globalRoutes } = before;
  const changedSite = (block: number): boolean =>
    before.x[block] !== after.x[block] || before.y[block] !== after.y[block];
  const changedSlot = (block: number): boolean =>
    changedSite(block) || before.subblock[block] !== after.subblock[block];
  return {
    ...after,
    ...(routing && { routing: reroute(problem, after, routing, netsOfBlocks(problem, changedSlot)) }),
    ...(globalRoutes && {
      globalRoutes: rerouteGlobally(problem, after, globalRoutes, netsOfBlocks(problem, changedSite)),
    }),
  };
}
