import {
  type Board,
  createBoard,
  leadRound,
  serveRounds,
  sharedBuffer,
  sharedInts,
} from '../../../../compute/task-board.ts';
import type { Helpers } from '../../../../core/contracts/engine.ts';
import { mixSeed, Random } from '../../../../core/random.ts';
import type { Assignment, Slots } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { fixedWeight } from '../kernel/memory.ts';
import { Kernel, kernelModule } from './kernel.ts';
import { cutRegions, regionGrid } from './regions.ts';

const PLAN_FIELDS = ['round', 'weightsVersion', 'sweeps', 'temperature', 'range', 'aimedShare'] as const;
type Plan = Readonly<Record<(typeof PLAN_FIELDS)[number], number>>;
type RoundPlan = Omit<Plan, 'round' | 'weightsVersion'>;

interface RoundResult {
  readonly moves: number;
  /** It counts only the random moves, since aimed ones say nothing about the range limit. */
  readonly acceptance: number;
}

/** An aimed move lands within this many sites of its aim. */
const AIM_RANGE = 1;

/** What the threads share. */
export interface Job {
  readonly module: WebAssembly.Module;
  readonly image: Uint8Array;
  readonly seed: number;
  readonly board: Board;
  readonly plan: Float64Array;
  readonly regions: Int32Array;
  /** The net weights of the plan's `weightsVersion`. Version 0 is the one in the image. */
  readonly weights: Int32Array;
  readonly before: Assignment;
  readonly after: Assignment;
  /** Random moves tried, random moves accepted, and aimed moves tried. */
  readonly counts: Int32Array;
}

/** The work of one thread. Each task is a region, whose result depends only on the round's first placement. */
function regionWorker(job: Job, kernel: Kernel): (task: number) => void {
  let loadedRound = -1;
  let weightsVersion = 0;
  return (task) => {
    const plan = Object.fromEntries(PLAN_FIELDS.map((field, index) => [field, job.plan[index]])) as Plan;
    if (plan.round !== loadedRound) kernel.loadRound(job.before);
    if (plan.weightsVersion !== weightsVersion) kernel.reweigh(job.weights);
    loadedRound = plan.round;
    weightsVersion = plan.weightsVersion;
    const random = new Random(mixSeed(mixSeed(job.seed, plan.round), task));
    const [left, bottom, right, top] = job.regions.subarray(4 * task);
    kernel.openRegion([left, bottom, right, top], random.bits());
    let aimCredit = random.fraction();
    for (let sweep = 0; sweep < plan.sweeps; sweep++) {
      aimCredit += plan.aimedShare;
      const aimed = aimCredit >= 1;
      if (aimed) aimCredit--;
      const range = aimed ? AIM_RANGE : Math.floor(plan.range + random.fraction());
      const { tried, accepted } = kernel.sweep(plan.temperature, range, aimed);
      Atomics.add(job.counts, aimed ? 2 : 0, tried);
      if (!aimed) Atomics.add(job.counts, 1, accepted);
    }
    kernel.saveRegion(job.after);
  };
}

export function helpWithRounds(job: Job): void {
  serveRounds(job.board, regionWorker(job, new Kernel(job.module, job.image)));
}

/** How far cuts wander, as a share of a region. More would unbalance two threads. */
const CUT_JITTER = 0.1;

/** Anneals a placement round by round, each round in regions that any thread may take. */
export class Rounds {
  private readonly job: Job;
  private readonly kernel: Kernel;
  private readonly work: (task: number) => void;
  private readonly grid: readonly [number, number];
  private readonly random: Random;
  private round = 0;
  private weightsVersion = 0;

  constructor(
    private readonly slots: Slots,
    image: Uint8Array,
    { blockCount, netCount }: WeightedNets,
    /** The number of blocks that decides how many regions there are. */
    load: number,
    seed: number,
  ) {
    this.grid = regionGrid(load);
    this.random = new Random(seed);
    this.job = {
      module: kernelModule(),
      image,
      seed,
      board: createBoard(),
      plan: new Float64Array(sharedBuffer(8 * PLAN_FIELDS.length)),
      regions: sharedInts(4 * this.regionCount),
      weights: sharedInts(netCount),
      before: sharedInts(blockCount),
      after: sharedInts(blockCount),
      counts: sharedInts(3),
    };
    this.kernel = new Kernel(this.job.module, image);
    this.work = regionWorker(this.job, this.kernel);
  }

  get regionCount(): number {
    return this.grid[0] * this.grid[1];
  }

  /** The placement after the last whole round. It stays legal while helpers work, and may be changed between rounds. */
  get assignment(): Assignment {
    return this.job.before;
  }

  startHelpers(helpers: Helpers): void {
    for (let helper = 0; helper < Math.min(helpers.count, this.regionCount - 1); helper++) helpers.start(this.job);
  }

  reweigh(weights: Float64Array): void {
    for (let net = 0; net < weights.length; net++) this.job.weights[net] = fixedWeight(weights[net]);
    this.kernel.reweigh(this.job.weights);
    this.weightsVersion++;
  }

  /** The weighted half-perimeters of the placement, in sites. */
  cost(): number {
    this.kernel.loadRound(this.assignment);
    return this.kernel.roundCost();
  }

  /** The change in cost that one sweep would make. The placement stays as it is. */
  probe(temperature: number, range: number): number {
    const { width, height } = this.slots.device;
    this.kernel.loadRound(this.assignment);
    this.kernel.openRegion([0, 0, width - 1, height - 1], this.job.seed);
    return this.kernel.sweep(temperature, range, false).costChange;
  }

  *run(roundPlan: RoundPlan): Generator<void, RoundResult, void> {
    const { job, grid } = this;
    const plan: Plan = { ...roundPlan, round: this.round++, weightsVersion: this.weightsVersion };
    const turn = plan.round % 2;
    const shift = (this.random.fraction() - 0.5) * CUT_JITTER;
    job.plan.set(PLAN_FIELDS.map((field) => plan[field]));
    job.regions.set(cutRegions(this.slots, job.before, grid[turn], grid[1 - turn], shift).flat());
    job.counts.fill(0);
    job.after.set(job.before);
    yield* leadRound(job.board, this.regionCount, this.work);
    job.before.set(job.after);
    const [tried, accepted, aimed] = job.counts;
    return { moves: tried + aimed, acceptance: accepted / Math.max(tried, 1) };
  }
}
