// Anneals a population of plans in short turns. All their state is in shared memory, so any thread can take any turn.
import { acceptsUphill, geometric } from '../../../../algorithms/search/cooling.ts';
import { type Board, createBoard, serveRounds, sharedBuffer, sharedInts } from '../../../../compute/task-board.ts';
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
/**
 * The penalty rises from the first value to the last during an anneal. At 1, an excess of 1% of the fabric costs 1% of
 * the score.
 */
const FIRST_PENALTY = 1.5;
const LAST_PENALTY = 6;
/** This penalty is used to pick the best plan of an anneal. */
const RANKING_PENALTY = 4;
/**
 * In a full row, a tile of width also costs its area. Half of all moves charge for that, up to this many times over.
 */
const CROWDING = 2;

const FIELDS = [
  'view',
  'target',
  'scale',
  'startTemperature',
  'seed',
  'from',
  'to',
  'bestCost',
  'legalCost',
  'moves',
] as const;

/**
 * The state of one member's anneal, as it lies in shared memory.
 * - `view` is the index of its task, and `target` its target time.
 * - `scale` is roughly the score of a good placement. Penalties and `startTemperature` are relative to it.
 * - `seed`, `from` and `to` define the next turn, which covers that part of the anneal, counted from 0 to 1.
 * - `bestCost` and `legalCost` belong to its best plan and its best legal plan. They leave out the time.
 */
type Entry = Record<(typeof FIELDS)[number], number>;

const PLANS = ['current', 'best', 'legal'] as const;
export type PlanName = (typeof PLANS)[number];

export type Planned = Pick<Entry, 'view' | 'target'> & { readonly plan: Int32Array };

export interface PopulationJob {
  readonly views: readonly Task[];
  readonly board: Board;
  readonly entries: Float64Array;
  readonly plans: Int32Array;
}

export function createJob(views: readonly Task[]): PopulationJob {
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
        temperature = (entry.scale / task.held.length) * geometric(entry.startTemperature, LAST_TEMPERATURE, done);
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
