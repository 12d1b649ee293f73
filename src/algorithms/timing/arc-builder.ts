// Turns gates, ports and constraints into arcs, endpoints and sources.

import { sum } from 'd3-array';
import { type Constraints, caseOf, type Drive, derateOf, MAX, MIN } from '../../core/gates/constraints.ts';
import { type ArcModel, type CellArc, constantTable, EDGES, type Table } from '../../core/gates/library.ts';
import { type Circuit, cellOf, drives, isPortPin } from '../../core/gates/netlist.ts';
import { entryOf, IntList } from '../../core/lists.ts';
import { CellTables } from './cell-tables.ts';
import { BARE, type Capture, captureBy, type Endpoint, outputCaptures } from './checks.ts';
import { gatingChecks } from './clock-gating.ts';
import { type ClockArrival, ClockNetwork } from './clock-network.ts';
import type { ClockTree } from './clock-tree.ts';
import type { Route } from './links.ts';
import { deadEnds, LiveArcs } from './live-arcs.ts';
import { type Start, Starts } from './starts.ts';
import { TablePool } from './table-pool.ts';
import type { Tags } from './tags.ts';

const NO_DELAY: readonly ArcModel[] = [{ delay: constantTable(0), slew: constantTable(0) }];
const NO_PATHS: Route = { starts: [] };

/** The delay models that drive one edge of an input, each with its own input slew. */
function driversOf({ cell, resistance, slew = 0 }: Drive = {}): NonNullable<Drive['cell']> {
  if (cell?.length) return cell;
  const linear: Table = { rows: [0], columns: [0, 1], values: [0, resistance ?? 0] };
  return [{ model: { delay: linear, slew: resistance === undefined ? constantTable(slew) : linear }, slew: 0 }];
}

export class ArcBuilder {
  readonly arcFrom: IntList;
  readonly arcTo: IntList;
  readonly arcPin: IntList;
  readonly arcTable: IntList;
  readonly arcRoute: IntList;
  readonly routes: Route[] = [];
  readonly firstArc: Int32Array;
  readonly endpoints: Endpoint[] = [];
  /** There is one source vertex for each distinct slew. This maps the slew to the source's number. */
  readonly sources = new Map<number, number>();
  readonly pool = new TablePool();
  readonly tables: CellTables;
  readonly live: LiveArcs;
  readonly clocks: ClockNetwork;
  readonly isClock: Uint8Array;
  readonly unclockedGates = new Set<number>();
  private readonly starts: Starts;
  private readonly isCut: Uint8Array;
  /** The driver of each net at whose driver paths are cut. */
  private readonly cutDrivers = new Map<number, number>();
  /** The checks that have no table in the library, by pin. Their arcs come after those of the blocks. */
  private readonly plainChecks = new Map<number, Capture[]>();
  private readonly usualCaptures = new Map<readonly ClockArrival[], Capture[][]>();

  constructor(
    readonly circuit: Circuit,
    readonly constraints: Constraints,
    readonly tags: Tags,
    readonly tree?: ClockTree,
  ) {
    const { blockNames, gateCount, netOfPin } = circuit;
    const arcCount = sum(circuit.cellOfGate, (cell) => circuit.cells[cell].arcs.length) + 4 * circuit.ports.length;
    const columns = Array.from({ length: 5 }, () => new IntList(arcCount));
    [this.arcFrom, this.arcTo, this.arcPin, this.arcTable, this.arcRoute] = columns;
    this.tables = new CellTables(circuit, constraints);
    this.live = new LiveArcs(circuit, constraints);
    this.clocks = new ClockNetwork(circuit, constraints, this.live);
    this.isClock = this.clocks.clockNets();
    this.starts = new Starts(circuit, constraints, this.clocks, tags, tree);
    this.isCut = new Uint8Array(netOfPin.length);
    for (const pin of this.starts.cutPins()) {
      this.isCut[pin] = 1;
      if (drives(circuit, pin)) this.cutDrivers.set(netOfPin[pin], pin);
    }
    this.firstArc = new Int32Array(blockNames.length + 1);
    for (let block = 0; block < blockNames.length; block++) {
      if (block < gateCount) this.addGate(block);
      else this.addPort(block);
      this.firstArc[block + 1] = this.arcTo.length;
    }
    for (const pin of [...constraints.delayEnds, ...constraints.outputDelays.keys()])
      if (!isPortPin(circuit, pin)) this.addPlainCheck(pin, outputCaptures(pin, constraints, this.clocks));
    // A maximum delay without -to holds wherever its paths end.
    if (tags.exceptions.some(({ effect, to }) => effect.kind === 'delay' && !to))
      for (const pin of deadEnds(circuit, this.live, this.clocks.sources)) this.addPlainCheck(pin, [BARE]);
    for (const [pin, captures] of this.plainChecks) this.addPlainEndpoint(pin, captures);
  }

