import { sum } from 'd3-array';

/** The step size of the multipliers, which are updated after each sweep. */
const MULTIPLIER_STEP = 0.05;

/**
 * A penalty on loads outside a range, as an augmented Lagrangian. Edges pull tasks to the middle of a mesh. The
 * multipliers offset that pull, so the penalty can stay soft enough for tasks to pass through full processors.
 */
export class LoadWindow {
  low: number;
  /** The penalty on a load that is 1 outside the range. */
  private stiffness = 1;
  /** Each processor's Lagrange multiplier, expressed as a load that is added to its real one. */
  private readonly shifts: Float64Array;

  constructor(
    processorCount: number,
    meanLoad: number,
    readonly width: number,
  ) {
    this.low = Math.round(meanLoad - width / 2);
    this.shifts = new Float64Array(processorCount);
  }

  /** How far a load is outside the range: positive above it, and negative below. */
  excess(load: number): number {
    const over = load - this.low;
    return over < 0 ? over : over > this.width ? over - this.width : 0;
  }

  rise(processor: number, load: number, change: number): number {
    const before = this.excess(load + this.shifts[processor]);
    const after = this.excess(load + this.shifts[processor] + change);
    return this.stiffness * (after * after - before * before);
  }

  /** Sets the stiffness, and rescales the shifts so that the multipliers stay the same. */
  stiffen(stiffness: number): void {
    for (let at = 0; at < this.shifts.length; at++) this.shifts[at] *= this.stiffness / stiffness;
    this.stiffness = stiffness;
  }

  updateMultipliers(loads: Float64Array): void {
    const { shifts } = this;
    for (let at = 0; at < loads.length; at++)
      shifts[at] += MULTIPLIER_STEP * (this.excess(loads[at] + shifts[at]) - shifts[at]);
  }

  /** Moves the range a step if that lowers the excess. With tasks of like weight, only some loads are reachable. */
  slide(loads: Float64Array): void {
    const step = Math.max(1, Math.floor(this.width / 16));
    const { low } = this;
    const [lower, same, higher] = [-step, 0, step].map((by) => sum(loads, (load) => Math.abs(this.excess(load - by))));
    if (Math.min(lower, higher) < same) this.low = lower < higher ? low - step : low + step;
  }
}
