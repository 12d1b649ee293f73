// Anneals many plans in short turns. All their state is in shared memory, so any thread can take any turn.
import { acceptsUphill, geometric } from '../../../../algorithms/search/cooling.ts';
import { type Board, createBoard, serveRounds, sharedBuffer, sharedInts } from '../../../../compute/task-board.ts';
import { Random } from '../../../../core/random.ts';
import type { Seats } from '../../model.ts';
import { type Catalogue, catalogues } from '../catalogue.ts';
import { type Task, transposedSeats } from '../task.ts';
import { Moves } from './moves.ts';
import { Packer } from './packer.ts';
import { Plan } from './plan.ts';

export const MOST_MEMBERS = 64;
/** Of the fitter's units: about 20 ms. */
const WORK_A_TURN = 1_500_000;
/** In scores a kernel. */
const LAST_HEAT = 0.001;
/** What a share of the fabric in excess costs, in shares of the score, as an anneal begins and ends. */
const FIRST_PRICE = 1.5;
const LAST_PRICE = 6;
/** The same, when plans are ranked. */
const RANKING_PRICE = 4;
/** In a full row a tile of width also costs its area. Half of all moves price that, at up to this many times its worth. */
const CROWDING = 2;

/** What a member is asked to do in a turn, and what it has reached. */
export interface Entry {
  /** Which of the tasks. */
  view: number;
  target: number;
  /** About what a good layout scores. Heats and prices are relative to it. */
  scale: number;
  heat: number;
  seed: number;
  /** The part of the anneal, from 0 to 1. */
  from: number;
  to: number;
  /** Of its best plan and its best legal one, without the time. */
  bestCost: number;
  legalCost: number;
  moves: number;
}
const FIELDS = ['view', 'target', 'scale', 'heat', 'seed', 'from', 'to', 'bestCost', 'legalCost', 'moves'] as const;

const PLANS = ['current', 'best', 'legal'] as const;
export type PlanName = (typeof PLANS)[number];

export type Planned = Pick<Entry, 'view' | 'target'> & { readonly plan: Int32Array };

export interface NurseryJob {
  readonly views: readonly Task[];
  readonly board: Board;
  readonly entries: Float64Array;
  readonly plans: Int32Array;
}

export function createJob(views: readonly Task[]): NurseryJob {
  return {
    views,
    board: createBoard(),
    entries: new Float64Array(sharedBuffer(8 * FIELDS.length * MOST_MEMBERS)),
    plans: sharedInts(MOST_MEMBERS * PLANS.length * Plan.sizeFor(views[0].held.length)),
  };
}

export class Nursery {
  private readonly packers: readonly Packer[];
  private readonly catalogues: readonly ((target: number) => Catalogue)[];

  constructor(readonly job: NurseryJob) {
    this.packers = job.views.map((task) => new Packer(task));
    this.catalogues = job.views.map(({ problem }) => catalogues(problem));
  }

  entry(member: number): Entry {
    const values = FIELDS.map((field, at) => [field, this.job.entries[member * FIELDS.length + at]]);
    return Object.fromEntries(values) as Entry;
  }

  enter(member: number, change: Partial<Entry>): void {
    const entry = { ...this.entry(member), ...change };
    this.job.entries.set(
      FIELDS.map((field) => entry[field]),
      member * FIELDS.length,
    );
  }

  plan(member: number, name: PlanName): Int32Array {
    const size = this.packers[0].plan.all.length;
    const start = (member * PLANS.length + PLANS.indexOf(name)) * size;
    return this.job.plans.subarray(start, start + size);
  }

  packerFor({ view, target }: Pick<Entry, 'view' | 'target'>): Packer {
    const packer = this.packers[view];
    const { wire, adapter } = packer.task.problem.weights;
    packer.fitter.aimAt(target, this.catalogues[view](target));
    packer.fitter.widthPrice = widthPrice(wire, adapter);
    return packer;
  }

  packed(member: Planned): Packer {
    const packer = this.packerFor(member);
    packer.plan.all.set(member.plan);
    packer.pack();
    return packer;
  }

  /** In the fabric's own coordinates. */
  layoutOf(member: Planned): Seats {
    const seats = this.packed(member).seats();
    return member.view === 0 ? seats : transposedSeats(seats);
  }

  takeTurn(member: number): void {
    const entry = this.entry(member);
    const packer = this.packerFor(entry);
    const { plan, fitter, task } = packer;
    const { fabric, weights } = task.problem;
    const [current, best, legal] = PLANS.map((name) => this.plan(member, name));
    const middle = (entry.from + entry.to) / 2;
    const tileWorth = entry.scale / (fabric.width * fabric.height);
    const price = tileWorth * geometric(FIRST_PRICE, LAST_PRICE, middle);
    const random = new Random(entry.seed);
    plan.all.set(current);
    if (!packer.pack()) return;
    const moves = new Moves(packer, random);
    const record = (): void => {
      current.set(plan.all);
      const ranked = packer.linkCost + RANKING_PRICE * tileWorth * packer.excess;
      if (ranked < entry.bestCost) best.set(plan.all);
      entry.bestCost = Math.min(entry.bestCost, ranked);
      if (packer.excess > 0 || packer.linkCost >= entry.legalCost) return;
      legal.set(plan.all);
      entry.legalCost = packer.linkCost;
    };
    record();
    let cost = packer.linkCost + price * packer.excess;
    let temperature = 0;
    fitter.work = 0;
    for (let count = 0; fitter.work < WORK_A_TURN; count++, entry.moves++) {
      if (count % 64 === 0) {
        const done = entry.from + ((entry.to - entry.from) * fitter.work) / WORK_A_TURN;
        temperature = (entry.scale / task.held.length) * geometric(entry.heat, LAST_HEAT, done);
      }
      const crowding = random.below(2) * random.fraction() * tileWorth * plan.rowHeight[0] * CROWDING;
      fitter.widthPrice = widthPrice(weights.wire * (0.5 + 1.5 * random.fraction()) + crowding, weights.adapter);
      fitter.work += packer.work;
      const next = moves.make() && packer.pack() ? packer.linkCost + price * packer.excess : Number.POSITIVE_INFINITY;
      if (next <= cost || acceptsUphill(next - cost, temperature, random.fraction())) {
        cost = next;
        record();
      } else plan.all.set(current);
    }
    this.enter(member, entry);
  }
}

/** In adapters, and never so low that width counts for nothing. */
function widthPrice(wire: number, adapter: number): number {
  return adapter > 0 ? Math.max(wire / adapter, 1e-4) : 1;
}

export function helpNursery(job: NurseryJob): void {
  const nursery = new Nursery(job);
  serveRounds(job.board, (member) => nursery.takeTurn(member));
}
