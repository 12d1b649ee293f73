import { sum } from 'd3-array';
import type { Figures, RunRequest, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { resumed } from '../../../core/steps.ts';
import { Tracker } from '../../../core/tracker.ts';
import { inFileOrder } from '../assemble.ts';
import { loadsOf } from '../metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { type Graph, rangeOf } from '../topology/graph.ts';
import { type Machine, machineOf } from './machine.ts';

export type Work<Result = Mapping> = Generator<Step<Mapping>, Result, void>;

export const MAPPING_SERIES: readonly SeriesInfo[] = [
  { id: 'communicationCost', title: 'Cost', scale: 'linear' },
  { id: 'imbalancePercent', title: 'Imbalance, %', scale: 'linear' },
];

/** An unbalanced start is shaken harder. If a third of its weight must move, it is shaken fully. */
const SHAKE_FOR_SURPLUS = 3;

/** The share of all weight that has to leave its processor. */
function surplusShare({ graph, target, meanLoad, allowedSpread }: MappingProblem, processorOf: Int32Array): number {
  const loads = loadsOf(graph, target.processorCount, processorOf);
  return sum(loads, (load) => Math.max(load - meanLoad - allowedSpread, 0)) / (sum(loads) || 1);
}

export function costOf(
  { taskCount, start, neighbours, volumes }: Graph,
  machine: Machine,
  processorOf: Int32Array,
): number {
  let twice = 0;
  for (let task = 0; task < taskCount; task++) {
    const row = processorOf[task] * machine.count;
    for (let at = start[task]; at < start[task + 1]; at++)
      twice += volumes[at] * machine.hops[row + processorOf[neighbours[at]]];
  }
  return twice / 2;
}

/** The state that every engine starts from, and the best mapping of its run. */
export class Search extends Tracker<Mapping, Int32Array> {
  readonly machine: Machine;
  readonly random: Random;
  /** The processor that each task is locked to, or `UNMAPPED`. */
  readonly locks: Int32Array;
  /** The processor on which each task begins, or `UNMAPPED`. A fresh run has no start. */
  readonly start?: Int32Array;
  readonly shake: number;
  /** The mapping that steps show. It is complete, and it obeys the locks. */
  shown: Int32Array;

  constructor(
    readonly problem: MappingProblem,
    readonly request: RunRequest<Mapping, unknown>,
  ) {
    super(
      () => this.shown,
      (processorOf) => ({ processorOf: processorOf.slice() }),
    );
    const given = request.start.solution.processorOf;
    const shake = resumed(request.start)?.shake;
    const inOrder = inFileOrder(problem).processorOf;
    this.machine = machineOf(problem.target);
    this.random = new Random(request.seed);
    this.locks = inOrder.map((_, task) => (request.locked?.[task] ? given[task] : UNMAPPED));
    this.start = shake === undefined ? undefined : given;
    const kept = this.start ?? this.locks;
    this.shown = inOrder.map((processor, task) => (kept[task] === UNMAPPED ? processor : kept[task]));
    const neededShake = SHAKE_FOR_SURPLUS * surplusShare(problem, this.shown);
    this.shake = clamp(neededShake, shake ?? 1, 1);
  }

  /** Without a limit on the imbalance, every mapping is legal. */
  override get isLegal(): boolean {
    return this.problem.settings.imbalance === undefined || super.isLegal;
  }

  /** Shows a mapping, keeps it if it is the best so far, and reports it with any other series. */
  sample(processorOf: Int32Array, others?: Figures): Step<Mapping> {
    const { graph } = this.problem;
    const loads = loadsOf(graph, this.machine.count, processorOf);
    return this.sampleMeasured(processorOf, costOf(graph, this.machine, processorOf), loads, others);
  }

  /** The same, for an engine that has kept track of the cost and the loads. */
  sampleMeasured(processorOf: Int32Array, cost: number, loads: Float64Array, others?: Figures): Step<Mapping> {
    const { meanLoad, allowedSpread } = this.problem;
    const { least, most } = rangeOf(loads);
    const excess = Math.max(most - least - allowedSpread, 0);
    this.shown = processorOf.slice();
    this.offer(cost, excess);
    const imbalancePercent = meanLoad > 0 ? (100 * (most - least)) / meanLoad : 0;
    return this.step({ communicationCost: cost, imbalancePercent, ...others });
  }

  /** Forgets the best mapping. A method that trades balance for cost as it goes is judged by its last mapping. */
  forget(): void {
    this.incumbent = undefined;
  }
}
