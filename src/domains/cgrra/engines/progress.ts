import { type SeriesInfo, type Step, withSteps } from '../../../core/contracts/engine.ts';
import type { Fact } from '../../../core/text.ts';
import { type Binding, copyOf, largest, TOLERANCE_NS } from '../model.ts';
import type { Fabric } from './fabric.ts';

export const STRESS_SERIES: SeriesInfo = { id: 'peakStress', title: 'Peak stress, ns', scale: 'linear' };
export const PATH_SERIES: SeriesInfo = { id: 'criticalPath', title: 'Critical path, ns', scale: 'linear' };

/** Keeps an engine's best binding and makes its steps. */
export class Progress {
  phase = 'Preparing';
  work = 0;
  facts?: readonly Fact[];
  lowestPeakNs = Number.POSITIVE_INFINITY;
  private lowestSquares = Number.POSITIVE_INFINITY;
  private lowest?: Binding;
  private fraction = 0;

  constructor(private readonly fabric: Fabric) {}

  advanceTo(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(fraction, 1));
  }

  /** Notes the fabric's binding, which must be legal. Of two with one peak, the more level runs cooler. */
  offer(): void {
    const { stressNs } = this.fabric;
    const peakNs = largest(stressNs);
    if (peakNs > this.lowestPeakNs + TOLERANCE_NS) return;
    const squares = stressNs.reduce((sum, stress) => sum + stress * stress, 0);
    if (peakNs >= this.lowestPeakNs - TOLERANCE_NS && squares >= this.lowestSquares - TOLERANCE_NS) return;
    this.lowestPeakNs = peakNs;
    this.lowestSquares = squares;
    this.lowest = this.fabric.binding();
  }

  step(series?: Readonly<Record<string, number>>): Step<Binding> {
    const { fraction: progress, phase, work, facts, current, best } = this;
    return { progress, phase, work, series, facts, current, best, nearest: current };
  }

  during<Result>(work: Generator<void, Result, void>): Generator<Step<Binding>, Result, void> {
    return withSteps(work, () => this.step());
  }

  /** The best binding, or else the one that breaks least. */
  result(): Binding {
    return this.best() ?? this.current();
  }

  readonly current = (): Binding => this.fabric.binding();
  readonly best = (): Binding | undefined => this.lowest && copyOf(this.lowest);
}
