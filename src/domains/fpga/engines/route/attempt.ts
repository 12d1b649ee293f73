// One try at routing a placement at one channel width.

import type { Effort } from '../../../../core/contracts/engine.ts';
import { finished } from '../../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { RoutingGraph } from '../../route/graph.ts';
import { allEnds } from '../../route/nets.ts';
import { routingOf, type Tree } from '../../route/routing.ts';
import { freePads, placePads, withFreePads } from './pads.ts';
import { Router } from './router.ts';
import type { Outcome } from './widths.ts';

const MAX_PASSES: Readonly<Record<Effort, number>> = { fast: 60, default: 400, best: 2500 };
/** The trend of the overuse says nothing before prices have risen. */
const MIN_PASSES_FOR_TREND = 24;
/** An overuse this small may vanish in any pass, whatever its trend. */
const NEARLY_DONE = 20;
const PASSES_AFTER_PLACING_PADS = 30;
/** Until an attempt has tried this many wires it has taken a fraction of a second, and giving up early saves nothing. */
const LITTLE_WORK = 1_000_000;

export interface Job {
  readonly problem: FpgaProblem;
  readonly placement: Placement;
  readonly timed: boolean;
  /** Set if the router may choose the slots of the pads. */
  readonly initial?: InitialPlacement;
}

export class Attempt {
  readonly router: Router;
  /** The least overuse after each pass so far. */
  private readonly least: number[] = [];
  private nearestTrees?: readonly Tree[];

  constructor(
    private readonly job: Job,
    readonly graph: RoutingGraph,
  ) {
    const { problem, placement, timed, initial } = job;
    const pads = initial && freePads(problem, graph, initial);
    const ends = allEnds(problem, graph, placement).map((own, net) =>
      pads ? withFreePads(problem, pads, own, net) : own,
    );
    this.router = new Router({ problem, graph, ends, pads, timed });
  }

  get minOveruse(): number {
    return this.least.at(-1) ?? Number.POSITIVE_INFINITY;
  }

  *pass(allowed?: (net: number) => boolean): Generator<void, void, void> {
    yield* this.router.pass(allowed);
    const { overuse } = this.router.congestion;
    if (overuse < this.minOveruse) this.nearestTrees = [...this.router.trees];
    this.least.push(Math.min(overuse, this.minOveruse));
  }

  /** The passes that an effort allows. On a small design they are cheap, so `fast` gets those of `default`. */
  maxPasses(effort: Effort): number {
    return MAX_PASSES[effort === 'fast' && this.router.work < LITTLE_WORK ? 'default' : effort];
  }

  /** Whether overuse would be left at the end, if it kept falling as it did in the last third of the passes. */
  isHopeless(maxPasses: number): boolean {
    const { least, minOveruse, router } = this;
    if (router.unreachable > 0 || least.length >= maxPasses) return true;
    if (least.length < MIN_PASSES_FOR_TREND || minOveruse <= NEARLY_DONE) return false;
    const span = Math.ceil(least.length / 3);
    const ratio = minOveruse / least[least.length - 1 - span];
    let expected = minOveruse;
    for (let pass = least.length; pass < maxPasses; pass += span) expected *= ratio;
    return expected > NEARLY_DONE / 4;
  }

  /** How much it took to find legal routes. */
  difficulty(effort: Effort): Outcome {
    const { passes } = this.router;
    return passes > this.maxPasses(effort) / 4 ? 'hard' : passes > MIN_PASSES_FOR_TREND ? 'tight' : 'easy';
  }

  /** The placement with the routes as they are now. */
  current(trees: readonly Tree[] = this.router.trees): Placement {
    const { job, graph } = this;
    const { pads, ends } = this.router.task;
    const { x, y, subblock } = pads && job.initial ? placePads(job.initial, pads, ends, trees) : job.placement;
    return { x, y, subblock, routing: routingOf(trees, graph.channelWidth) };
  }

  /** The placement with the routes of the pass that had the least overuse. */
  result(): { placement: Placement; isLegal: boolean } {
    const { job, graph, router } = this;
    const trees = router.isLegal ? router.trees : (this.nearestTrees ?? router.trees);
    const placement = this.current(trees);
    if (!router.task.pads) return { placement, isLegal: router.isLegal };
    // Two nets may have chosen the same pad, and subblocks may have been renumbered. So the pads are now fixed, and the
    // routes repaired, which can fail even if they were legal before.
    const fixedPads = new Attempt({ problem: job.problem, placement, timed: job.timed }, graph);
    fixedPads.router.adopt(trees);
    while (!fixedPads.router.isLegal && !fixedPads.isHopeless(PASSES_AFTER_PLACING_PADS)) finished(fixedPads.pass());
    return fixedPads.result();
  }
}
