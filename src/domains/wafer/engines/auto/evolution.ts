// Generations of anneals. Each has fewer members than the last and anneals them longer, and they descend from the best so far.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../../algorithms/search/pace.ts';
import { leadRound } from '../../../../compute/task-board.ts';
import type { Random } from '../../../../core/random.ts';
import { withSteps } from '../../../../core/steps.ts';
import { slowestTime } from '../../evaluate.ts';
import type { Seats } from '../../model.ts';
import type { Ledger, Work } from '../ledger.ts';
import { MOST_MEMBERS, type Nursery, type PlanName } from './nursery.ts';
import { fitnessOf, leastTarget, type Member } from './survey.ts';

/** Each anneal begins at a heat between these. */
const HEATS = [0.01, 0.15] as const;
/** The least and the greatest share by which a child's target differs. */
const TARGET_STEPS = [0.005, 0.1] as const;
/** The price of a plan's excess, which doubles with each anneal that fails to remove it. */
const EXCESS_PRICE = 0.7;
/** Founders with targets within this ratio are too alike. */
const FOUNDER_SPACING = 1.008;
const SAME_TARGET = 1.0001;
/** The shares of children that are a founder or a parent over again. The rest have a new target. */
const FRESH = 0.3;
const AGAIN = 0.2;
const FOUNDERS_KEPT = 12;
const GENERATIONS = 7;
const LAST_SIZE = 4;
const MOST_TURNS = 64;

export class Evolution {
  private pool: Member[] = [];

  /** The founders are sorted by fitness. */
  constructor(
    private readonly nursery: Nursery,
    private readonly ledger: Ledger,
    private readonly random: Random,
    private readonly founders: readonly Member[],
  ) {}

  /** Breeds for about `budget` turns, or as the pace says. Returns the fittest layout, legal or not. */
  *run(budget: number, pace: Pace, lastProgress: number): Work<Seats> {
    const firstProgress = this.ledger.progress;
    const firstSize = Math.min(1.8 * Math.sqrt(budget), MOST_MEMBERS);
    let used = 0;
    do {
      const size = 2 * Math.round(geometric(firstSize, LAST_SIZE, pace(used) * pace(used)) / 2);
      const turns = Math.min(Math.max(Math.round((budget / GENERATIONS / size) * (0.5 + pace(used))), 1), MOST_TURNS);
      const progressAt = (turn: number): number =>
        firstProgress + (lastProgress - firstProgress) * pace(used + turn * size);
      yield* this.breed(size, turns, progressAt, () => pace(used) >= 1);
      used += size * turns;
    } while (pace(used) < 1);
    return this.nursery.layoutOf(this.pool.at(0) ?? this.founders[0]);
  }

  private *breed(size: number, turns: number, progressAt: (turn: number) => number, isLate: () => boolean): Work {
    const { nursery, ledger, random } = this;
    const members = yield* this.enrol(size);
    for (let turn = 0; turn < turns && !isLate(); turn++) {
      for (let slot = 0; slot < size; slot++)
        nursery.enter(slot, { seed: random.bits(), from: turn / turns, to: (turn + 1) / turns });
      const round = leadRound(nursery.job.board, size, (slot) => nursery.takeTurn(slot));
      yield* withSteps(round, () => ledger.stepIn('Annealing', progressAt(turn)));
      ledger.show(ledger.best());
      ledger.showUncharted(nursery.layoutOf({ ...nursery.entry(0), plan: nursery.plan(0, 'current') }));
    }
    for (const [slot, { strikes }] of members.entries()) {
      this.harvest(slot, strikes + 1);
      yield ledger.stepIn('Annealing');
    }
    this.pool.sort((a, b) => a.fitness - b.fitness).splice(4 * MOST_MEMBERS);
    ledger.show(ledger.best());
  }

  /** Fills the nursery with the fittest members and their children. A parent that is not legal lives on only in its result. */
  private *enrol(size: number): Work<Member[]> {
    const { nursery, random } = this;
    const parents =
      this.pool.length > 0 ? unlike(this.pool, size / 2, SAME_TARGET) : unlike(this.founders, size, FOUNDER_SPACING);
    this.pool = this.pool.filter((member) => member.strikes === 0 || !parents.includes(member));
    const unreached = { bestCost: Number.POSITIVE_INFINITY, legalCost: Number.POSITIVE_INFINITY, moves: 0 };
    const members: Member[] = [];
    for (let slot = 0; slot < size; slot++) {
      members.push(parents.at(slot) ?? this.childOf(parents));
      const { view, target, plan } = members[slot];
      const heat = geometric(...HEATS, random.fraction());
      nursery.plan(slot, 'current').set(plan);
      nursery.enter(slot, { ...unreached, view, target, heat, scale: this.founders[0].fitness });
      yield this.ledger.stepIn('Annealing');
    }
    return members;
  }

  private childOf(parents: readonly Member[]): Member {
    const { random } = this;
    const draw = random.fraction();
    const founders = unlike(this.founders, FOUNDERS_KEPT, FOUNDER_SPACING);
    if (draw < FRESH) return founders[random.below(founders.length)];
    const parent = parents[random.below(1 + random.below(parents.length))];
    return draw < FRESH + AGAIN ? parent : this.retargeted(parent);
  }

  /** The same plan with a target just under its time, or some way off. */
  private retargeted(parent: Member): Member {
    const { random, nursery } = this;
    const step = 1 + geometric(...TARGET_STEPS, random.fraction());
    const ratio = [1 - 1e-9, 1 / step, 1 / step, step, step][random.below(5)];
    const child = { ...parent, target: Math.max(parent.target * ratio, leastTarget(nursery.job.views[0])) };
    const packer = nursery.packerFor(child);
    packer.plan.all.set(parent.plan);
    packer.plan.fittedFor.fill(-1);
    return packer.pack() ? { ...child, plan: packer.plan.all.slice() } : parent;
  }

  private harvest(slot: number, strikes: number): void {
    const { bestCost, legalCost, moves } = this.nursery.entry(slot);
    this.ledger.work += moves;
    if (Number.isFinite(legalCost)) this.ledger.offerLayout(this.nursery.layoutOf(this.keep(slot, 'legal', 0)));
    if (bestCost < legalCost) this.keep(slot, 'best', strikes);
  }

  /** Adds a plan to the pool, with its own slowest time for a target. */
  private keep(slot: number, name: PlanName, strikes: number): Member {
    const { nursery } = this;
    const entry = nursery.entry(slot);
    const plan = nursery.plan(slot, name).slice();
    const packer = nursery.packed({ ...entry, plan });
    const target = slowestTime(packer.task.problem, packer.seats());
    const fitness = fitnessOf(packer, target, EXCESS_PRICE * (1 << Math.min(strikes, 20)));
    const member = { view: entry.view, target, plan, rowCount: packer.plan.usedRows, fitness, strikes };
    this.pool.push(member);
    return member;
  }
}

/** The first of some members, leaving out those with the rows and nearly the target of an earlier one. */
function unlike(members: readonly Member[], count: number, ratio: number): Member[] {
  const chosen: Member[] = [];
  for (const member of members) {
    const isLike = ({ view, rowCount, target }: Member): boolean =>
      view === member.view &&
      rowCount === member.rowCount &&
      target < ratio * member.target &&
      member.target < ratio * target;
    if (chosen.length < count && !chosen.some(isLike)) chosen.push(member);
  }
  return chosen;
}
