// Global routing by mean-field annealing, from Chapter 4 of Haritaoğlu's thesis (Bilkent University, 1994). Each subnet
// has a Potts spin, which holds a probability for each candidate route. The energy is the sum of the squared expected
// channel densities. Spins are updated one at a time from their mean fields, and settle on one route each as the
// temperature falls.
//
// Departures: all routes of a subnet are taken out of the densities before one is priced, where Equation 4.6 takes out
// only that one; cooling goes on until all spins have converged or are tied; and the best routing met is kept. See
// docs/domains/global-routing.md.

import * as z from 'zod/mini';
import {
  MEAN_FIELD_SERIES,
  MeanFieldAnnealer,
  type Schedule,
  THESIS,
} from '../../../../algorithms/search/mean-field/annealer.ts';
import { CLOUDS } from '../../../../algorithms/search/mean-field/clouds.ts';
import { type SpinFamily, Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import { SpinSystem } from '../../../../algorithms/search/mean-field/system.ts';
import type { Effort, RunRequest } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import type { Placement } from '../../model.ts';
import { DENSITY_LAYER } from '../../scene/global-routes.ts';
import type { Phase } from '../tracker.ts';
import { routeClouds } from './clouds.ts';
import { GLOBAL_SERIES, globalRouter, type RoutingJob } from './job.ts';
import type { Subnets } from './subnets.ts';

/** A spin for each subnet, with a state for each route. The energy is the sum of the squared expected densities. */
export class RouteSpins implements SpinFamily {
  readonly spins: Spins;
  readonly updateWork: number;
  private readonly densities: Float64Array;

  constructor(private readonly subnets: Subnets) {
    this.spins = new Spins(subnets.count, (subnet) => subnets.routesOf(subnet));
    this.updateWork = 50 + (8 * subnets.segments.length) / Math.max(subnets.count, 1);
    this.densities = new Float64Array(subnets.segmentCount);
  }

  /** The routes of a subnet share segments, so all of them are taken out before any is priced. */
  fields(subnet: number, cost: Float64Array, penalty: Float64Array): void {
    const { subnets, densities } = this;
    const { start, values } = this.spins;
    const routes = subnets.routesOf(subnet);
    for (let route = 0; route < routes; route++) subnets.lay(subnet, route, -values[start[subnet] + route], densities);
    for (let route = 0; route < routes; route++) {
      cost[route] = subnets.costOf(subnet, route, densities);
      penalty[route] = 0;
    }
    for (let route = 0; route < routes; route++) subnets.lay(subnet, route, values[start[subnet] + route], densities);
  }

  follow(subnet: number, next: Float64Array): void {
    const { subnets, densities } = this;
    const { start, values } = this.spins;
    for (let route = 0; route < subnets.routesOf(subnet); route++)
      subnets.lay(subnet, route, next[route] - values[start[subnet] + route], densities);
  }
}

const CLOUD_LAYER = { ...CLOUDS, usual: true, replaces: [DENSITY_LAYER, 'routes', 'paths'] };
const COOLING = { balance: 0, stiffening: 0, heat: 1, slowRange: 8, fastFactor: 0.8, enough: 1 };
const SCHEDULES: Readonly<Record<Effort, Pick<Schedule, 'slowFactor' | 'tolerance' | 'maxSweeps'>>> = {
  fast: { slowFactor: 0.8, tolerance: 0.01, maxSweeps: 3 },
  default: { slowFactor: 0.9, tolerance: 0.001, maxSweeps: 20 },
  best: { slowFactor: 0.97, tolerance: 0.0001, maxSweeps: 50 },
};

function* route(job: RoutingJob, { seed, effort, timeUsed }: RunRequest<Placement, unknown>): Phase<void> {
  const { subnets, channels } = job;
  const family = new RouteSpins(subnets);
  const { spins } = family;
  const system = new SpinSystem([family], new Random(seed));
  const annealer = new MeanFieldAnnealer(system, { ...COOLING, ...SCHEDULES[effort] }, timeUsed);
  const likeliest = (): Int32Array => new Int32Array(subnets.count).map((_, subnet) => spins.likeliest(subnet));
  job.phase = annealer.phase;
  yield* job.during(annealer.calibrate());
  yield* job.during(system.forEachSpin((_, spin) => annealer.release(family, spin)));
  for (const isFrame of annealer.cool()) {
    job.phase = annealer.phase;
    job.work = system.updates;
    job.advanceTo(annealer.progress);
    if (isFrame) {
      const chances = new Uint8ClampedArray(spins.values.map((chance) => 255 * chance));
      job.overlay = { ...CLOUD_LAYER, draw: () => routeClouds(subnets, channels, chances) };
    }
    yield isFrame ? job.sample(likeliest(), annealer.series) : job.step();
  }
}

export const mfaRoute = globalRouter({
  id: 'mfa-route',
  summary: 'Global routing by mean-field annealing, for even channel densities. Without a placement, it places first.',
  paper: THESIS,
  settings: z.object({}),
  series: [...GLOBAL_SERIES, ...MEAN_FIELD_SERIES],
  workUnit: 'updates',
  route,
});
