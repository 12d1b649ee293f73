// Electrostatic global placement, after ePlace-MS (Lu and others, 2015).

import { Field, type Reading } from '../../../../algorithms/electrostatics/field.ts';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { log, pow } from '../../../../core/portable-math.ts';
import type { Job, Work } from '../job.ts';
import { contract, type Nets } from '../nets.ts';
import type { Task } from '../task.ts';
import { chargesOf } from './charges.ts';
import { Mirroring } from './mirroring.ts';

export interface Spreading {
  readonly phase: string;
  readonly share: number;
  readonly density: number;
  /** It ends when the overflow is down to this. */
  readonly overflow: number;
  /** Absent: from a heap. Else from the placement, which is let shrink by little (0) or much (1) before it spreads. */
  readonly looseness?: number;
}

/** The most by which the density weight grows in an iteration. */
const GROWTH: Readonly<Record<Effort, number>> = { fast: 1.05, default: 1.03, best: 1.015 };
const HURRIED_GROWTH = 1.15;
/** The weight all but stops while the wires stretch at this share of its growth. */
const STALLING_STRETCH = 0.5;
/** From a heap, density starts with this share of the nets' force. */
const FIRST_BALANCE = 0.03;
// In full weights: the range of a warm start, the usual end, and where nets are torn apart for little gain.
const LOOSEST = 1e-4;
const TIGHTEST = 0.1;
const LAST = 6;
const HEAVIEST = 100;
/** It gives up once the weight has grown by this without a gain in overflow. */
const FUTILE_GROWTH = 30;
/** In bin widths, for a gradient of 1. */
const FIRST_STEP = 0.1;
const FEWEST_ITERATIONS = 30;
const MOST_ITERATIONS = 4000;
/** Before this, blocks are too near each other to tell which way round they should be. */
const MIRRORS_FROM_OVERFLOW = 0.6;
const ITERATIONS_A_MIRRORING = 50;
const ITERATIONS_A_SAMPLE = 4;

/** Nets are smooth over many bins while the blocks are in a heap, and over less than one at the end. */
function smoothnessAt(overflow: number): number {
  return 0.8 * pow(10, (20 / 9) * (clamp(overflow, 0.05, 1) - 0.1));
}

/** The weight of density against wirelength, which grows until the blocks have spread. */
class DensityWeight {
  value: number;
  private readonly first: number;
  /** About the weight at which density holds the nets once the blocks have spread. */
  private readonly full: number;
  private least = { overflow: Number.POSITIVE_INFINITY, weight: 0 };

  constructor(nets: Nets, field: Field, { balance }: Reading, looseness?: number) {
    const { netWeight, netStart, blockCount } = nets;
    const pins = netWeight.reduce((sum, weight, net) => sum + weight * (netStart[net + 1] - netStart[net]), 0);
    this.full = (pins || blockCount) / (field.blockCharge || 1);
    const cold = balance > 0 && Number.isFinite(balance) ? FIRST_BALANCE * balance : LOOSEST * this.full;
    this.first = looseness === undefined ? cold : this.full * geometric(TIGHTEST, LOOSEST, looseness);
    this.value = this.first;
  }

  get progress(): number {
    return clamp(log(this.value / this.first) / log(Math.max((LAST * this.full) / this.first, 2)), 0, 1);
  }

  /** Whether more weight has ceased to lower the overflow. */
  isFutile({ overflow }: Reading): boolean {
    const { value, full } = this;
    if (overflow < 0.98 * this.least.overflow || value < TIGHTEST * full) this.least = { overflow, weight: value };
    return value > Math.min(FUTILE_GROWTH * this.least.weight, HEAVIEST * full);
  }

  /** By up to `growth`, and less while the wires stretch quickly. */
  grow(growth: number, before: Reading, after: Reading): void {
    const stretch = (after.wirelength / before.wirelength - 1 || 0) / (STALLING_STRETCH * (growth - 1));
    this.value *= pow(growth, clamp(1 - stretch, 0.1, 1));
  }
}

/** Spreads the movable blocks until they nearly fit, by Nesterov's method. */
export function* spread(job: Job, task: Task, plan: Spreading): Work {
  const timeTaken = job.begin(plan.phase, plan.share);
  const nets = contract(task);
  yield job.step();
  const charges = chargesOf(task, nets, plan.density, plan.looseness !== undefined, job.random);
  yield job.step();
  const field = new Field(charges, job.crew);
  const mirroring = new Mirroring(task, nets, field);
  job.draw = (into) => mirroring.write(into);

  let reading = yield* job.during(field.measure(smoothnessAt(1), 0));
  const weight = new DensityWeight(nets, field, reading, plan.looseness);
  let step = FIRST_STEP;
  let inertia = 1;
  for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
    const before = reading;
    reading = yield* job.during(field.measure(smoothnessAt(before.overflow), weight.value));
    const { overflow } = reading;
    const lateness = timeTaken(0);
    if ((iteration > FEWEST_ITERATIONS && overflow <= plan.overflow) || weight.isFutile(reading) || lateness >= 1)
      break;

    if (reading.step > 0 && Number.isFinite(reading.step)) step = Math.min(reading.step, 2 * step);
    const nextInertia = (1 + Math.sqrt(4 * inertia * inertia + 1)) / 2;
    yield* job.during(field.advance(step, (inertia - 1) / nextInertia));
    inertia = nextInertia;
    weight.grow(lateness > weight.progress ? HURRIED_GROWTH : GROWTH[job.effort], before, reading);
    if (task.mayMirror && overflow < MIRRORS_FROM_OVERFLOW && iteration % ITERATIONS_A_MIRRORING === 0)
      yield* job.during(mirroring.improve());
    job.work += task.movable.length;
    if (iteration % ITERATIONS_A_SAMPLE > 0) continue;
    const cost = task.problem.objective === 'hpwl' && { cost: reading.wirelength + nets.constant };
    yield job.stepAt(weight.progress, { ...cost, overflow: Math.min(overflow, 1) });
  }
  job.draw = undefined;
  mirroring.write(task.placement);
}
