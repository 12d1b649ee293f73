// Global routing by simulated annealing, the slow baseline of Haritaoğlu's thesis (Bilkent University, 1994). Every
// subnet starts on a random one of its candidate routes. A move gives one subnet another of them, and the cost is the
// sum of the squared channel densities.
//
// The thesis gives no schedule. This one has 50 temperatures that fall geometrically, and keeps the best routing at the
// end of any of them. See docs/domains/global-routing.md.

import * as z from 'zod/mini';
import { acceptsUphill, COOLING_SERIES, geometric } from '../../../../algorithms/search/cooling.ts';
import { THESIS } from '../../../../algorithms/search/mean-field/annealer.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, RunRequest } from '../../../../core/contracts/engine.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { Random } from '../../../../core/random.ts';
import type { Placement } from '../../model.ts';
import type { Phase } from '../tracker.ts';
import { GLOBAL_SERIES, globalRouter, type RoutingJob } from './job.ts';

/** The moves of a whole run, for each alternative route that a subnet has. */
const MOVES: Readonly<Record<Effort, number>> = { fast: 100, default: 1000, best: 10_000 };
const TEMPERATURES = 50;
const MOVES_PER_STEP = 100_000;
/** The cost changes in steps of 2 on any design, so the temperatures need not depend on the design. */
const HOTTEST = 4;
const COLDEST = 0.15;

function* route(job: RoutingJob, { seed, effort, timeUsed }: RunRequest<Placement, unknown>): Phase<void> {
  const { subnets } = job;
  const random = new Random(seed);
  const choices = new Int32Array(subnets.count).map((_, subnet) => random.below(subnets.routesOf(subnet)));
  const densities = subnets.densitiesOf(choices);
  const withChoice = indicesWhere(subnets.count, (subnet) => subnets.routesOf(subnet) > 1);
  const tryMove = (temperature: number): boolean => {
    const subnet = withChoice[random.below(withChoice.length)];
    const routes = subnets.routesOf(subnet);
    const other = (choices[subnet] + 1 + random.below(routes - 1)) % routes;
    subnets.lay(subnet, choices[subnet], -1, densities);
    const rise = subnets.costOf(subnet, other, densities) - subnets.costOf(subnet, choices[subnet], densities);
    const accepts = rise <= 0 || acceptsUphill(rise, temperature, random.fraction());
    if (accepts) choices[subnet] = other;
    subnets.lay(subnet, choices[subnet], 1, densities);
    return accepts;
  };
  const moves = MOVES[effort] * (subnets.firstRoute[subnets.count] - subnets.count);
  const batch = Math.min(Math.ceil(moves / TEMPERATURES), MOVES_PER_STEP);
  const pace = paceOf(moves, 1, timeUsed);
  job.phase = 'Annealing the routes';
  yield job.sample(choices);
  for (let step = 1; step <= TEMPERATURES && moves > 0; step++) {
    const temperature = geometric(HOTTEST, COLDEST, step / TEMPERATURES);
    const before = job.work;
    let accepted = 0;
    do {
      for (let move = 0; move < batch; move++) if (tryMove(temperature)) accepted++;
      job.work += batch;
      yield job.step();
    } while (pace(job.work) < step / TEMPERATURES);
    job.advanceTo(step / TEMPERATURES);
    yield job.sample(choices, { temperature, acceptance: accepted / (job.work - before) });
  }
}

export const annealRoute = globalRouter({
  id: 'anneal-route',
  summary: 'Global routing by simulated annealing, on the same routes as mfa-route: the slow baseline.',
  paper: THESIS,
  settings: z.object({}),
  series: [...GLOBAL_SERIES, ...COOLING_SERIES],
  workUnit: 'moves',
  route,
});
