import type { TimingGraph } from './graph.ts';
import { Loads } from './loads.ts';
import { lookUp } from './table-pool.ts';

const NEVER = Number.NEGATIVE_INFINITY;
const ANY_TIME = Number.POSITIVE_INFINITY;
/** As in OpenSTA, a wire counts as lumped behind an ideal driver (in kΩ), or with this share of its driver's resistance. */
const LEAST_DRIVE_RESISTANCE = 1e-5;
const LEAST_WIRE_SHARE = 1e-3;
/** What the wire's mean delay adds to a slew. Fitted to OpenSTA on single π loads. */
const TAIL = 0.45;

/**
 * Setup timing of one choice of cells. As in other graph-based timers, a node has the worst slew of its arcs, whichever
 * of them is last to arrive.
 */
export class Timer extends Loads {
  /** By node. Single precision lets a small change die out after a few gates. */
  readonly slew: Float32Array;
  // By arc.
  readonly delay: Float32Array;
  readonly tableOfArc: Int32Array;
  // By node and lane.
  readonly arrival: Float64Array;
  readonly required: Float64Array;
  /** The delay and the slew that `timeArc` found. */
  readonly found = new Float64Array(2);

  /** Times the whole design. It keeps a copy of the cells. */
  constructor(graph: TimingGraph, cellOfGate: Int32Array) {
    super(graph, cellOfGate.slice());
    const { vertexCount, laneCount, arcSlot, order, sources, netCount, deadlines } = graph;
    this.slew = new Float32Array(2 * vertexCount);
    this.delay = new Float32Array(arcSlot.length);
    this.tableOfArc = arcSlot.slice();
    this.arrival = new Float64Array(2 * vertexCount * laneCount).fill(NEVER);
    this.required = new Float64Array(this.arrival.length).fill(ANY_TIME);
    this.required.set(deadlines, 2 * netCount * laneCount);
    for (const { vertex, slew, arrivals } of sources) {
      this.slew[2 * vertex] = slew;
      for (const { lane, time } of arrivals) {
        const at = 2 * vertex * laneCount + lane;
        this.arrival[at] = Math.max(this.arrival[at], time);
      }
    }
    for (let gate = 0; gate < cellOfGate.length; gate++) this.bindTables(gate);
    for (const vertex of order) this.timeVertex(vertex);
    for (let at = order.length - 1; at >= 0; at--) this.requireVertex(order[at]);
  }

  /** Of the worst path through a node. Infinite where no timed path passes. */
  nodeSlack(node: number): number {
    const { laneCount } = this.graph;
    let least = ANY_TIME;
    for (let at = node * laneCount; at < (node + 1) * laneCount; at++)
      least = Math.min(least, this.required[at] - this.arrival[at]);
    return least;
  }

  slack(vertex: number): number {
    return Math.min(this.nodeSlack(2 * vertex), this.nodeSlack(2 * vertex + 1));
  }

  arcSlack(arc: number): number {
    const { laneCount, arcFrom, arcTo } = this.graph;
    let least = ANY_TIME;
    for (let lane = 0; lane < laneCount; lane++)
      least = Math.min(
        least,
        this.required[arcTo[arc] * laneCount + lane] - this.arrival[arcFrom[arc] * laneCount + lane],
      );
    return least - this.delay[arc];
  }

