// Cells whose contents the design does not give: the architecture's own hard cells, and black boxes.
import { type Fabric, modelPorts, type Port } from '../../architecture/fabric.ts';
import type { Architecture } from '../../model.ts';
import { type Bit, bitName, type Cell, type FlatModule, portsOf } from './flat-module.ts';

/** VTR lets a design give these any width. Yosys would cut a connection to the width of its port. */
const ELASTIC = /^(multiply|(single|dual)_port_ram)$/;
const ELASTIC_PORT = /^(a|b|out\d?|data\d?|addr\d?)$/;
const ELASTIC_BITS = 512;

export function hardModels(architecture: Architecture | Fabric): Map<string, Map<string, Port>> {
  const models = 'tiles' in architecture ? [...modelPorts(architecture)] : [];
  return new Map(models.filter(([model]) => !model.startsWith('.')));
}

/** Declares hard cells to Yosys: as wide as they are, or `elastic`, for a design that names them itself. */
export function declarations(models: Iterable<[string, Map<string, Port>]>, elastic: boolean): string {
  return Array.from(models, ([model, ports]) => {
    const list = Array.from(ports.values(), ({ name, role, width }) => {
      const bits = elastic && ELASTIC.test(model) && ELASTIC_PORT.test(name) ? ELASTIC_BITS : width;
      return `${role === 'output' ? role : 'input'} [${bits - 1}:0] \\${name} `;
    });
    return `(* blackbox *) module \\${model} (${list.join(', ')}); parameter ADDR_WIDTH = 0, DATA_WIDTH = 0, WIDTH = 0, INIT = 0; endmodule\n`;
  }).join('');
}

function withoutLeadingZeros(bits: readonly Bit[] = []): Bit[] {
  return bits.slice(0, Math.max(bits.findLastIndex((bit) => bit !== '0') + 1, 1));
}

function readBits({ json }: FlatModule): Set<Bit> {
  const ofCells = Object.values(json.cells).flatMap((cell) => portsOf(cell, 'input').flatMap(([, bits]) => bits));
  return new Set([
    ...ofCells,
    ...Object.values(json.ports).flatMap(({ direction, bits }) => (direction === 'input' ? [] : bits)),
  ]);
}

/** A product becomes Yosys's own, which is split to fit later. A memory becomes one cell for each bit of its words. */
export function fitHardCells(module: FlatModule, models: ReadonlyMap<string, unknown>): void {
  const { cells } = module.json;
  const elastic = Object.entries(cells).filter(([, { type }]) => ELASTIC.test(type) && models.has(type));
  const read = elastic.length > 0 ? readBits(module) : new Set();
  for (const [name, cell] of elastic) {
    const { connections } = cell;
    const width = Math.max(
      0,
      ...portsOf(cell, 'output').map(([, bits]) => bits.findLastIndex((bit) => read.has(bit)) + 1),
    );
    delete cells[name];
    if (cell.type === 'multiply' && width > 0) {
      const [A, B, Y] = [
        withoutLeadingZeros(connections.a),
        withoutLeadingZeros(connections.b),
        connections.out.slice(0, width),
      ];
      const parameters = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: A.length, B_WIDTH: B.length, Y_WIDTH: width };
      cells[name] = {
        ...cell,
        type: '$mul',
        parameters,
        port_directions: { A: 'input', B: 'input', Y: 'output' },
        connections: { A, B, Y },
      };
      continue;
    }
    const addressBits = Math.max(
      ...Object.entries(connections).map(([port, bits]) =>
        port.startsWith('addr') ? withoutLeadingZeros(bits).length : 0,
      ),
    );
    for (let bit = 0; bit < width; bit++) {
      const slice = Object.entries(connections).map(([port, bits]) => [
        port,
        /^(data|out)/.test(port) ? bits.slice(bit, bit + 1) : bits.slice(0, addressBits),
      ]);
      const { INIT } = cell.parameters;
      cells[`${name}[${bit}]`] = {
        ...cell,
        parameters: INIT === undefined ? {} : { INIT },
        connections: Object.fromEntries(slice),
      };
    }
  }
}

/** Takes the black boxes out, and returns those that drive anything. Each of their signals gets a pad. */
export function exposeBlackBoxes(module: FlatModule, models: ReadonlyMap<string, unknown>): Cell[] {
  const { cells, ports } = module.json;
  const boxes = Object.entries(cells).filter(([, { type }]) => /^(\$paramod|[^$])/.test(type) && !models.has(type));
  if (boxes.length === 0) return [];
  const read = readBits(module);
  const outer = new Set(Object.values(ports).flatMap(({ direction, bits }) => (direction === 'output' ? [] : bits)));
  const driven = new Set(Object.values(cells).flatMap((cell) => portsOf(cell, 'output').flatMap(([, bits]) => bits)));
  for (const [name] of boxes) delete cells[name];
  const kept = boxes.filter(
    ([, cell]) =>
      cell.attributes?.keep || Object.values(cell.port_directions).some((direction) => direction !== 'input'),
  );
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
