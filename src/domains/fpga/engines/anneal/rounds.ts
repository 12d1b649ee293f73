// Anneals a placement round by round, each round in regions that any thread may take.

import { type Task, WorkerPool } from '../../../../algorithms/electrostatics/worker-pool.ts';
import type { Helpers } from '../../../../core/contracts/engine.ts';
import type { Random } from '../../../../core/random.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Assignment } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import type { DesignTiming } from '../../timing/lookup.ts';
import { UNIT_WEIGHT } from '../kernel/weights.as.ts';
import { buildImage, type Image } from './image.ts';
import kernel from './kernel.as.ts?wasm-shared';
import * as at from './layout.as.ts';
import { linkEndsOf } from './link-ends.ts';
import { type Model, modelOf } from './model.ts';
import { cutRegions, regionGrid } from './regions.ts';

export interface RoundPlan {
  readonly sweeps: number;
  readonly temperature: number;
  /** The range limit of each type of block. */
  readonly ranges: readonly number[];
  /** The share of the sweeps for each kind of move. */
  readonly shares: readonly number[];
}

/** `squares` sums the square of the change in cost over the accepted moves. */
export type Tally = Readonly<Record<'tried' | 'accepted' | 'squares', number>>;

export interface RoundResult {
  readonly costChange: number;
  readonly byKind: readonly Tally[];
  /** These count only the random moves, since aimed ones say nothing about the range limit. */
  readonly byType: readonly Tally[];
}

export interface Subject {
  readonly initial: Pick<InitialPlacement, 'problem' | 'slots' | 'locked' | 'regions'>;
  readonly wires: WeightedNets;
  /** Set if timing counts. */
  readonly graph?: DesignTiming;
  /** It is changed in place, and only at the end of a round, so it stays legal while the threads work. */
  readonly assignment: Assignment;
  /** Whether the run lasts long enough for more threads to be worth starting. */
  readonly isLong: boolean;
}

/** How far cuts wander, as a share of a region. More would unbalance two threads. */
const CUT_JITTER = 0.1;
/** Blocks or nets in one task of the kernel's passes over the whole design. */
const ITEMS_PER_TASK = 32_768;

/** The threads of a run, which serve the layout and then the rounds. */
export function workersFor(helpers: Helpers): WorkerPool {
  return new WorkerPool(helpers, kernel);
}

function tasksOver(call: string, count: number): Task[] {
  const tasks: Task[] = [];
  for (let first = 0; first < count; first += ITEMS_PER_TASK)
    tasks.push([call, first, Math.min(first + ITEMS_PER_TASK, count), 0]);
  return tasks;
}

export class Rounds {
  /** The slot of each block of the model, in the kernel's memory. */
  private readonly slotOf: Int32Array;
  private stamps = 0;
  private turn = 0;

  private constructor(
    private readonly subject: Subject,
    private readonly model: Model,
    private readonly image: Image,
    private readonly grid: readonly [number, number],
    private readonly workers: WorkerPool,
    private readonly random: Random,
  ) {
    const first = image.memory.get(at.ASSIGNMENT) / 4;
    this.slotOf = image.memory.words.subarray(first, first + model.blocks.length);
  }

  /** `threads` is the most that the pool may ever have. */
  static *open(subject: Subject, workers: WorkerPool, threads: number, random: Random): Generator<void, Rounds, void> {
    const { initial, wires, graph, assignment, isLong } = subject;
    const model = yield* modelOf(initial, wires, assignment);
    yield;
    const ends = linkEndsOf(model, graph);
    const grid = regionGrid(model.swappingCount, model.nets.blockStart[model.swappingCount]);
    const lockedSlots = assignment.filter((_, block) => initial.locked[block]);
    const source = { ...initial, model, graph, ends, lockedSlots, regionCount: grid[0] * grid[1], threads };
    const rounds = new Rounds(subject, model, yield* buildImage(source, workers), grid, workers, random);
    if (isLong) workers.startThreads(source.regionCount);
    yield* rounds.occupy(model.blocks.length);
    return rounds;
  }

  /** Call this after the assignment was changed from outside. */
  *reload(): Generator<void, void, void> {
    yield* this.workers.run(tasksOver('vacate', this.model.movingCount));
    yield* this.occupy(this.model.movingCount);
  }

