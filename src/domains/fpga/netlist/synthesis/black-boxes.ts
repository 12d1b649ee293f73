// Cells whose contents the design does not give: the hard cells of the architecture, and black boxes.

import { max } from 'd3-array';
import { type Architecture, modelPorts, type Port } from '../../architecture/architecture.ts';
import { type Bit, bitName, type Cell, cellBits, type FlatModule, portBits, portsOf } from './flat-module.ts';

/**
 * VTR lets a design give these cells any width. Yosys cuts a connection to its port, so the ports are declared very
 * wide.
 */
const ANY_WIDTH = /^(multiply|(single|dual)_port_ram)$/;
const ANY_WIDTH_PORT = /^(a|b|out\d?|data\d?|addr\d?)$/;
const WIDEST_PORT = 512;

/** The ports of each hard cell, by model and then by name. */
export type HardModels = Map<string, Map<string, Port>>;

export function hardModels(architecture: Architecture): HardModels {
  return new Map([...modelPorts(architecture)].filter(([model]) => !model.startsWith('.')));
}

/** Declares hard cells to Yosys. `anyWidth` is for a design that instantiates them itself; see `ANY_WIDTH`. */
export function declarations(models: Iterable<[string, Map<string, Port>]>, anyWidth: boolean): string {
  return Array.from(models, ([model, ports]) => {
    const list = Array.from(ports.values(), ({ name, role, width }) => {
      const bits = anyWidth && ANY_WIDTH.test(model) && ANY_WIDTH_PORT.test(name) ? WIDEST_PORT : width;
      return `${role === 'output' ? role : 'input'} [${bits - 1}:0] \\${name} `;
    });
    return `(* blackbox *) module \\${model} (${list.join(', ')}); parameter ADDR_WIDTH = 0, DATA_WIDTH = 0, WIDTH = 0, INIT = 0; endmodule\n`;
  }).join('');
}

function withoutLeadingZeros(bits: readonly Bit[] = []): Bit[] {
  return bits.slice(0, Math.max(bits.findLastIndex((bit) => bit !== '0') + 1, 1));
}

function readBits(module: FlatModule): Set<Bit> {
  return new Set([...cellBits(module, 'input'), ...portBits(module, 'output', 'inout')]);
}

/** Yosys's own multiplier, which is split to fit the hard ones later. */
function asProduct(cell: Cell, width: number): Cell {
  const { a, b, out } = cell.connections;
  const [A, B, Y] = [withoutLeadingZeros(a), withoutLeadingZeros(b), out.slice(0, width)];
  const parameters = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: A.length, B_WIDTH: B.length, Y_WIDTH: width };
  const directions = { A: 'input', B: 'input', Y: 'output' } as const;
  return { ...cell, type: '$mul', parameters, port_directions: directions, connections: { A, B, Y } };
}

/** The cell for one bit of a memory's words. */
function memorySlice(cell: Cell, bit: number): Cell {
  const ports = Object.entries(cell.connections);
  const addressBits = max(ports, ([port, bits]) => (port.startsWith('addr') ? withoutLeadingZeros(bits).length : 0));
  const slice = ports.map(([port, bits]) => [
    port,
    /^(data|out)/.test(port) ? bits.slice(bit, bit + 1) : bits.slice(0, addressBits),
  ]);
  const { INIT } = cell.parameters;
  return { ...cell, parameters: INIT === undefined ? {} : { INIT }, connections: Object.fromEntries(slice) };
}

/** Replaces the multipliers and memories that the design instantiates by cells that fit the architecture. */
export function fitHardCells(module: FlatModule, models: HardModels): void {
  const { cells } = module.json;
  const instances = Object.entries(cells).filter(([, { type }]) => ANY_WIDTH.test(type) && models.has(type));
  const read = instances.length > 0 ? readBits(module) : new Set();
  for (const [name, cell] of instances) {
    const width = max(portsOf(cell, 'output'), ([, bits]) => bits.findLastIndex((bit) => read.has(bit)) + 1) ?? 0;
    delete cells[name];
    if (cell.type === 'multiply' && width > 0) cells[name] = asProduct(cell, width);
    else for (let bit = 0; bit < width; bit++) cells[`${name}[${bit}]`] = memorySlice(cell, bit);
  }
}

/** Takes the black boxes out, and returns those that drive anything. Each of their signals gets a pad. */
export function exposeBlackBoxes(module: FlatModule, models: HardModels): Cell[] {
  const { cells } = module.json;
  const boxes = Object.entries(cells).filter(([, { type }]) => /^(\$paramod|[^$])/.test(type) && !models.has(type));
  if (boxes.length === 0) return [];
  const read = readBits(module);
  const outer = new Set(portBits(module, 'input', 'inout'));
  const driven = new Set(cellBits(module, 'output'));
  for (const [name] of boxes) delete cells[name];
  const drives = (cell: Cell): boolean => Object.values(cell.port_directions).some((way) => way !== 'input');
  const kept = boxes.filter(([, cell]) => cell.attributes?.keep || drives(cell));
  for (const [name, cell] of kept) {
    for (const [port, bits] of Object.entries(cell.connections)) {
      const direction = cell.port_directions[port];
      bits.forEach((bit, index) => {
        const pad = bitName(`${name}$${port}`, { bits }, index);
        const isSource = direction === 'output' || (direction === 'inout' && !driven.has(bit));
        if (typeof bit !== 'number' || (direction === 'inout' && outer.has(bit))) return;
        if (!isSource) module.addPort(pad, 'output', bit);
        else if (read.has(bit)) module.addPort(pad, 'input', bit);
      });
    }
  }
  return kept.map(([, cell]) => cell);
}
