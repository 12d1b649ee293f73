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
  /** In turn two bits that an `assign` joins. */
  readonly joins: Int32Array;
  readonly instanceTypes: readonly string[];
  readonly instanceLines: Int32Array;
  /** The extent of each instance's type or, for a further instance of one statement, of the comma before it. */
  readonly typeExtents: Int32Array;
  /** Instance i has the connections from `firstConnection[i]` up to the next instance's. */
  readonly firstConnection: Int32Array;
  /** Empty for a connection by position. */
  readonly connectionPorts: readonly string[];
  /** Connection c has `bits[firstBit[c]]` up to the next connection's. */
  readonly firstBit: Int32Array;
  readonly bits: Int32Array;
  /** For an instance in an array, its place there from the left and the array's length. The first has the connections of all. */
  readonly arrayPlaces: ReadonlyMap<number, readonly [place: number, length: number]>;
  /** Whether its wiring depends on its parameters, and the types of the instances whose parameters it may set. */
  readonly usesParameters: boolean;
  readonly overriddenTypes: ReadonlySet<string>;
  /** Why the module is no netlist, if it is none. It then has no contents, and matters only if the design uses it. */
  readonly fault?: InputError;
  /** It has neither ports nor a list of them, as a testbench. */
  readonly isClosed: boolean;
}
