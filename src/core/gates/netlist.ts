import type { Buckets } from '../buckets.ts';
import type { Location } from '../errors.ts';
import type { Cell, CellPin, Direction, Library } from './library.ts';
import type { Module } from './module.ts';

export interface Port {
  readonly direction: Direction;
  /** The name of its bus, or its own. */
  readonly bus: string;
}

/** One use of a module in the hierarchy. */
export interface Scope {
  readonly module: Module;
  /** What the names inside it start with, such as `alu/`. */
  readonly prefix: string;
  /** The number of its module's first wire. Those of the scopes around it come before. */
  readonly firstWire: number;
  /** Its gates and those of the scopes inside it follow each other. */
  readonly firstGate: number;
  readonly endGate: number;
  /** By instance; -1 for what is no gate. */
  readonly gates: Int32Array;
  readonly children: ReadonlyMap<number, Scope>;
}

/** The netlist as it was written, which constraints refer to. A wire is the part of a net that has one name. */
export interface Hierarchy {
  readonly root: Scope;
  readonly wireNames: readonly string[];
  readonly wireOfPin: Int32Array;
  readonly netOfWire: Int32Array;
  /** In turn two wires that a module's port or an `assign` joins. */
  readonly joins: Int32Array;
}

/** A flat netlist of library cells. Its blocks are the gates, and then the ports, which have one pin each. */
export interface Circuit {
  readonly name: string;
  readonly library: Library;
  readonly gateCount: number;
  readonly blockNames: readonly string[];
  /** As the netlist has them. */
  readonly cellOfGate: Int32Array;
  readonly ports: readonly Port[];
  /** A gate's pins follow each other in its cell's order. */
  readonly firstPin: Int32Array;
  readonly blockOfPin: Int32Array;
  /** Below zero for a pin that is open or tied. */
  readonly netOfPin: Int32Array;
  readonly netNames: readonly string[];
  /** The other names of nets that cross the hierarchy or an `assign`. */
  readonly netAliases: ReadonlyMap<string, number>;
  readonly pinsOfNet: Buckets;
  readonly hierarchy: Hierarchy;
}

export function cellOf({ library, cellOfGate }: Circuit, gate: number): Cell {
  return library.cells[cellOfGate[gate]];
}

export function portOf({ ports, gateCount }: Circuit, block: number): Port | undefined {
  return block < gateCount ? undefined : ports[block - gateCount];
}

/** Nothing for a port's pin. */
export function cellPinOf(circuit: Circuit, pin: number, cellOfGate = circuit.cellOfGate): CellPin | undefined {
  const block = circuit.blockOfPin[pin];
  if (block >= circuit.gateCount) return undefined;
  return circuit.library.cells[cellOfGate[block]].pins[pin - circuit.firstPin[block]];
}

export function drives(circuit: Circuit, pin: number): boolean {
  const port = portOf(circuit, circuit.blockOfPin[pin]);
  return port ? port.direction !== 'output' : cellPinOf(circuit, pin)?.direction !== 'input';
}

export function pinName(circuit: Circuit, pin: number): string {
  const block = circuit.blockNames[circuit.blockOfPin[pin]];
  const cellPin = cellPinOf(circuit, pin);
  return cellPin ? `${block}/${cellPin.name}` : block;
}

export function pinsOf({ firstPin }: Circuit, block: number): number[] {
  return Array.from({ length: firstPin[block + 1] - firstPin[block] }, (_, pin) => firstPin[block] + pin);
}

export function isPortPin({ firstPin, gateCount }: Circuit, pin: number): boolean {
  return pin >= firstPin[gateCount];
}

/** The top module's file, which a finding about the whole design names. */
export function topFileOf({ hierarchy }: Circuit): Location {
  return { file: hierarchy.root.module.file };
}
