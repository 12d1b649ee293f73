// A graph-based static timer for setup checks. It visits the nets in topological order, looks up each arc's delay and
// slew in the Liberty tables, and keeps the latest arrival of each tag; a backward pass gives required times. Wires
// have Elmore delays, and a driver sees the effective capacitance of its wire's π model (`waveform.ts`). It follows
// OpenSTA's conventions, so that the two can be compared. Hold is not checked. docs/domains/sizing-timing.md has the
// details.

import { ArcDelays } from './arc-delays.ts';
import type { TimingGraph } from './graph.ts';

const NEVER = Number.NEGATIVE_INFINITY;
const ANY_TIME = Number.POSITIVE_INFINITY;

/**
 * Static timing analysis of setup checks, for one choice of cells. As in other graph-based timers, a node takes the
 * worst slew of its arcs, whichever of them arrives last.
 */
export class Timer extends ArcDelays {
  /** The slew at each node. Single precision lets a small change die out after a few gates. */
  readonly slew: Float32Array;
  // These have an entry for each arc.
  readonly delay: Float32Array;
  readonly arcSlew: Float32Array;
  readonly tableOfArc: Int32Array;
  /** The driver's slew with which each arc was last timed, or NaN if the arc's tables or wires have changed since. */
  protected readonly timedWith: Float32Array;
  // These have an entry for each slot.
  readonly arrival: Float64Array;
  readonly required: Float64Array;

  /** The times of one node before it is timed again. */
  private readonly before: Float64Array;
  private hasRequired = false;

  /**
   * Computes all arrival times, with its own copy of the cells. `guard` makes every required time that much earlier.
   */
  constructor(graph: TimingGraph, cellOfGate: Int32Array, guard = 0) {
    super(graph, cellOfGate.slice());
    const { vertexCount, arcTable, order, sourceSlews, netCount, deadlines, firstSlot, startTimes } = graph;
    const slotCount = firstSlot[2 * vertexCount];
    this.slew = new Float32Array(2 * vertexCount);
    [this.delay, this.arcSlew] = [0, 1].map(() => new Float32Array(arcTable.length));
    this.timedWith = new Float32Array(arcTable.length).fill(Number.NaN);
    this.tableOfArc = arcTable.slice();
    this.arrival = new Float64Array(slotCount + startTimes.length).fill(NEVER);
    this.arrival.set(startTimes, slotCount);
    this.required = new Float64Array(slotCount).fill(ANY_TIME);
    this.required.set(guard > 0 ? deadlines.map((time) => time - guard) : deadlines, firstSlot[2 * netCount]);
    let widest = 0;
    for (let node = 0; node < 2 * vertexCount; node++) widest = Math.max(widest, firstSlot[node + 1] - firstSlot[node]);
    this.before = new Float64Array(widest);
    for (const [source, slew] of sourceSlews.entries()) this.slew[2 * (order.length + source)] = slew;
    for (let gate = 0; gate < cellOfGate.length; gate++) this.bindTables(gate);
    for (const vertex of order) this.timeVertex(vertex);
  }

  /** Computes all required times. Until this is called, only the endpoints have slacks. */
  requireAll(): this {
    const { order } = this.graph;
    for (let at = this.hasRequired ? -1 : order.length - 1; at >= 0; at--) this.requireVertex(order[at]);
    this.hasRequired = true;
    return this;
  }

  /** The slack of the worst path through a node. It is infinite where no timed path passes. */
  nodeSlack(node: number): number {
    const { firstSlot } = this.graph;
    let least = ANY_TIME;
    for (let at = firstSlot[node]; at < firstSlot[node + 1]; at++)
      least = Math.min(least, this.required[at] - this.arrival[at]);
    return least;
  }

  slack(vertex: number): number {
    return Math.min(this.nodeSlack(2 * vertex), this.nodeSlack(2 * vertex + 1));
  }

  arcSlack(arc: number): number {
    const { firstLink, links } = this.graph;
    let least = ANY_TIME;
    for (let at = firstLink[arc]; at < firstLink[arc + 1]; at += 2)
      least = Math.min(least, this.required[links[at + 1]] - this.arrival[links[at]]);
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

  /**
   * Recomputes a vertex's delays, slews and arrival times from its fanin. Returns whether a slew or an arrival changed.
   */
  timeVertex(vertex: number): boolean {
    const rose = this.timeNode(2 * vertex);
    return this.timeNode(2 * vertex + 1) || rose;
  }

  /** Recomputes a net's required times from its fanout. Returns whether any changed. */
  requireVertex(vertex: number): boolean {
    if (vertex >= this.graph.netCount) return false;
    const rose = this.requireNode(2 * vertex);
    return this.requireNode(2 * vertex + 1) || rose;
  }

  protected bindTables(gate: number): void {
    const { firstArc, arcTable, tablesOfCell } = this.graph;
    const tables = tablesOfCell[this.cellOfGate[gate]];
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) this.tableOfArc[arc] = tables[arcTable[arc]];
  }

  private timeNode(node: number): boolean {
    const { slew, delay, arcSlew, timedWith, arrival, found } = this;
    const { arcsInto, arcFrom, firstLink, links } = this.graph;
    let worstSlew = 0;
    this.reset(arrival, node, NEVER);
    for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
      const arc = arcsInto.items[at];
      if (timedWith[arc] !== slew[arcFrom[arc]]) {
        timedWith[arc] = slew[arcFrom[arc]];
        this.timeArc(arc, this.tableOfArc[arc], timedWith[arc], this.load[node]);
        delay[arc] = found[0];
        arcSlew[arc] = found[1];
      }
      if (arcSlew[arc] > worstSlew) worstSlew = arcSlew[arc];
      for (let link = firstLink[arc]; link < firstLink[arc + 1]; link += 2) {
        const time = arrival[links[link]] + delay[arc];
        if (time > arrival[links[link + 1]]) arrival[links[link + 1]] = time;
      }
    }
    const changed = slew[node] !== worstSlew;
    slew[node] = worstSlew;
    return changed || this.hasChanged(arrival, node);
  }

  private requireNode(node: number): boolean {
    const { required, delay } = this;
    const { arcsOutOf, firstLink, links } = this.graph;
    this.reset(required, node, ANY_TIME);
    for (let at = arcsOutOf.start[node]; at < arcsOutOf.start[node + 1]; at++) {
      const arc = arcsOutOf.items[at];
      for (let link = firstLink[arc]; link < firstLink[arc + 1]; link += 2) {
        const time = required[links[link + 1]] - delay[arc];
        // A link from a start time has no required time to set.
        if (links[link] < required.length && time < required[links[link]]) required[links[link]] = time;
      }
    }
    return this.hasChanged(required, node);
  }

  private reset(times: Float64Array, node: number, time: number): void {
    const { firstSlot } = this.graph;
    for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++) {
      this.before[slot - firstSlot[node]] = times[slot];
      times[slot] = time;
    }
  }

  private hasChanged(times: Float64Array, node: number): boolean {
    const { firstSlot } = this.graph;
    for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++)
      if (times[slot] !== this.before[slot - firstSlot[node]]) return true;
    return false;
  }
}
