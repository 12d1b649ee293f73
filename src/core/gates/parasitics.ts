// The resistance and capacitance of wires, as a file such as SPEF states them.

import type { Location } from '../errors.ts';

/** The node at which a pin or a port meets a wire. */
export interface Terminal {
  readonly node: number;
  /** Absent for a port. */
  readonly instance?: string;
  readonly name: string;
}

export interface RcNetwork {
  readonly terminals: Terminal[];
  /** The capacitance at each node, in fF. Coupling capacitors count as grounded. */
  readonly capacitances: number[];
  /** Triples of two nodes and the kΩ between them. */
  readonly resistors: number[];
}

export interface NetParasitics extends Location {
  readonly name: string;
  /** The total, in fF. */
  readonly capacitance: number;
  /** The pins whose capacitance the total includes. The nodes of a network never include any. */
  readonly pinsInTotal?: 'all' | 'inputs';
  readonly isReduced: boolean;
  readonly network?: RcNetwork;
}
