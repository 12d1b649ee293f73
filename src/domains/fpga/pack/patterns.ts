// What the packer needs to know about a tile: which primitives hold which cells, and which of them belong together.

import { group, sum } from 'd3-array';
import { oncePer } from '../../../core/memo.ts';
import type { Direct, Tile } from '../architecture/architecture.ts';
import {
  type BlockGraph,
  type Edge,
  type GraphPin,
  graphOf,
  type Part,
  portNumber,
  WIRE_MODE,
} from '../architecture/block-graph.ts';

/** The parts along a tile's carry chain, from its direct input to its direct output. */
export interface ChainPattern {
  readonly parts: readonly Part[];
  readonly inPort: string;
  readonly outPort: string;
}

interface PackPatterns {
  /** The primitives for each model, smallest first. */
  readonly partsOfModel: ReadonlyMap<string | undefined, Part[]>;
  /** The primitives whose ports all connect to the block's own pins. Any other can only serve a neighbour. */
  readonly standalone: ReadonlySet<Part>;
  /** For each primitive, those that its outputs are meant to feed, as a LUT feeds its flip-flop. */
  readonly followers: ReadonlyMap<Part, Part[]>;
  readonly chain?: ChainPattern;
}

function isPackable(part: Part): boolean {
  return !part.parent || (!part.parent.type.modes[part.parentMode].unpackable && isPackable(part.parent));
}

const isWire = ({ mode }: Edge): boolean => mode !== WIRE_MODE;

/** The input pins of primitives that a pin leads to. */
function cellPinsFrom(graph: BlockGraph, first: number, follows: (edge: Edge) => boolean): GraphPin[] {
  const pins = graph.reach(first, graph.outgoing, follows).map((pin) => graph.pins[pin]);
  return pins.slice(1).filter(({ part }) => part.type.model);
}

function isStandalone(graph: BlockGraph, { type, firstPins }: Part): boolean {
  return type.ports.every(({ role }, port) => {
    const reached = graph.reach(firstPins[port], role === 'output' ? graph.outgoing : graph.incoming);
    return reached.some((pin) => pin < graph.outerPinCount);
  });
}

function followersOf(graph: BlockGraph, { firstPins }: Part): Part[] {
  const outputs = firstPins.filter((pin) => graph.pins[pin].port.role === 'output');
  const fed = outputs.flatMap((pin) => cellPinsFrom(graph, pin, (edge) => edge.interconnect?.pairs === true));
  return fed.map(({ part }) => part);
}

function findChain(graph: BlockGraph, { toPort, fromPort }: Direct): ChainPattern | undefined {
  const [block] = graph.parts;
  const [entry, exit] = [toPort, fromPort].map((port) => block.firstPins[portNumber(block, port)]);
  if (entry === undefined || exit === undefined) return undefined;
  const last = graph.reach(exit, graph.incoming, isWire).find((pin) => graph.pins[pin].part.type.model);
  const first = cellPinsFrom(graph, entry, isWire).at(0);
  if (!first || last === undefined) return undefined;
  const [inPort, outPort] = [first.port.name, graph.pins[last].port.name];
  const parts = new Set([first.part]);
  for (const part of parts) {
    const carry = part.firstPins[portNumber(part, outPort)];
    const next = carry !== undefined && cellPinsFrom(graph, carry, isWire).find(({ port }) => port.name === inPort);
    if (next) parts.add(next.part);
  }
  return { parts: [...parts], inPort, outPort };
}

export const patternsOf = oncePer((tile: Tile): PackPatterns => {
  const graph = graphOf(tile);
  const pinCount = ({ type }: Part): number => sum(type.ports, ({ width }) => width);
  const primitives = graph.parts.filter((part) => part.type.model && isPackable(part));
  primitives.sort((a, b) => pinCount(a) - pinCount(b));
  return {
    partsOfModel: group(primitives, ({ type }) => type.model),
    standalone: new Set(primitives.filter((part) => isStandalone(graph, part))),
    followers: new Map(primitives.map((part) => [part, followersOf(graph, part)])),
    chain: tile.direct && findChain(graph, tile.direct),
  };
});
