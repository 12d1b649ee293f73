import type { SeriesInfo } from '../../../core/contracts/engine.ts';
import { Tracker } from '../../../core/tracker.ts';
import { type Binding, copyOf, largest, TOLERANCE_NS } from '../model.ts';
import type { Fabric } from './fabric.ts';

export const STRESS_SERIES: SeriesInfo = { id: 'peakStress', title: 'Peak stress, ns', scale: 'linear' };
export const PATH_SERIES: SeriesInfo = { id: 'criticalPath', title: 'Critical path, ns', scale: 'linear' };

export class Progress extends Tracker<Binding> {
  constructor(private readonly fabric: Fabric) {
    super(() => fabric.binding(), copyOf);
  }

  get lowestPeakNs(): number {
    return this.incumbent?.cost ?? Number.POSITIVE_INFINITY;
  }

  private lowestSquares = Number.POSITIVE_INFINITY;

  /** Offers the fabric's binding, which must be legal. Of two bindings with the same peak, the more even one runs cooler. */
  offerFabric(): void {
    const { stressNs } = this.fabric;
    const peakNs = largest(stressNs);
    if (peakNs > this.lowestPeakNs + TOLERANCE_NS) return;
    const squares = stressNs.reduce((sum, stress) => sum + stress * stress, 0);
    if (peakNs >= this.lowestPeakNs - TOLERANCE_NS && squares >= this.lowestSquares - TOLERANCE_NS) return;
    this.lowestSquares = squares;
    this.incumbent = { state: this.fabric.binding(), cost: peakNs, violation: 0 };
  }
}
