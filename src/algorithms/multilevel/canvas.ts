// Where a multilevel placement lies, and one of its levels as charges there.

import { type Box, clamp } from '../../core/geometry.ts';
import type { Random } from '../../core/random.ts';
import type { Charges } from '../electrostatics/charges.ts';
import { scatterFillers } from '../electrostatics/fillers.ts';
import type { Level } from './levels.ts';

/**
 * Blocks are equally large, and spread over an area. Terminals take no room there, but have places of their own, as
 * the pads of a chip do.
 */
export interface Canvas {
  readonly area: Box;
  readonly blockArea: number;
  /** For each group, where its blocks must lie. */
  readonly bounds: readonly Box[];
  readonly terminalCount: number;
  /** This many of the terminals come first and may move. The others are fixed. */
  readonly movableTerminals: number;
  /** The share of each bin that is open to blocks, for a grid over the area. */
  openShares(columns: number, rows: number): Float64Array;
  /** Moves each terminal from its x and y in `points` to a legal place near that. */
  legalizeTerminals(points: Float32Array): Generator<void, void, void>;
}

/** The side of a bin, in sides of a mean cluster. Bins are larger on a canvas that is mostly empty. */
const BIN_SIDE = 1.3;
const MAX_BINS_PER_CLUSTER = 8;
const MIN_BINS = 8;
const MAX_BINS = 1024;
const BINS_PER_FILLER = 2;
/** A net pulls only at its outermost pins, which are about this many. */
export const PULLED_PINS = 4;

function binsAlong(length: number, binSide: number): number {
  let bins = MIN_BINS;
  while (bins < MAX_BINS && length / bins > Math.SQRT2 * binSide) bins *= 2;
  return bins;
}

/** The clusters and terminals of a level at some points, and fillers for the room that is left. */
export function chargesOf(level: Level, canvas: Canvas, points: Float32Array, random: Random): Charges {
  const { area, blockArea, bounds } = canvas;
  const clusterCount = level.sizes.length;
  const blockCount = points.length / 2;
  const usedArea = blockArea * level.sizes.reduce((total, size) => total + size, 0);
  const binSide = Math.max(
    BIN_SIDE * Math.sqrt(usedArea / clusterCount),
    Math.sqrt((area.width * area.height) / (MAX_BINS_PER_CLUSTER * clusterCount)),
  );
  const grid = { area, columns: binsAlong(area.width, binSide), rows: binsAlong(area.height, binSide) };
  const { columns, rows } = grid;
  const binArea = (area.width * area.height) / (columns * rows);
  const room = canvas.openShares(columns, rows);
  const fixedDensity = room.map((share) => 1 - share);
  const fillerArea = Math.max(binArea * room.reduce((total, share) => total + share, 0) - usedArea, 0);
  const fillerCount = Math.floor(fillerArea / (BINS_PER_FILLER * binArea));
  const sizes = new Float64Array(2 * (blockCount + fillerCount));
  sizes.fill(Math.sqrt(fillerArea / fillerCount), 2 * blockCount);
  for (let cluster = 0; cluster < clusterCount; cluster++) {
    sizes[2 * cluster] = sizes[2 * cluster + 1] = Math.sqrt(blockArea * level.sizes[cluster]);
    const column = clamp(Math.floor(((points[2 * cluster] - area.x) * columns) / area.width), 0, columns - 1);
    const row = clamp(Math.floor(((points[2 * cluster + 1] - area.y) * rows) / area.height), 0, rows - 1);
    const bin = row * columns + column;
    room[bin] = Math.max(room[bin] - (2 * blockArea * level.sizes[cluster]) / binArea, 0);
  }
  const centres = new Float64Array(sizes.length);
  centres.set(points);
  scatterFillers(grid, room, centres.subarray(points.length), random);
  const { netStart, blockOfPin, weights } = level.nets;
  const offsets = new Float64Array(blockOfPin.length);
  return {
    ...grid,
    targetDensity: 1,
    fixedDensity,
    blockCount,
    pulledPins: PULLED_PINS,
    sizes,
    centres,
    densityOf: () => 1,
    boundsOf: (object) => (object < clusterCount ? bounds[level.groups[object]] : area),
    nets: { netStart, blockOfPin, pinX: offsets, pinY: offsets, netWeight: weights },
  };
}
