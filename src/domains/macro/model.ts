import { firstWhere } from '../../core/bisect.ts';
import type { GateNetlist } from '../../core/gates/netlist.ts';
import type { Box } from '../../core/geometry.ts';
import type { Netlist } from '../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../core/orientation.ts';
import type { DefShape, Halo, Span } from '../../formats/lefdef/def-items.ts';
import type { GivenWeights } from '../../formats/weights.ts';

export const CELL = 0;
export const MACRO = 1;
/** A cluster stands for many cells, and may overlap other blocks. */
export const CLUSTER = 2;
/** An I/O pin or a pad. It is fixed, and only a LEF pad takes up room. */
export const PORT = 3;
/** A filler takes up the gaps between cells, and need not be placed. */
export const FILLER = 4;
export const KIND_NAMES: readonly string[] = ['Cell', 'Macro', 'Cluster', 'I/O pin', 'Filler'];

/** Arrays have an entry for each block. */
export interface Placement {
  /** The lower left corner, or NaN for a block that is not placed. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly orientation: Uint8Array;
  /** The ways in which the file that it was read from does not match the design. */
  readonly mismatches?: readonly string[];
}

export interface Row extends Box {
  /** The distance from one site to the next. */
  readonly pitch: number;
  /** Whether its cells stand upside down. Absent where the files leave that open. */
  readonly flipped?: boolean;
}

export interface Blockage extends Box {
  readonly barsMacros: boolean;
  readonly barsCells: boolean;
  /** The share of its area that global placement keeps clear, from 0 to 1. */
  readonly share: number;
  /** The component that it belongs to. */
  readonly owner?: number;
}

/** A part of the die that some blocks are assigned to. */
export interface Region {
  readonly name: string;
  /**
   * The assigned blocks must lie inside a region or a fence, and no others may enter a fence. A guide is only a
   * preference.
   */
  readonly kind: 'region' | 'fence' | 'guide';
  readonly boxes: readonly Box[];
}

/** The parameters of Circuit Training's proxy cost. Pairs are horizontal and vertical, in tracks per unit of length. */
export interface ProxyModel {
  readonly columns: number;
  readonly rows: number;
  readonly tracks: readonly [number, number];
  readonly macroTracks: readonly [number, number];
  readonly smoothing: number;
}

/** The DEF that a design came from, to write it again with other placements. */
export interface DefSource {
  readonly text: string;
  readonly unitsPerMicron: number;
  /** For each component, the start and end of its placement clause in the text. The components are the first blocks. */
  readonly spans: Int32Array;
  /** The `HALO` clause of each component that has one. */
  readonly haloSpans: ReadonlyMap<number, Span>;
  /** For each component, 1 if its master is a standard cell. */
  readonly isCell: Uint8Array;
  /** For each component, 1 if its master is of class `BLOCK`. */
  readonly isBlock: Uint8Array;
  /** The wires of a net are of no use once one of its blocks has moved. */
  readonly routedNets: readonly { readonly blocks: readonly number[]; readonly wires: readonly Span[] }[];
  readonly hasPowerGrid: boolean;
  /** The shapes of the blockages, of placement or of routing, that move with a component. */
  readonly movingShapes: readonly (DefShape & { readonly block: number })[];
}

/** Nets whose pins have places. */
export interface Wiring extends Pick<Netlist, 'netCount' | 'netStart' | 'blockOfPin'> {
  /** The offset of each pin from its block's centre, in the orientation N. */
  readonly pinX: Float64Array;
  readonly pinY: Float64Array;
  readonly netWeight: Float64Array;
}