  wireDerate(node: number): number {
    const { deratesOfNet, derates } = this.constraints;
    return derateOf([deratesOfNet.get(node >> 1), derates], 'net', this.clocks.reaches(node >> 1), node & 1);
  }

  private addGate(gate: number): void {
    const { netOfPin, firstPin } = this.circuit;
    const { arcs, isLatch } = cellOf(this.circuit, gate);
    const first = firstPin[gate];
    let isOfClock = false;
    for (let pin = first; pin < firstPin[gate + 1]; pin++) isOfClock ||= this.clocks.reaches(netOfPin[pin]);
    const firstTable = this.tables.firstTable(gate, this.live.constantsOf(gate), false);
    let checks: Map<string, number> | undefined;
    for (let place = 0; place < arcs.length; place++) {
      const arc = arcs[place];
      if (!this.live.isLive(gate, arc)) continue;
      const from = first + arc.from;
      const to = first + arc.to;
      const toNode = 2 * netOfPin[to] + arc.toEdge;
      if (arc.kind === 'logic') {
        const route = this.live.carries(gate, arc) ? this.routeOver(from, arc.fromEdge, true) : NO_PATHS;
        const carriesClock = isOfClock && this.clocks.at(from).length > 0;
        const own = carriesClock ? this.tables.firstTable(gate, this.live.constantsOf(gate), true) : firstTable;
        this.addArc(2 * netOfPin[from] + arc.fromEdge, toNode, from, own + place, this.leaving(route, to, arc.toEdge));
        continue;
      }
      const arrivals = this.clocks.at(from);
      if (arrivals.length === 0) this.unclockedGates.add(gate);
      if (arc.kind === 'launch') {
        const route = this.leaving({ starts: this.starts.atRegister(from, arc.fromEdge) }, to, arc.toEdge);
        const hasNetSlew = arrivals.length === 0 && this.constraints.keepsIdleSlews;
        const fromNode = hasNetSlew ? 2 * netOfPin[from] + arc.fromEdge : this.sourceNode(this.clockSlew(from, arc));
        this.addArc(fromNode, toNode, from, firstTable + place, route);
        continue;
      }
      checks ??= new Map();
      const key = `${from} ${arc.fromEdge} ${to}`;
      if (isLatch && !arc.isRecovery && arrivals.length > 0) {
        // The library checks the edge that closes a latch. Data that comes before it opens borrows no time.
        const captures = this.capturesAt(from, 1 - arc.fromEdge, 'latch');
        if (!checks.has(key)) this.addPlainCheck(to, captures);
        checks.set(key, -1);
        continue;
      }
      const end = entryOf(checks, key, () =>
        this.addEndpoint(to, this.clockSlew(from, arc), this.capturesAt(from, arc.fromEdge, 'register')),
      );
      this.addArc(toNode, end + arc.toEdge, to, firstTable + place, this.routeOver(to, arc.toEdge, false));
    }
    if (isOfClock) for (const [pin, captures] of gatingChecks(gate, this)) this.addPlainCheck(pin, [...captures, BARE]);
  }

  private addPort(block: number): void {
    const { circuit, constraints } = this;
    const { direction } = circuit.ports[block - circuit.gateCount];
    const pin = circuit.firstPin[block];
    const net = circuit.netOfPin[pin];
    if (!this.live.canSwitch(pin)) return;
    for (const edge of direction === 'output' ? [] : EDGES) {
      const starts = this.starts.at(pin, edge);
      const drive = constraints.drives.get(pin)?.[edge];
      // The delay that the load adds to an external driver is derated as wire delay.
      const factor = this.wireDerate(2 * net + edge);
      for (const { model, slew } of driversOf(drive)) {
        const table = this.pool.add([model], factor, Boolean(drive?.cell?.length));
        this.addArc(this.sourceNode(slew), 2 * net + edge, pin, table, { starts });
      }
    }
    if (direction !== 'input') this.addPlainEndpoint(pin, outputCaptures(pin, constraints, this.clocks));
  }

