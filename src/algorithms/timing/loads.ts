import { FALL, isClockPin, RISE } from '../../core/gates/library.ts';
import { cellOf, cellPinOf, isPortPin } from '../../core/gates/netlist.ts';
import type { TimingGraph } from './graph.ts';

const GRAIN = 2 ** 24;
const ROUNDING = 5e-7;
/**
 * A pin's record holds its rising and falling load, and then its limits. One record takes one cache miss, which matters
 * because a net's pins lie far apart in memory.
 */
const RECORD = 4;
const MAX_LOAD = 2;
const MAX_SLEW = 3;

/** Rounds to a binary grid on which sums are exact, so that a running total never drifts from a recomputed one. */
export function onGrid(value: number): number {
  return Math.round(value * GRAIN) / GRAIN;
}

/** The relative excess of a load or a slew over its limit. The margin is for sums that meet a limit only in decimal. */
export function overshoot(value: number, limit: number): number {
  return value > limit + ROUNDING ? (value - limit) / Math.max(limit, 1) : 0;
}

/** The load on each net's driver, the reduced model of its wire, and its limits on load and slew. */
export class Loads {
  /**
   * The load at each node, in fF. At an endpoint it holds the clock's slew, which is the second axis of a setup table.
   */
  readonly load: Float64Array;
  /** For each pin, the Elmore delay and the resistance from the driver. */
  readonly elmore: Float32Array;
  readonly resistance: Float32Array;
  /**
   * The π model of each vertex's wire: the share of the load behind the resistor, and the time constant per fF of load.
   */
  readonly farShare: Float32Array;
  readonly farTime: Float32Array;
  /**
   * The limits of each net. The slew limit is the largest slew at the driver that keeps every pin within its own limit.
   */
  readonly maxLoad: Float64Array;
  readonly maxSlew: Float64Array;
  private readonly pinRecords: Float64Array;
  /**
   * Scratch space for one RC tree: each node's own and downstream capacitance, Elmore delay and resistance from the
   * root.
   */
  private readonly own: Float64Array;
  private readonly downstream: Float64Array;
  private readonly lag: Float64Array;
  private readonly path: Float64Array;

  constructor(
    readonly graph: TimingGraph,
    readonly cellOfGate: Int32Array,
  ) {
    const { circuit, wires, vertexCount, netCount, endClockSlews } = graph;
    const pinCount = circuit.netOfPin.length;
    const largest = wires.treeEnd.reduce((most, end, net) => Math.max(most, end - wires.treeStart[net]), 0);
    this.load = new Float64Array(2 * vertexCount);
    this.pinRecords = new Float64Array(RECORD * pinCount);
    [this.elmore, this.resistance] = [0, 1].map(() => new Float32Array(pinCount));
    [this.farShare, this.farTime] = [0, 1].map(() => new Float32Array(vertexCount));
    [this.maxLoad, this.maxSlew] = [0, 1].map(() => new Float64Array(netCount));
    [this.own, this.downstream, this.lag, this.path] = [0, 1, 2, 3].map(() => new Float64Array(largest));
    for (let pin = 0; pin < pinCount; pin++) this.readPin(pin);
    for (let net = 0; net < netCount; net++) this.measure(net);
    for (let node = 0; node < 2 * endClockSlews.length; node++)
      this.load[2 * netCount + node] = endClockSlews[node >> 1];
  }

  hasTree(net: number): boolean {
    const { wires, isIdeal } = this.graph;
    return wires.treeEnd[net] > wires.treeStart[net] && !isIdeal[net];
  }

  protected pinLoad(pin: number, edge: number): number {
    return this.pinRecords[RECORD * pin + edge];
  }

