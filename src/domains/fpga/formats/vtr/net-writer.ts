// Writes a packing as VTR's XML `.net`.

import { stem } from '../../../../formats/text/paths.ts';
import { Model } from '../../architecture/architecture.ts';
import { type Part, pinsOfPort, WIRE_MODE } from '../../architecture/block-graph.ts';
import { PIN_ROLES } from '../../architecture/device.ts';
import type { Cell } from '../../netlist/cells.ts';
import { NONE, type PackedBlock, type Packing } from '../../pack/packing.ts';
import { OPEN } from './net.ts';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '"': '&quot;', ']]>': ']]&gt;' };

/** Only what XML demands is escaped, since an entity in a port crashes VPR 7. */
function text(name: string): string {
  return name.replace(/[&<"]|]]>/g, (found) => ENTITIES[found]).replace(/\p{Cc}/gu, '\uFFFD');
}

function element(attributes: string, content: readonly string[]): string[] {
  return [`<block ${attributes}>`, ...content.map((line) => `\t${line}`), '</block>'];
}

class BlockWriter {
  private readonly indexOfPin: Map<number, number>;
  private readonly cellOfPart = new Map<Part, Cell>();
  /** For each container in use, its mode and the name of its first cell. */
  private readonly used = new Map<Part, { readonly mode: number; readonly name: string }>();

  constructor(
    private readonly packing: Packing,
    private readonly block: PackedBlock,
  ) {
    this.indexOfPin = new Map(Array.from(block.pins, (pin, at) => [pin, at]));
    for (const cell of block.cells) {
      const { name } = packing.logic.cells[cell];
      let part = this.block.graph.parts[packing.partOfCell[cell]];
      this.cellOfPart.set(part, packing.logic.cells[cell]);
      for (; part.parent && !this.used.has(part.parent); part = part.parent)
        this.used.set(part.parent, { mode: part.parentMode, name });
    }
  }

  part(part: Part, index = part.index): string[] {
    const { type } = part;
    const cell = this.cellOfPart.get(part);
    const container = this.used.get(part);
    const head = (name: string): string => `name="${text(name)}" instance="${text(type.name)}[${index}]"`;
    const ports = this.ports(part, (pin) => this.feed(pin));
    if (container) {
      const children = part.children[container.mode].flatMap((child) => this.part(child));
      const mode = text(type.modes[container.mode].name);
      return element(`${head(container.name)} mode="${mode}"`, [...ports, ...children]);
    }
    if (cell && type.model !== Model.lut) return element(head(cell.name), ports);
    if (cell) return element(`${head(cell.name)} mode="${text(type.name)}"`, this.lut(part, cell));
    const modeCount = this.packing.architecture.dialect === 'vtr7' ? '' : ' pb_type_num_modes="2"';
    const isWire = type.model === Model.lut && this.indexOfPin.has(part.firstPins[1]);
    return isWire ? element(`${head(OPEN)} mode="wire"${modeCount}`, ports) : [`<block ${head(OPEN)}/>`];
  }

  /** VPR gives a LUT two modes, a wire and a child that holds the cell. */
  private lut(part: Part, cell: Cell): string[] {
    const { name, ports } = part.type;
    const child = name === 'lut' ? 'lut_child' : 'lut';
    const isOutput = (pin: number): boolean => pin === part.firstPins[1];
    const outer = this.ports(part, (pin) =>
      isOutput(pin) ? `${child}[0].${ports[1].name}[0]->direct:${name}` : this.feed(pin),
    );
    const inner = this.ports(part, (pin) =>
      isOutput(pin) ? this.feed(pin) : `${name}.${ports[0].name}[${this.block.graph.pins[pin].bit}]->direct:${name}`,
    );
    if (this.packing.architecture.dialect !== 'vtr7') {
      const bitOfPin = new Map(cell.pins.map(({ id, bit }) => [this.packing.graphPinOfPin[id], bit]));
      const bits = Array.from({ length: ports[0].width }, (_, bit) => bitOfPin.get(part.firstPins[0] + bit) ?? OPEN);
      inner.splice(2, 0, `\t<port_rotation_map name="${text(ports[0].name)}">${bits.join(' ')}</port_rotation_map>`);
    }
    return [...outer, ...element(`name="${text(cell.name)}" instance="${child}[0]"`, inner)];
  }

  private ports(part: Part, wordFor: (pin: number) => string): string[] {
    return PIN_ROLES.flatMap((wanted) => {
      const lines = part.type.ports.flatMap(({ name, role }, port) => {
        if (role !== wanted) return [];
        const words = pinsOfPort(part, port).map((pin) => (this.indexOfPin.has(pin) ? wordFor(pin) : OPEN));
        return `\t<port name="${text(name)}">${text(words.join(' '))}</port>`;
      });
      return [`<${wanted}s>`, ...lines, `</${wanted}s>`];
    });
  }

  private feed(pin: number): string {
    const at = this.indexOfPin.get(pin) ?? 0;
    if (this.block.edges[at] === NONE) return this.packing.logic.nets[this.block.nets[at]].name;
    const { from, owner, mode, interconnect } = this.block.graph.edges[this.block.edges[at]];
    const { part, port, bit } = this.block.graph.pins[from];
    const index = part.id === owner && mode !== WIRE_MODE ? '' : `[${part.index}]`;
    return `${part.type.name}${index}.${port.name}[${bit}]->${interconnect?.name ?? `complete:${part.type.name}`}`;
  }
}

export function writeXmlNet(packing: Packing): string {
  const { logic, blocks } = packing;
  const names = (found: readonly { name: string }[]): string => text(found.map(({ name }) => name).join(' '));
  const pads = (wanted: string): string => names(logic.cells.filter(({ model }) => model === wanted));
  const clocks = names(logic.nets.filter(({ readers }) => readers.some(({ role }) => role === 'clock')));
  const bodies = blocks.map((block, index) =>
    new BlockWriter(packing, block).part(block.graph.parts[0], index).join('\n\t'),
  );
  const lists = [
    `<inputs>${pads(Model.input)}</inputs>`,
    `<outputs>${pads(Model.output)}</outputs>`,
    `<clocks>${clocks}</clocks>`,
  ];
  return `${element(`name="${text(stem(logic.file))}.net" instance="FPGA_packed_netlist[0]"`, [...lists, ...bodies]).join('\n')}\n`;
}
