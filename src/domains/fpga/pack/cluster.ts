// One block while it is filled. Whether cells fit is settled by wiring them up, so every limit of the architecture
// holds without being spelled out: pins of the block, inputs that LUTs share, clocks, modes and sparse crossbars.
import {
  type Adjacency,
  type BlockGraph,
  type Part,
  pinsOfPort,
  portNumber,
  WIRE_MODE,
} from '../architecture/block-graph.ts';
import { type BlockType, Model } from '../architecture/fabric.ts';
import { type Cell, type CellPin, isConstant, type Logic } from '../netlist/cells.ts';
import { NONE, type PackedBlock } from './packing.ts';

/** Holds a shared pin that a cell leaves open. */
const OPEN_NET = -2;
const UNSET = -1;

export function portOf({ ports }: BlockType, { port, role }: CellPin): number {
  return ports.findIndex((candidate) => (port ? candidate.name === port : candidate.role === role));
}

export function takes(type: BlockType, { model, pins }: Cell): boolean {
  return type.model === model && pins.every((pin) => pin.bit < (type.ports[portOf(type, pin)]?.width ?? 0));
}

/** Where each cell and each of its pins is, for all blocks. */
export interface Seating {
  readonly partOfCell: Int32Array;
  readonly graphPinOfPin: Int32Array;
}

export class Cluster {
  cells: number[] = [];
  /** All that a failed attempt must restore, in one array. */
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
    readonly graph: BlockGraph,
    private readonly logic: Logic,
    private readonly seating: Seating,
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
    this.isOuterInput = Uint8Array.from(pins, ({ port }, pin) => Number(pin < outerPinCount && port.role !== 'output'));
    this.isOuterOutput = Uint8Array.from(pins, ({ port }, pin) =>
      Number(pin < outerPinCount && port.role === 'output'),
    );
    [this.queue, this.reachedBy, this.seen] = [0, 1, 2].map(() => new Int32Array(pins.length));
  }

  /** How many containers a cell here would be the first to use, or -1 if the part is taken or its mode is ruled out. */
  opens(part: Part): number {
    if (this.cellOfPart[part.id] !== NONE) return -1;
    let count = 0;
    for (let child = part; child.parent; child = child.parent) {
      const mode = this.modeOfPart[child.parent.id];
      if (mode === UNSET) count++;
      else if (mode !== child.parentMode) return -1;
    }
    return count;
  }

  /** Puts each cell on its part and wires it up, or else changes nothing. */
  add(cells: readonly number[], parts: readonly Part[]): boolean {
    const count = this.cells.length;
    this.saved.set(this.state);
    if (cells.every((cell, at) => this.seat(cell, parts[at])) && this.wire(cells, parts)) return true;
    this.state.set(this.saved);
    this.cells.length = count;
    return false;
  }

  /** Gives the block as it is, and empties the cluster for the next. */
  finish(tile: number): PackedBlock {
    const { netOfPin, edgeOfPin, cells, graph, logic, seating } = this;
    const used = new Set<number>();
    const trace = (end: number): void => {
      for (let pin = end; !used.has(pin); pin = graph.edges[edgeOfPin[pin]]?.from ?? pin) used.add(pin);
    };
    this.readerOfPin.forEach((reader, pin) => {
      if (reader === NONE) return;
      seating.graphPinOfPin[reader] = pin;
      trace(pin);
    });
    // A net may have been led out before its last reader came in.
    for (let pin = 0; pin < graph.outerPinCount; pin++) {
      if (this.isOuterOutput[pin] && netOfPin[pin] >= 0 && this.mustLeave(netOfPin[pin])) trace(pin);
    }
    const pins = Int32Array.from(used).sort();
    const name = logic.cells[cells[0]].name;
    const block = {
      name,
      tile,
      cells,
      pins,
      nets: pins.map((pin) => netOfPin[pin]),
      edges: pins.map((pin) => edgeOfPin[pin]),
    };
    this.state.fill(NONE);
    this.cells = [];
    return block;
  }

  private has(cell: number): boolean {
    return this.cellOfPart[this.seating.partOfCell[cell]] === cell;
  }

  private seat(cell: number, part: Part): boolean {
    if (this.opens(part) < 0) return false;
    for (let child = part; child.parent; child = child.parent) this.modeOfPart[child.parent.id] = child.parentMode;
    this.cellOfPart[part.id] = cell;
    this.seating.partOfCell[cell] = part.id;
    this.cells.push(cell);
    return true;
  }

  private wire(cells: readonly number[], parts: readonly Part[]): boolean {
    const { logic, netOfPin } = this;
    const pins = cells.flatMap((cell) => logic.cells[cell].pins);
    const outputs = pins.filter(({ role }) => role === 'output');
    const readers = pins.filter(({ role }) => role !== 'output');
    // A net that came from outside now starts here.
    for (const { net } of outputs) readers.push(...this.ripUp(net));
    if (parts.some((part) => part.type.model === Model.lut && netOfPin[part.firstPins[1]] !== NONE)) return false;
    for (const output of outputs) {
      const pin = this.pinsFor(output)[0];
      netOfPin[pin] = output.net;
      this.seating.graphPinOfPin[output.id] = pin;
    }
    const leaves = (net: number): boolean =>
      !this.has(logic.nets[net].driver.cell) || !this.mustLeave(net) || this.leadOut(net);
    return (
      readers.every((reader) => this.leadTo(reader.net, this.pinsFor(reader), reader.id)) &&
      parts.every((part) => this.holdOpenPins(part)) &&
      pins.every(({ net }) => leaves(net))
    );
  }

  /** Returns the readers that the net had here. */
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

  /** The inputs of a LUT are all alike. */
  private pinsFor(pin: CellPin): number[] {
    const part = this.graph.parts[this.seating.partOfCell[pin.cell]];
    const port = portOf(part.type, pin);
    return part.type.model === Model.lut && pin.role === 'input'
      ? pinsOfPort(part, port)
      : [part.firstPins[port] + pin.bit];
  }

  private holdOpenPins(part: Part): boolean {
    return part.type.ports.every(
      ({ name, shared }) =>
        !shared ||
        pinsOfPort(part, portNumber(part, name)).every(
          (pin) => this.netOfPin[pin] !== NONE || this.leadTo(OPEN_NET, [pin], NONE),
        ),
    );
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

  /** The direct pins of a block lead to its neighbour's alone. VPR does not route constants, so they may use one. */
  private mayCross(pin: number, net: number): boolean {
    if (!this.graph.isDirect(pin)) return true;
    const { driver, readers } = this.logic.nets[net];
    const { cells } = this.logic;
    if (isConstant(cells[driver.cell])) return true;
    return readers.length === 1 && cells[readers[0].cell].model === cells[driver.cell].model && driver.port !== '';
  }

  /** Searches breadth first from the first `count` pins of the queue, over free pins. Returns the pin that ends it. */
  private explore(
    count: number,
    { start, edges, pins }: Adjacency,
    net: number,
    ends: Uint8Array,
    joins: boolean,
  ): number {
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

  /** Brings a net to any one of some pins: from where it already is if that can be done, and else from outside. */
  private leadTo(net: number, targets: readonly number[], reader: number): boolean {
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

  private leadOut(net: number): boolean {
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
