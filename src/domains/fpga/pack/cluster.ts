// One cluster while it is being filled. Whether cells fit is decided by routing them inside the block. Every limit of
// the architecture therefore holds without a rule of its own: block pins, shared LUT inputs, clocks, modes and sparse
// crossbars.

import { type Architecture, type BlockType, Model } from '../architecture/architecture.ts';
import {
  type Adjacency,
  type BlockGraph,
  graphOf,
  type Part,
  pinsOfPort,
  WIRE_MODE,
} from '../architecture/block-graph.ts';
import { type Cell, type CellPin, isConstant, type Logic, pinsOfCells } from '../netlist/cells.ts';
import { type CellLocations, NONE, type PackedBlock } from './packing.ts';

/** The net that reserves a shared pin which a cell leaves open. */
const OPEN_NET = -2;

export function portOf({ ports }: BlockType, { port, role }: CellPin): number {
  return ports.findIndex((candidate) => (port ? candidate.name === port : candidate.role === role));
}

export function canHold(type: BlockType, { model, pins }: Cell): boolean {
  return type.model === model && pins.every((pin) => pin.bit < (type.ports[portOf(type, pin)]?.width ?? 0));
}

export class Cluster {
  cells: number[] = [];
  /** Everything that a failed attempt must restore. The next five arrays are views of this one. */
  private readonly state: Int32Array;
  private readonly saved: Int32Array;
  private readonly netOfPin: Int32Array;
  private readonly edgeOfPin: Int32Array;
  /** For each input of a part with a cell, that cell's pin. */
  private readonly readerOfPin: Int32Array;
  private readonly modeOfPart: Int32Array;
  private readonly cellOfPart: Int32Array;
  private readonly ownerOfEdge: Int32Array;
  private readonly modeOfEdge: Int32Array;
  private readonly isOuterInput: Uint8Array;
  private readonly isOuterOutput: Uint8Array;
  private readonly queue: Int32Array;
  private readonly reachedBy: Int32Array;
  private readonly seen: Int32Array;
  private search = 0;

  constructor(
    private readonly tile: number,
    readonly graph: BlockGraph,
    private readonly logic: Logic,
    private readonly locations: CellLocations,
  ) {
    const { pins, parts, edges, outerPinCount } = graph;
    this.state = new Int32Array(3 * pins.length + 2 * parts.length).fill(NONE);
    this.saved = this.state.slice();
    [this.netOfPin, this.edgeOfPin, this.readerOfPin] = [0, 1, 2].map((at) =>
      this.state.subarray(at * pins.length, (at + 1) * pins.length),
    );
    this.modeOfPart = this.state.subarray(3 * pins.length, -parts.length);
    this.cellOfPart = this.state.subarray(-parts.length);
    this.ownerOfEdge = Int32Array.from(edges, ({ owner }) => owner);
    this.modeOfEdge = Int32Array.from(edges, ({ mode }) => mode);
    this.isOuterOutput = Uint8Array.from(pins, ({ port }, at) => Number(at < outerPinCount && port.role === 'output'));
    this.isOuterInput = this.isOuterOutput.map((isOutput, at) => Number(at < outerPinCount && !isOutput));
    [this.queue, this.reachedBy, this.seen] = [0, 1, 2].map(() => new Int32Array(pins.length));
  }

  /** How many unused containers a cell on this part would open, or -1 if the part is taken or its mode is ruled out. */
  containersOpened(part: Part): number {
    if (this.cellOfPart[part.id] !== NONE) return -1;
    let count = 0;
    for (let child = part; child.parent; child = child.parent) {
      const mode = this.modeOfPart[child.parent.id];
      if (mode === NONE) count++;
      else if (mode !== child.parentMode) return -1;
    }
    return count;
  }

  /** Puts each cell on its part and routes its nets. If that fails, nothing changes. */
  add(cells: readonly number[], parts: readonly Part[]): boolean {
    const count = this.cells.length;
    this.saved.set(this.state);
    if (cells.every((cell, at) => this.place(cell, parts[at])) && this.wire(cells, parts)) return true;
    this.state.set(this.saved);
    this.cells.length = count;
    return false;
  }

