import { sum } from 'd3-array';
import { isReachable, turnedBox } from '../../algorithms/packing/pieces.ts';
import { areaOf, type Box, clamp, roundStep } from '../../core/geometry.ts';
import type { Netlist } from '../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../core/orientation.ts';

/** Engines compare each block with every other, which limits their number. */
export const MAX_MODULES = 10_000;
export const MAX_TIERS = 8;
/** Overlaps and errors of size up to this count as rounding, such as files with four decimals have. */
export const TOLERANCE = 1e-4;
const ANY_ORIENTATION = TURNED | MIRRORED_X | MIRRORED_Y;

/** A block's size, in µm, before it is turned. A hard block has one width. */
export interface Shape {
  readonly area: number;
  readonly minWidth: number;
  readonly maxWidth: number;
  /** The size that the design gives it. */
  readonly width: number;
  readonly height: number;
  /** The rectangles of a rectilinear block, relative to its centre. Engines place only its bounding box. */
  readonly pieces?: readonly Box[];
  /** The bits of its orientation that may change, if the files state them. */
  readonly symmetry?: number;
}

/** Where one block is. Its size is as placed, after any turn. */
export interface Place extends Box {
  readonly orientation: number;
  readonly tier: number;
}

export interface Module extends Shape {
  /** This is set if the design preplaces the module. The user may release it. */
  readonly fixed?: Place;
}

