// Electrostatic global placement, after ePlace-MS (Lu and others, 2015).

import { sum } from 'd3-array';
import { Field, type Measurement } from '../../../../algorithms/electrostatics/field.ts';
import { Nesterov } from '../../../../algorithms/electrostatics/nesterov.ts';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { MIRRORED_X } from '../../../../core/orientation.ts';
import { log, pow } from '../../../../core/portable-math.ts';
import type { Job, Work } from '../job.ts';
import { contract, type Nets } from '../nets.ts';
import { mirrorsOf, setCentre, type Task } from '../task.ts';
import { Wires } from '../wires.ts';
import { chargesOf } from './charges.ts';

export interface Spreading {
  readonly phase: string;
  readonly share: number;
  readonly density: number;
  /** Spreading ends when the overflow has fallen to this. */
  readonly overflow: number;
  /**
   * For a warm start, how far the placement may contract before it spreads, from 0 to 1. Without it, the start is cold.
   */
  readonly looseness?: number;
}

/** With fewer blocks than this, iterations are quick, and the blocks fit into the processor's cache in any order. */
const MANY_BLOCKS = 10_000;
/**
 * The largest factor by which the density weight grows in an iteration. A few large blocks gain from more time to pass
 * each other, and many small ones do not.
 */
const GROWTH: Readonly<Record<Effort, { few: number; many: number }>> = {
  fast: { few: 1.05, many: 1.05 },
  default: { few: 1.03, many: 1.04 },
  best: { few: 1.015, many: 1.015 },
};
/** The growth in a run that is short of time. */
const HURRIED_GROWTH = 1.15;
/**
 * For a stopped run: the growth, which never stalls, an overflow that the legalizer copes with, and the looseness of
 * its start for each unit of overflow. The more crowded the blocks are, the less their order is worth keeping.
 */
const STOPPING = { growth: 1.2, overflow: 0.15, looseness: 1.4 };
/** The weight almost stops growing while the wirelength grows at this share of the weight's own rate. */
const STALLING_STRETCH = 0.5;
/** In a cold start, the density force begins at this share of the wirelength force. */
const FIRST_BALANCE = 0.03;
// These are multiples of `DensityWeight.full`. A warm start begins between the first two, a run usually ends at the
// third, and beyond the fourth the nets stretch for little gain.
const LOOSEST = 1e-4;
const TIGHTEST = 0.1;
const LAST = 6;
const HEAVIEST = 100;
/** Spreading gives up once the weight has grown by this factor without lowering the overflow. */
const FUTILE_GROWTH = 30;
const MIN_ITERATIONS = 30;
const MAX_ITERATIONS = 4000;
/** At a higher overflow, blocks are too close together to tell which orientation is better. */
const MIRRORS_FROM_OVERFLOW = 0.6;
const ITERATIONS_PER_MIRRORING = 50;
/** By this iteration of a cold start, each block is among its final neighbours. A field is reordered before it is mirrored. */
const REORDERING_ITERATION = 90;
const ITERATIONS_PER_SAMPLE = 4;
const BLOCKS_PER_YIELD = 4096;

/** The wirelength model is smoothed over many bins while the overflow is high, and over less than one at the end. */
function smoothnessAt(overflow: number): number {
  return 0.8 * pow(10, (20 / 9) * (clamp(overflow, 0.05, 1) - 0.1));
}

/** The weight of density against wirelength, which grows until the blocks have spread. */
class DensityWeight {
  value: number;
  private readonly first: number;
  /** Roughly the weight at which the density force balances the nets once the blocks have spread. */
  private readonly full: number;
  private least = { overflow: Number.POSITIVE_INFINITY, weight: 0 };

  constructor(nets: Nets, field: Field, { balance }: Measurement, looseness?: number) {
    const { netWeight, netStart, blockCount } = nets;
    const pins = sum(netWeight, (weight, net) => weight * (netStart[net + 1] - netStart[net]));
    this.full = (pins || blockCount) / (field.blockCharge || 1);
    const cold = balance > 0 && Number.isFinite(balance) ? FIRST_BALANCE * balance : LOOSEST * this.full;
    this.first = looseness === undefined ? cold : this.full * geometric(TIGHTEST, LOOSEST, looseness);
    this.value = this.first;
  }

  get progress(): number {
    return clamp(log(this.value / this.first) / log(Math.max((LAST * this.full) / this.first, 2)), 0, 1);
  }

