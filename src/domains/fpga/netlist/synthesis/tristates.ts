// An FPGA has tri-state drivers only in its pads. So each signal that can be `z` gets a second one that says whether it is
// driven. A bus inside the design becomes a selection among its drivers, and a pin gets pads for both signals.
//
// Yosys's `tribuf` finds only a `z` that stands in the last selection before a whole bus, and drops any other in silence.

import { entryOf } from '../../../../core/lists.ts';
import { type Bit, bitName, type Cell, cellBits, type FlatModule, portBits, portsOf } from './flat-module.ts';

interface Driver {
  readonly cell: Cell;
  readonly port: string;
  readonly index: number;
}

/** For the cells that pass a `z` on, the ports that it comes in by. */
function dataPorts({ type, connections }: Cell): string[] {
  if (/^\$(_BUF_|p?mux|_MUX_)$/.test(type)) return ['A', 'B'].filter((port) => port in connections);
  return /^\$(\w*dff\w*|a?dlatch\w*)$/.test(type) ? ['D', 'AD'].filter((port) => port in connections) : [];
}

/** The bits that may appear at one output bit of a cell. */
function sourcesOf({ cell, port, index }: Driver): Bit[] {
  const width = cell.connections[port].length;
  const inputs = dataPorts(cell).flatMap((data) => cell.connections[data].filter((_, at) => at % width === index));
  const reset = cell.parameters.ARST_VALUE ?? cell.parameters.SRST_VALUE;
  return reset === undefined ? inputs : [...inputs, String(reset).at(-1 - index) ?? '0'];
}

const enablesIn = (value: string | number): string =>
  String(value).replace(/[01z]/g, (bit) => (bit === 'z' ? '0' : '1'));

class Resolver {
  private readonly drivers = new Map<Bit, Driver[]>();
  private readonly floating = new Set<Bit>(['z']);
  /** The bits of bidirectional pins, which the outside drives when the design does not. */
  private readonly pins: ReadonlySet<Bit>;
  private readonly enables = new Map<Bit, Bit>([['z', '0']]);
  /** A cell that passes a `z` on gets a copy that passes the enables on. This holds the outputs of each copy. */
  private readonly enableCopies = new Map<Cell, Bit[]>();
  private readonly initial = new Map<Bit, string>();

  constructor(private readonly module: FlatModule) {
    const { cells, netnames } = module.json;
    this.pins = new Set(portBits(module, 'inout'));
    for (const cell of Object.values(cells))
      for (const [port, bits] of portsOf(cell, 'output'))
        bits.forEach((bit, index) => void this.drivers.set(bit, [...this.driversOf(bit), { cell, port, index }]));
    for (const { bits, attributes } of Object.values(netnames))
      if (attributes?.init) bits.forEach((bit, at) => void this.initial.set(bit, attributes.init.at(-1 - at) ?? 'x'));
  }

  resolve(): void {
    this.findFloating();
    for (const bit of this.floating) if (bit !== 'z') this.enables.set(bit, this.module.newBit());
    const pinsDriven = new Map<Bit, { value: Bit; enable?: Bit }>();
    for (const [bit, drivers] of this.drivers) {
      const alwaysOn = drivers.filter((driver) => !this.floats(driver));
      // Two drivers that are always on are a conflict, which Yosys's `check` reports.
      if (alwaysOn.length > 1 || alwaysOn.length === drivers.length) continue;
      const active = drivers.filter((driver) => !this.neverDrives(driver));
      const { value, enable } = this.merge(drivers, active);
      const isPin = this.pins.has(bit) && alwaysOn.length === 0;
      if (isPin) pinsDriven.set(bit, { value, enable: active.length > 0 ? enable : undefined });
      else this.module.gate('BUF', [value], bit);
      if (this.floating.has(bit)) this.module.gate('BUF', [enable], this.enables.get(bit));
    }
    this.makePads(pinsDriven);
    for (const cell of Object.values(this.module.json.cells))
      for (const port of dataPorts(cell))
        cell.connections[port] = cell.connections[port].map((bit) => (bit === 'z' ? 'x' : bit));
  }

  private driversOf(bit: Bit): Driver[] {
    return this.drivers.get(bit) ?? [];
  }

  private floats(driver: Driver): boolean {
    return sourcesOf(driver).some((bit) => this.floating.has(bit));
  }

  /** As in `assign pin = 1'bz`. */
  private neverDrives(driver: Driver): boolean {
    return sourcesOf(driver).every((bit) => bit === 'z') && this.floats(driver);
  }

  private findFloating(): void {
    const readers = new Map<Bit, Bit[]>();
    for (const [bit, drivers] of this.drivers)
      for (const source of drivers.flatMap(sourcesOf)) entryOf(readers, source, () => []).push(bit);
    for (const source of this.floating)
      for (const bit of readers.get(source) ?? [])
        if (!this.pins.has(bit) && this.driversOf(bit).every((driver) => this.floats(driver))) this.floating.add(bit);
  }