  /** Returns the block as it stands, and empties the cluster for the next one. */
  finish(): PackedBlock {
    const { tile, netOfPin, edgeOfPin, cells, graph, logic, locations } = this;
    const used = new Set<number>();
    const trace = (end: number): void => {
      for (let pin = end; !used.has(pin); pin = graph.edges[edgeOfPin[pin]]?.from ?? pin) used.add(pin);
    };
    this.readerOfPin.forEach((reader, pin) => {
      if (reader === NONE) return;
      locations.graphPinOfPin[reader] = pin;
      trace(pin);
    });
    // A net may have been routed to an output before its last reader joined the cluster. Such a route is dropped.
    for (let pin = 0; pin < graph.outerPinCount; pin++)
      if (this.isOuterOutput[pin] && netOfPin[pin] >= 0 && this.mustLeave(netOfPin[pin])) trace(pin);
    const pins = Int32Array.from(used).sort();
    const [nets, edges] = [netOfPin, edgeOfPin].map((ofPin) => pins.map((pin) => ofPin[pin]));
    this.state.fill(NONE);
    this.cells = [];
    return { name: logic.cells[cells[0]].name, tile, graph, cells, pins, nets, edges };
  }

  private has(cell: number): boolean {
    return this.cellOfPart[this.locations.partOfCell[cell]] === cell;
  }

  private place(cell: number, part: Part): boolean {
    if (this.containersOpened(part) < 0) return false;
    for (let child = part; child.parent; child = child.parent) this.modeOfPart[child.parent.id] = child.parentMode;
    this.cellOfPart[part.id] = cell;
    this.locations.partOfCell[cell] = part.id;
    this.cells.push(cell);
    return true;
  }

  private wire(cells: readonly number[], parts: readonly Part[]): boolean {
    const { logic, netOfPin } = this;
    const pins = pinsOfCells(logic, cells);
    const outputs = pins.filter(({ role }) => role === 'output');
    const readers = pins.filter(({ role }) => role !== 'output');
    // A net that came from outside now starts here.
    for (const { net } of outputs) readers.push(...this.ripUp(net));
    if (parts.some((part) => part.type.model === Model.lut && netOfPin[part.firstPins[1]] !== NONE)) return false;
    for (const output of outputs) {
      const pin = this.pinsFor(output)[0];
      netOfPin[pin] = output.net;
      this.locations.graphPinOfPin[output.id] = pin;
    }
    const leaves = (net: number): boolean =>
      !this.has(logic.nets[net].driver.cell) || !this.mustLeave(net) || this.routeOut(net);
    return (
      readers.every((reader) => this.routeTo(reader.net, this.pinsFor(reader), reader.id)) &&
      parts.every((part) => this.reserveOpenPins(part)) &&
      pins.every(({ net }) => leaves(net))
    );
  }

  /** Removes a net from the cluster, and returns the readers that it had here. */
  private ripUp(net: number): CellPin[] {
    const { netOfPin, readerOfPin } = this;
    const readers: CellPin[] = [];
    for (let pin = netOfPin.indexOf(net); pin >= 0; pin = netOfPin.indexOf(net, pin)) {
      const cell = this.logic.cells[this.cellOfPart[this.graph.pins[pin].part.id]];
      if (readerOfPin[pin] !== NONE) readers.push(cell.pins[readerOfPin[pin] - cell.pins[0].id]);
      netOfPin[pin] = NONE;
      readerOfPin[pin] = NONE;
      this.edgeOfPin[pin] = NONE;
    }
    return readers;
  }

  /** The graph pins that can serve a cell's pin. The inputs of a LUT are interchangeable. */
  private pinsFor(pin: CellPin): number[] {
    const part = this.graph.parts[this.locations.partOfCell[pin.cell]];
    const port = portOf(part.type, pin);
    return part.type.model === Model.lut && pin.role === 'input'
      ? pinsOfPort(part, port)
      : [part.firstPins[port] + pin.bit];
  }

  private reserveOpenPins(part: Part): boolean {
    const sharedPins = part.type.ports.flatMap(({ shared }, port) => (shared ? pinsOfPort(part, port) : []));
    return sharedPins.every((pin) => this.netOfPin[pin] !== NONE || this.routeTo(OPEN_NET, [pin], NONE));
  }

  /** Whether a reader is in another block, or can be reached only through the routing. */
  private mustLeave(net: number): boolean {
    const { readers } = this.logic.nets[net];
    if (readers.some(({ cell }) => !this.has(cell))) return true;
    for (let pin = 0; pin < this.graph.outerPinCount; pin++)
      if (this.isOuterInput[pin] && this.netOfPin[pin] === net) return true;
    return false;
  }

