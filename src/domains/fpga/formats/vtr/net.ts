// VTR's packed netlist: for each block, the tree of its parts and the wire that feeds each pin in use.

import type { TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import { indexByName } from '../../../../core/lists.ts';
import { oncePer } from '../../../../core/memo.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import { attribute, childrenNamed, readXml, wordsOf, type XmlElement } from '../../../../formats/text/xml.ts';
import { type Architecture, Model } from '../../architecture/architecture.ts';
import { type BlockGraph, graphOf, type Part, portNumber } from '../../architecture/block-graph.ts';
import { checkLimit, type StatedCell, type StatedPin } from '../../netlist/cells.ts';
import { link } from '../../netlist/link.ts';
import { NONE, type PackedBlock, type Packing } from '../../pack/packing.ts';

export const OPEN = 'open';

/** A cell, with the part that holds it and the pin of that part for each of the cell's pins. */
interface PackedCell extends StatedCell {
  readonly part: number;
  readonly pins: readonly (StatedPin & { readonly graphPin: number })[];
}

function instanceOf(element: XmlElement): [string, number] {
  const instance = attribute(element, 'instance');
  const [, type, index] = /^(.+)\[(\d{1,9})\]$/.exec(instance) ?? [];
  if (!type) throw new InputError(`expected an instance such as clb[0], found ${quote(instance)}`, element);
  return [type, Number(index)];
}

const PORT_LISTS = ['inputs', 'outputs', 'clocks'];

function portsOf(element: XmlElement): XmlElement[] {
  const ports: XmlElement[] = [];
  for (const list of element.children)
    if (PORT_LISTS.includes(list.name)) for (const port of list.children) if (port.name === 'port') ports.push(port);
  return ports;
}

/** For each pin of a type of block, the edge that each word has been found to name. A design repeats few words. */
const knownEdges = oncePer(({ pins }: BlockGraph) => new Array<Map<string, number> | undefined>(pins.length));

class BlockReader {
  /** For each pin in use, the name of the net that starts or enters there, or else the edge that feeds it. */
  private readonly feeds = new Map<number, string | number>();
  private readonly leaves: { readonly part: Part; readonly element: XmlElement }[] = [];

  constructor(
    readonly graph: BlockGraph,
    private readonly archName: string,
    private readonly top: XmlElement,
  ) {
    this.readPart(graph.parts[0], top);
  }

  private netOn(end: number): string {
    let feed = this.feeds.get(end);
    for (let steps = 0; typeof feed === 'number' && steps < this.feeds.size; steps++)
      feed = this.feeds.get(this.graph.edges[feed].from);
    if (typeof feed === 'string') return feed;
    const { part, port } = this.graph.pins[end];
    throw new InputError(`no net leads to ${quote(`${part.type.name}.${port.name}`)} in this block`, this.top);
  }

  /** The pins in use, in order, with the edge that feeds each and the name of its net. */
  usedPins(): { pins: Int32Array; edges: Int32Array; netNames: string[] } {
    const pins = Int32Array.from(this.feeds.keys()).sort();
    const edges = pins.map((pin) => {
      const feed = this.feeds.get(pin);
      return typeof feed === 'number' ? feed : NONE;
    });
    return { pins, edges, netNames: Array.from(pins, (pin) => this.netOn(pin)) };
  }

  cells(): PackedCell[] {
    return this.leaves.map(({ part, element }) => {
      const { model = '', ports } = part.type;
      const pins: PackedCell['pins'][number][] = [];
      ports.forEach(({ name, role, width }, port) => {
        for (let bit = 0; bit < width; bit++) {
          const graphPin = part.firstPins[port] + bit;
          if (this.feeds.has(graphPin))
            pins.push({ bit, graphPin, role, port: model.startsWith('.') ? '' : name, net: this.netOn(graphPin) });
        }
      });
      return { name: attribute(element, 'name'), model, line: element.line, detail: '', part: part.id, pins };
    });
  }

  private mismatch(what: string, at: XmlElement): InputError {
    return new InputError(`${what} in ${this.archName}; the netlist may be packed for another architecture`, at);
  }

  private readPart(part: Part, element: XmlElement): void {
    const { name, modes, model } = part.type;
    const children = childrenNamed(element, 'block');
    const isWire = element.attributes.mode === 'wire';
    // VPR puts a LUT's cell into a child of its own, whose output names the net.
    const inner = model === Model.lut && !isWire ? children.at(0) : undefined;
    const mode = modes.length === 1 ? 0 : modes.findIndex((candidate) => candidate.name === element.attributes.mode);
    if (!model && mode < 0)
      throw this.mismatch(`${quote(name)} has no mode ${quote(element.attributes.mode ?? '')}`, element);
    const isOutput = (port: XmlElement): boolean =>
      part.type.ports[portNumber(part, attribute(port, 'name'))]?.role === 'output';
    const ports = inner
      ? [...portsOf(element).filter((port) => !isOutput(port)), ...portsOf(inner).filter(isOutput)]
      : portsOf(element);
    for (const port of ports) this.readPort(part, mode, port);
    if (model && !isWire) this.leaves.push({ part, element: inner ?? element });
    for (const child of model ? [] : children.filter((candidate) => candidate.children.length > 0)) {
      const [type, index] = instanceOf(child);
      const own = part.children[mode].find((candidate) => candidate.type.name === type && candidate.index === index);
      if (!own) throw this.mismatch(`${quote(name)} has no part ${quote(`${type}[${index}]`)}`, child);
      this.readPart(own, child);
    }
  }

  private readPort(part: Part, mode: number, element: XmlElement): void {
    const name = attribute(element, 'name');
    const port = portNumber(part, name);
    const words = wordsOf(element.text);
    if (part.type.ports[port]?.width !== words.length)
      throw this.mismatch(`${quote(part.type.name)} has no port ${quote(name)} of ${words.length} pins`, element);
    const isOutput = part.type.ports[port].role === 'output';
    words.forEach((word, bit) => {
      if (word === OPEN) return;
      const pin = part.firstPins[port] + bit;
      const names = isOutput ? part.type.model && !word.includes('->') : !part.parent;
      this.feeds.set(pin, names ? word : this.edgeTo(pin, word, isOutput ? mode : part.parentMode, element));
    });
  }

  /** Finds the edge that a word such as `fle[2].out[0]->crossbar` names. */
  private edgeTo(pin: number, word: string, mode: number, at: XmlElement): number {
    const { incoming, edges, pins } = this.graph;
    const known = knownEdges(this.graph)[pin] ?? new Map<string, number>();
    knownEdges(this.graph)[pin] = known;
    const found = known.get(word);
    if (found !== undefined && edges[found].mode === mode) return found;
    const [, type, index, port, bit] = /^([^[.]+)(?:\[(\d+)\])?\.([^[]+)\[(\d+)\]->/.exec(word) ?? [];
    for (let slot = incoming.start[pin]; slot < incoming.start[pin + 1]; slot++) {
      const edge = edges[incoming.edges[slot]];
      const from = pins[edge.from];
      if (from.bit !== Number(bit) || edge.mode !== mode || from.port.name !== port) continue;
      if (from.part.type.name !== type || (from.part.id !== edge.owner && from.part.index !== Number(index ?? 0)))
        continue;
      known.set(word, incoming.edges[slot]);
      return incoming.edges[slot];
    }
    throw this.mismatch(`there is no wire ${quote(word)}`, at);
  }
}

export function readXmlNet(file: TextFile, architecture?: Architecture): Packing {
  if (!architecture || architecture.lutBlock) {
    const at = { file: file.name, line: 1 };
    throw new InputError('a packed XML netlist needs the XML architecture that it was packed for', at);
  }
  const archName = baseName(architecture.file);
  const allCells: PackedCell[] = [];
  const readBlock = (element: XmlElement) => {
    const [type] = instanceOf(element);
    const tile = architecture.tiles.findIndex(({ block }) => block.name === type);
    if (tile < 0) throw new InputError(`${archName} has no block of the type ${quote(type)}`, element);
    const reader = new BlockReader(graphOf(architecture.tiles[tile]), archName, element);
    const cells = reader.cells().map((cell) => allCells.push(cell) - 1);
    checkLimit(allCells.length, 'blocks', file.name, element.line);
    if (cells.length === 0) throw new InputError('expected a cell in this block, found none', element);
    return { name: attribute(element, 'name'), tile, graph: reader.graph, cells, ...reader.usedPins() };
  };
  const checkRoot = (root: XmlElement): void => {
    if (root.name !== 'block') throw new InputError(`expected <block>, found ${quote(`<${root.name}>`)}`, root);
  };
  const read: ReturnType<typeof readBlock>[] = [];
  checkRoot(
    readXml(file, (child, root) => {
      checkRoot(root);
      if (child.name === 'block') read.push(readBlock(child));
    }),
  );
  const logic = link(file.name, allCells);
  const netByName = indexByName(logic.nets.map(({ name }) => name));
  const blocks = read.map(({ pins, edges, netNames, ...block }): PackedBlock => {
    const nets = new Int32Array(netNames.map((name) => netByName.get(name) ?? NONE));
    const onNets = (values: Int32Array): Int32Array => values.filter((_, at) => nets[at] !== NONE);
    return { ...block, pins: onNets(pins), edges: onNets(edges), nets: onNets(nets) };
  });
  const graphPinOfPin = new Int32Array(logic.pinCount);
  let pinCount = 0;
  for (const { pins } of allCells)
    for (const { net, graphPin } of pins) if (netByName.has(net)) graphPinOfPin[pinCount++] = graphPin;
  const partOfCell = Int32Array.from(allCells, ({ part }) => part);
  return { logic, architecture, blocks, partOfCell, graphPinOfPin, source: file.text };
}
