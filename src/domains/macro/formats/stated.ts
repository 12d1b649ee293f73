// The common form into which LEF/DEF, Bookshelf and Circuit Training are read, before the settings are applied.

import { inverseOf, turnedBox } from '../../../algorithms/packing/pieces.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { MasterCell } from '../../../core/gates/library.ts';
import { hypergraphOf, numberPins, OPEN, type Port } from '../../../core/gates/netlist.ts';
import type { Box } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../../core/orientation.ts';
import type { Halo } from '../../../formats/lefdef/def-items.ts';
import { LIMITS, overLimit } from '../../../formats/limits.ts';
import { type Blockage, type MacroProblem, type ProxyModel, type Row, tidy } from '../model.ts';

export const MIRRORS = MIRRORED_X | MIRRORED_Y;

/** Its x and y are those of the lower left corner, or NaN if the block is not placed. */
export interface StatedBlock extends Box {
  readonly name: string;
  /** A block whose role is `unknown` becomes a macro or a cell, depending on its height. */
  readonly role: 'block' | 'cell' | 'unknown' | 'cluster' | 'port' | 'filler';
  readonly fixed: boolean;
  /** Set for a block that is fixed by its nature, such as a terminal, and not by someone's choice. */
  readonly isImmovable?: boolean;
  readonly orientation: number;
  readonly symmetry: number;
  /** Set for a port that takes room, as a pad cell does. */
  readonly isSolid?: boolean;
  readonly halo?: Halo;
  readonly master?: MasterCell;
  /** Set for the I/O pins of a DEF, which must be added after all other blocks. */
  readonly port?: Port;
}

export class NetlistBuilder {
  readonly blocks: StatedBlock[] = [];
  readonly blockByName = new Map<string, number>();
  readonly netNames: string[] = [];
  private readonly netWeights: number[] = [];
  private readonly netStarts: number[] = [];
  // These have an entry for each connection, net by net.
  readonly blockOfPin: number[] = [];
  private readonly masterPins: number[] = [];
  private readonly pinX: number[] = [];
  private readonly pinY: number[] = [];

  addBlock(block: StatedBlock, at: Location): number {
    if (this.blockByName.has(block.name)) throw new InputError(`${quote(block.name)} is defined twice`, at);
    if (this.blocks.length === LIMITS.blocks) throw overLimit('the design', LIMITS.blocks, 'blocks', at);
    this.blockByName.set(block.name, this.blocks.length);
    return this.blocks.push(block) - 1;
  }

  addNet(name: string, weight = 1): void {
    this.netNames.push(name);
    this.netWeights.push(weight);
    this.netStarts.push(this.blockOfPin.length);
  }

  /** Adds a pin to the last net, at an offset from the block's centre. Without `masterPin`, the pin has no name. */
  addPin(block: number, x: number, y: number, masterPin = -1): void {
    if (this.blockOfPin.length === LIMITS.pins) throw overLimit('the design', LIMITS.pins, 'pins');
    this.blockOfPin.push(block);
    this.masterPins.push(masterPin);
    this.pinX.push(x);
    this.pinY.push(y);
  }

  /** Makes the pin that was added last the first of its net. */
  markDriver(): void {
    const first = this.netStarts[this.netStarts.length - 1];
    for (const values of [this.blockOfPin, this.masterPins, this.pinX, this.pinY]) {
      const last = values.length - 1;
      [values[first], values[last]] = [values[last], values[first]];
    }
  }

  build(name: string, file: string): Pick<MacroProblem, 'gates' | 'netlist'> {
    const { blocks, netNames, blockOfPin } = this;
    const ports = blocks.flatMap(({ port }) => port ?? []);
    const gateCount = blocks.length - ports.length;
    const cells = new Map<MasterCell, number>();
    const cellOfGate = new Int32Array(gateCount).map((_, gate) => {
      const { master } = blocks[gate];
      return master ? entryOf(cells, master, () => cells.size) : -1;
    });
    const pinCounts = blocks.map(({ master, port }) => (port ? 1 : (master?.pins.length ?? 0)));
    const places = new Int32Array(this.masterPins).map((pin, at) => (pin < 0 ? pinCounts[blockOfPin[at]]++ : pin));
    const pins = numberPins(blocks.length, (block) => pinCounts[block]);
    const start = new Int32Array([...this.netStarts, places.length]);
    const items = places.map((place, at) => pins.firstPin[blockOfPin[at]] + place);
    const netOfPin = new Int32Array(pins.blockOfPin.length).fill(OPEN);
    for (let net = 0; net < netNames.length; net++)
      for (let at = start[net]; at < start[net + 1]; at++) netOfPin[items[at]] = net;
    const blockNames = blocks.map((block) => block.name);
    const nets = { netNames, netOfPin, pinsOfNet: { start, items } };
    const gates = { name, file, cells: [...cells.keys()], gateCount, blockNames, cellOfGate, ports, ...pins, ...nets };
    const [pinX, pinY, netWeight] = [this.pinX, this.pinY, this.netWeights].map((values) => new Float64Array(values));
    return { gates, netlist: { ...hypergraphOf(gates, new Uint8Array(netNames.length)), pinX, pinY, netWeight } };
  }
}

export interface StatedDesign
  extends Pick<MacroProblem, 'name' | 'unit' | 'grid' | 'def' | 'nodeOfBlock' | 'markedBodiless' | 'isDieAssumed'>,
    Partial<Pick<MacroProblem, 'shapes' | 'ownBlockages' | 'regions' | 'regionOfBlock'>> {
  /** The file that defines the blocks. */
  readonly file: string;
  readonly circuit: NetlistBuilder;
  /** Without a die, the box around the rows is used. */
  readonly die?: Box;
  readonly rows: readonly Row[];
  readonly blockages: readonly Blockage[];
  readonly tolerance?: number;
  readonly proxy?: Partial<ProxyModel>;
}

export function hardBlockage(box: Box): Blockage {
  return { ...box, barsMacros: true, barsCells: true, share: 1 };
}

export function inMicrons({ x, y, width, height }: Box, unitsPerMicron: number): Box {
  const microns = (length: number): number => tidy(length / unitsPerMicron);
  return { x: microns(x), y: microns(y), width: microns(width), height: microns(height) };
}

export function statedBody({ x, y, width, height, orientation }: StatedBlock): Box {
  return orientation & TURNED ? { x, y, width: height, height: width } : { x, y, width, height };
}

/** Expresses a box on the die in a placed block's own frame: from its centre, in the orientation N. */
export function relativeTo<Kind extends Box>(block: StatedBlock, box: Kind): Kind {
  const { x, y, width, height } = statedBody(block);
  return turnedBox({ ...box, x: box.x - x - width / 2, y: box.y - y - height / 2 }, inverseOf(block.orientation));
}
