// Anneals a population of plans in short turns. All their state is in shared memory, so any thread can take any turn.
import { acceptsUphill, geometric } from '../../../../algorithms/search/cooling.ts';
import { createBoard, serveRounds, sharedBuffer, sharedInts } from '../../../../compute/task-board.ts';
import { areaOf } from '../../../../core/geometry.ts';
import { Random } from '../../../../core/random.ts';
import type { Placement } from '../../model.ts';
import { type Task, transposedPlacement } from '../../placement/task.ts';
import { type Catalogue, catalogues } from '../catalogue.ts';
import { Moves } from './moves.ts';
import { Packer } from './packer.ts';
import { planSize } from './plan.ts';

export const MAX_MEMBERS = 64;
/** The work of one turn, in the sizer's units. It takes about 20 ms. */
const WORK_PER_TURN = 1_500_000;
/** Temperatures are relative to the score per kernel. */
const LAST_TEMPERATURE = 0.001;
/** The penalty at the start and end of an anneal. At 1, an excess of 1% of the fabric costs 1% of the score. */
const FIRST_PENALTY = 1.5;
const LAST_PENALTY = 6;
/** This penalty is used to pick the best plan of an anneal. */
const RANKING_PENALTY = 4;
/** In a full row, a tile of width also costs its area. Half of all moves charge up to this many times that. */
const CROWDING = 2;

const FIELDS = ['view', 'target', 'scale', 'hottest', 'seed', 'from', 'to', 'bestCost', 'legalCost', 'moves'] as const;

/**
 * The state of one member's anneal, as it lies in shared memory.
 * - `view` is the index of its task, and `target` its target time.
 * - `scale` is roughly the score of a good placement. Penalties and the temperature `hottest` are relative to it.
 * - `seed`, `from` and `to` define the next turn, which covers that part of the anneal, counted from 0 to 1.
 * - `bestCost` and `legalCost` belong to its best plan and its best legal plan. They leave out the time.
 */
type Entry = Record<(typeof FIELDS)[number], number>;

const PLANS = ['current', 'best', 'legal'] as const;
export type PlanName = (typeof PLANS)[number];

type Planned = Pick<Entry, 'view' | 'target'> & { readonly plan: Int32Array };

/** A plan at a target time, as a candidate for annealing. */
export interface Member extends Planned {
  /** Its score, with a penalty on what does not fit. Lower is better. */
  readonly fitness: number;
  readonly rowCount: number;
  /** How many attempts in a row have failed to make it legal. It is 0 for a legal plan. */
  readonly failures: number;
}

/** What the threads share. Each view is the task in one orientation. */
type PopulationJob = ReturnType<typeof createJob>;

export function createJob(views: readonly Task[]) {
  return {
    views,
    board: createBoard(),
    entries: new Float64Array(sharedBuffer(8 * FIELDS.length * MAX_MEMBERS)),
    plans: sharedInts(MAX_MEMBERS * PLANS.length * planSize(views[0].held.length)),
  };
}

export class Population {
  private readonly packers: readonly Packer[];
  private readonly catalogues: readonly ((target: number) => Catalogue)[];

  constructor(readonly job: PopulationJob) {
    this.packers = job.views.map((task) => new Packer(task));
    this.catalogues = job.views.map(({ problem }) => catalogues(problem));
  }

  entry(member: number): Entry {
    const values = FIELDS.map((field, at) => [field, this.job.entries[member * FIELDS.length + at]]);
    return Object.fromEntries(values) as Entry;
  }

  enter(member: number, change: Partial<Entry>): void {
    const entry = { ...this.entry(member), ...change };
    for (const [at, field] of FIELDS.entries()) this.job.entries[member * FIELDS.length + at] = entry[field];
  }

  plan(member: number, name: PlanName): Int32Array {
    const size = this.packers[0].plan.all.length;
    const start = (member * PLANS.length + PLANS.indexOf(name)) * size;
    return this.job.plans.subarray(start, start + size);
  }

