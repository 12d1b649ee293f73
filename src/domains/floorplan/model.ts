import type { Location } from '../../core/errors.ts';
import type { Finding } from '../../core/findings.ts';
import { type Box, roundStep } from '../../core/geometry.ts';
import type { Netlist } from '../../core/netlist.ts';
import { TURNED } from '../../core/orientation.ts';
import type { ListParts } from '../../formats/bookshelf/list.ts';
import type { BookshelfNet, NetParts } from '../../formats/bookshelf/nets.ts';
import type { NetWeightParts } from '../../formats/bookshelf/weights.ts';

/** Engines compare each block with every other. */
export const MAX_MODULES = 10_000;
export const MAX_TIERS = 8;
/** Overlaps and sizes within this are rounding, as in files with four decimals. */
export const TOLERANCE = 1e-4;

/** A block's size, in µm, before it is turned. A hard block has one width. */
export interface Shape {
  readonly area: number;
  readonly minWidth: number;
  readonly maxWidth: number;
  /** The size that the design gives it. */
  readonly width: number;
  readonly height: number;
  /** The rectangles that make up a hard block that is no rectangle, from its centre. Engines place the box around them. */
  readonly pieces?: readonly Box[];
  /** The bits of its orientation that may change, if the files say. */
  readonly symmetry?: number;
}

/** Where one block is. Its size is as placed, after any turn. */
export interface Place extends Box {
  readonly orientation: number;
  readonly tier: number;
}

export interface Module extends Shape {
  /** Set if the design pre-places it. */
  readonly fixed?: Place;
}

/** The grid of global routing. */
export interface Tracks {
  readonly bins: number;
  /** The distance between wires, in µm. */
  readonly pitch: number;
}

export interface FloorplanProblem {
  readonly name: string;
  /** Its blocks are the modules, and then the pads. */
  readonly netlist: Netlist;
  /** What each net's length counts. Absent if all count 1. */
  readonly netWeights?: Float64Array;
  /** How many of the first nets are a `.flp`'s connections. */
  readonly connections: number;
  /** The most that the half-perimeter of each critical net may be. */
  readonly maxLengths: ReadonlyMap<number, number>;
  readonly modules: readonly Module[];
  /** x and y of each pad. */
  readonly pads: Float64Array;
  /** For each pin, its offset from its block's centre in shares of the width and height; absent for pins at centres. */
  readonly pinOffsets?: Float64Array;
  readonly padsScaled: boolean;
  readonly mayRotate: boolean;
  /** Every tier has this outline, from the origin. */
  readonly width: number;
  readonly height: number;
  /** Set if neither the files nor the settings give the outline. Engines aim for it, but it is no limit. */
  readonly isOutlineAssumed: boolean;
  readonly tiers: number;
  /** Of each module, in W. */
  readonly power?: Float64Array;
  readonly maxTsvs?: number;
  readonly maxTemperature?: number;
  readonly tracks: Tracks;
  /** The floorplan that the design's own files hold. */
  readonly given?: Floorplan;
  readonly unchecked: readonly string[];
}

/** The modules' places, as in `Place`. x is NaN for one that is not placed. */
export interface Floorplan {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly width: Float64Array;
  readonly height: Float64Array;
  readonly orientation: Uint8Array;
  readonly tier: Uint8Array;
  /** Ways in which the file that this was read from does not match the design. */
  readonly mismatches?: readonly string[];
}

export function isSoft({ minWidth, maxWidth }: Shape): boolean {
  return maxWidth > minWidth;
}

export function hardShape(width: number, height: number): Shape {
  return { area: width * height, minWidth: width, maxWidth: width, width, height };
}

/** Aspect ratios are width over height. It starts as near to `aspect` as it may be. */
export function softShape(area: number, minAspect: number, maxAspect: number, aspect = 1): Shape {
  const [minWidth, maxWidth] = [minAspect, maxAspect].map((limit) => Math.sqrt(area * limit));
  const width = Math.min(Math.max(Math.sqrt(area * aspect), minWidth), maxWidth);
  return { area, minWidth, maxWidth, width, height: area / width };
}

