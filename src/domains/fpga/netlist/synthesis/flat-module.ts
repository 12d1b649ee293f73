// A flat module in the form of Yosys's `write_json`, and the operations that change it.

/** A net, or a constant: "0", "1", "x" or "z". */
export type Bit = number | string;
export type Direction = 'input' | 'output' | 'inout';

export interface Cell {
  type: string;
  /** Numbers are written in binary. */
  parameters: Record<string, string | number>;
  attributes?: Record<string, string>;
  port_directions: Record<string, Direction>;
  connections: Record<string, Bit[]>;
}

export interface Wire {
  bits: Bit[];
  offset?: number;
  upto?: number;
  attributes?: Record<string, string>;
}

export interface ModuleJson {
  ports: Record<string, Wire & { direction: Direction }>;
  cells: Record<string, Cell>;
  netnames: Record<string, Wire>;
}

/** The name of one bit of a port, as BLIF has it. */
export function bitName(name: string, { bits, offset = 0, upto }: Wire, index: number, suffix = ''): string {
  return bits.length === 1 ? name + suffix : `${name}${suffix}[${offset + (upto ? bits.length - 1 - index : index)}]`;
}

export function portsOf({ connections, port_directions }: Cell, wanted: Direction): [string, Bit[]][] {
  return Object.entries(connections).filter(([port]) => port_directions[port] === wanted);
}

/** The bits on the inputs, or on the outputs, of all cells. */
export function cellBits({ json }: FlatModule, wanted: Direction): Bit[] {
  return Object.values(json.cells).flatMap((cell) => portsOf(cell, wanted).flatMap(([, bits]) => bits));
}

/** The bits on those ports of the module that have one of some directions. */
export function portBits({ json }: FlatModule, ...wanted: Direction[]): Bit[] {
  return Object.values(json.ports).flatMap(({ direction, bits }) => (wanted.includes(direction) ? bits : []));
}

export class FlatModule {
  private lastBit = 1;
  private added = 0;

  constructor(readonly json: ModuleJson) {
    for (const { bits } of Object.values(json.netnames))
      for (const bit of bits) if (typeof bit === 'number') this.lastBit = Math.max(this.lastBit, bit);
  }

  newBit(): number {
    return ++this.lastBit;
  }

  newName(): string {
    return `$floorwright$${++this.added}`;
  }

  addPort(name: string, direction: Direction, bit: Bit): void {
    this.json.ports[name] = { direction, bits: [bit] };
    this.json.netnames[name] = { bits: [bit] };
  }

  /** Adds one of Yosys's gates of up to two inputs, and returns its output. */
  gate(type: 'AND' | 'OR' | 'BUF', inputs: readonly Bit[], output: Bit = this.newBit()): Bit {
    const connections = { ...Object.fromEntries(inputs.map((bit, at) => ['AB'[at], [bit]])), Y: [output] };
    this.json.cells[this.newName()] = { type: `$_${type}_`, parameters: {}, port_directions: {}, connections };
    return output;
  }
}
