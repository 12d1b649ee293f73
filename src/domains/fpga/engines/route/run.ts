import type { Effort, Figures, Step } from '../../../../core/contracts/engine.ts';
import { countOf } from '../../../../core/text.ts';
import { Tracker } from '../../../../core/tracker.ts';
import type { Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { buildGraph, widthStep } from '../../route/nets.ts';
import { treeOf, treesOf } from '../../route/routing.ts';
import type { Phase } from '../tracker.ts';
import { Attempt, type Job } from './attempt.ts';
import { likelyWidth, WidthSearch } from './widths.ts';

const POLISHES: Readonly<Record<Effort, number>> = { fast: 1, default: 3, best: 6 };
/** After an edit, the nets that it touched get this many passes to find room before other nets are moved. */
const PASSES_ALONE = 8;
/** The number of widths to try is not known beforehand, so each takes this share of the rest of the progress bar. */
const SHARE_PER_WIDTH = 0.4;
/** Past this many times the likely width, more tracks will not help. */
const MAX_WIDENING = 8;

/** Routes one placement, and keeps the best of what it finds. */
export class RouteRun extends Tracker<Placement> {
  private attempt?: Attempt;
  private routed?: Placement;
  /** The attempt with the least overuse. */
  private closest?: Attempt;

  /** `progress` and `earlierWork` are those of whatever made the placement. */
  constructor(
    private readonly job: Job,
    private readonly effort: Effort,
    progress: number,
    private earlierWork = 0,
  ) {
    super(
      () => this.attempt?.current() ?? job.placement,
      (placement) => placement,
    );
    this.progress = progress;
  }

  override best(): Placement | undefined {
    return this.routed;
  }

  override nearest(): Placement {
    return this.routed ?? this.closest?.result().placement ?? this.job.placement;
  }

  override step(series?: Figures): Step<Placement> {
    this.work = this.earlierWork + (this.attempt?.router.work ?? 0);
    return super.step(series);
  }

  /** Keeps the valid parts of the placement's own routes, and routes the rest. */
  *repair(width?: number): Phase<Placement> {
    yield* this.tryWidth(width, 1, true);
    return this.nearest();
  }

  *at(width?: number): Phase<Placement> {
    if (yield* this.tryWidth(width, 0.9)) yield* this.polish(this.attempt);
    return this.nearest();
  }

  *atMinWidth(): Phase<Placement> {
    const { problem, placement } = this.job;
    const search = new WidthSearch(likelyWidth(problem, placement), widthStep(problem));
    const widest = MAX_WIDENING * search.width;
    let narrowest: Attempt | undefined;
    for (let goesOn = true; goesOn && search.width <= widest; ) {
      const routes = yield* this.tryWidth(search.width, SHARE_PER_WIDTH);
      if (routes) narrowest = this.attempt;
      goesOn = search.next(routes && narrowest ? narrowest.difficulty(this.effort) : 'fails');
    }
    yield* this.polish(narrowest);
    return this.nearest();
  }

  private *tryWidth(width: number | undefined, share: number, repairs = false): Phase<boolean> {
    const { job } = this;
    this.phase = widthStep(job.problem) > 0 ? `Routing with ${countOf(width ?? 0, 'track')}` : 'Routing';
    const attempt = new Attempt(job, yield* this.during(buildGraph(job.problem, width)));
    const { router } = attempt;
    this.switchTo(attempt);
    const { routing } = job.placement;
    if (repairs && routing) router.adopt(treesOf(routing));
    const isTouched = (net: number): boolean =>
      !routing || router.trees[net].nodes.length !== treeOf(routing, net).nodes.length;
    const touched = repairs ? new Set([...router.trees.keys()].filter(isTouched)) : undefined;
    const from = this.progress;
    while (!router.isLegal && !attempt.isHopeless(attempt.maxPasses(this.effort))) {
      const alone = touched?.size && router.passes < PASSES_ALONE;
      yield* this.during(attempt.pass(alone ? (net) => touched.has(net) : undefined));
      this.progress = from + ((1 - from) * share * router.passes) / (router.passes + 20);
      if (!this.closest || attempt.minOveruse <= this.closest.minOveruse) this.closest = attempt;
      yield this.sample(attempt);
    }
    return router.isLegal && this.keep(attempt);
  }

  /** Makes an attempt's result the best one, if it is legal. */
  private keep(attempt: Attempt): boolean {
    const { placement, isLegal } = attempt.result();
    if (isLegal) this.routed = placement;
    return isLegal;
  }

  private *polish(attempt?: Attempt): Phase<void> {
    if (!attempt) return;
    this.phase = 'Polishing';
    this.switchTo(attempt);
    const { router } = attempt;
    const cost = (): number => router.congestion.weight * (router.criticalPath ?? 1);
    let least = cost();
    for (let round = 0; round < POLISHES[this.effort]; round++) {
      yield* this.during(router.polish());
      if (cost() < least && this.keep(attempt)) least = cost();
      this.progress += (1 - this.progress) / (POLISHES[this.effort] - round);
      yield this.sample(attempt);
    }
  }

  private switchTo(attempt: Attempt): void {
    this.earlierWork += (this.attempt?.router.work ?? 0) - attempt.router.work;
    this.attempt = attempt;
  }

  private sample(attempt: Attempt): Step<Placement> {
    const { router, graph } = attempt;
    const { problem, placement, initial } = this.job;
    const { congestion, criticalPath } = router;
    return this.step({
      cost: wireLengths(problem, initial ? attempt.current() : placement).bbCost,
      overuse: congestion.overuse,
      ...(graph.channelWidth && { channelWidth: graph.channelWidth }),
      ...(criticalPath && { criticalPath }),
    });
  }
}
