import type { Buckets } from '../../core/buckets.ts';
import type { Cell, CellPin, Direction, Library } from './library.ts';

export interface Port {
  readonly direction: Direction;
  /** The name of its bus, or its own. */
  readonly bus: string;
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
