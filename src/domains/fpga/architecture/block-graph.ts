// VTR's `pb_graph`: every pin and wire inside one type of block, in all of its modes at once.

import { range, sum } from 'd3-array';
import { bucketsOf } from '../../../core/buckets.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { oncePer } from '../../../core/memo.ts';
import { overLimit } from '../../../formats/limits.ts';
import { type BlockType, type Interconnect, Model, type PinRange, type Port, type Tile } from './architecture.ts';

/** These limits lie far above any published architecture, and bound the scratch arrays of the packer. */
const MAX_PINS = 400_000;
const MAX_EDGES = 4_000_000;

/** One instance of a block type. The first part of a graph is the block itself. */
export interface Part {
  readonly id: number;
  readonly type: BlockType;
  /** The index among the siblings of the same type. */
  readonly index: number;
  readonly parent?: Part;
  /** The mode that its parent must be in. */
  readonly parentMode: number;
  /** By port. */
  readonly firstPins: readonly number[];
  /** By mode. */
  readonly children: Part[][];
}

export interface GraphPin {
  readonly part: Part;
  readonly port: Port;
  readonly bit: number;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  /** The part that owns the wire, and the mode in which it exists. An empty LUT passes signals in `WIRE_MODE`. */
  readonly owner: number;
  readonly mode: number;
  readonly interconnect?: Interconnect;
}

/** The edges at pin p are `edges[start[p]]` up to `start[p + 1]`. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly edges: Int32Array;
  /** The pin at the far end of each. */
  readonly pins: Int32Array;
}

export const WIRE_MODE = -1;

function adjacency(pinCount: number, all: readonly Edge[], near: 'from' | 'to', far: 'from' | 'to'): Adjacency {
  const { start, items: edges } = bucketsOf(new Int32Array(all.map((edge) => edge[near])), pinCount);
  return { start, edges, pins: edges.map((edge) => all[edge][far]) };
}

export function pinsOfPort({ type, firstPins }: Part, port: number): number[] {
  return range(firstPins[port], firstPins[port] + type.ports[port].width);
}

export function portNumber({ type }: Part, name: string): number {
  return type.ports.findIndex((port) => port.name === name);
}

export class BlockGraph {
  readonly parts: Part[] = [];
  readonly pins: GraphPin[] = [];
  readonly edges: Edge[] = [];
  readonly incoming: Adjacency;
  readonly outgoing: Adjacency;
  /** The pins of the block itself come first in `pins`, and this is their number. */
  readonly outerPinCount: number;

  constructor(readonly tile: Tile) {
    this.addPart(tile.block, 0, undefined, 0);
    this.outerPinCount = sum(tile.block.ports, ({ width }) => width);
    this.incoming = adjacency(this.pins.length, this.edges, 'to', 'from');
    this.outgoing = adjacency(this.pins.length, this.edges, 'from', 'to');
  }

  /** Whether only the neighbouring tile can be reached through this outer pin. */
  isDirect(pin: number): boolean {
    const { direct } = this.tile;
    const { name } = this.pins[pin].port;
    return pin < this.outerPinCount && (name === direct?.fromPort || name === direct?.toPort);
  }

  /** The pins reached from `first` over the edges that `follows` accepts, nearest first. */
  reach(first: number, { start, edges, pins }: Adjacency, follows: (edge: Edge) => boolean = () => true): number[] {
    const found = new Set([first]);
    for (const pin of found) {
      for (let at = start[pin]; at < start[pin + 1]; at++) if (follows(this.edges[edges[at]])) found.add(pins[at]);
    }
    return [...found];
  }

  private addPart(type: BlockType, index: number, parent: Part | undefined, parentMode: number): Part {
    const firstPins: number[] = [];
    const part: Part = { id: this.parts.length, type, index, parent, parentMode, firstPins, children: [] };
    this.parts.push(part);
    for (const port of type.ports) {
      firstPins.push(this.pins.length);
      for (let bit = 0; bit < port.width; bit++) this.pins.push({ part, port, bit });
    }
    this.checkSize(this.pins.length + this.parts.length, MAX_PINS, 'pins');
    if (type.model === Model.lut) this.addLutWires(part);
    type.modes.forEach(({ children, interconnects }, mode) => {
      part.children[mode] = children.flatMap((child) =>
        range(child.count).map((at) => this.addPart(child, at, part, mode)),
      );
      for (const interconnect of interconnects) this.addWires(part, mode, interconnect);
    });
    return part;
  }

  private addLutWires(part: Part): void {
    const [input, output] = part.type.ports;
    const delay = part.type.timing?.through.get(input.name)?.get(output.name) ?? 0;
    for (const from of pinsOfPort(part, 0))
      this.edges.push({ from, to: part.firstPins[1], delay, owner: part.id, mode: WIRE_MODE });
  }

  private addWires(owner: Part, mode: number, interconnect: Interconnect): void {
    const pinsOf = (ranges: readonly PinRange[]): number[] =>
      ranges.flatMap((range) => this.pinsIn(owner, mode, range, interconnect));
    const delays = interconnect.delays.map(({ from, to, delay }) => ({
      from: new Set(pinsOf(from)),
      to: new Set(pinsOf(to)),
      delay,
    }));
    const join = (from: number, to: number): void => {
      const delay = delays.findLast((rule) => rule.from.has(from) && rule.to.has(to))?.delay ?? 0;
      this.checkSize(this.edges.push({ from, to, delay, owner: owner.id, mode, interconnect }), MAX_EDGES, 'wires');
    };
    const sinks = pinsOf(interconnect.to);
    if (interconnect.kind === 'complete') {
      for (const from of pinsOf(interconnect.from)) for (const to of sinks) join(from, to);
      return;
    }
    const buses = interconnect.kind === 'mux' ? interconnect.from.map((range) => [range]) : [interconnect.from];
    for (const sources of buses.map(pinsOf)) {
      if (sources.length !== sinks.length) {
        const counts = `${sources.length} pins to ${sinks.length}`;
        throw new InputError(`the ${interconnect.kind} ${quote(interconnect.name)} joins ${counts}`, interconnect);
      }
      for (const [at, from] of sources.entries()) join(from, sinks[at]);
    }
  }

  private pinsIn(owner: Part, mode: number, range: PinRange, at: Interconnect): number[] {
    const named = owner.children[mode].filter(({ type }) => type.name === range.block);
    const own = named.length === 0 && owner.type.name === range.block;
    const [first, last] = own ? [0, 0] : (range.instances ?? [0, named.length - 1]);
    const parts = own ? [owner] : named.slice(first, last + 1);
    const port = parts.length > 0 ? portNumber(parts[0], range.port) : -1;
    const width = parts[0]?.type.ports[port]?.width;
    const [low, high] = range.bits ?? [0, width - 1];
    if (port < 0 || parts.length !== last - first + 1 || high >= width) {
      const pins = quote(`${range.block}.${range.port}`);
      throw new InputError(`${quote(at.name)} names pins of ${pins} that ${quote(owner.type.name)} does not have`, at);
    }
    return parts.flatMap((part) => pinsOfPort(part, port).slice(low, high + 1));
  }

  private checkSize(count: number, limit: number, what: string): void {
    const { name } = this.tile.block;
    if (count > limit) throw overLimit(`the block ${quote(name)}`, limit, what);
  }
}

export const graphOf = oncePer((tile: Tile) => new BlockGraph(tile));