/** Every module at its own size, and nowhere. */
export function emptyFloorplan(modules: readonly Shape[]): Floorplan {
  return {
    x: new Float64Array(modules.length).fill(Number.NaN),
    y: new Float64Array(modules.length),
    width: Float64Array.from(modules, ({ width }) => width),
    height: Float64Array.from(modules, ({ height }) => height),
    orientation: new Uint8Array(modules.length),
    tier: new Uint8Array(modules.length),
  };
}

/** Without the mismatches. */
export function copyOf({ x, y, width, height, orientation, tier }: Floorplan): Floorplan {
  return {
    x: x.slice(),
    y: y.slice(),
    width: width.slice(),
    height: height.slice(),
    orientation: orientation.slice(),
    tier: tier.slice(),
  };
}

export function placeOf({ x, y, width, height, orientation, tier }: Floorplan, block: number): Place {
  return {
    x: x[block],
    y: y[block],
    width: width[block],
    height: height[block],
    orientation: orientation[block],
    tier: tier[block],
  };
}

export function setPlace(plan: Floorplan, block: number, place: Place): void {
  plan.x[block] = place.x;
  plan.y[block] = place.y;
  plan.width[block] = place.width;
  plan.height[block] = place.height;
  plan.orientation[block] = place.orientation;
  plan.tier[block] = place.tier;
}

/** Gives a block an orientation, and the allowed size nearest to `ownWidth`, its width before the turn. */
export function setShape(plan: Floorplan, block: number, shape: Shape, orientation: number, ownWidth: number): void {
  const width = Math.min(Math.max(ownWidth, shape.minWidth), shape.maxWidth);
  const height = width === shape.width ? shape.height : shape.area / width;
  plan.orientation[block] = orientation;
  plan.width[block] = orientation & TURNED ? height : width;
  plan.height[block] = orientation & TURNED ? width : height;
}

export function ownWidthOf(plan: Floorplan, block: number): number {
  return plan.orientation[block] & TURNED ? plan.height[block] : plan.width[block];
}

export function totalArea(modules: readonly Shape[]): number {
  return modules.reduce((sum, { area }) => sum + area, 0);
}

/** A power of ten near a two-hundredth of the outline, to which positions are rounded where that is free. */
export function gridStep({ width, height }: FloorplanProblem): number {
  return roundStep(Math.max(width, height));
}

export interface Named extends Location {
  readonly name: string;
}

/** A line of a `.pl` file. */
export interface Position extends Named {
  readonly x: number;
  readonly y: number;
  readonly size?: readonly [number, number];
  readonly orientation: number;
  readonly tier: number;
  readonly fixed: boolean;
}

/** The design settings that a floorplan of ours states. */
export interface MadeWith {
  readonly width: number;
  readonly height: number;
  readonly pins: string;
  readonly pads: string;
  readonly tiers: number;
}

export interface Positions {
  readonly madeWith?: MadeWith;
  readonly rows: readonly Position[];
  /** Whether the positions of all blocks are meant, and not only those of pads and fixed blocks. */
  readonly isFloorplan: boolean;
}

/** The parts that design files supply. */
export interface FloorplanParts extends NetParts, ListParts, NetWeightParts {
  readonly blocks: {
    readonly file: string;
    readonly modules: readonly (Named & Shape)[];
    readonly pads: readonly (Named & { readonly point?: readonly [number, number] })[];
    readonly outline?: readonly [number, number];
    /** Those of a `.flp`, which needs no file of nets. */
    readonly connections?: readonly BookshelfNet[];
    /** Set if the file has fewer blocks than its header states. */
    readonly lost?: Finding;
    /** The first unit with a material of its own. */
    readonly ownMaterial?: Named;
    readonly unchecked?: readonly Finding[];
    readonly placed?: Positions;
  };
  readonly positions: Positions;
  /** W by name, or else µW/µm² in the order of the blocks. */
  readonly power: { readonly file: string; readonly names?: readonly string[]; readonly values: readonly number[] };
}
