// The early and late delays of propagated clocks. They are computed once, with the netlist's own cells, so the gates on
// such a tree and the registers that load it must not be resized.

import { bucket } from '../../core/buckets.ts';
import { type DelayKind, derateOf, EARLY, LATE } from '../../core/gates/constraints.ts';
import { EDGES } from '../../core/gates/library.ts';
import { cellPinOf, drives, pinsOn } from '../../core/gates/netlist.ts';
import type { ClockArrival, ClockNetwork } from './clock-network.ts';
import type { TimingGraph } from './graph.ts';
import { Timer } from './timer.ts';

/** A part of a clock tree throughout which the late delay exceeds the early one by the same amount. */
export interface Branch {
  readonly id: number;
  readonly parent?: Branch;
  /** That amount, for each edge of the clock. */
  readonly spread: readonly number[];
}

/** The delay of one clock edge from the clock's source to a pin or to a net's driver. */
export interface ClockDelay {
  readonly late: number;
  readonly early: number;
  readonly lateSlew: number;
  readonly earlySlew: number;
  readonly branch?: Branch;
}

/** Times that differ by less than this many ps count as equal. */
export const SAME_TIME = 1e-3;

/** Finds the deepest common ancestor of two branches. A branch always has a higher id than its parent. */
export function sharedBranch(first?: Branch, second?: Branch): Branch | undefined {
  let [one, other] = [first, second];
  while (one && other && one !== other) [one, other] = one.id > other.id ? [one.parent, other] : [one, other.parent];
  return one === other ? one : undefined;
}

export class ClockTree {
  /** The nets whose delays are only approximate, because other signals also switch the gate that drives them. */
  readonly inexactNets: number[] = [];
  /** The delay at each node of the tree. */
  private readonly delays = new Map<number, ClockDelay>();
  private readonly timer: Timer;
  private branchCount = 0;

  constructor(
    private readonly graph: TimingGraph,
    clocks: ClockNetwork,
    private readonly hasBranches: boolean,
  ) {
    const { circuit, netCount, order } = graph;
    const none = new Uint8Array(netCount);
    this.timer = new Timer({ ...graph, isClock: none, isIdeal: none }, circuit.cellOfGate);
    for (const net of order) {
      if (!clocks.reaches(net)) continue;
      const driver = pinsOn(circuit, net).find((pin) => drives(circuit, pin));
      const arrival = driver === undefined ? undefined : clocks.at(driver).find(({ isPropagated }) => isPropagated);
      if (arrival) this.timeNet(net, arrival, arrival.origin === driver);
    }
  }

  has(net: number): boolean {
    return this.delays.has(2 * net);
  }

  /** Returns undefined if the clock is ideal at this pin. */
  at(pin: number, edge: number, { isPropagated }: ClockArrival): ClockDelay | undefined {
    return isPropagated ? this.overWire(pin, edge) : undefined;
  }

  private overWire(pin: number, edge: number): ClockDelay | undefined {
    const { timer } = this;
    const net = this.graph.circuit.netOfPin[pin];
    const before = this.delays.get(2 * net + edge);
    if (!before) return undefined;
    return {
      late: before.late + timer.wireDelayTo(pin, before.lateSlew) * this.derate('net', net, edge, LATE),
      early: before.early + timer.wireDelayTo(pin, before.earlySlew) * this.derate('net', net, edge, EARLY),
      lateSlew: timer.slewAt(pin, before.lateSlew),
      earlySlew: timer.slewAt(pin, before.earlySlew),
      branch: before.branch,
    };
  }

  private timeNet(net: number, arrival: ClockArrival, isSource: boolean): void {
    const { arcsInto, arcFrom, netCount } = this.graph;
    const delays = EDGES.map((edge) => this.timeNode(2 * net + edge, isSource));
    const arcs = EDGES.map((edge) => Array.from(bucket(arcsInto, 2 * net + edge)));
    const inputs = new Set(arcs.flat().map((arc) => arcFrom[arc] >> 1));
    const isUnate = arcs.every(({ length }) => length <= 1);
    if (!isSource && [...inputs].some((input) => input < netCount) && (inputs.size > 1 || !isUnate))
      this.inexactNets.push(net);
    const parent = delays[0].branch;
    const spread = EDGES.map((edge) => delays[edge ^ arrival.edge]).map(({ late, early }) => late - early);
    // The delay of an external driver counts as wire delay, which is not common to the pins on that wire.
    const differs = spread.some((time, edge) => Math.abs(time - (parent?.spread[edge] ?? 0)) > SAME_TIME);
    const isNew = this.hasBranches && !isSource && differs;
    const branch = isNew ? { id: this.branchCount++, parent, spread } : parent;
    for (const edge of EDGES) this.delays.set(2 * net + edge, { ...delays[edge], branch });
  }

  private timeNode(node: number, isSource: boolean): ClockDelay {
    const { timer } = this;
    const { arcsInto, arcFrom, arcPin, circuit } = this.graph;
    const net = node >> 1;
    const lateSlew = timer.slew[node];
    const ways = Array.from(bucket(arcsInto, node)).flatMap((arc): ClockDelay[] => {
      const gate = circuit.blockOfPin[arcPin[arc]];
      const isPort = gate >= circuit.gateCount;
      const slew = timer.slew[arcFrom[arc]];
      const start = isPort ? { late: 0, early: 0, lateSlew: slew, earlySlew: slew } : undefined;
      const before: ClockDelay | undefined =
        start ?? (isSource ? undefined : this.overWire(arcPin[arc], arcFrom[arc] & 1));
      if (!before) return [];
      timer.timeEarliest(arc, timer.tableOfArc[arc], before.earlySlew, this.minLoad(node));
      const factor = isPort
        ? this.derate('net', net, node & 1, EARLY)
        : this.derate('cell', gate, arcFrom[arc] & 1, EARLY);
      const late = (this.delays.get(arcFrom[arc])?.late ?? 0) + timer.delay[arc];
      return [{ ...before, late, early: before.early + factor * timer.found[0], earlySlew: timer.found[1] }];
    });
    if (ways.length === 0) return { late: 0, early: 0, lateSlew, earlySlew: lateSlew };
    return {
      late: Math.max(...ways.map(({ late }) => late)),
      early: Math.min(...ways.map(({ early }) => early)),
      lateSlew,
      earlySlew: Math.min(...ways.map(({ earlySlew }) => earlySlew)),
      branch: ways[0].branch,
    };
  }

  private minLoad(node: number): number {
    const { circuit } = this.graph;
    const relief = (pin: number): number => cellPinOf(circuit, pin)?.capacitanceRange[node & 1] ?? 0;
    return pinsOn(circuit, node >> 1).reduce((load, pin) => load - relief(pin), this.timer.load[node]);
  }

  /** `owner` is a net or a gate. */
  private derate(kind: DelayKind, owner: number, edge: number, side: number): number {
    const { deratesOfNet, deratesOfGate, deratesOfCell, derates } = this.graph.constraints;
    const cell = this.graph.circuit.cellOfGate[owner];
    const own = kind === 'net' ? [deratesOfNet.get(owner)] : [deratesOfGate.get(owner), deratesOfCell.get(cell)];
    return derateOf([...own, derates], kind, true, edge, side);
  }
}
