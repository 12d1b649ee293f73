// LocusRoute (Rose, IEEE Transactions on CAD, 1990), as Section 3.3 of Haritaoğlu's thesis describes it. Each net in
// turn takes the candidate routes along which the fewest others run. Then every net is ripped up and routed again,
// several times.
//
// Departures: it tries every candidate route and not a sample, it prices segments but not switch boxes, and it keeps
// its best pass. See docs/domains/global-routing.md.

import * as z from 'zod/mini';
import type { RunRequest } from '../../../../core/contracts/engine.ts';
import { described, whole } from '../../../../core/settings/schema.ts';
import type { Placement } from '../../model.ts';
import type { Phase } from '../tracker.ts';
import { GLOBAL_SERIES, globalRouter, type RoutingJob } from './job.ts';

const SUBNETS_PER_STEP = 10_000;

const settings = z.object({
  reroutes: described(z._default(whole(0, 1000), 5), 'Reroutes', 'How often every net is ripped up and routed again.'),
});
type Settings = z.infer<typeof settings>;

function* route(job: RoutingJob, { settings: { reroutes } }: RunRequest<Placement, Settings>): Phase<void> {
  const { subnets } = job;
  const { plans, firstOfPlan } = subnets;
  const choices = new Int32Array(subnets.count);
  const densities = new Float64Array(subnets.segmentCount);
  const netEnds = plans.flatMap(({ net }, plan) => (plans[plan + 1]?.net === net ? [] : firstOfPlan[plan + 1]));
  for (let pass = 0; pass <= reroutes; pass++) {
    job.phase = pass === 0 ? 'Routing' : 'Ripping up and rerouting';
    let first = 0;
    for (const end of netEnds) {
      for (let subnet = first; subnet < end && pass > 0; subnet++) subnets.lay(subnet, choices[subnet], -1, densities);
      subnets.routeGreedily(first, end, choices, densities);
      job.work++;
      if (Math.floor(first / SUBNETS_PER_STEP) < Math.floor(end / SUBNETS_PER_STEP)) yield job.step();
      first = end;
    }
    job.advanceTo((pass + 1) / (reroutes + 1));
    yield job.sample(choices);
  }
}

export const locusRoute = globalRouter({
  id: 'locus-route',
  summary: 'Global routing net by net, with rip-up and reroute: the fast baseline.',
  paper: 'Rose, Parallel Global Routing for Standard Cells, IEEE Transactions on CAD 1990',
  settings,
  series: GLOBAL_SERIES,
  workUnit: 'nets routed',
  route,
});
