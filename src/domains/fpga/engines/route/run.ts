import type { Effort, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { withSteps } from '../../../../core/steps.ts';
import { countOf } from '../../../../core/text.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { buildGraph, widthStep } from '../../route/nets.ts';
import { treeOf, treesOf } from '../../route/routing.ts';
import { adopted, placementToRoute } from '../placement-to-route.ts';
import type { Phase } from '../progress.ts';
import { Attempt, type Job, MAX_PASSES } from './attempt.ts';
import type { RouteSettings } from './settings.ts';
import { likelyWidth, WidthSearch } from './widths.ts';

type Request = RunRequest<Placement, RouteSettings>;

const POLISHES: Readonly<Record<Effort, number>> = { fast: 1, default: 3, best: 6 };
/** After an edit, the nets that it touched try this often to find room before others must make way. */
const PASSES_ALONE = 8;
/** No one knows how many widths will be tried, so each takes this share of the bar that is left. */
const SHARE_PER_WIDTH = 0.4;
/** Past this many times the likely width, more tracks will not help. */
const WIDEST = 8;

/** Routes one placement, and keeps the best of what it finds. */
export class RouteRun {
  private phase = 'Building the graph';
  private attempt?: Attempt;
  private best?: Placement;
  private nearest?: Attempt;

  /** It goes on from the `progress` and `work` of whatever made the placement. */
  constructor(
    private readonly job: Job,
    private readonly effort: Effort,
    private readonly before: { progress: number; work: number },
  ) {}

  /** Keeps what it can of the placement's own routes. */
  *mend(width?: number): Phase<Placement> {
    yield* this.tryWidth(width, 1, true);
    return this.outcome();
  }

  *at(width?: number): Phase<Placement> {
    if (yield* this.tryWidth(width, 0.9)) yield* this.polish(this.attempt);
    return this.outcome();
  }

  *atLeastWidth(): Phase<Placement> {
    const { problem, placement } = this.job;
    const search = new WidthSearch(likelyWidth(problem, placement), widthStep(problem));
    const widest = WIDEST * search.width;
    let narrowest: Attempt | undefined;
    for (let goesOn = true; goesOn && search.width <= widest; ) {
      const routes = yield* this.tryWidth(search.width, SHARE_PER_WIDTH);
      if (routes) narrowest = this.attempt;
      goesOn = search.next(this.attempt?.outcome(MAX_PASSES[this.effort]) ?? 'fails');
    }
    yield* this.polish(narrowest);
    return this.outcome();
  }

  private outcome(): Placement {
    return this.best ?? this.nearest?.result() ?? this.job.placement;
  }

  private *tryWidth(width: number | undefined, share: number, mends = false): Phase<boolean> {
    const { job, before } = this;
    this.phase = widthStep(job.problem) > 0 ? `Routing with ${countOf(width ?? 0, 'track')}` : 'Routing';
    const attempt = new Attempt(job, yield* this.during(buildGraph(job.problem, width)));
    const { router } = attempt;
    this.switchTo(attempt);
    const { routing } = job.placement;
    if (mends && routing) router.adopt(treesOf(routing));
    const isTouched = (net: number): boolean =>
      !routing || router.trees[net].nodes.length !== treeOf(routing, net).nodes.length;
    const touched = mends ? new Set([...router.trees.keys()].filter(isTouched)) : undefined;
    const from = before.progress;
    const maxPasses = MAX_PASSES[this.effort];
    while (!router.isLegal && !attempt.isHopeless(maxPasses)) {
      const alone = touched?.size && router.passes < PASSES_ALONE;
      yield* this.during(attempt.pass(alone ? (net) => touched.has(net) : undefined));
      before.progress = from + ((1 - from) * share * router.passes) / (router.passes + 20);
      if (!this.nearest || attempt.leastOveruse <= this.nearest.leastOveruse) this.nearest = attempt;
      yield this.sample(attempt);
    }
    if (router.isLegal) this.best = attempt.result();
    return router.isLegal;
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
      if (cost() < least) this.best = attempt.result();
      least = Math.min(least, cost());
      this.before.progress += (1 - this.before.progress) / (POLISHES[this.effort] - round);
      yield this.sample(attempt);
    }
  }

  private switchTo(attempt: Attempt): void {
    this.before.work += (this.attempt?.router.work ?? 0) - attempt.router.work;
    this.attempt = attempt;
  }

  private sample(attempt: Attempt): Step<Placement> {
    const { router, graph } = attempt;
    const { problem, placement, beginning } = this.job;
    const { congestion, criticalPath } = router;
    return this.step({
      cost: wireLengths(problem, beginning ? attempt.current() : placement).bbCost,
      overuse: congestion.overuse,
      ...(graph.channelWidth && { channelWidth: graph.channelWidth }),
      ...(criticalPath && { criticalPath }),
    });
  }

  private during<Result>(work: Generator<void, Result, void>): Phase<Result> {
    return withSteps(work, () => this.step());
  }

  private step(series?: Readonly<Record<string, number>>): Step<Placement> {
    const { phase, before, attempt, job } = this;
    return {
      phase,
      series,
      facts: [],
      progress: before.progress,
      work: before.work + (attempt?.router.work ?? 0),
      current: () => attempt?.current() ?? job.placement,
      best: () => this.best,
      nearest: () => this.outcome(),
    };
  }
}

export function* runRoute(problem: FpgaProblem, request: Request): Phase<Placement> {
  const { settings, start, effort, warn } = request;
  const { placement, progress } = yield* placementToRoute(problem, request);
  const step = widthStep(problem);
  if (step === 0 && settings.channelWidth) warn('channelWidth is passed over, since this device is a list of wires');
  const job = {
    problem,
    placement,
    timed: settings.timingDriven,
    beginning: settings.pads === 'free' ? adopted(problem, request, placement) : undefined,
  };
  const run = new RouteRun(job, effort, { progress, work: 0 });
  const { routing } = placement;
  const shake = 'shake' in start ? start.shake : undefined;
  const width = settings.channelWidth ?? (shake === undefined ? undefined : routing?.channelWidth);
  if (routing && shake === 0 && (step === 0 || width === routing.channelWidth)) return yield* run.mend(width);
  return yield* step > 0 && width === undefined ? run.atLeastWidth() : run.at(width);
}
