// What the global routers share: a placement to route, its subnets, and the making of steps.

import type { Engine, Figures, RunRequest, SeriesInfo, Step } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { Tracker } from '../../../../core/tracker.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { ChannelGrid } from '../../route/global/channels.ts';
import { whyNoGlobalRoutes } from '../../route/global/routes.ts';
import { anneal } from '../anneal/index.ts';
import { placementToRoute } from '../placement-to-route.ts';
import { ANNEALING_SERIES, type Phase } from '../progress.ts';
import { eachPlanOf, type Plan } from './candidates.ts';
import { Subnets } from './subnets.ts';

export const GLOBAL_SERIES: readonly SeriesInfo[] = [
  ANNEALING_SERIES[0],
  { id: 'balanceCost', title: 'Balance cost', scale: 'linear' },
];
const NETS_BETWEEN_PAUSES = 100;
/** Each connection of a net takes a look at all of its blocks. */
const PLANS_BETWEEN_PAUSES = 100;

export class RoutingJob extends Tracker<Placement, Int32Array | undefined> {
  readonly channels: ChannelGrid;
  subnets: Subnets;
  private shown?: Int32Array;

  /** It goes on from the `progress` of whatever made the placement, whose cost is `series`. */
  constructor(
    readonly problem: FpgaProblem,
    private readonly placement: Placement,
    private readonly before: { readonly progress: number; readonly series: Figures },
  ) {
    super(
      () => this.shown,
      (choices) => (choices ? { ...placement, globalRoutes: this.subnets.toRoutes(choices) } : placement),
    );
    this.phase = 'Dividing the nets';
    this.progress = before.progress;
    this.channels = new ChannelGrid(problem.device);
    this.subnets = new Subnets([], this.channels.count);
    this.offer(Number.POSITIVE_INFINITY);
  }

  *divide(): Generator<void, void, void> {
    const { problem, placement, channels } = this;
    const plans: Plan[] = [];
    for (let net = 0; net < problem.circuit.netlist.netCount; net++) {
      for (const plan of eachPlanOf(problem, placement, channels, net))
        if (plans.push(plan) % PLANS_BETWEEN_PAUSES === 0) yield;
      if (net % NETS_BETWEEN_PAUSES === 0) yield;
    }
    this.subnets = new Subnets(plans, channels.count);
  }

  override advanceTo(fraction: number): void {
    super.advanceTo(this.before.progress + (1 - this.before.progress) * fraction);
  }

  /** Shows a routing, keeps it if it is the best so far, and reports it with any other series. */
  sample(choices: Int32Array, others?: Figures): Step<Placement> {
    const cost = this.subnets.densitiesOf(choices).reduce((sum, density) => sum + density * density, 0);
    this.shown = choices.slice();
    this.offer(cost);
    return this.step({ ...this.before.series, balanceCost: cost, ...others });
  }
}

function* jobFor(problem: FpgaProblem, request: RunRequest<Placement, unknown>): Phase<RoutingJob> {
  const { placement, progress } = yield* placementToRoute(problem, request);
  // Detailed routes come later in the flow, so those of an earlier run no longer belong to this result.
  const job = new RoutingJob(
    problem,
    { ...placement, routing: undefined },
    {
      progress,
      series: { cost: wireLengths(problem, placement).bbCost },
    },
  );
  yield* job.during(job.divide());
  return job;
}

type Router<Settings> = Engine<FpgaProblem, Placement, Settings>;

export function globalRouter<Settings>(
  own: Pick<Router<Settings>, 'id' | 'summary' | 'paper' | 'settings' | 'series' | 'workUnit'>,
  route: (job: RoutingJob, request: RunRequest<Placement, Settings>) => Phase<void>,
): Router<Settings> {
  return {
    ...own,
    honours: ALL_RESTRICTIONS,
    refuses: whyNoGlobalRoutes,
    *run(problem, request) {
      const job = yield* jobFor(problem, request);
      yield* route(job, request);
      return job.nearest();
    },
    help: anneal.help,
  };
}
