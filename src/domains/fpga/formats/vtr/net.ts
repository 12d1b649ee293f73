// VTR's packed netlist: for each block, the tree of its parts and the wire that feeds each pin in use.

import type { TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import { indexByName } from '../../../../core/lists.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import { attribute, childrenNamed, readXml, wordsOf, type XmlElement } from '../../../../formats/text/xml.ts';
import { type Architecture, Model } from '../../architecture/architecture.ts';
import { type BlockGraph, graphOf, type Part, pinsOfPort, portNumber } from '../../architecture/block-graph.ts';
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

function portsOf(element: XmlElement): XmlElement[] {
  return childrenNamed(element, 'inputs', 'outputs', 'clocks').flatMap((list) => childrenNamed(list, 'port'));
}

class BlockReader {
  /** For each pin in use, the name of the net that starts or enters there, or else the edge that feeds it. */
  readonly feeds = new Map<number, string | number>();
  private readonly leaves: { readonly part: Part; readonly element: XmlElement }[] = [];

  constructor(
    readonly graph: BlockGraph,
    private readonly archName: string,
    private readonly top: XmlElement,
  ) {
    this.readPart(graph.parts[0], top);
  }

  netOn(end: number): string {
    let feed = this.feeds.get(end);
    for (let steps = 0; typeof feed === 'number' && steps < this.feeds.size; steps++)
      feed = this.feeds.get(this.graph.edges[feed].from);
    if (typeof feed === 'string') return feed;
    const { part, port } = this.graph.pins[end];
    throw new InputError(`no net leads to ${quote(`${part.type.name}.${port.name}`)} in this block`, this.top);
  }

  cells(): PackedCell[] {
    return this.leaves.map(({ part, element }) => {
      const { model = '', ports } = part.type;
      const pins = ports.flatMap(({ name, role }, port) =>
        pinsOfPort(part, port).flatMap((graphPin, bit) =>
          this.feeds.has(graphPin)
            ? { bit, graphPin, role, port: model.startsWith('.') ? '' : name, net: this.netOn(graphPin) }
            : [],
        ),
      );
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
    const [, type, index, port, bit] = /^([^[.]+)(?:\[(\d+)\])?\.([^[]+)\[(\d+)\]->/.exec(word) ?? [];
    for (let slot = incoming.start[pin]; slot < incoming.start[pin + 1]; slot++) {
      const edge = edges[incoming.edges[slot]];
      const from = pins[edge.from];
      const isPart =
        from.part.type.name === type && (from.part.id === edge.owner || from.part.index === Number(index ?? 0));
      if (isPart && from.port.name === port && from.bit === Number(bit) && edge.mode === mode)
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
  const root = readXml(file);
  if (root.name !== 'block') throw new InputError(`expected <block>, found ${quote(`<${root.name}>`)}`, root);
  const archName = baseName(architecture.file);
  const allCells: PackedCell[] = [];
  const read = childrenNamed(root, 'block').map((element) => {
    const [type] = instanceOf(element);
    const tile = architecture.tiles.findIndex(({ block }) => block.name === type);
    if (tile < 0) throw new InputError(`${archName} has no block of the type ${quote(type)}`, element);
    const reader = new BlockReader(graphOf(architecture.tiles[tile]), archName, element);
    const cells = reader.cells().map((cell) => allCells.push(cell) - 1);
    checkLimit(allCells.length, 'blocks', file.name, element.line);
    if (cells.length === 0) throw new InputError('expected a cell in this block, found none', element);
    return { name: attribute(element, 'name'), tile, graph: reader.graph, cells, reader };
  });
  const logic = link(file.name, allCells);
  const netByName = indexByName(logic.nets.map(({ name }) => name));
  const blocks = read.map(({ reader, ...block }): PackedBlock => {
    const pins = Int32Array.from(reader.feeds.keys())
      .filter((pin) => netByName.has(reader.netOn(pin)))
      .sort();
    const edges = pins.map((pin) => (typeof reader.feeds.get(pin) === 'number' ? Number(reader.feeds.get(pin)) : NONE));
    return { ...block, pins, edges, nets: pins.map((pin) => netByName.get(reader.netOn(pin)) ?? NONE) };
  });
  const graphPinOfPin = Int32Array.from(
    allCells.flatMap(({ pins }) => pins.flatMap(({ net, graphPin }) => (netByName.has(net) ? graphPin : []))),
  );
  const partOfCell = Int32Array.from(allCells, ({ part }) => part);
  return { logic, architecture, blocks, partOfCell, graphPinOfPin, source: file.text };
}