  private capturesAt(pin: number, edge: number, kind: Capture['kind']): Capture[] {
    const { tree, constraints } = this;
    const arrivals = this.clocks.at(pin);
    if (arrivals.length === 0) return [BARE];
    // Under an ideal clock, most registers are captured alike.
    const known = tree || kind !== 'register' ? [] : entryOf(this.usualCaptures, arrivals, () => []);
    known[edge] ??= arrivals.map((arrival) =>
      captureBy(kind, arrival, edge, constraints, tree?.at(pin, edge, arrival)),
    );
    return known[edge];
  }

  /** The clock's slew at a register: the slowest for a launch arc, and that of the capturing corner for a check. */
  private clockSlew(pin: number, { kind, fromEdge }: CellArc): number {
    const { analysis } = this.constraints;
    const corner = kind === 'launch' || analysis === 'bc_wc' ? MAX : MIN;
    const slews = this.clocks.at(pin).map((arrival) => {
      const delay = this.tree?.at(pin, fromEdge, arrival);
      const ofTree = corner === MIN && analysis === 'on_chip_variation' ? delay?.earlySlew : delay?.lateSlew;
      return ofTree ?? arrival.clock.slew[caseOf(fromEdge, corner)] ?? 0;
    });
    return slews.length === 0 ? 0 : corner === MAX ? Math.max(...slews) : Math.min(...slews);
  }

  /**
   * Says how paths travel over a net to a pin and, with `goesOn`, through it. Returns undefined if each keeps its tag.
   */
  private routeOver(pin: number, edge: number, goesOn: boolean): Route | undefined {
    const { tags, circuit } = this;
    if (this.constraints.disabledWiresTo.size > 0 && this.constraints.disabledWiresTo.has(pin) && !this.isCut[pin])
      return NO_PATHS;
    if (this.isCut[pin] || isPortPin(circuit, pin)) {
      const isSource = this.clocks.sources.has(pin) && !this.constraints.delayEnds.has(pin);
      if (goesOn || isSource) return isPortPin(circuit, pin) ? NO_PATHS : { starts: this.starts.at(pin, edge) };
      if (drives(circuit, pin) && this.isCut[pin]) return undefined;
    }
    const driver = this.cutDrivers.size > 0 ? this.cutDrivers.get(circuit.netOfPin[pin]) : undefined;
    const starts: readonly Start[] | undefined = driver === undefined ? undefined : this.starts.at(driver, edge);
    if (!tags.changesAt(pin)) return starts && { starts };
    // An output's own pin has been passed already.
    const isPassed = drives(circuit, pin) && !isPortPin(circuit, pin) && !goesOn;
    return { starts, change: isPassed ? undefined : (tag) => tags.overWire(tag, pin, edge) };
  }

  /** Extends a route by the change of tag at the gate's output pin. */
  private leaving(route: Route | undefined, pin: number, edge: number): Route | undefined {
    const { tags } = this;
    if (!tags.changesAt(pin)) return route;
    const change = (tag: number): number => tags.atPin(route?.change ? route.change(tag) : tag, pin, edge);
    return { starts: route?.starts, change };
  }

  private addPlainCheck(pin: number, captures: readonly Capture[]): void {
    if (this.live.canSwitch(pin)) entryOf(this.plainChecks, pin, () => []).push(...captures);
  }

  private addPlainEndpoint(pin: number, captures: readonly Capture[]): void {
    const end = this.addEndpoint(pin, 0, captures);
    const first = 2 * this.circuit.netOfPin[pin];
    for (const edge of EDGES)
      this.addArc(first + edge, end + edge, pin, this.pool.add(NO_DELAY), this.routeOver(pin, edge, false));
  }

  /** Sources come last among the vertices, so until their number is known they count down from -1. */
  private sourceNode(slew: number): number {
    return -1 - entryOf(this.sources, slew, () => this.sources.size);
  }

  /** Returns the endpoint's first node. */
  private addEndpoint(pin: number, clockSlew: number, captures: readonly Capture[]): number {
    this.tags.noteEndpoint(pin);
    return 2 * (this.circuit.netNames.length + this.endpoints.push({ pin, clockSlew, captures }) - 1);
  }

  private addArc(from: number, to: number, pin: number, place: number, route?: Route): void {
    this.arcFrom.push(from);
    this.arcTo.push(to);
    this.arcPin.push(pin);
    this.arcTable.push(place);
    this.arcRoute.push(route ? this.routes.push(route) - 1 : -1);
  }
}