  packerFor({ view, target }: Pick<Entry, 'view' | 'target'>): Packer {
    const packer = this.packers[view];
    const { wire, adapter } = packer.task.problem.weights;
    packer.sizer.aimAt(target, this.catalogues[view](target));
    packer.sizer.widthWeight = widthWeight(wire, adapter);
    return packer;
  }

  packed(member: Planned): Packer {
    const packer = this.packerFor(member);
    packer.plan.all.set(member.plan);
    packer.pack();
    return packer;
  }

  /** A member's placement in the fabric's own coordinates, even if its view is transposed. */
  layoutOf(member: Planned): Placement {
    const placement = this.packed(member).placement();
    return member.view === 0 ? placement : transposedPlacement(placement);
  }

  /** Copies the last packing of a view into a member. At a `penalty` of 1, an excess of 1% adds 1% to its score. */
  memberOf(view: number, target: number, penalty: number, failures: number): Member {
    const { task, plan, linkCost, excess } = this.packers[view];
    const { weights, fabric } = task.problem;
    const fitness = (weights.time * target + linkCost) * (1 + (penalty * excess) / areaOf(fabric));
    const rowCount = new Set(plan.rowStart.subarray(0, plan.rowCount[0] + 1)).size - 1;
    return { view, target, plan: plan.all.slice(), rowCount, fitness, failures };
  }

  takeTurn(member: number): void {
    const entry = this.entry(member);
    const packer = this.packerFor(entry);
    const { plan, sizer, task } = packer;
    const { fabric, weights } = task.problem;
    const [current, best, legal] = PLANS.map((name) => this.plan(member, name));
    const middle = (entry.from + entry.to) / 2;
    const tileWorth = entry.scale / (fabric.width * fabric.height);
    const penalty = tileWorth * geometric(FIRST_PENALTY, LAST_PENALTY, middle);
    const random = new Random(entry.seed);
    plan.all.set(current);
    if (!packer.pack()) return;
    const moves = new Moves(packer, random);
    const record = (): void => {
      current.set(plan.all);
      const ranked = packer.linkCost + RANKING_PENALTY * tileWorth * packer.excess;
      if (ranked < entry.bestCost) best.set(plan.all);
      entry.bestCost = Math.min(entry.bestCost, ranked);
      if (packer.excess > 0 || packer.linkCost >= entry.legalCost) return;
      legal.set(plan.all);
      entry.legalCost = packer.linkCost;
    };
    record();
    let cost = packer.linkCost + penalty * packer.excess;
    let temperature = 0;
    sizer.work = 0;
    for (let count = 0; sizer.work < WORK_PER_TURN; count++, entry.moves++) {
      if (count % 64 === 0) {
        const done = entry.from + ((entry.to - entry.from) * sizer.work) / WORK_PER_TURN;
        temperature = (entry.scale / task.held.length) * geometric(entry.hottest, LAST_TEMPERATURE, done);
      }
      const crowding = random.below(2) * random.fraction() * tileWorth * plan.rowHeight[0] * CROWDING;
      sizer.widthWeight = widthWeight(weights.wire * (0.5 + 1.5 * random.fraction()) + crowding, weights.adapter);
      sizer.work += packer.work;
      const next = moves.make() && packer.pack() ? packer.linkCost + penalty * packer.excess : Number.POSITIVE_INFINITY;
      if (next <= cost || acceptsUphill(next - cost, temperature, random.fraction())) {
        cost = next;
        record();
      } else plan.all.set(current);
    }
    this.enter(member, entry);
  }
}

/** What a tile of width costs, in adapters. It is never 0, so that narrower shapes still win ties. */
function widthWeight(wire: number, adapter: number): number {
  return adapter > 0 ? Math.max(wire / adapter, 1e-4) : 1;
}

export function helpPopulation(job: PopulationJob): void {
  const population = new Population(job);
  serveRounds(job.board, (member) => population.takeTurn(member));
}