export interface MacroProblem {
  readonly name: string;
  readonly unit: string;
  readonly gates: GateNetlist;
  /** The same nets in the form that placement reads. Its pin p is `gates.pinsOfNet.items[p]`. */
  readonly netlist: Netlist & Wiring;
  /** The size of each block, in the orientation N. */
  readonly width: Float64Array;
  readonly height: Float64Array;
  readonly kind: Uint8Array;
  readonly fixed: Uint8Array;
  /** Those of the fixed blocks that the user may release, sorted. See `preplaced.ts`. */
  readonly preplaced: Int32Array;
  /** 1 for a block that must sit on rows and sites. */
  readonly onRows: Uint8Array;
  /** 1 for a block that no other such block may overlap. */
  readonly solid: Uint8Array;
  /** The bits of an orientation that may change. */
  readonly symmetry: Uint8Array;
  readonly halos: ReadonlyMap<number, Halo>;
  /** The halos that the design's own files give, before any setting. */
  readonly ownHalos: ReadonlyMap<number, Halo>;
  /** The settings from which `halos` was made. */
  readonly haloSettings: { readonly halo: number; readonly halos: string };
  /** The rectangles that make up each block that is no rectangle itself. They are from its centre, in the orientation N. */
  readonly shapes: ReadonlyMap<number, readonly Box[]>;
  /**
   * The blockages that move with a block and do not apply to the block itself. They too are measured from its centre.
   */
  readonly ownBlockages: ReadonlyMap<number, readonly Blockage[]>;
  readonly regions: readonly Region[];
  /** -1 for a block that is in no region. */
  readonly regionOfBlock: Int32Array;
  /** Where the design's own files have the blocks. */
  readonly own: Placement;
  readonly die: Box;
  /** Set if the files give no die. Engines keep to the one that is assumed, but leaving it is no violation. */
  readonly isDieAssumed?: boolean;
  /** The area that movable blocks must stay in. */
  readonly core: Box;
  /** The rows are sorted from the bottom up, and all have the same height. */
  readonly rows: readonly Row[];
  readonly blockages: readonly Blockage[];
  /** The manufacturing grid. */
  readonly grid?: number;
  readonly snapsToRows: boolean;
  /** Lengths that differ by less than this are equal but for the files' rounding. */
  readonly tolerance: number;
  readonly objective: 'hpwl' | 'proxy';
  readonly proxy: ProxyModel;
  readonly def?: DefSource;
  /** For Bookshelf, the blocks that its files mark `_NI`. */
  readonly markedBodiless?: ReadonlySet<number>;
  /** For a Circuit Training netlist, the index by which a `.plc` names each block. */
  readonly nodeOfBlock?: Int32Array;
  readonly unchecked: readonly string[];
  /** The trained weights that were opened with the design. */
  readonly weights?: readonly GivenWeights[];
}

export function isBookshelf({ def, nodeOfBlock }: MacroProblem): boolean {
  return !def && !nodeOfBlock;
}

export function copyOf({ x, y, orientation }: Placement): Placement {
  return { x: x.slice(), y: y.slice(), orientation: orientation.slice() };
}

/** A placement in which only the fixed blocks are placed. */
export function blankPlacement({ own, fixed }: MacroProblem): Placement {
  const kept = (value: number, block: number): number => (fixed[block] ? value : Number.NaN);
  return { x: own.x.map(kept), y: own.y.map(kept), orientation: own.orientation.slice() };
}

export function hasPlace({ x }: Placement, block: number): boolean {
  return !Number.isNaN(x[block]);
}

/** Whether a block is not where the design's own files have it. */
export function hasMoved({ own, tolerance }: MacroProblem, placement: Placement, block: number): boolean {
  if (!hasPlace(own, block) || !hasPlace(placement, block)) return hasPlace(own, block) !== hasPlace(placement, block);
  const shift = Math.max(Math.abs(placement.x[block] - own.x[block]), Math.abs(placement.y[block] - own.y[block]));
  return shift > tolerance || placement.orientation[block] !== own.orientation[block];
}

/** The routed nets of which a pin has moved. */
export function staleNets(problem: MacroProblem, placement: Placement): DefSource['routedNets'] {
  const { routedNets = [] } = problem.def ?? {};
  return routedNets.filter(({ blocks }) => blocks.some((block) => hasMoved(problem, placement, block)));
}

/** The size of a block along x (axis 0) or y (axis 1), in an orientation. */
export function extentOf({ width, height }: MacroProblem, block: number, orientation: number, axis: number): number {
  return (orientation & TURNED) === axis ? width[block] : height[block];
}

export function bodyOf(problem: MacroProblem, { x, y, orientation }: Placement, block: number): Box {
  return {
    x: x[block],
    y: y[block],
    width: extentOf(problem, block, orientation[block], 0),
    height: extentOf(problem, block, orientation[block], 1),
  };
}

/** Drops the noise of binary arithmetic from a coordinate, so that files show 0.57 and not 0.5700000000000001. */
export function tidy(length: number): number {
  return Math.round(length * 1e7) / 1e7 + 0;
}

/** The index of the first row that is not below `y`. */
export function firstRowFrom(rows: readonly Row[], y: number): number {
  return firstWhere(0, rows.length, (row) => rows[row].y >= y);
}

/** A row decides which way up its cells stand, unless the files leave that open. */
export function orientationIn({ flipped }: Pick<Row, 'flipped'>, orientation: number): number {
  const upsideDown = flipped === undefined ? orientation & MIRRORED_Y : flipped ? MIRRORED_Y : 0;
  return (orientation & MIRRORED_X) | upsideDown;
}

/** How many rows a block of this height takes. */
export function rowsTaken({ rows, tolerance }: MacroProblem, height: number): number {
  return Math.max(Math.ceil((height - tolerance) / rows[0].height), 1);
}
