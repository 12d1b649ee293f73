import FlatQueue from 'flatqueue';
import type { Buckets } from '../../core/buckets.ts';
import { EDGES, FALL, RISE } from '../../core/gates/library.ts';
import type { TimingGraph } from './graph.ts';
import { onGrid, overshoot } from './loads.ts';
import { Timer } from './timer.ts';

/** A violation must never round to zero. */
const MIN_VIOLATION = onGrid(1e-6);
/** A net with more pins than this is wide. */
const MAX_NARROW_PINS = 200;

/** A queue of the vertices that must be timed again. It yields each once, in topological order or its reverse. */
class Pending {
  private readonly queue = new FlatQueue<number>();
  private readonly isWaiting: Uint8Array;

  constructor(
    private readonly graph: TimingGraph,
    private readonly direction: 1 | -1,
  ) {
    this.isWaiting = new Uint8Array(graph.vertexCount).fill(1, graph.order.length);
  }

  /** A source counts as waiting for ever, so it is never queued. */
  add(vertex: number): void {
    if (this.isWaiting[vertex]) return;
    this.isWaiting[vertex] = 1;
    this.queue.push(vertex, this.direction * this.graph.rank[vertex]);
  }

  /** Returns -1 if the queue is empty. */
  next(): number {
    const vertex = this.queue.pop() ?? -1;
    if (vertex >= 0) this.isWaiting[vertex] = 0;
    return vertex;
  }
}

/** A timer whose gates can be resized. After an update, every figure equals that of a new `Timer` bit for bit. */
export class IncrementalTimer extends Timer {
  /** The total negative slack, as a positive number. */
  lateness = 0;
  /** The sum of `excessOf` over the nets. */
  excess = 0;
  /** Vertices timed so far. */
  work = 0;
  /** Each vertex's term in `lateness` or `excess`. */
  private readonly violations: Float64Array;
  private readonly forward: Pending;
  private readonly backward: Pending;
  private readonly staleNets = new Set<number>();

  constructor(graph: TimingGraph, cellOfGate: Int32Array, guard = 0) {
    super(graph, cellOfGate, guard);
    this.requireAll();
    this.violations = new Float64Array(graph.order.length);
    this.forward = new Pending(graph, 1);
    this.backward = new Pending(graph, -1);
    for (const vertex of graph.order) this.tally(vertex);
  }

  /** The relative excess of a net over its load and slew limits. */
  excessOf(net: number): number {
    return overshoot(this.worstLoad(net), this.maxLoad[net]) + overshoot(this.worstSlew(net), this.maxSlew[net]);
  }

