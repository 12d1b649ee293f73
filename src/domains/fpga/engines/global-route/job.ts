// What the global routers share: a placement to route, its subnets, and the making of steps.
import {
  type Engine,
  type RunRequest,
  type SeriesInfo,
  type Step,
  withSteps,
} from '../../../../core/contracts/engine.ts';
import { wireLengths } from '../../metrics/wirelength.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { Channels } from '../../route/global/channels.ts';
import { whyNoGlobalRoutes } from '../../route/global/refusal.ts';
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

export class RoutingJob {
  readonly channels: Channels;
  subnets: Subnets;
  phase = 'Dividing the nets';
  work = 0;
  overlay?: Step<Placement>['overlay'];
  private fraction = 0;
  private shown?: Int32Array;
  private lowest?: { readonly choices: Int32Array; readonly cost: number };

  /** It goes on from the `progress` of whatever made the placement, whose cost is `series`. */
  constructor(
    readonly problem: FpgaProblem,
    private readonly placement: Placement,
    private readonly before: { readonly progress: number; readonly series: Readonly<Record<string, number>> },
  ) {
    this.channels = new Channels(problem.device);
    this.subnets = new Subnets([], this.channels.count);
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

  advanceTo(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(fraction, 1));
  }

  /** Shows a routing, keeps it if it is the best so far, and reports it with any other series. */
  sample(choices: Int32Array, others?: Readonly<Record<string, number>>): Step<Placement> {
    const cost = this.subnets.densitiesOf(choices).reduce((sum, density) => sum + density * density, 0);
    this.shown = choices.slice();
    if (!this.lowest || cost < this.lowest.cost) this.lowest = { choices: this.shown, cost };
    return { ...this.step(), series: { ...this.before.series, balanceCost: cost, ...others } };
  }

  step(): Step<Placement> {
    const { phase, work, overlay, current, best, before } = this;
    return { progress: before.progress + (1 - before.progress) * this.fraction, phase, work, overlay, current, best };
  }

  during<Result>(work: Generator<void, Result, void>): Phase<Result> {
    return withSteps(work, () => this.step());
  }

  readonly current = (): Placement => this.routedBy(this.shown);
  readonly best = (): Placement => this.routedBy(this.lowest?.choices);

  private routedBy(choices?: Int32Array): Placement {
    return choices ? { ...this.placement, globalRoutes: this.subnets.toRoutes(choices) } : this.placement;
  }
}

function* jobFor(problem: FpgaProblem, request: RunRequest<Placement, unknown>): Phase<RoutingJob> {
  const { placement, progress } = yield* placementToRoute(problem, request);
  const job = new RoutingJob(problem, placement, {
    progress,
    series: { cost: wireLengths(problem, placement).bbCost },
  });
  yield* job.during(job.divide());
  return job;
}

type Router<Settings> = Engine<FpgaProblem, Placement, Settings>;

export function globalRouter<Settings>(
  own: Pick<Router<Settings>, 'id' | 'summary' | 'paper' | 'settings' | 'series' | 'workUnit' | 'overlay'>,
  route: (job: RoutingJob, request: RunRequest<Placement, Settings>) => Phase<void>,
): Router<Settings> {
  return {
    ...own,
    honours: ['locks', 'regions', 'keep-outs'],
    completes: true,
    // Any global routing beats none.
    cost: ({ balanceCost }) => balanceCost ?? Number.POSITIVE_INFINITY,
    rankedBy: ['balanceCost'],
    refuses: whyNoGlobalRoutes,
    *run(problem, request) {
      const job = yield* jobFor(problem, request);
      yield* route(job, request);
      return job.best();
    },
    help: anneal.help,
  };
}
