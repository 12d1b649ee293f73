import type { TextFile } from '../../../core/contracts/format.ts';
import type { InputError, Location } from '../../../core/errors.ts';
import type { ModuleOutline } from '../../../core/gates/netlist.ts';

/** Where something stands in a file's text. */
export type Extent = readonly [start: number, end: number];

/** A module of a structural netlist, with its instances in columns, since there may be millions. */
export interface Module extends ModuleOutline, Location {
  readonly source: TextFile;
  readonly extent: Extent;
  readonly nameExtent: Extent;
  /** Pairs of bits that an `assign` connects. */
  readonly joins: Int32Array;
  readonly instanceTypes: readonly string[];
  readonly instanceLines: Int32Array;
  /** The extent of each instance's type or, for a further instance of one statement, of the comma before it. */
  readonly typeExtents: Int32Array;
  /** Instance i has the connections from `firstConnection[i]` up to the next instance's. */
  readonly firstConnection: Int32Array;
  /** The port's name, or an empty string for a connection by position. */
  readonly connectionPorts: readonly string[];
  /** Connection c has `bits[firstBit[c]]` up to the next connection's. */
  readonly firstBit: Int32Array;
  readonly bits: Int32Array;
  /**
   * For each instance in an array, its position from the left and the array's length. The first holds the connections
   * of all.
   */
  readonly arrayPlaces: ReadonlyMap<number, readonly [place: number, length: number]>;
  /** Whether its wiring depends on its parameters, and the types of the instances whose parameters it may set. */
  readonly usesParameters: boolean;
  readonly overriddenTypes: ReadonlySet<string>;
  /**
   * The reason why the module is not a netlist. Such a module is left empty, and is an error only if the design uses
   * it.
   */
  readonly error?: InputError;
  /** Set if the module has no ports, as a testbench has none. */
  readonly isClosed: boolean;
}
