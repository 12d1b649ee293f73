import type { Netlist } from '../../core/netlist.ts';

export const Kind = { lut: 0, lutAndFlipFlop: 1, flipFlop: 2, cluster: 3, input: 4, output: 5 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];
export const KIND_NAMES = ['LUT', 'LUT + flip-flop', 'Flip-flop', 'Cluster', 'Input pad', 'Output pad'] as const;

export function isPad(kind: number): boolean {
  return kind === Kind.input || kind === Kind.output;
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
}

export type PinRole = 'input' | 'output' | 'clock';

/** What placement needs of a classic VPR architecture. */
export interface Architecture {
  readonly file: string;
  readonly padsPerSite: number;
  readonly lutSize: number;
  readonly lutsPerBlock: number;
  readonly pins: readonly PinRole[];
}

export interface SiteType {
  readonly name: string;
  /** How many blocks one site holds. */
  readonly capacity: number;
}

export const NO_SITE = -1;

/** A grid of typed sites. Its size includes the pad ring. */
export interface Device {
  readonly width: number;
  readonly height: number;
  readonly siteTypes: readonly SiteType[];
  /** For cell `y * width + x`, an index into `siteTypes`, or `NO_SITE`. */
  readonly typeOfCell: Int8Array;
}

export interface FpgaProblem {
  readonly circuit: Circuit;
  readonly architecture?: Architecture;
  readonly device: Device;
  /** The type of site that each block needs. */
  readonly typeOfBlock: Uint8Array;
}

export const UNPLACED = -(2 ** 31);

export interface Placement {
  /** `UNPLACED` for a block that has no position. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  /** The block's number within its site. */
  readonly subblock: Int32Array;
  /** Ways in which the file that this was read from does not match the design. */
  readonly mismatches?: readonly string[];
}

export function emptyPlacement(blockCount: number): Placement {
  return {
    x: new Int32Array(blockCount).fill(UNPLACED),
    y: new Int32Array(blockCount),
    subblock: new Int32Array(blockCount),
  };
}

export function siteTypeAt(device: Device, x: number, y: number): number {
  const inside = x >= 0 && y >= 0 && x < device.width && y < device.height;
  return inside ? device.typeOfCell[y * device.width + x] : NO_SITE;
}

/** The parts that design files supply. */
export interface FpgaParts {
  readonly circuit: Circuit;
  readonly architecture: Architecture;
}
