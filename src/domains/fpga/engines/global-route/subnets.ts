import { type GlobalRoutes, packRoutes } from '../../route/global/routes.ts';
import { concatRows, rowStarts } from '../../route/routing.ts';
import type { Plan } from './candidates.ts';

/** The subnets of some plans in compressed rows. A routing is the number of a route within each subnet. */
export class Subnets {
  readonly count: number;
  /** The subnets of plan p are `firstOfPlan[p]` up to `firstOfPlan[p + 1]`. The next two arrays work alike. */
  readonly firstOfPlan: Int32Array;
  readonly firstRoute: Int32Array;
  readonly firstSegment: Int32Array;
  readonly segments: Int32Array;

  constructor(
    readonly plans: readonly Plan[],
    readonly segmentCount: number,
  ) {
    const subnets = plans.flatMap((plan) => plan.subnets);
    this.count = subnets.length;
    this.firstOfPlan = rowStarts(plans.map((plan) => plan.subnets));
    this.firstRoute = rowStarts(subnets);
    ({ start: this.firstSegment, items: this.segments } = concatRows(subnets.flat()));
  }

  routesOf(subnet: number): number {
    return this.firstRoute[subnet + 1] - this.firstRoute[subnet];
  }

  /** Adds an amount to the density of each segment of a subnet's route. */
  lay(subnet: number, choice: number, amount: number, densities: Float64Array): void {
    const { firstSegment, segments } = this;
    const route = this.firstRoute[subnet] + choice;
    for (let at = firstSegment[route]; at < firstSegment[route + 1]; at++) densities[segments[at]] += amount;
  }

  /** By how much the sum of the squared densities would rise with one more route. */
  costOf(subnet: number, choice: number, densities: Float64Array): number {
    const { firstSegment, segments } = this;
    const route = this.firstRoute[subnet] + choice;
    let cost = 0;
    for (let at = firstSegment[route]; at < firstSegment[route + 1]; at++) cost += 2 * densities[segments[at]] + 1;
    return cost;
  }

  /** Gives each subnet from `first` up to `end` in turn its cheapest route, and adds that to the densities. */
  routeGreedily(first: number, end: number, choices: Int32Array, densities: Float64Array): void {
    for (let subnet = first; subnet < end; subnet++) {
      let least = Number.POSITIVE_INFINITY;
      for (let choice = 0; choice < this.routesOf(subnet); choice++) {
        const cost = this.costOf(subnet, choice, densities);
        if (cost < least) choices[subnet] = choice;
        least = Math.min(least, cost);
      }
      this.lay(subnet, choices[subnet], 1, densities);
    }
  }

  densitiesOf(choices: Int32Array): Float64Array {
    const densities = new Float64Array(this.segmentCount);
    for (let subnet = 0; subnet < this.count; subnet++) this.lay(subnet, choices[subnet], 1, densities);
    return densities;
  }

  toRoutes(choices: Int32Array): GlobalRoutes {
    const pathOf = (plan: Plan, index: number): number[] =>
      plan.subnets.flatMap((routes, part) => routes[choices[this.firstOfPlan[index] + part]]);
    return packRoutes(this.plans.map((plan, index) => ({ ...plan, path: pathOf(plan, index) })));
  }
}
