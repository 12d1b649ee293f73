// Keeps a design's global routes whole while it is edited by hand.
import { netsOf } from '../../../../core/netlist.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { ChannelGrid } from '../../route/global/channels.ts';
import { densitiesOf } from '../../route/global/check.ts';
import { connectionsOf, packRoutes } from '../../route/global/routes.ts';
import { plansOf } from './candidates.ts';
import { routeGreedily } from './locus.ts';
import { Subnets } from './subnets.ts';

/** Routes the nets of the blocks that moved again, as LocusRoute would. */
export function globallyRerouted(problem: FpgaProblem, before: Placement, after: Placement): Placement {
  if (!before.globalRoutes) return after;
  const affected = new Set<number>();
  before.x.forEach((x, block) => {
    if (x === after.x[block] && before.y[block] === after.y[block]) return;
    for (const net of netsOf(problem.circuit.netlist, block)) affected.add(net);
  });
  const channels = new ChannelGrid(problem.device);
  const kept = connectionsOf(before.globalRoutes).filter(({ net }) => !affected.has(net));
  const subnets = new Subnets(
    [...affected].flatMap((net) => plansOf(problem, after, channels, net)),
    channels.count,
  );
  const choices = new Int32Array(subnets.count);
  routeGreedily(subnets, 0, subnets.count, choices, densitiesOf(channels, packRoutes(kept)));
  return { ...after, globalRoutes: packRoutes([...kept, ...connectionsOf(subnets.toRoutes(choices))]) };
}
