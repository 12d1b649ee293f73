import type { RunRequest, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { resumed } from '../../../core/steps.ts';
import { Tracker } from '../../../core/tracker.ts';
import { inFileOrder } from '../assemble.ts';
import { rangeOf, totalOf } from '../graph.ts';
import { loadsOf } from '../metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { costOf } from './costs.ts';
import { type Machine, machineOf } from './machine.ts';

export type MappingSteps<Result = Mapping> = Generator<Step<Mapping>, Result, void>;

export const MAPPING_SERIES: readonly SeriesInfo[] = [
  { id: 'communicationCost', title: 'Cost', scale: 'linear' },
  { id: 'imbalancePercent', title: 'Imbalance, %', scale: 'linear' },
];

/** A start of which a third must move is beyond polishing. */
const SHAKE_FOR_SURPLUS = 3;

/** The share of all weight that has to leave its processor. */
function surplusShare({ graph, target, meanLoad, allowedSpread }: MappingProblem, processorOf: Int32Array): number {
  const loads = loadsOf(graph, target.processorCount, processorOf);
  return loads.reduce((sum, load) => sum + Math.max(load - meanLoad - allowedSpread, 0), 0) / (totalOf(loads) || 1);
}

/** What every engine starts from, and the maker of its steps. */
export class Job extends Tracker<Mapping, Int32Array> {
  readonly machine: Machine;
  readonly random: Random;
  /** The processor that each task is locked to, or `UNMAPPED`. */
  readonly locks: Int32Array;
  /** Where each task is to begin, or `UNMAPPED`. Absent in a fresh run. */
  readonly start?: Int32Array;
  readonly shake: number;
  /** The mapping on show. It is complete, and keeps to the locks. */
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
    const dealt = inFileOrder(problem).processorOf;
    this.machine = machineOf(problem.target);
    this.random = new Random(request.seed);
    this.locks = dealt.map((_, task) => (request.locked?.[task] ? given[task] : UNMAPPED));
    this.start = shake === undefined ? undefined : given;
    const kept = this.start ?? this.locks;
    this.shown = dealt.map((processor, task) => (kept[task] === UNMAPPED ? processor : kept[task]));
    const unrest = SHAKE_FOR_SURPLUS * surplusShare(problem, this.shown);
    this.shake = clamp(unrest, shake ?? 1, 1);
  }

  /** Without a limit on the imbalance, every mapping is legal. */
  override get isLegal(): boolean {
    return this.problem.settings.imbalance === undefined || super.isLegal;
  }

  /** Shows a mapping, keeps it if it is the best so far, and reports it with any other series. */
  sample(processorOf: Int32Array, others?: Readonly<Record<string, number>>): Step<Mapping> {
    const { graph, meanLoad, allowedSpread } = this.problem;
    const { least, most } = rangeOf(loadsOf(graph, this.machine.count, processorOf));
    const cost = costOf(graph, this.machine, processorOf);
    const excess = Math.max(most - least - allowedSpread, 0);
    this.shown = processorOf.slice();
    this.offer(cost, excess);
    const imbalancePercent = meanLoad > 0 ? (100 * (most - least)) / meanLoad : 0;
    return this.step({ communicationCost: cost, imbalancePercent, ...others });
  }

  /** Forgets the best mapping, for a method that lets the loads differ and is judged by where it ends. */
  forget(): void {
    this.incumbent = undefined;
  }
}