  private isUsable(edge: number): boolean {
    const owner = this.ownerOfEdge[edge];
    const mode = this.modeOfEdge[edge];
    return mode === WIRE_MODE ? this.cellOfPart[owner] === NONE : this.modeOfPart[owner] === mode;
  }

  /**
   * A direct pin reaches only the neighbouring block, so only a carry may use it. So may a constant, which VPR does not
   * route.
   */
  private mayCross(pin: number, net: number): boolean {
    if (!this.graph.isDirect(pin)) return true;
    const { driver, readers } = this.logic.nets[net];
    const { cells } = this.logic;
    if (isConstant(cells[driver.cell])) return true;
    return readers.length === 1 && cells[readers[0].cell].model === cells[driver.cell].model && driver.port !== '';
  }

  /**
   * Searches breadth first over free pins, from the first `count` pins of the queue. Returns a pin that already carries
   * the net, or else the nearest of `ends`. Without `joins`, it stops at the first of `ends`.
   */
  private explore(count: number, adjacency: Adjacency, net: number, ends: Uint8Array, joins: boolean): number {
    const { start, edges, pins } = adjacency;
    const { queue, seen, reachedBy, netOfPin } = this;
    const search = ++this.search;
    let size = count;
    let outer = NONE;
    for (let at = 0; at < count; at++) seen[queue[at]] = search;
    for (let head = 0; head < size; head++) {
      for (let at = start[queue[head]]; at < start[queue[head] + 1]; at++) {
        const pin = pins[at];
        const held = netOfPin[pin];
        if (seen[pin] === search || (held !== NONE && held !== net) || !this.isUsable(edges[at])) continue;
        seen[pin] = search;
        reachedBy[pin] = edges[at];
        if (held === net) return pin;
        if (outer === NONE && ends[pin] && this.mayCross(pin, net)) outer = pin;
        if (outer !== NONE && !joins) return outer;
        queue[size++] = pin;
      }
    }
    return outer;
  }

  /** Routes a net to one of `targets`: from a pin that already carries it if possible, or else from outside. */
  private routeTo(net: number, targets: readonly number[], reader: number): boolean {
    const { netOfPin, edgeOfPin, reachedBy, graph } = this;
    const free = targets.filter((pin) => netOfPin[pin] === NONE);
    this.queue.set(free);
    let pin = this.explore(free.length, graph.incoming, net, this.isOuterInput, netOfPin.includes(net));
    if (pin === NONE) return false;
    netOfPin[pin] = net;
    while (!free.includes(pin)) {
      const edge = reachedBy[pin];
      pin = graph.edges[edge].to;
      netOfPin[pin] = net;
      edgeOfPin[pin] = edge;
    }
    this.readerOfPin[pin] = reader;
    return true;
  }

  private routeOut(net: number): boolean {
    const { netOfPin, edgeOfPin, reachedBy, graph, queue } = this;
    let count = 0;
    for (let pin = netOfPin.indexOf(net); pin >= 0; pin = netOfPin.indexOf(net, pin + 1)) {
      if (this.isOuterOutput[pin]) return true;
      if (!this.isOuterInput[this.originOf(pin)]) queue[count++] = pin;
    }
    let pin = this.explore(count, graph.outgoing, net, this.isOuterOutput, false);
    if (pin === NONE || netOfPin[pin] === net) return false;
    for (; netOfPin[pin] !== net; pin = graph.edges[reachedBy[pin]].from) {
      netOfPin[pin] = net;
      edgeOfPin[pin] = reachedBy[pin];
    }
    return true;
  }

  private originOf(end: number): number {
    let pin = end;
    while (this.edgeOfPin[pin] !== NONE) pin = this.graph.edges[this.edgeOfPin[pin]].from;
    return pin;
  }
}

/** An empty cluster for each tile. All of them record their cells in `locations`. */
export function emptyClusters(
  logic: Logic,
  { tiles }: Architecture,
): { clusters: Cluster[]; locations: CellLocations } {
  const locations = { partOfCell: new Int32Array(logic.cells.length), graphPinOfPin: new Int32Array(logic.pinCount) };
  return { clusters: tiles.map((tile, index) => new Cluster(index, graphOf(tile), logic, locations)), locations };
}
