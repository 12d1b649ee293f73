// One try at routing a placement at one channel width.
import type { Effort } from '../../../../core/contracts/engine.ts';
import { finished } from '../../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import type { RoutingGraph } from '../../route/graph.ts';
import { allEnds } from '../../route/nets.ts';
import { routingOf, type Tree } from '../../route/routing.ts';
import type { Beginning } from '../start.ts';
import { type FreePads, freePads, seatPads, withFreePads } from './pads.ts';
import { Router } from './router.ts';
import type { Outcome } from './widths.ts';

export const MAX_PASSES: Readonly<Record<Effort, number>> = {
  fast: 60,
  default: 400,
  best: 2500,
};
/** The trend of the overuse says nothing before prices have risen. */
const FIRST_VERDICT = 24;
/** So few shared wires may vanish in any pass, whatever the trend. */
const NEARLY_DONE = 20;
const PASSES_TO_SEAT_PADS = 30;

export interface Job {
  readonly problem: FpgaProblem;
  readonly placement: Placement;
  readonly timed: boolean;
  /** Given if the pads are free. */
  readonly beginning?: Beginning;
}

export class Attempt {
  readonly router: Router;
  /** The least overuse after each pass so far. */
  private readonly least: number[] = [];
  private nearestTrees?: readonly Tree[];
  private readonly pads?: FreePads;

  constructor(
    private readonly job: Job,
    readonly graph: RoutingGraph,
  ) {
    const { problem, placement, timed, beginning } = job;
    const pads = beginning && freePads(problem, graph, beginning);
    const ends = allEnds(problem, graph, placement).map((own, net) =>
      pads ? withFreePads(problem, pads, own, net) : own,
    );
    this.pads = pads;
    this.router = new Router({ problem, graph, ends, pads, timed });
  }

  get leastOveruse(): number {
    return this.least.at(-1) ?? Number.POSITIVE_INFINITY;
  }

  *pass(allowed?: (net: number) => boolean): Generator<void, void, void> {
    yield* this.router.pass(allowed);
    const { overuse } = this.router.congestion;
    if (overuse < this.leastOveruse) this.nearestTrees = [...this.router.trees];
    this.least.push(Math.min(overuse, this.leastOveruse));
  }

  /** Whether the overuse, falling by the ratio that it did in the last third of the passes, would last too long. */
  isHopeless(maxPasses: number): boolean {
    const { least, leastOveruse, router } = this;
    if (router.unreachable > 0 || least.length >= maxPasses) return true;
    if (least.length < FIRST_VERDICT || leastOveruse <= NEARLY_DONE) return false;
    const span = Math.ceil(least.length / 3);
    const ratio = leastOveruse / least[least.length - 1 - span];
    let expected = leastOveruse;
    for (let pass = least.length; pass < maxPasses; pass += span) expected *= ratio;
    return expected > NEARLY_DONE / 4;
  }

  outcome(maxPasses: number): Outcome {
    const { isLegal, passes } = this.router;
    if (!isLegal) return 'fails';
    return passes > maxPasses / 4 ? 'hard' : passes > FIRST_VERDICT ? 'tight' : 'easy';
  }

  /** The placement with the routes as they are now. */
  current(trees: readonly Tree[] = this.router.trees): Placement {
    const { job, pads, graph, router } = this;
    const { x, y, subblock } =
      pads && job.beginning
        ? seatPads(job.problem, pads, job.beginning, { ends: router.task.ends, trees })
        : job.placement;
    return { x, y, subblock, routing: routingOf(trees, graph.channelWidth) };
  }

  /** With the routes that shared least. */
  result(): Placement {
    const { job, graph, router, pads } = this;
    const trees = router.isLegal ? router.trees : (this.nearestTrees ?? router.trees);
    const placement = this.current(trees);
    if (!pads) return placement;
    // Two nets may have chosen one pad, and a site's pads may have been numbered anew.
    const seated = new Attempt({ problem: job.problem, placement, timed: job.timed }, graph);
    seated.router.adopt(trees);
    while (!seated.router.isLegal && !seated.isHopeless(PASSES_TO_SEAT_PADS)) finished(seated.pass());
    return seated.result();
  }
}
