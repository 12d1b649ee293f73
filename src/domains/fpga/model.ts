import type { TextFile } from '../../core/contracts/format.ts';
import type { Finding } from '../../core/findings.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { Device, PinRole, RoutingDelays } from './architecture/device.ts';
import type { Packing } from './pack/packing.ts';
import type { GlobalRoutes } from './route/global/routes.ts';
import type { Routing, Wiring } from './route/routing.ts';
import type { TimingGraph } from './timing/graph.ts';

export const Kind = { lut: 0, lutAndFlipFlop: 1, flipFlop: 2, cluster: 3, input: 4, output: 5, hard: 6 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];
export const KIND_NAMES = [
  'LUT',
  'LUT + flip-flop',
  'Flip-flop',
  'Cluster',
  'Input pad',
  'Output pad',
  'Hard block',
] as const;

export function isPad(kind: number): boolean {
  return kind === Kind.input || kind === Kind.output;
}

/** A LUT of a classic block, with or without its flip-flop. */
export interface Subblock {
  readonly name: string;
  readonly block: number;
  readonly clocked: boolean;
  /** The nets that it reads and drives through the block's pins. */
  readonly inputs: readonly string[];
  readonly output?: string;
  /** The subblocks of the same block that it reads, by their numbers in the circuit. */
  readonly siblings: readonly number[];
}

/** A packed netlist: every block takes one slot of one site. */
export interface Circuit {
  readonly file: string;
  readonly netlist: Netlist;
  readonly kindOfBlock: Uint8Array;
  readonly lineOfBlock: Int32Array;
  /** The net on each block's clock pin, or -1. */
  readonly clockOfBlock: Int32Array;
  /** Set when the file itself was packed: the number of pins that it lists for a logic block. */
  readonly pinsPerBlock?: number;
  /** The LUT with the most inputs, which the architecture must be able to hold. */
  readonly widestLut: { readonly inputs: number; readonly line: number };
  /** Set when a classic file lists them. */
  readonly subblocks?: readonly Subblock[];
  /** For each pin of the netlist, its column and row in its block. Absent if all blocks are one cell. */
  readonly pinPlaces?: Uint8Array;
  /** For each pin of the netlist, its number among the pins of its site, or -1 where the file does not say. */
  readonly pinNumbers?: Int32Array;
}

/** In nanoseconds. `setup` includes the LUT before the flip-flop. */
export type ArrayDelays = {
  readonly routing: RoutingDelays;
  /** By a subblock's number in its block, where each has delays of its own. */
  readonly ofSubblock?: readonly Readonly<Record<'lut' | 'setup' | 'clockToOutput', number>>[];
} & Readonly<
  Record<
    'inputPad' | 'outputPad' | 'intoBlock' | 'withinBlock' | 'outOfBlock' | 'lut' | 'setup' | 'clockToOutput',
    number
  >
>;

/** An array of one kind of logic block, from a classic VPR architecture or a list of wires. */
export interface Architecture {
  readonly file: string;
  readonly padsPerSite: number;
  readonly lutSize: number;
  readonly lutsPerBlock: number;
  readonly pins: readonly PinRole[];
  readonly delays?: ArrayDelays;
  readonly wiring: Wiring;
  /** Columns and rows, if the file fixes them. */
  readonly size?: readonly number[];
  /** Set if its file is cut off. */
  readonly cut?: Finding;
  /** See `Evaluation.unchecked`. */
  readonly unchecked?: readonly string[];
}

/** Each block of a carry chain stands (dx, dy) from the one before. */
export interface Chain {
  readonly blocks: Int32Array;
  readonly dx: number;
  readonly dy: number;
}

/** The multiply-accumulate blocks of a systolic array. */
export interface MacGrid {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. */
  readonly blocks: Int32Array;
  readonly foundBy: 'wiring' | 'name';
}

export interface FpgaProblem {
  readonly circuit: Circuit;
  readonly architecture?: Architecture;
  readonly device: Device;
  /** The type of site that each block needs. */
  readonly typeOfBlock: Uint8Array;
  readonly chains: readonly Chain[];
  /** Set on a heterogeneous architecture, where `architecture` is not. */
  readonly packing?: Packing;
  readonly wiring: Wiring;
  readonly macGrid?: MacGrid;
  /** Set if the architecture has delays. */
  readonly timing?: TimingGraph;
  /** The blocks that the design holds in place; the others are `UNPLACED`. */
  readonly fixed?: Placement;
  /** A placement that came with the packing. */
  readonly given?: Placement;
  /** What Yosys said, if it made the netlist. */
  readonly synthesisLog?: string;
  /** VPR's routes, for the `.place` that came with them. */
  readonly routesFile?: TextFile;
  /** The top module, if there was a choice of one. */
  readonly top?: string;
  /** See `Evaluation.unchecked`. */
  readonly unchecked?: readonly string[];
}

export const UNPLACED = -(2 ** 31);

export interface Placement {
  /** `UNPLACED` for a block that has no position. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  /** The block's number within its site. */
  readonly subblock: Int32Array;
  readonly routing?: Routing;
  readonly globalRoutes?: GlobalRoutes;
  /** Ways in which the file that this was read from does not match the design. */
  readonly mismatches?: readonly string[];
  /** What came with that file, and could not be used. */
  readonly unchecked?: readonly string[];
}

export function emptyPlacement(blockCount: number): Placement {
  return {
    x: new Int32Array(blockCount).fill(UNPLACED),
    y: new Int32Array(blockCount),
    subblock: new Int32Array(blockCount),
  };
}