  /** A site's worth of delay on a link of the timing graph costs its demand times `scale`. */
  reweigh(demands: Float32Array, scale: number): void {
    const { memory } = this.image;
    memory.floats.set(demands, memory.get(at.DEMANDS) / 4);
    memory.floats[at.DEMAND_SCALE / 4] = (scale * UNIT_WEIGHT) / 2 ** at.LENGTH_BITS;
  }

  /** The weighted half-perimeters of the nets that can change, in sites. */
  wire(): Generator<void, number, void> {
    return this.workers.run(tasksOver('measureNets', this.model.nets.netCount));
  }

  /** The change in cost that a round would make. The placement stays as it is. */
  *probe(plan: RoundPlan): Generator<void, number, void> {
    const { costChange } = yield* this.anneal(plan);
    yield* this.reload();
    return costChange;
  }

  *run(plan: RoundPlan): Generator<void, RoundResult, void> {
    const { slotOf } = this;
    const { blocks, swappingCount } = this.model;
    const { assignment } = this.subject;
    const result = yield* this.anneal(plan);
    for (let number = 0; number < swappingCount; number++) assignment[blocks[number]] = slotOf[number];
    yield* this.workers.run(tasksOver('occupy', swappingCount));
    return result;
  }

  private *occupy(count: number): Generator<void, void, void> {
    for (let number = 0; number < count; number++)
      this.slotOf[number] = this.subject.assignment[this.model.blocks[number]];
    yield* this.workers.run(tasksOver('occupy', count));
  }

  private *anneal({ sweeps, temperature, ranges, shares }: RoundPlan): Generator<void, RoundResult, void> {
    const { grid, random, workers } = this;
    const { memory, regionBytes, boxedNets } = this.image;
    const { slots, regions: fences } = this.subject.initial;
    memory.put(at.SWEEPS, sweeps);
    memory.floats[at.TEMPERATURE / 4] = temperature;
    memory.floats[at.MEDIAN_SHARE / 4] = shares[at.MEDIAN_MOVE];
    memory.floats[at.CRITICAL_SHARE / 4] = shares[at.CRITICAL_MOVE];
    for (const [type, range] of ranges.entries())
      memory.floats[(memory.get(at.TYPES) + type * at.TYPE_BYTES + at.TYPE_RANGE) / 4] = range;
    for (const net of boxedNets) yield* workers.run([['measureNets', net, net + 1, 0]]);

    this.turn = 1 - this.turn;
    const swapping = this.slotOf.subarray(0, this.model.swappingCount);
    const boxes = cutRegions(
      slots,
      swapping,
      grid[this.turn],
      grid[1 - this.turn],
      (random.fraction() - 0.5) * CUT_JITTER,
    );
    const first = memory.get(at.REGIONS);
    memory.words.fill(0, first / 4, (first + boxes.length * regionBytes) / 4);
    const isPlain = !this.subject.graph && fences.length === 0;
    const tasks = boxes.map((box, index): Task => {
      const region = first + index * regionBytes;
      memory.words.set(box, (region + at.REGION_BOX) / 4);
      memory.put(region + at.REGION_STAMP, ++this.stamps);
      memory.put(region + at.REGION_SEED, random.bits());
      return ['annealRegion', region, Number(isPlain), 0];
    });
    const costChange = yield* workers.run(tasks);
    const doubles = new Float64Array(memory.words.buffer, first, (boxes.length * regionBytes) / 8);
    const tally = (index: number): Tally => {
      const total = (field: number): number => {
        let sum = 0;
        const offset = at.REGION_TALLIES + index * at.TALLY_BYTES + field;
        for (let entry = offset / 8; entry < doubles.length; entry += regionBytes / 8) sum += doubles[entry];
        return sum;
      };
      return { tried: total(at.TALLY_TRIED), accepted: total(at.TALLY_ACCEPTED), squares: total(at.TALLY_SQUARES) };
    };
    return {
      costChange,
      byKind: shares.map((_, kind) => tally(kind)),
      byType: ranges.map((_, type) => tally(at.MOVE_KINDS + type)),
    };
  }
}