  protected readPin(pin: number): void {
    const { pinRecords } = this;
    const { circuit, constraints } = this.graph;
    const { maxLoad, maxSlew, maxLoadOfPin, maxSlewOfPin, portPinLoads, portWireLoads } = constraints;
    const own = cellPinOf(circuit, pin, this.cellOfGate);
    for (let edge = 0; edge < 2; edge++) {
      const load =
        own?.capacitance[edge] ?? (portPinLoads.get(pin)?.[edge] ?? 0) + (portWireLoads.get(pin)?.[edge] ?? 0);
      pinRecords[RECORD * pin + edge] = onGrid(load);
    }
    pinRecords[RECORD * pin + MAX_LOAD] = Math.min(maxLoad, own?.maxLoad ?? maxLoad, maxLoadOfPin.get(pin) ?? maxLoad);
    pinRecords[RECORD * pin + MAX_SLEW] = Math.min(maxSlew, own?.maxSlew ?? maxSlew, maxSlewOfPin.get(pin) ?? maxSlew);
  }

  protected measure(net: number): void {
    const { start, items } = this.graph.circuit.pinsOfNet;
    for (let edge = 0; edge < 2; edge++) {
      let load = onGrid(this.graph.wires.capacitance[net]);
      for (let at = start[net]; at < start[net + 1]; at++) load += this.pinLoad(items[at], edge);
      this.load[2 * net + edge] = load;
    }
    if (this.hasTree(net)) this.reduceTree(net);
    this.findLimits(net);
  }

  protected findLimits(net: number): void {
    const { circuit, isClock, waveform } = this.graph;
    const { start, items } = circuit.pinsOfNet;
    const hasTree = this.hasTree(net);
    let maxLoad = Number.POSITIVE_INFINITY;
    let maxSlew = Number.POSITIVE_INFINITY;
    for (let at = start[net]; at < start[net + 1] && !isClock[net]; at++) {
      const pin = items[at];
      const limit = this.pinRecords[RECORD * pin + MAX_SLEW];
      const wireSlew = hasTree ? waveform.stepSlew * this.elmore[pin] : 0;
      maxSlew = Math.min(maxSlew, wireSlew > 0 ? Math.sqrt(Math.max(limit * limit - wireSlew * wireSlew, 0)) : limit);
      maxLoad = Math.min(maxLoad, this.pinRecords[RECORD * pin + MAX_LOAD]);
    }
    this.maxLoad[net] = maxLoad;
    this.maxSlew[net] = maxSlew;
  }

  /** The clock pin of a register has no wire delay, even where other pins of its net do. */
  private isIdealPin(pin: number): boolean {
    const { circuit } = this.graph;
    const gate = circuit.blockOfPin[pin];
    return !isPortPin(circuit, pin) && isClockPin(cellOf(circuit, gate), pin - circuit.firstPin[gate]);
  }

  /** Elmore delays, and the π model that has the first three moments of the tree's admittance (O'Brien and Savarino). */
  private reduceTree(net: number): void {
    const { own, downstream, lag, path } = this;
    const { treeStart, treeEnd, parent, nodeResistance, nodeCapacitance, nodeOfPin } = this.graph.wires;
    const { start, items } = this.graph.circuit.pinsOfNet;
    const first = treeStart[net];
    const count = treeEnd[net] - first;
    for (let node = 0; node < count; node++) own[node] = nodeCapacitance[first + node];
    for (let at = start[net]; at < start[net + 1]; at++)
      own[nodeOfPin[items[at]]] += (this.pinLoad(items[at], RISE) + this.pinLoad(items[at], FALL)) / 2;
    for (let node = 0; node < count; node++) downstream[node] = own[node];
    for (let node = count - 1; node > 0; node--) downstream[parent[first + node]] += downstream[node];
    let second = 0;
    let third = 0;
    for (let node = 1; node < count; node++) {
      lag[node] = lag[parent[first + node]] + nodeResistance[first + node] * downstream[node];
      path[node] = path[parent[first + node]] + nodeResistance[first + node];
      second += own[node] * lag[node];
      third += own[node] * lag[node] * lag[node];
    }
    this.farShare[net] = third > 0 ? (second * second) / third / downstream[0] : 0;
    this.farTime[net] = third > 0 ? third / second / downstream[0] : 0;
    for (let at = start[net]; at < start[net + 1]; at++) {
      if (this.graph.isClock[net] && this.isIdealPin(items[at])) continue;
      this.elmore[items[at]] = lag[nodeOfPin[items[at]]];
      this.resistance[items[at]] = path[nodeOfPin[items[at]]];
    }
  }
}
