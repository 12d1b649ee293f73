import type { TextFile } from '../../core/contracts/format.ts';
import { oncePer } from '../../core/memo.ts';
import { indicesWhere, type Netlist } from '../../core/netlist.ts';
import type { Architecture } from './architecture/architecture.ts';
import type { Device } from './architecture/device.ts';
import type { Packing } from './pack/packing.ts';
import type { GlobalRoutes } from './route/global/routes.ts';
import type { Routing } from './route/routing.ts';
import type { DesignTiming } from './timing/lookup.ts';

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

/** VPR 4's subblock: a LUT with an optional flip-flop. */
export interface Subblock {
  readonly name: string;
  readonly block: number;
  readonly clocked: boolean;
  /** The nets that the subblock reads and drives through the pins of its block. */
  readonly inputs: readonly string[];
  readonly output?: string;
  /** The subblocks of the same block that this one reads, as indices into `Circuit.subblocks`. */
  readonly siblings: readonly number[];
}

/** A packed netlist, as placement sees it. Every block takes one slot of one site. */
export interface Circuit {
  readonly file: string;
  readonly netlist: Netlist;
  readonly kindOfBlock: Uint8Array;
  readonly lineOfBlock: Int32Array;
  /** The net on each block's clock pin, or -1. */
  readonly clockOfBlock: Int32Array;
  /** The number of pins that a VPR 4 `.net` lists for each logic block. Other formats leave it unset. */
  readonly pinsPerBlock?: number;
  /** The LUT with the most inputs, which the architecture must be able to hold. */
  readonly widestLut: { readonly inputs: number; readonly line: number };
  /** Only a VPR 4 `.net` lists subblocks. */
  readonly subblocks?: readonly Subblock[];
  /** For each pin of the netlist, its column and row in its block. Absent if all blocks are one cell. */
  readonly pinPlaces?: Uint8Array;
  /** For each pin of the netlist, its number among the pins of its site, or -1 where the file does not say. */
  readonly pinNumbers?: Int32Array;
}

/** A carry chain (VPR's placement macro). Each block lies at an offset of (dx, dy) from the one before. */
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

/** The result of packing: the blocks to place, and the architecture that they were packed for. */
export interface PackedDesign {
  readonly architecture: Architecture;
  readonly circuit: Circuit;
  /** The type of site that each block needs, which is the index of its tile. */
  readonly typeOfBlock: Uint8Array;
  readonly chains: readonly Chain[];
  /** The cells and wires inside each block. A LUT array does not model them, so it has no packing. */
  readonly packing?: Packing;
}

/** How many blocks there are of each type. The list ends with the last type that is in use. */
export const countByType = oncePer((typeOfBlock: Uint8Array): readonly number[] => {
  const counts = new Int32Array(2 ** 8);
  for (let block = 0; block < typeOfBlock.length; block++) counts[typeOfBlock[block]]++;
  return [...counts.subarray(0, counts.findLastIndex(Boolean) + 1)];
});

export interface FpgaProblem extends PackedDesign {
  readonly device: Device;
  readonly macGrid?: MacGrid;
  /** Set if the architecture has delays. */
  readonly timing?: DesignTiming;
  /** The blocks that the design holds in place; the others are `UNPLACED`. */
  readonly fixed?: Placement;
  /** A placement that came with the packing. */
  readonly given?: Placement;
  /** The blocks that this placement marks as fixed. */
  readonly marked?: Int32Array;
  /** The log of Yosys, if it made the netlist. */
  readonly synthesisLog?: string;
  /** A `.route` file of VPR that was opened with the design. It is read together with its `.place`. */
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
  /** Input that came with that file and could not be used. */
  readonly unchecked?: readonly string[];
}

export function emptyPlacement(blockCount: number): Placement {
  return {
    x: new Int32Array(blockCount).fill(UNPLACED),
    y: new Int32Array(blockCount),
    subblock: new Int32Array(blockCount),
  };
}

export function fixedBlocks({ fixed }: FpgaProblem): Int32Array {
  return fixed ? indicesWhere(fixed.x.length, (block) => fixed.x[block] !== UNPLACED) : new Int32Array();
}
