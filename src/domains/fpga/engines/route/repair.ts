// Keeps a routed design routed while it is edited by hand.

import { netsOf } from '../../../../core/netlist.ts';
import { finished } from '../../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { allEnds, graphFor } from '../../route/nets.ts';
import { routingOf, treesOf } from '../../route/routing.ts';
import { Router } from './router.ts';

const PASSES = 8;
/** An edit must answer at once. What is left undone shows as a violation, for the `route` engine to mend. */
const MAX_WORK = 1_500_000;

/** Routes the nets of the blocks that moved again, round all others. */
export function rerouted(problem: FpgaProblem, before: Placement, after: Placement): Placement {
  const { routing } = before;
  if (!routing) return after;
  const affected = new Set<number>();
  before.x.forEach((x, block) => {
    if (x !== after.x[block] || before.y[block] !== after.y[block] || before.subblock[block] !== after.subblock[block])
      for (const net of netsOf(problem.circuit.netlist, block)) affected.add(net);
  });
  if (affected.size === 0) return after;
  const graph = graphFor(problem, routing.channelWidth);
  const router = new Router({ problem, graph, ends: allEnds(problem, graph, after), timed: true });
  router.adopt(treesOf(routing));
  const allowed = (net: number): boolean => affected.has(net) && router.work < MAX_WORK;
  for (let pass = 0; pass < PASSES && !router.isLegal; pass++) finished(router.pass(allowed));
  return { ...after, routing: routingOf(router.trees, graph.channelWidth) };
}