  blockSlack(block: number): number {
    const { firstArc } = this.graph;
    let least = ANY_TIME;
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) least = Math.min(least, this.arcSlack(arc));
    return least;
  }

  worstLoad(net: number): number {
    return Math.max(this.load[2 * net], this.load[2 * net + 1]);
  }

  worstSlew(net: number): number {
    return Math.max(this.slew[2 * net], this.slew[2 * net + 1]);
  }

  /** What a slew at the driver has become at a pin. */
  slewAt(pin: number, driverSlew: number): number {
    const smear = this.graph.circuit.library.waveform.stepSlew * this.elmore[pin];
    return Math.sqrt(driverSlew * driverSlew + smear * smear);
  }

  /** An arc's delay, wire included, and its slew, were it to have this table, slew before the wire, and load. */
  timeArc(arc: number, table: number, driverSlew: number, load: number): void {
    const { graph, found } = this;
    const pin = graph.arcPin[arc];
    const elmore = this.elmore[pin];
    const slew = elmore > 0 ? this.slewAt(pin, driverSlew) : driverSlew;
    lookUp(graph.pool, table, slew, load, found);
    const vertex = graph.arcTo[arc] >> 1;
    if (this.farTime[vertex] > 0) this.shield(table, slew, load, vertex);
    // A slow ramp is delayed by the whole of Elmore's figure, a step by ln 2 of it.
    if (elmore > 0) found[0] += elmore * (Math.LN2 + ((1 - Math.LN2) * driverSlew) / (driverSlew + elmore));
  }

  /** Takes the delays, slews and arrivals of a vertex from those before it. Returns whether any of the last two changed. */
  timeVertex(vertex: number): boolean {
    const rose = this.timeNode(2 * vertex);
    return this.timeNode(2 * vertex + 1) || rose;
  }

  /** Takes the required times of a net from those after it. Returns whether any changed. */
  requireVertex(vertex: number): boolean {
    const { required, delay } = this;
    const { arcsOutOf, arcTo, laneCount, netCount } = this.graph;
    let changed = false;
    for (let node = 2 * vertex; node < 2 * vertex + 2 && vertex < netCount; node++) {
      for (let lane = 0; lane < laneCount; lane++) {
        let earliest = ANY_TIME;
        for (let at = arcsOutOf.start[node]; at < arcsOutOf.start[node + 1]; at++) {
          const arc = arcsOutOf.items[at];
          const time = required[arcTo[arc] * laneCount + lane] - delay[arc];
          if (time < earliest) earliest = time;
        }
        changed ||= required[node * laneCount + lane] !== earliest;
        required[node * laneCount + lane] = earliest;
      }
    }
    return changed;
  }

  protected bindTables(gate: number): void {
    const { firstArc, arcSlot, tablesOfCell } = this.graph;
    const tables = tablesOfCell[this.cellOfGate[gate]];
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) this.tableOfArc[arc] = tables[arcSlot[arc]];
  }

  /** Turns what `found` holds for a lumped load into the delay and slew with the net's π model. */
  private shield(table: number, slew: number, load: number, net: number): void {
    const { graph, found } = this;
    const { waveform } = graph.circuit.library;
    const lumpedDelay = found[0];
    const lumpedSlew = found[1];
    const farLoad = this.farLoad[net];
    const farTime = this.farTime[net];
    // In x time constants, the driver sees 1 - (1 - e^-x) / x of the far capacitance. This fraction is close to the rest.
    const x = (lumpedSlew * waveform.halfSwing) / farTime;
    const hidden = (farLoad * (2 + x)) / (2 + x * (2 + x));
    lookUp(graph.pool, table, slew, load - hidden, found);
    const resistance = (lumpedDelay - found[0]) / hidden;
    const isResistive = resistance > LEAST_DRIVE_RESISTANCE && farTime / farLoad > LEAST_WIRE_SHARE * resistance;
    found[1] = isResistive
      ? waveform.driverSlew(lumpedSlew, resistance * load) + (TAIL * farTime * farLoad) / load
      : lumpedSlew;
  }

  private timeNode(node: number): boolean {
    const { slew, delay, arrival, found } = this;
    const { arcsInto, arcFrom, laneCount } = this.graph;
    const first = arcsInto.start[node];
    const end = arcsInto.start[node + 1];
    let worstSlew = 0;
    for (let at = first; at < end; at++) {
      const arc = arcsInto.items[at];
      this.timeArc(arc, this.tableOfArc[arc], slew[arcFrom[arc]], this.load[node]);
      delay[arc] = found[0];
      if (found[1] > worstSlew) worstSlew = found[1];
    }
    let changed = slew[node] !== Math.fround(worstSlew);
    slew[node] = worstSlew;
    for (let lane = 0; lane < laneCount; lane++) {
      let latest = NEVER;
      for (let at = first; at < end; at++) {
        const arc = arcsInto.items[at];
        const time = arrival[arcFrom[arc] * laneCount + lane] + delay[arc];
        if (time > latest) latest = time;
      }
      changed ||= arrival[node * laneCount + lane] !== latest;
      arrival[node * laneCount + lane] = latest;
    }
    return changed;
  }
}
