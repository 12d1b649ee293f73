import { readFileSync } from 'node:fs';
import { assemble } from '../src/domains/fpga/assemble.ts';
import { plansOf } from '../src/domains/fpga/engines/global-route/candidates.ts';
import { vprNet } from '../src/domains/fpga/formats/vpr/net.ts';
import { vprPlace } from '../src/domains/fpga/formats/vpr/place.ts';
import { ChannelGrid } from '../src/domains/fpga/route/global/channels.ts';
import { designSettings } from '../src/domains/fpga/settings.ts';

const STEPS = 3000;

/**
 * No choice among the routers' routes has a lower balance cost. With any prices on the segments, the cost is at least
 * that of each subnet's cheapest route, less what each segment could earn. The prices climb by subgradient steps.
 */
export function balanceBound(netFile: string, placeFile: string): number {
  const [net, place] = [netFile, placeFile].map((name) => ({ name, text: readFileSync(name, 'utf8') }));
  const quiet = (): void => {};
  const problem = assemble(vprNet.read(net, quiet), designSettings.parse({}), quiet);
  const placement = vprPlace.read(place, problem, quiet).solution;
  const channels = new ChannelGrid(problem.device);
  const plans = problem.circuit.netlist.netNames.flatMap((_, index) => plansOf(problem, placement, channels, index));
  const subnets = plans.flatMap((plan) => plan.subnets);
  const prices = new Float64Array(channels.count);
  const priceOf = (route: readonly number[]): number => route.reduce((sum, segment) => sum + prices[segment], 0);
  let highest = 0;
  for (let step = 0; step < STEPS; step++) {
    const offered = prices.map((price) => Math.max(Math.round(price / 2), 0));
    let bound = offered.reduce((sum, density, segment) => sum + density * (density - prices[segment]), 0);
    const wanted = new Float64Array(channels.count);
    for (const routes of subnets) {
      const cheapest = routes.reduce((best, route) => (priceOf(route) < priceOf(best) ? route : best));
      bound += priceOf(cheapest);
      for (const segment of cheapest) wanted[segment]++;
    }
    highest = Math.max(highest, bound);
    for (const segment of prices.keys()) prices[segment] += (10 * (wanted[segment] - offered[segment])) / (step + 20);
  }
  return Math.ceil(highest - 1e-6);
}
