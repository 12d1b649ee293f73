// What the packer needs to know of a tile: which of its parts take which cells, and which belong together.
import { oncePer } from '../../../core/memo.ts';
import { type BlockGraph, type Edge, graphOf, type Part, portNumber, WIRE_MODE } from '../architecture/block-graph.ts';
import type { Tile } from '../architecture/fabric.ts';

/** The parts along a tile's carry chain, from its direct input to its direct output. */
export interface ChainPlaces {
  readonly parts: readonly Part[];
  readonly inPort: string;
  readonly outPort: string;
}

function isPackable(part: Part): boolean {
  return !part.parent || (!part.parent.type.modes[part.parentMode].unpackable && isPackable(part.parent));
}

function pinCount({ type }: Part): number {
  return type.ports.reduce((count, { width }) => count + width, 0);
}

const isWire = ({ mode }: Edge): boolean => mode !== WIRE_MODE;

export class Places {
  readonly graph: BlockGraph;
  /** By model, smallest first. */
  readonly partsOfModel = new Map<string, Part[]>();
  /** The parts whose signals can all come from the routing and go to it. Others serve only a neighbour. */
  readonly standalone = new Set<Part>();
  /** For a part, those that its outputs are meant to feed, as a LUT feeds its flip-flop. */
  readonly followers = new Map<Part, Part[]>();
  readonly chain?: ChainPlaces;

  constructor(tile: Tile) {
    this.graph = graphOf(tile);
    const primitives = this.graph.parts.filter((part) => part.type.model && isPackable(part));
    for (const part of primitives.sort((a, b) => pinCount(a) - pinCount(b))) {
      const model = part.type.model ?? '';
      if (!this.partsOfModel.has(model)) this.partsOfModel.set(model, []);
      this.partsOfModel.get(model)?.push(part);
      if (this.isStandalone(part)) this.standalone.add(part);
      const outputs = part.firstPins.filter((pin) => this.graph.pins[pin].port.role === 'output');
      const fed = outputs.flatMap((pin) => this.cellPinsFrom(pin, (edge) => edge.interconnect?.pairs === true));
      this.followers.set(
        part,
        fed.map((pin) => this.graph.pins[pin].part),
      );
    }
    this.chain = tile.direct && this.findChain(tile.direct.toPort, tile.direct.fromPort);
  }

  /** The input pins of cells that a pin leads to. */
  private cellPinsFrom(first: number, follows: (edge: Edge) => boolean): number[] {
    const { graph } = this;
    return graph
      .reach(first, graph.outgoing, follows)
      .filter((pin) => pin !== first && graph.pins[pin].part.type.model);
  }

  private isStandalone(part: Part): boolean {
    const { graph } = this;
    return part.type.ports.every(({ role }, port) =>
      graph
        .reach(part.firstPins[port], role === 'output' ? graph.outgoing : graph.incoming)
        .some((pin) => pin < graph.outerPinCount),
    );
  }

  private findChain(toPort: string, fromPort: string): ChainPlaces | undefined {
    const { graph } = this;
    const [block] = graph.parts;
    const [entry, exit] = [toPort, fromPort].map((port) => block.firstPins[portNumber(block, port)]);
    if (entry === undefined || exit === undefined) return undefined;
    const last = graph.reach(exit, graph.incoming, isWire).find((pin) => graph.pins[pin].part.type.model);
    const first = this.cellPinsFrom(entry, isWire).at(0);
    if (first === undefined || last === undefined) return undefined;
    const [inPort, outPort] = [first, last].map((pin) => graph.pins[pin].port.name);
    const parts = new Set([graph.pins[first].part]);
    for (const part of parts) {
      const carry = part.firstPins[portNumber(part, outPort)];
      const next =
        carry === undefined
          ? undefined
          : this.cellPinsFrom(carry, isWire).find((pin) => graph.pins[pin].port.name === inPort);
      if (next !== undefined) parts.add(graph.pins[next].part);
    }
    return { parts: [...parts], inPort, outPort };
  }
}

export const placesOf = oncePer((tile: Tile) => new Places(tile));
