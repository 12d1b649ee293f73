import { type SpinFamily, Spins } from '../../../../algorithms/search/mean-field/spins.ts';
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