  /**
   * Changes a gate's cell and the loads, but no times. The caller must then call `measureWideNets`, and `retime` every
   * vertex. Until then a wide net keeps its wire delays and limits, which would cost a visit to all its pins.
   */
  setCell(gate: number, cell: number): void {
    const { circuit, firstArc, arcsInto } = this.graph;
    const { firstPin, netOfPin, pinsOfNet, library } = circuit;
    const before = library.cells[this.cellOfGate[gate]].pins;
    const after = library.cells[cell].pins;
    const first = firstPin[gate];
    this.cellOfGate[gate] = cell;
    this.bindTables(gate);
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) this.timedWith[arc] = Number.NaN;
    for (let pin = first; pin < firstPin[gate + 1]; pin++) {
      this.addLoad(pin, -1);
      this.readPin(pin);
      this.addLoad(pin, 1);
    }
    for (let own = 0; own < after.length; own++) {
      const net = netOfPin[first + own];
      if (net < 0) continue;
      const was = before[own];
      const is = after[own];
      const keepsLoad =
        was.capacitance[RISE] === is.capacitance[RISE] && was.capacitance[FALL] === is.capacitance[FALL];
      const keepsLimits = was.maxLoad === is.maxLoad && was.maxSlew === is.maxSlew;
      if (!keepsLoad) this.forgetArcs(arcsInto, net);
      if (keepsLimits && (keepsLoad || !this.hasTree(net))) continue;
      if (pinsOfNet.start[net + 1] - pinsOfNet.start[net] > MAX_NARROW_PINS) this.staleNets.add(net);
      else this.measureAgain(net);
    }
  }

  measureWideNets(): void {
    for (const net of this.staleNets) this.measureAgain(net);
    this.staleNets.clear();
  }

  /** Times one vertex, and keeps the sums. Returns whether its slews or arrivals changed. */
  retime(vertex: number): boolean {
    const changed = this.timeVertex(vertex);
    this.tally(vertex);
    this.work++;
    return changed;
  }

  /** Takes effect with the next `updateArrivals` or `update`. */
  resize(gate: number, cell: number): void {
    const { circuit, firstArc, arcTo } = this.graph;
    this.setCell(gate, cell);
    this.measureWideNets();
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) this.forward.add(arcTo[arc] >> 1);
    for (let pin = circuit.firstPin[gate]; pin < circuit.firstPin[gate + 1]; pin++) {
      const net = circuit.netOfPin[pin];
      if (net < 0) continue;
      this.forward.add(net);
      if (this.hasTree(net)) this.queueFanout(net);
    }
  }

  /** Updates arrival times only, which is enough for the totals and for the endpoints' slacks. */
  updateArrivals(): void {
    for (let vertex = this.forward.next(); vertex >= 0; vertex = this.forward.next()) {
      if (this.retime(vertex)) this.queueFanout(vertex);
      this.queueFanin(vertex);
    }
  }

  update(): void {
    this.updateArrivals();
    for (let vertex = this.backward.next(); vertex >= 0; vertex = this.backward.next()) {
      this.work++;
      if (this.requireVertex(vertex)) this.queueFanin(vertex);
    }
  }

  /** Resizes the gates whose cells differ. */
  resizeAll(cellOfGate: Int32Array): void {
    cellOfGate.forEach((cell, gate) => {
      if (cell !== this.cellOfGate[gate]) this.resize(gate, cell);
    });
  }

  worstSlack(): number {
    const { netCount, order } = this.graph;
    let least = Number.POSITIVE_INFINITY;
    for (let vertex = netCount; vertex < order.length; vertex++) least = Math.min(least, this.slack(vertex));
    return least;
  }

  private measureAgain(net: number): void {
    this.measure(net);
    if (this.hasTree(net)) this.forgetArcs(this.graph.arcsOutOf, net);
  }

  private forgetArcs({ start, items }: Buckets, net: number): void {
    for (let at = start[2 * net]; at < start[2 * net + 2]; at++) this.timedWith[items[at]] = Number.NaN;
  }

  private addLoad(pin: number, sign: number): void {
    const net = this.graph.circuit.netOfPin[pin];
    if (net >= 0) for (const edge of EDGES) this.load[2 * net + edge] += sign * this.pinLoad(pin, edge);
  }

  private tally(vertex: number): void {
    const isNet = vertex < this.graph.netCount;
    const amount = isNet ? this.excessOf(vertex) : Math.max(-this.slack(vertex), 0);
    const violation = amount > 0 ? Math.max(onGrid(amount), MIN_VIOLATION) : 0;
    if (isNet) this.excess += violation - this.violations[vertex];
    else this.lateness += violation - this.violations[vertex];
    this.violations[vertex] = violation;
  }

  private queueFanout(vertex: number): void {
    const { arcsOutOf, arcTo } = this.graph;
    for (let at = arcsOutOf.start[2 * vertex]; at < arcsOutOf.start[2 * vertex + 2]; at++)
      this.forward.add(arcTo[arcsOutOf.items[at]] >> 1);
  }

  private queueFanin(vertex: number): void {
    const { arcsInto, arcFrom } = this.graph;
    for (let at = arcsInto.start[2 * vertex]; at < arcsInto.start[2 * vertex + 2]; at++)
      this.backward.add(arcFrom[arcsInto.items[at]] >> 1);
  }
}