  private enableOf(driver: Driver): Bit {
    const { cell, port, index } = driver;
    if (!this.floats(driver)) return '1';
    const known = this.enableCopies.get(cell);
    if (known) return known[index];
    const { module } = this;
    const outputs = cell.connections[port].map(() => module.newBit());
    const connections = { ...cell.connections, [port]: outputs };
    const copy: Cell = { ...cell, parameters: { ...cell.parameters }, connections };
    for (const data of dataPorts(cell))
      copy.connections[data] = cell.connections[data].map((bit) => this.enables.get(bit) ?? (bit === 'x' ? bit : '1'));
    for (const name of ['ARST_VALUE', 'SRST_VALUE'])
      if (name in copy.parameters) copy.parameters[name] = enablesIn(copy.parameters[name]);
    const initialBits = cell.connections[port].map((bit) => this.initial.get(bit) ?? 'x');
    const init = enablesIn(initialBits.reverse().join(''));
    module.json.cells[module.newName()] = copy;
    module.json.netnames[module.newName()] = { bits: outputs, attributes: port === 'Q' ? { init } : {} };
    this.enableCopies.set(cell, outputs);
    return outputs[index];
  }

  /** Takes the drivers off their net, and returns what they put on it together. */
  private merge(drivers: readonly Driver[], active: readonly Driver[]): { value: Bit; enable: Bit } {
    const { module } = this;
    const enables = active.map((driver) => this.enableOf(driver));
    for (const { cell, port, index } of drivers) {
      const [net, own] = [cell.connections[port][index], module.newBit()];
      cell.connections[port][index] = own;
      if (port === 'Q') this.moveInitial(net, own);
    }
    const values = active.map(({ cell, port, index }, at) => {
      const value = cell.connections[port][index];
      return active.length > 1 ? module.gate('AND', [value, enables[at]]) : value;
    });
    const any = (bits: readonly Bit[]): Bit =>
      bits.length > 0 ? bits.reduce((one, other) => module.gate('OR', [one, other])) : '0';
    return { value: any(values), enable: any(enables) };
  }

  private moveInitial(from: Bit, to: Bit): void {
    const init = this.initial.get(from)?.replace('z', 'x') ?? 'x';
    this.module.json.netnames[this.module.newName()] = { bits: [to], attributes: { init } };
  }

  private makePads(pinsDriven: ReadonlyMap<Bit, { value: Bit; enable?: Bit }>): void {
    const { module } = this;
    const { ports, netnames } = module.json;
    for (const [name, port] of Object.entries(ports)) {
      const isPlainOutput = port.direction === 'output' && !port.bits.some((bit) => this.floating.has(bit));
      if (port.direction === 'input' || isPlainOutput) continue;
      delete ports[name];
      delete netnames[name];
      port.bits.forEach((bit, index) => {
        const add = (suffix: string, direction: 'input' | 'output', net: Bit): void =>
          module.addPort(bitName(name, port, index, suffix), direction, net);
        const { value = bit, enable = this.enables.get(bit) } = pinsDriven.get(bit) ?? {};
        const isRead =
          port.direction === 'inout' && typeof bit === 'number' && (pinsDriven.has(bit) || !this.drivers.has(bit));
        add('', isRead ? 'input' : 'output', bit === 'z' ? 'x' : bit);
        if (enable !== undefined && isRead) add('$out', 'output', value);
        if (enable !== undefined) add('$enable', 'output', enable);
      });
    }
  }
}

/**
 * Yosys treats an assignment that is written the wrong way round as a plain connection, so such designs work. The
 * buffer for it has an undriven input, and an output that has another driver. This turns those buffers round.
 */
function turnBackwardBuffers(module: FlatModule): void {
  const cells = Object.values(module.json.cells);
  const driverCounts = new Map<Bit, number>();
  const count = (bit: Bit, change: number): void => void driverCounts.set(bit, (driverCounts.get(bit) ?? 0) + change);
  for (const bit of [...portBits(module, 'input', 'inout'), ...cellBits(module, 'output')]) count(bit, 1);
  const buffers = cells.filter(({ type, connections }) => type === '$_BUF_' && typeof connections.A[0] === 'number');
  for (const { connections } of buffers) {
    const { A, Y } = connections;
    if (driverCounts.get(A[0]) || (driverCounts.get(Y[0]) ?? 0) < 2) continue;
    Object.assign(connections, { A: Y, Y: A });
    count(A[0], 1);
    count(Y[0], -1);
  }
}

/** Each assignment in the module must be a buffer, so that its direction is known. */
export function resolveTristates(module: FlatModule): void {
  turnBackwardBuffers(module);
  new Resolver(module).resolve();
}
