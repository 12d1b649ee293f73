import * as z from 'zod/mini';
import { acceptsUphill, geometric } from '../../../../algorithms/search/cooling.ts';
import { THESIS } from '../../../../algorithms/search/mean-field/thesis.ts';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, RunRequest } from '../../../../core/contracts/engine.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { Random } from '../../../../core/random.ts';
import type { Placement } from '../../model.ts';
import type { Phase } from '../progress.ts';
import { GLOBAL_SERIES, globalRouter, type RoutingJob } from './job.ts';
import type { Subnets } from './subnets.ts';

/** For each route that a subnet could change to. */
const MOVES: Readonly<Record<Effort, number>> = { fast: 100, default: 1000, best: 10_000 };
const TEMPERATURES = 50;
const MOVES_BETWEEN_PAUSES = 100_000;
/** The cost changes in steps of 2 on any design, so these need no scale. */
const HOTTEST = 4;
const COLDEST = 0.15;

class RouteChanger {
  readonly choices: Int32Array;
  private readonly densities: Float64Array;
  /** The subnets that have a choice. */
  private readonly open: Int32Array;

  constructor(
    private readonly subnets: Subnets,
    private readonly random: Random,
  ) {
    this.choices = new Int32Array(subnets.count).map((_, subnet) => random.below(subnets.routesOf(subnet)));
    this.densities = subnets.densitiesOf(this.choices);
    this.open = indicesWhere(subnets.count, (subnet) => subnets.routesOf(subnet) > 1);
  }

  /** Returns how many moves were accepted. */
  attempt(moves: number, temperature: number): number {
    const { subnets, random, choices, densities, open } = this;
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      const subnet = open[random.below(open.length)];
      const routes = subnets.routesOf(subnet);
      const other = (choices[subnet] + 1 + random.below(routes - 1)) % routes;
      subnets.lay(subnet, choices[subnet], -1, densities);
      const rise = subnets.costOf(subnet, other, densities) - subnets.costOf(subnet, choices[subnet], densities);
      if (rise <= 0 || acceptsUphill(rise, temperature, random.fraction())) {
        choices[subnet] = other;
        accepted++;
      }
      subnets.lay(subnet, choices[subnet], 1, densities);
    }
    return accepted;
  }
}

function* route(job: RoutingJob, { seed, effort, timeUsed }: RunRequest<Placement, unknown>): Phase<void> {
  const { subnets } = job;
  const changer = new RouteChanger(subnets, new Random(seed));
  const moves = MOVES[effort] * (subnets.firstRoute[subnets.count] - subnets.count);
  const batch = Math.min(Math.ceil(moves / TEMPERATURES), MOVES_BETWEEN_PAUSES);
  const pace = paceOf(moves, 1, timeUsed);
  job.phase = 'Annealing the routes';
  yield job.sample(changer.choices);
  for (let step = 1; step <= TEMPERATURES && moves > 0; step++) {
    const temperature = geometric(HOTTEST, COLDEST, step / TEMPERATURES);
    const before = job.work;
    let accepted = 0;
    do {
      accepted += changer.attempt(batch, temperature);
      job.work += batch;
      yield job.step();
    } while (pace(job.work) < step / TEMPERATURES);
    job.advanceTo(step / TEMPERATURES);
    yield job.sample(changer.choices, { temperature, acceptance: accepted / (job.work - before) });
  }
}

export const annealRoute = globalRouter(
  {
    id: 'anneal-route',
    summary: 'Global routing by simulated annealing, on the same routes as mfa-route: the slow baseline.',
    paper: THESIS,
    settings: z.object({}),
    series: [
      ...GLOBAL_SERIES,
      { id: 'temperature', title: 'Temperature', scale: 'log' },
      { id: 'acceptance', title: 'Acceptance', scale: 'percent' },
    ],
    workUnit: 'moves',
  },
  route,
);
