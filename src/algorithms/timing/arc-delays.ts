import type { TimingGraph } from './graph.ts';
import { Loads } from './loads.ts';
import { DERATE, IS_GATE, lookUp, lookUpWorst, NEXT, rowOf } from './table-pool.ts';
import { ALL_FAR } from './waveform.ts';

/**
 * As in OpenSTA, a wire is treated as a lumped load if its driver has less than this resistance (in kΩ), or if the wire
 * has less than this share of the driver's resistance.
 */
const MIN_DRIVE_RESISTANCE = 1e-5;
const MIN_WIRE_SHARE = 1e-3;
/** OpenSTA takes a driver's resistance as the slope of its delay between these shares of the load. */
const SLOPE_FROM = 0.75;
const SLOPE_TO = 0.825;
/**
 * Each arc records the effect of resistive shielding: the effective share of the load, an added delay and a slew
 * factor.
 */
const RECORD = 3;
const MORE_DELAY = 1;
const SLEW_FACTOR = 2;

/** Delay calculation: the delay of an arc, over the wire to its pin and through its gate, and its output slew. */
export class ArcDelays extends Loads {
  /** Receives the delay and the slew of each calculation, so that the hot loops allocate nothing. */
  readonly found = new Float64Array(2);
  private readonly shielding: Float32Array;

  constructor(graph: TimingGraph, cellOfGate: Int32Array) {
    super(graph, cellOfGate);
    this.shielding = new Float32Array(graph.wires.parent.length > 0 ? RECORD * graph.arcTo.length : 0);
  }

  /** The slew at a pin, after the wire has degraded the driver's slew. */
  slewAt(pin: number, driverSlew: number): number {
    const wireSlew = this.graph.waveform.stepSlew * this.elmore[pin];
    return Math.sqrt(driverSlew * driverSlew + wireSlew * wireSlew);
  }

  /**
   * Estimates the delay and slew of an arc that was timed before, for another table, driver's slew and load. The result
   * is exact for a lumped load. For a resistive wire it reuses the earlier shielding, which saves most of the work.
   */
  estimateArc(arc: number, table: number, driverSlew: number, load: number): void {
    const { graph, found, shielding } = this;
    const pin = graph.arcPin[arc];
    const elmore = this.elmore[pin];
    const slew = elmore > 0 ? this.slewAt(pin, driverSlew) : driverSlew;
    const isResistive = this.farTime[graph.arcTo[arc] >> 1] > 0;
    lookUpWorst(graph.pool, table, slew, isResistive ? load * shielding[RECORD * arc] : load, found);
    if (isResistive) {
      found[0] += shielding[RECORD * arc + MORE_DELAY];
      found[1] *= shielding[RECORD * arc + SLEW_FACTOR];
    }
    if (elmore > 0) found[0] += this.wireDelay(arc, pin, driverSlew);
  }

  protected timeArc(arc: number, table: number, driverSlew: number, load: number): void {
    const { graph, found } = this;
    const pin = graph.arcPin[arc];
    const elmore = this.elmore[pin];
    const slew = elmore > 0 ? this.slewAt(pin, driverSlew) : driverSlew;
    if (this.farTime[graph.arcTo[arc] >> 1] > 0) this.timeShielded(arc, table, slew, load);
    else lookUpWorst(graph.pool, table, slew, load, found);
    if (elmore > 0) found[0] += this.wireDelay(arc, pin, driverSlew);
  }

  /** The least delay, not derated, and the least slew of a gate's tables, given the slew at its pin. */
  timeEarliest(arc: number, table: number, slew: number, load: number): void {
    const { found } = this;
    const { pool, arcTo } = this.graph;
    const least = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    let at = table;
    do {
      this.shield(at, slew, load, arcTo[arc] >> 1);
      for (const figure of [0, 1]) least[figure] = Math.min(least[figure], found[figure]);
      at = pool[at + NEXT] | 0;
    } while (at > 0);
    found.set(least);
  }

