// What the global routers share: a placement to route, its subnets, and the best choice of routes so far.

import type { Engine, Figures, RunRequest, SeriesInfo, Step } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { Tracker } from '../../../../core/tracker.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { checkRoutes } from '../../route/check.ts';
import { ChannelGrid, whyNoGlobalRoutes } from '../../route/global/channels.ts';
import { anneal } from '../anneal/index.ts';
import { placementToRoute } from '../placement-to-route.ts';
import { COST_SERIES, type Phase } from '../tracker.ts';
import { eachPlanOf, type Plan } from './candidates.ts';
import { Subnets } from './subnets.ts';

export const GLOBAL_SERIES: readonly SeriesInfo[] = [
  COST_SERIES,
  { id: 'balanceCost', title: 'Balance cost', scale: 'linear' },
];
const NETS_PER_STEP = 100;
/** Finding one connection of a net looks at all of its blocks, so a large net needs steps of its own. */
const PLANS_PER_STEP = 100;

export class RoutingJob extends Tracker<Placement, Int32Array | undefined> {
  readonly channels: ChannelGrid;
  subnets: Subnets;
  private shown?: Int32Array;
  private readonly bbCost: number;

  /** The progress bar goes on from `firstProgress`, which placing has used up. */
  constructor(
    private readonly problem: FpgaProblem,
    private readonly placement: Placement,
    private readonly firstProgress: number,
  ) {
    super(
      () => this.shown,
      (choices) => (choices ? { ...placement, globalRoutes: this.subnets.toRoutes(choices) } : placement),
    );
    this.phase = 'Dividing the nets';
    this.progress = firstProgress;
    this.bbCost = wireLengths(problem, placement).bbCost;
    this.channels = new ChannelGrid(problem.device);
    this.subnets = new Subnets([], this.channels.count);
    this.offer(Number.POSITIVE_INFINITY);
  }

  *divide(): Generator<void, void, void> {
    const { problem, placement, channels } = this;
    const plans: Plan[] = [];
    for (let net = 0; net < problem.circuit.netlist.netCount; net++) {
      for (const plan of eachPlanOf(problem, placement, channels, net))
        if (plans.push(plan) % PLANS_PER_STEP === 0) yield;
      if (net % NETS_PER_STEP === 0) yield;
    }
    this.subnets = new Subnets(plans, channels.count);
  }

  override advanceTo(fraction: number): void {
    super.advanceTo(this.firstProgress + (1 - this.firstProgress) * fraction);
  }

  /** Shows a routing, keeps it if it is the best so far, and reports it with any other series. */
  sample(choices: Int32Array, others?: Figures): Step<Placement> {
    const cost = this.subnets.densitiesOf(choices).reduce((sum, density) => sum + density * density, 0);
    this.shown = choices.slice();
    this.offer(cost);
    return this.step({ cost: this.bbCost, balanceCost: cost, ...others });
  }
}

type Router<Settings> = Engine<FpgaProblem, Placement, Settings>;

interface GlobalRouter<Settings> extends Omit<Router<Settings>, 'honours' | 'run'> {
  route(job: RoutingJob, request: RunRequest<Placement, Settings>): Phase<void>;
}

export function globalRouter<Settings>({ route, ...own }: GlobalRouter<Settings>): Router<Settings> {
  return {
    ...own,
    honours: ALL_RESTRICTIONS,
    refuses: whyNoGlobalRoutes,
    *run(problem, request) {
      const { placement, progress } = yield* placementToRoute(problem, request);
      // Sound detailed routes are kept. Those of a failed attempt would make every global routing illegal.
      const isSound = checkRoutes(problem, placement)?.violations.length === 0;
      const job = new RoutingJob(problem, isSound ? placement : { ...placement, routing: undefined }, progress);
      yield* job.during(job.divide());
      yield* route(job, request);
      return job.nearest();
    },
    help: anneal.help,
  };
}