  /** Whether more weight has ceased to lower the overflow. */
  isFutile({ overflow }: Measurement): boolean {
    const { value, full } = this;
    if (overflow < 0.98 * this.least.overflow || value < TIGHTEST * full) this.least = { overflow, weight: value };
    return value > Math.min(FUTILE_GROWTH * this.least.weight, HEAVIEST * full);
  }

  /** Multiplies the weight by up to `growth`, and by less while the wirelength grows quickly. */
  grow(growth: number, before: Measurement, after: Measurement): void {
    const stretch = (after.wirelength / before.wirelength - 1 || 0) / (STALLING_STRETCH * (growth - 1));
    this.value *= pow(growth, clamp(1 - stretch, 0.1, 1));
  }
}

/** Mirrors each block if that shortens its nets. `wires` keeps the orientations from one call to the next. */
function* mirrorBlocks(task: Task, field: Field, wires: Wires): Generator<void, void, void> {
  const count = task.movable.length;
  for (let node = 0; node < count; node++) wires.put(node, field.centreOf(node, 0), field.centreOf(node, 1));
  wires.change();
  wires.keep();
  for (let node = 0; node < count; node++) {
    if (node % BLOCKS_PER_YIELD === 0) yield;
    for (let axis = 0; axis < 2; axis++) {
      const bit = mirrorsOf(task, task.movable[node]) & (MIRRORED_X << axis);
      if (!bit) continue;
      wires.put(node, wires.nodes[4 * node], wires.nodes[4 * node + 1], wires.mirrorsOf(node) ^ bit);
      if (wires.change() >= 0) wires.undo();
      else {
        wires.keep();
        field.mirror(node, axis);
      }
    }
  }
}

/** Spreads the movable blocks until they nearly fit, by Nesterov's method. */
export function* spread(job: Job, task: Task, plan: Spreading): Work {
  const timeTaken = job.begin(plan.phase, plan.share);
  job.spreading = task;
  const nets = contract(task);
  yield job.step();
  const charges = chargesOf(task, nets, plan.density, plan.looseness !== undefined, job.random);
  yield job.step();
  let field = new Field(charges, job.pool);
  const wires = new Wires(nets, () => 0);
  job.draw = (into) =>
    task.movable.forEach((block, node) => {
      setCentre(task, block, field.centreOf(node, 0), field.centreOf(node, 1), into);
      into.orientation[block] = task.placement.orientation[block] ^ wires.mirrorsOf(node);
    });

  let measurement = yield* job.during(field.measure(smoothnessAt(1), 0));
  const looseness = job.isHurried ? Math.min(STOPPING.looseness * measurement.overflow, 1) : plan.looseness;
  const weight = new DensityWeight(nets, field, measurement, looseness);
  const size = task.movable.length < MANY_BLOCKS ? 'few' : 'many';
  const nesterov = new Nesterov();
  let isInOrder = plan.looseness !== undefined || size === 'few';
  for (let iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
    const before = measurement;
    measurement = yield* job.during(field.measure(smoothnessAt(before.overflow), weight.value));
    const { overflow } = measurement;
    const timeUsed = timeTaken(0);
    const isSpread = job.isHurried
      ? overflow <= STOPPING.overflow
      : iteration > MIN_ITERATIONS && overflow <= plan.overflow;
    if (isSpread || weight.isFutile(measurement) || timeUsed >= 1) break;

    yield* job.during(nesterov.advance(field, measurement));
    if (job.isHurried) weight.value *= STOPPING.growth;
    else weight.grow(timeUsed > weight.progress ? HURRIED_GROWTH : GROWTH[job.effort][size], before, measurement);
    if (!isInOrder && (iteration === REORDERING_ITERATION || overflow < MIRRORS_FROM_OVERFLOW)) {
      field = field.reordered();
      isInOrder = true;
    }
    if (task.mayMirror && overflow < MIRRORS_FROM_OVERFLOW && iteration % ITERATIONS_PER_MIRRORING === 0)
      yield* job.during(mirrorBlocks(task, field, wires));
    job.work += task.movable.length;
    if (iteration % ITERATIONS_PER_SAMPLE > 0) continue;
    const cost = task.problem.objective === 'hpwl' && { cost: measurement.wirelength + nets.constant };
    yield job.stepAt(weight.progress, { ...cost, overflow: Math.min(overflow, 1) });
  }
  job.commit();
}
