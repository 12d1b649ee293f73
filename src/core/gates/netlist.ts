// The gate-level netlist under macro placement, gate sizing and the timer. The Verilog and DEF readers both produce it,
// and it needs no Liberty library: its master cells may as well be LEF macros.

import { type Buckets, bucket } from '../buckets.ts';
import { connect, type Netlist } from '../netlist.ts';
import type { Cell, Direction, Library, MasterCell } from './library.ts';

/** These stand in place of a net or a wire at a pin that is unconnected, or tied to a constant. */
export const OPEN = -1;
export const LOW = -2;
export const HIGH = -3;

/** One bit of a port of the top module. */
export interface Port {
  readonly name: string;
  readonly direction: Direction;
}

export interface ModulePort {
  readonly direction: Direction;
  readonly bits: readonly number[];
  /** The name of each bit, if the port is not named after its wires. */
  readonly bitNames?: readonly string[];
}

/** The names that a module declares. */
export interface ModuleOutline {
  readonly name: string;
  /** In the order of the module's header. */
  readonly ports: ReadonlyMap<string, ModulePort>;
  readonly bitNames: readonly string[];
  readonly instanceNames: readonly string[];
}

/** One instance of a module in the hierarchy. */
export interface Scope {
  readonly module: ModuleOutline;
  /** The start of every name inside it, such as `alu/`. */
  readonly prefix: string;
  /** The number of its first wire. The wires of enclosing scopes have lower numbers. */
  readonly firstWire: number;
  /** Its gates, with those of its children, are numbered from `firstGate` up to `endGate`. */
  readonly firstGate: number;
  readonly endGate: number;
  /** The gate of each of the module's instances, or -1 if the instance is not a gate. */
  readonly gates: Int32Array;
  readonly children: ReadonlyMap<number, Scope>;
}

/** The netlist as it was written, which constraints refer to. A wire is the part of a net that has one name. */
export interface Hierarchy {
  readonly root: Scope;
  readonly wireNames: readonly string[];
  readonly wireOfPin: Int32Array;
  readonly netOfWire: Int32Array;
  /** Pairs of wires that a module's port or an `assign` connects. */
  readonly joins: Int32Array;
}

/**
 * The blocks are the gates (instances of master cells, macros included) and then the ports, which have one pin each.
 * Bookshelf and Circuit Training give no directions for ports, so there every block counts as a gate.
 */
export interface GateNetlist<Master extends MasterCell = MasterCell> {
  readonly name: string;
  /** The file of the top module, which a finding about the whole design names. */
  readonly file: string;
  readonly cells: readonly Master[];
  readonly gateCount: number;
  readonly blockNames: readonly string[];
  /** An index into `cells`, or -1 if the files name no master. */
  readonly cellOfGate: Int32Array;
  readonly ports: readonly Port[];
  /** A block's pins are numbered from here in its master's order. Pins that have no name come last. */
  readonly firstPin: Int32Array;
  readonly blockOfPin: Int32Array;
  /** A net, or `OPEN`, `LOW` or `HIGH`. */
  readonly netOfPin: Int32Array;
  readonly netNames: readonly string[];
  readonly pinsOfNet: Buckets;
  /** Absent for a flat format such as DEF, in which only the paths in the names show the modules. */
  readonly hierarchy?: Hierarchy;
}

/** A netlist whose masters are the cells of a Liberty library, so that it can be timed. */
export interface Circuit extends GateNetlist<Cell> {
  readonly library: Library;
  readonly hierarchy: Hierarchy;
}

export function cellOf<Master extends MasterCell>({ cells, cellOfGate }: GateNetlist<Master>, gate: number): Master {
  return cells[cellOfGate[gate]];
}

/** Returns undefined for a port, and for a block whose files name no master. */
export function masterNameOf({ cells, cellOfGate }: GateNetlist, block: number): string | undefined {
  return cells[cellOfGate[block]]?.name || undefined;
}

export function portOf({ ports, gateCount }: GateNetlist, block: number): Port | undefined {
  return block < gateCount ? undefined : ports[block - gateCount];
}

/** Returns undefined for the pin of a port, and for a pin that has no name. */
export function cellPinOf<Master extends MasterCell>(
  netlist: GateNetlist<Master>,
  pin: number,
  cellOfGate = netlist.cellOfGate,
): Master['pins'][number] | undefined {
  const block = netlist.blockOfPin[pin];
  if (block >= netlist.gateCount) return undefined;
  return netlist.cells[cellOfGate[block]]?.pins[pin - netlist.firstPin[block]];
}

export function drives(netlist: GateNetlist, pin: number): boolean {
  const port = portOf(netlist, netlist.blockOfPin[pin]);
  return port ? port.direction !== 'output' : (cellPinOf(netlist, pin)?.direction ?? 'input') !== 'input';
}

/** Returns `instance/pin`, or the block's name alone for a port and for a pin that has no name. */
export function pinName(netlist: GateNetlist, pin: number): string {
  const block = netlist.blockNames[netlist.blockOfPin[pin]];
  const cellPin = cellPinOf(netlist, pin);
  return cellPin ? `${block}/${cellPin.name}` : block;
}

export function pinsOf({ firstPin }: GateNetlist, block: number): number[] {
  return Array.from({ length: firstPin[block + 1] - firstPin[block] }, (_, pin) => firstPin[block] + pin);
}

/** `OPEN`, `LOW` and `HIGH` have no pins. */
export function pinsOn({ pinsOfNet }: GateNetlist, net: number): number[] {
  return net < 0 ? [] : Array.from(bucket(pinsOfNet, net));
}

export function pinNamesOn(netlist: GateNetlist, net: number): string[] {
  return pinsOn(netlist, net).map((pin) => pinName(netlist, pin));
}

export function isPortPin({ firstPin, gateCount }: GateNetlist, pin: number): boolean {
  return pin >= firstPin[gateCount];
}

/** Numbers the pins block by block. */
export function numberPins(
  blockCount: number,
  pinCountOf: (block: number) => number,
): Pick<GateNetlist, 'firstPin' | 'blockOfPin'> {
  const firstPin = new Int32Array(blockCount + 1);
  for (let block = 0; block < blockCount; block++) firstPin[block + 1] = firstPin[block] + pinCountOf(block);
  const blockOfPin = new Int32Array(firstPin[blockCount]);
  for (let block = 0; block < blockCount; block++) blockOfPin.fill(block, firstPin[block], firstPin[block + 1]);
  return { firstPin, blockOfPin };
}

/** The blocks of each net, as engines and the studio read them. `pins` may reorder the pins within each net. */
export function hypergraphOf(netlist: GateNetlist, isGlobal: Uint8Array, pins = netlist.pinsOfNet.items): Netlist {
  const { blockNames, netNames, pinsOfNet } = netlist;
  const blockOfPin = pins.map((pin) => netlist.blockOfPin[pin]);
  return { ...connect(blockNames.length, pinsOfNet.start, blockOfPin, isGlobal), blockNames, netNames };
}