  /**
   * The wire's delay before derating. A slow ramp is delayed by the whole Elmore delay, and a step by ln 2 times that.
   */
  wireDelayTo(pin: number, driverSlew: number): number {
    const elmore = this.elmore[pin];
    return elmore > 0 ? elmore * (Math.LN2 + ((1 - Math.LN2) * driverSlew) / (driverSlew + elmore)) : 0;
  }

  private wireDelay(arc: number, pin: number, driverSlew: number): number {
    const { wireDerates, arcFrom } = this.graph;
    return this.wireDelayTo(pin, driverSlew) * (wireDerates?.[arcFrom[arc]] ?? 1);
  }

  private timeShielded(arc: number, table: number, slew: number, load: number): void {
    const { found, shielding } = this;
    const { pool, arcTo } = this.graph;
    let worstDelay = Number.NEGATIVE_INFINITY;
    let worstSlew = 0;
    let at = table;
    do {
      const share = this.shield(at, slew, load, arcTo[arc] >> 1);
      const delay = found[0] * pool[at + DERATE];
      if (delay > worstDelay) shielding[RECORD * arc] = share;
      worstDelay = Math.max(worstDelay, delay);
      worstSlew = Math.max(worstSlew, found[1]);
      at = pool[at + NEXT] | 0;
    } while (at > 0);
    lookUpWorst(pool, table, slew, load * shielding[RECORD * arc], found);
    shielding[RECORD * arc + MORE_DELAY] = worstDelay - found[0];
    shielding[RECORD * arc + SLEW_FACTOR] = found[1] > 0 ? worstSlew / found[1] : 1;
    found[0] = worstDelay;
    found[1] = worstSlew;
  }

  /** Puts one table's delay and slew with the net's π model into `found`, and returns the effective share of the load. */
  private shield(table: number, inputSlew: number, load: number, net: number): number {
    const { found } = this;
    const { pool, waveform } = this.graph;
    const farShare = this.farShare[net];
    const isAllFar = farShare > ALL_FAR;
    const farTime = this.farTime[net] * load;
    const row = rowOf(pool, table, inputSlew);
    const down = (inputSlew - pool[row]) / (pool[row + 1] - pool[row]);
    lookUp(pool, table, row, down, SLOPE_FROM * load, found);
    const lighterDelay = found[0];
    const lighterSlew = found[1];
    lookUp(pool, table, row, down, SLOPE_TO * load, found);
    const timeConstant = Math.abs(found[0] - lighterDelay) / (SLOPE_TO - SLOPE_FROM);
    const slewSlope = (found[1] - lighterSlew) / (SLOPE_TO - SLOPE_FROM);
    const isResistive =
      timeConstant > MIN_DRIVE_RESISTANCE * load && farTime > MIN_WIRE_SHARE * timeConstant * farShare;
    if (isResistive && pool[table + IS_GATE]) {
      // The effective load depends on the slew, and that on the load, so both start from a guess. In x time constants of the
      // wire, the driver sees 1 - (1 - e^-x) / x of the far capacitance, and this fraction is close to the rest.
      const x = (Math.max(found[1] + (1 - SLOPE_TO) * slewSlope, 0) * waveform.swing) / (2 * farTime);
      const guess = isAllFar ? 1 : 1 - (farShare * (2 + x)) / (2 + x * (2 + x));
      lookUp(pool, table, row, down, guess * load, found);
      const delay = found[0];
      const slew = found[1];
      const sharpness = (waveform.sharpest * timeConstant * guess) / slew;
      if (sharpness > 0 && sharpness < 1) {
        waveform.drive(sharpness, farShare, farTime / timeConstant, found);
        const share = found[0];
        found[0] = delay + (share - guess) * timeConstant;
        found[1] *= isAllFar ? slew : slew + (share - guess) * slewSlope;
        return Math.max(share, 0);
      }
    }
    lookUp(pool, table, row, down, load, found);
    return 1;
  }
}
