import { type RunRequest, type SeriesInfo, type Step, withSteps } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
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

/** Balance comes first, or all tasks on one processor would be the best mapping of all. */
export function balanceThenCost({ excessLoad, communicationCost }: Readonly<Record<string, number>>): number {
  return excessLoad > 0 ? excessLoad * 2 ** 60 : communicationCost;
}

/** A start of which a third must move is beyond polishing. */
const SHAKE_FOR_SURPLUS = 3;

/** The share of all weight that has to leave its processor. */
function surplusShare({ graph, target, meanLoad, allowedSpread }: MappingProblem, processorOf: Int32Array): number {
  const loads = loadsOf(graph, target.processorCount, processorOf);
  return loads.reduce((sum, load) => sum + Math.max(load - meanLoad - allowedSpread, 0), 0) / (totalOf(loads) || 1);
}

/** What every engine starts from, and the maker of its steps. */
export class Job {
  readonly machine: Machine;
  readonly random: Random;
  /** The processor that each task is locked to, or `UNMAPPED`. */
  readonly locks: Int32Array;
  /** Where each task is to begin, or `UNMAPPED`. Absent in a fresh run. */
  readonly start?: Int32Array;
  readonly shake: number;
  /** The mapping on show. It is complete, and keeps to the locks. */
  shown: Int32Array;
  phase = 'Preparing';
  work = 0;
  private fraction = 0;
  private lowest?: { readonly processorOf: Int32Array; readonly excess: number; readonly cost: number };

  constructor(
    readonly problem: MappingProblem,
    readonly request: RunRequest<Mapping, unknown>,
  ) {
    const given = request.start?.processorOf;
    const dealt = inFileOrder(problem).processorOf;
    this.machine = machineOf(problem.target);
    this.random = new Random(request.seed);
    this.locks = dealt.map((_, task) => (given && request.locked?.[task] ? given[task] : UNMAPPED));
    this.start = request.afresh ? undefined : given;
    const kept = this.start ?? this.locks;
    this.shown = dealt.map((processor, task) => (kept[task] === UNMAPPED ? processor : kept[task]));
    const unrest = SHAKE_FOR_SURPLUS * surplusShare(problem, this.shown);
    this.shake = this.start ? clamp(unrest, request.shake ?? 0, 1) : 1;
  }

  advanceTo(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(fraction, 1));
  }

  step(): Step<Mapping> {
    const { fraction: progress, phase, work, current, nearest } = this;
    const { lowest, problem } = this;
    const isLegal = problem.settings.imbalance === undefined || lowest?.excess === 0;
    return { progress, phase, work, current, nearest, best: () => (isLegal ? nearest() : undefined) };
  }

  during<Result>(work: Generator<void, Result, void>): MappingSteps<Result> {
    return withSteps(work, () => this.step());
  }

  /** Shows a mapping, keeps it if it is the best so far, and reports it with any other series. */
  sample(processorOf: Int32Array, others?: Readonly<Record<string, number>>): Step<Mapping> {
    const { graph, meanLoad, allowedSpread } = this.problem;
    const { least, most } = rangeOf(loadsOf(graph, this.machine.count, processorOf));
    const cost = costOf(graph, this.machine, processorOf);
    const excess = Math.max(most - least - allowedSpread, 0);
    const { lowest } = this;
    this.shown = processorOf.slice();
    if (!lowest || excess < lowest.excess || (excess === lowest.excess && cost < lowest.cost))
      this.lowest = { processorOf: this.shown, excess, cost };
    const imbalancePercent = meanLoad > 0 ? (100 * (most - least)) / meanLoad : 0;
    return { ...this.step(), series: { communicationCost: cost, imbalancePercent, ...others } };
  }

  /** Forgets the best mapping, for a method that lets the loads differ and is judged by where it ends. */
  forget(): void {
    this.lowest = undefined;
  }

  readonly current = (): Mapping => ({ processorOf: this.shown.slice() });
  readonly nearest = (): Mapping => ({ processorOf: (this.lowest?.processorOf ?? this.shown).slice() });
}
