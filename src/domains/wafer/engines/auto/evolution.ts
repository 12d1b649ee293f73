// Generations of anneals. Each generation descends from the best plans so far. It has fewer members than the one
// before, and anneals them for longer.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { leadRound } from '../../../../compute/task-board.ts';
import { clamp } from '../../../../core/geometry.ts';
import { slowestTime } from '../../evaluate.ts';
import type { Placement } from '../../model.ts';
import type { Search, Work } from '../search.ts';
import { MAX_MEMBERS, type Member, type PlanName, type Population } from './population.ts';
import { minTarget } from './target-scan.ts';

/** Each anneal begins at a random temperature in this range. */
const TEMPERATURES = [0.01, 0.15] as const;
/** A child's target differs from its parent's by a share in this range. */
const TARGET_STEPS = [0.005, 0.1] as const;
/** The penalty on a plan's excess. It doubles with each anneal that fails to remove the excess. */
const EXCESS_PENALTY = 0.7;
/** Two initial plans whose targets are within this ratio count as duplicates. */
const INITIAL_SPACING = 1.008;
const SAME_TARGET = 1.0001;
/** The shares of the children that restart from an initial plan, and that copy a parent. The rest get a new target. */
const RESTART_SHARE = 0.3;
const COPY_SHARE = 0.2;
const INITIAL_KEPT = 12;
const GENERATIONS = 7;
const LAST_SIZE = 4;
const MAX_TURNS = 64;

export class Evolution {
  private archive: Member[] = [];

  /** The initial plans must be sorted by fitness. */
  constructor(
    private readonly population: Population,
    private readonly search: Search,
    private readonly initial: readonly Member[],
  ) {}

  /** Runs generations for about `budget` turns, or as long as the pace allows. The fittest placement may be illegal. */
  *run(budget: number, pace: Pace, lastProgress: number): Work<Placement> {
    const { population, search } = this;
    const firstProgress = search.progress;
    const firstSize = Math.min(1.8 * Math.sqrt(budget), MAX_MEMBERS);
    search.phase = 'Annealing';
    let used = 0;
    do {
      const size = 2 * Math.round(geometric(firstSize, LAST_SIZE, pace(used) * pace(used)) / 2);
      const turns = clamp(Math.round((budget / GENERATIONS / size) * (0.5 + pace(used))), 1, MAX_TURNS);
      const members = yield* this.populate(size);
      for (let turn = 0; turn < turns && pace(used) < 1; turn++) {
        search.advanceTo(firstProgress + (lastProgress - firstProgress) * pace(used + turn * size));
        yield* this.anneal(size, turn / turns, (turn + 1) / turns);
      }
      for (const [slot, { failures }] of members.entries()) {
        this.collect(slot, failures + 1);
        yield search.step();
      }
      this.archive.sort((a, b) => a.fitness - b.fitness).splice(4 * MAX_MEMBERS);
      search.show(search.best());
      used += size * turns;
    } while (pace(used) < 1);
    return population.layoutOf(this.archive.at(0) ?? this.initial[0]);
  }

  /** Gives each member one turn, which covers a part of its anneal. */
  private *anneal(size: number, from: number, to: number): Work {
    const { population, search } = this;
    for (let slot = 0; slot < size; slot++) population.enter(slot, { seed: search.random.bits(), from, to });
    yield* search.during(leadRound(population.job.board, size, (slot) => population.takeTurn(slot)));
    search.show(search.best());
    search.shown = population.layoutOf({ ...population.entry(0), plan: population.plan(0, 'current') });
  }

  /**
   * Fills the population with the fittest plans and their children. An illegal parent leaves the archive, since the
   * result of its anneal will replace it.
   */
  private *populate(size: number): Work<Member[]> {
    const { population, search, archive, initial } = this;
    const parents =
      archive.length > 0 ? distinct(archive, size / 2, SAME_TARGET) : distinct(initial, size, INITIAL_SPACING);
    this.archive = archive.filter((member) => member.failures === 0 || !parents.includes(member));
    const unreached = { bestCost: Number.POSITIVE_INFINITY, legalCost: Number.POSITIVE_INFINITY, moves: 0 };
    const members: Member[] = [];
    for (let slot = 0; slot < size; slot++) {
      members.push(parents.at(slot) ?? this.childOf(parents));
      const { view, target, plan } = members[slot];
      const hottest = geometric(...TEMPERATURES, search.random.fraction());
      population.plan(slot, 'current').set(plan);
      population.enter(slot, { ...unreached, view, target, hottest, scale: initial[0].fitness });
      yield search.step();
    }
    return members;
  }

  private childOf(parents: readonly Member[]): Member {
    const { random } = this.search;
    const draw = random.fraction();
    const initial = distinct(this.initial, INITIAL_KEPT, INITIAL_SPACING);
    if (draw < RESTART_SHARE) return initial[random.below(initial.length)];
    const parent = parents[random.below(1 + random.below(parents.length))];
    if (draw < RESTART_SHARE + COPY_SHARE) return parent;
    // The new target is just under the parent's time, or a random step away.
    const step = 1 + geometric(...TARGET_STEPS, random.fraction());
    const ratio = [1 - 1e-9, 1 / step, 1 / step, step, step][random.below(5)];
    const child = { ...parent, target: Math.max(parent.target * ratio, minTarget(this.population.job.views[0])) };
    const packer = this.population.packerFor(child);
    packer.plan.all.set(parent.plan);
    packer.plan.fittedFor.fill(-1);
    return packer.pack() ? { ...child, plan: packer.plan.all.slice() } : parent;
  }

  private collect(slot: number, failures: number): void {
    const { bestCost, legalCost, moves } = this.population.entry(slot);
    this.search.work += moves;
    if (Number.isFinite(legalCost)) this.search.offerPlacement(this.population.layoutOf(this.keep(slot, 'legal', 0)));
    if (bestCost < legalCost) this.keep(slot, 'best', failures);
  }

  /** Adds a plan to the archive. Its target becomes the time of its slowest kernel. */
  private keep(slot: number, name: PlanName, failures: number): Member {
    const { population } = this;
    const entry = population.entry(slot);
    const packer = population.packed({ ...entry, plan: population.plan(slot, name) });
    const target = slowestTime(packer.task.problem, packer.placement());
    const member = population.memberOf(entry.view, target, EXCESS_PENALTY * (1 << Math.min(failures, 20)), failures);
    this.archive.push(member);
    return member;
  }
}

/** The first `count` members, skipping any that has the same rows as an earlier one and nearly the same target. */
function distinct(members: readonly Member[], count: number, ratio: number): Member[] {
  const chosen: Member[] = [];
  for (const member of members) {
    const isNear = ({ target }: Member): boolean => target < ratio * member.target && member.target < ratio * target;
    const isLike = (other: Member): boolean =>
      other.view === member.view && other.rowCount === member.rowCount && isNear(other);
    if (chosen.length < count && !chosen.some(isLike)) chosen.push(member);
  }
  return chosen;
}