export interface FloorplanProblem {
  readonly name: string;
  /** Its blocks are the modules, and then the pads. */
  readonly netlist: Netlist;
  /** The weight of each net. It is absent if all weights are 1. */
  readonly netWeights?: Float64Array;
  /** The number of nets, at the start of the netlist, that come from the connections of a `.flp`. */
  readonly connections: number;
  /** The limit on the half-perimeter of each critical net. */
  readonly maxLengths: ReadonlyMap<number, number>;
  readonly modules: readonly Module[];
  /** x and y of each pad. */
  readonly pads: Float64Array;
  /**
   * For each pin, its offset from its block's centre, in shares of the width and height. It is absent if pins are at
   * centres.
   */
  readonly pinOffsets?: Float64Array;
  readonly padsScaled: boolean;
  readonly mayRotate: boolean;
  /** Every tier has this outline, from the origin. */
  readonly width: number;
  readonly height: number;
  /** Whether neither the files nor the settings give the outline. Engines then aim for it, but it is no limit. */
  readonly isOutlineAssumed: boolean;
  readonly tiers: number;
  /** The power of each module, in W. */
  readonly power?: Float64Array;
  readonly maxTsvs?: number;
  readonly maxTemperature?: number;
  /** The grid of global routing: the number of bins a side, and the distance between wires in µm. */
  readonly tracks: { readonly bins: number; readonly pitch: number };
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

/** Aspect ratios are width over height. The shape starts at the allowed ratio that is nearest to `aspect`. */
export function softShape(area: number, minAspect: number, maxAspect: number, aspect = 1): Shape {
  const [minWidth, maxWidth] = [minAspect, maxAspect].map((limit) => Math.sqrt(area * limit));
  const width = clamp(Math.sqrt(area * aspect), minWidth, maxWidth);
  return { area, minWidth, maxWidth, width, height: area / width };
}

/** A plan in which every module has its own size, and none is placed. */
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

/** Copies the first `count` blocks of a plan, or all of them. The copy has no mismatches. */
export function copyOf({ x, y, width, height, orientation, tier }: Floorplan, count?: number): Floorplan {
  return {
    x: x.slice(0, count),
    y: y.slice(0, count),
    width: width.slice(0, count),
    height: height.slice(0, count),
    orientation: orientation.slice(0, count),
    tier: tier.slice(0, count),
  };
}

export function copyInto(target: Floorplan, source: Floorplan): void {
  target.x.set(source.x);
  target.y.set(source.y);
  target.width.set(source.width);
  target.height.set(source.height);
  target.orientation.set(source.orientation);
  target.tier.set(source.tier);
}

export function placeOf({ x, y, width, height, orientation, tier }: Floorplan, block: number): Place {
  const box = { x: x[block], y: y[block], width: width[block], height: height[block] };
  return { ...box, orientation: orientation[block], tier: tier[block] };
}

export function setPlace(plan: Floorplan, block: number, place: Place): void {
  plan.x[block] = place.x;
  plan.y[block] = place.y;
  plan.width[block] = place.width;
  plan.height[block] = place.height;
  plan.orientation[block] = place.orientation;
  plan.tier[block] = place.tier;
}

/** Gives a block an orientation, and the allowed size that is nearest to `ownWidth`, its width before any turn. */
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

/** Whether a preplaced block is where the design has it, but for the rounding of files. */
export function isAtHome({ modules }: FloorplanProblem, plan: Floorplan, block: number): boolean {
  const { fixed } = modules[block];
  const keys = ['x', 'y', 'width', 'height', 'tier'] as const;
  return fixed !== undefined && keys.every((key) => Math.abs(fixed[key] - plan[key][block]) <= TOLERANCE);
}

export function totalArea(modules: readonly Shape[]): number {
  return sum(modules, ({ area }) => area);
}

/** A power of ten near a two-hundredth of the outline, to which positions are rounded where that is free. */
export function gridStep({ width, height }: FloorplanProblem): number {
  return roundStep(Math.max(width, height));
}

export function outlineBox({ width, height }: FloorplanProblem): Box {
  return { x: 0, y: 0, width, height };
}

/** These two choices change a wirelength by up to a third, so every result states them. */
export function conventionsOf({ pinOffsets, padsScaled }: FloorplanProblem): { pins: string; pads: string } {
  return { pins: pinOffsets ? 'offsets' : 'centres', pads: padsScaled ? 'scaled' : 'given' };
}

/** The rectangles that make up a block in its place. */
export function piecesAt({ pieces }: Shape, place: Place): Box[] {
  const [x, y] = [place.x + place.width / 2, place.y + place.height / 2];
  const turned = pieces?.map((piece) => turnedBox(piece, place.orientation));
  return turned?.map((box) => ({ ...box, x: box.x + x, y: box.y + y })) ?? [place];
}

/** The area of a block without its notches. */
export function coveredArea({ pieces, area }: Shape): number {
  return pieces ? sum(pieces, areaOf) : area;
}

/** Whether a block's symmetry allows an orientation. With pins at centres, a rectangle equals its mirror image. */
export function allows({ pinOffsets }: FloorplanProblem, shape: Shape, orientation: number): boolean {
  const { symmetry = ANY_ORIENTATION, pieces } = shape;
  return pinOffsets || pieces ? isReachable(orientation, symmetry) : (orientation & TURNED & ~symmetry) === 0;
}

/** The bits of a block's orientation that an engine may change independently of each other. */
export function turnsOf(problem: FloorplanProblem, shape: Shape): number {
  if (shape.symmetry === undefined) return problem.mayRotate ? ANY_ORIENTATION : ANY_ORIENTATION & ~TURNED;
  const bits = [problem.mayRotate ? TURNED : 0, MIRRORED_X, MIRRORED_Y];
  return bits.reduce((all, bit) => (allows(problem, shape, bit) ? all | bit : all), 0);
}

/**
 * The design with the die on which a floorplan is measured. An outline that was only assumed grows to hold the blocks.
 */
export function onDieOf(problem: FloorplanProblem, { x, y, width, height }: Floorplan): FloorplanProblem {
  if (!problem.isOutlineAssumed) return problem;
  let { width: across, height: up } = problem;
  for (let block = 0; block < x.length; block++) {
    if (x[block] + width[block] > across + TOLERANCE) across = x[block] + width[block];
    if (y[block] + height[block] > up + TOLERANCE) up = y[block] + height[block];
  }
  return across === problem.width && up === problem.height ? problem : { ...problem, width: across, height: up };
}
