// The three steps of R-SAD: candidate partitions, pruning by their bounds, and the placement of those that are left.

import { minIndex, range, sum } from 'd3-array';
import { InputError } from '../../../../core/errors.ts';
import { countOf, formatCount } from '../../../../core/text.ts';
import { type Device, type Point, pointOf, siteTypeAt } from '../../architecture/device.ts';
import { nearestCell } from '../../architecture/sites.ts';
import { type FpgaProblem, fixedBlocks, type MacGrid } from '../../model.ts';
import { bestSweep, minLength } from './sweep.ts';

/** The open sites of one DSP column, from the bottom. */
export interface Column {
  readonly x: number;
  readonly ys: readonly number[];
}

export interface Candidate {
  /** Whether it is the rows of the array that stay whole, instead of its columns. */
  readonly turned: boolean;
  /** How many whole lines of the array go onto each DSP column. */
  readonly width: number;
  /** The sites that the candidate takes. They include those of the dummy MACs that fill up its last part. */
  readonly columns: readonly Column[];
  readonly lower: number;
  readonly upper: number;
}

/** The arrays have an entry for each MAC of the grid, row by row. */
export interface ArrayPlacement {
  readonly x: Int32Array;
  readonly y: Int32Array;
  /** The index of the MAC's DSP column among those used, its slot in that column, and its region of the sweep. */
  readonly parts: Int32Array;
  readonly slots: Int32Array;
  readonly regions: Uint8Array;
  readonly length: number;
}

export interface Plan {
  /** A candidate that was pruned has no `length`. */
  readonly candidates: readonly (Candidate & { readonly length?: number })[];
  readonly winner: number;
  readonly placement: ArrayPlacement;
}

type Size = Pick<MacGrid, 'rows' | 'columns'>;

/** The first index from 0 to `count - 1` with the least cost. */
function cheapest(count: number, cost: (index: number) => number): number {
  return minIndex(range(count), cost);
}

/** The weight of the distance from the anchor, against the extent of the array. It is small, so it only breaks ties. */
const ANCHOR_WEIGHT = 1e-4;

/**
 * Picks `count` columns that have room and lie closest together. In them it picks the densest run of sites, level from
 * column to column and near the anchor.
 */
function chooseSites(open: readonly Column[], count: number, slots: number, anchor: Point): Column[] | undefined {
  const tallEnough = open.filter(({ ys }) => ys.length >= slots);
  if (tallEnough.length < count) return undefined;
  const extent = (low: number, high: number, middle: number): number =>
    high - low + ANCHOR_WEIGHT * Math.abs((low + high) / 2 - middle);
  const first = cheapest(tallEnough.length - count + 1, (at) =>
    extent(tallEnough[at].x, tallEnough[at + count - 1].x, anchor[0]),
  );
  let level: readonly number[] | undefined;
  return tallEnough.slice(first, first + count).map(({ x, ys }) => {
    const lowest = cheapest(ys.length - slots + 1, (at) =>
      level
        ? Math.abs(ys[at] - level[0]) + Math.abs(ys[at + slots - 1] - level[slots - 1])
        : extent(ys[at], ys[at + slots - 1], anchor[1]),
    );
    level = ys.slice(lowest, lowest + slots);
    return { x, ys: level };
  });
}

/** The mean pitch of a column, and the range by which its sites deviate from an even spacing. */
function spacingOf({ ys }: Column): { pitch: number; deviation: number } {
  const pitch = (ys[ys.length - 1] - ys[0]) / Math.max(ys.length - 1, 1);
  const offsets = ys.map((y, slot) => y - ys[0] - pitch * slot);
  return { pitch, deviation: Math.max(...offsets) - Math.min(...offsets) };
}

/**
 * The bounds of Section VI-C. By Lemma 1 the wire in a column is a sum of m + h distances, and uneven sites can change
 * each of them by `deviation`.
 */
function boundsOf(m: number, n: number, width: number, columns: readonly Column[]): Pick<Candidate, 'lower' | 'upper'> {
  const across = m * (columns[columns.length - 1].x - columns[0].x);
  const bounds = { lower: across, upper: across };
  columns.forEach((column, part) => {
    const { pitch, deviation } = spacingOf(column);
    const real = Math.min(width, n - part * width);
    const offset =
      part === 0 ? 0 : column.ys.reduce((most, y, slot) => Math.max(most, Math.abs(y - columns[part - 1].ys[slot])), 0);
    bounds.lower += Math.max(pitch * minLength(m, real) - deviation * (m + real), 0);
    bounds.upper += pitch * minLength(m, width) + deviation * (m + width) + m * offset;
  });
  return { lower: Math.floor(bounds.lower), upper: Math.ceil(bounds.upper) };
}

/** Algorithm 1, for the array as it is and turned. */
export function candidatesFor({ rows, columns }: Size, open: readonly Column[], anchor: Point): Candidate[] {
  return (rows === columns ? [false] : [false, true]).flatMap((turned) => {
    const [m, n] = turned ? [columns, rows] : [rows, columns];
    const widths = new Set(open.map((_, parts) => Math.ceil(n / (parts + 1))));
    return [...widths].flatMap((width) => {
      const sites = chooseSites(open, Math.ceil(n / width), m * width, anchor);
      return sites ? { turned, width, columns: sites, ...boundsOf(m, n, width, sites) } : [];
    });
  });
}

/** Every second part is mirrored, so the wires between two parts are level. The last keeps room for its dummies. */
export function placeCandidate({ rows, columns }: Size, candidate: Candidate): ArrayPlacement {
  const { turned, width } = candidate;
  const order = bestSweep(turned ? columns : rows, width);
  const [x, y, parts, slots] = [0, 1, 2, 3].map(() => new Int32Array(rows * columns));
  const regions = new Uint8Array(rows * columns);
  let length = 0;
  for (let at = 0; at < rows * columns; at++) {
    const row = Math.floor(at / columns);
    const line = turned ? row : at % columns;
    const part = Math.floor(line / width);
    const own = (turned ? at % columns : row) * width + (part % 2 === 0 ? line % width : width - 1 - (line % width));
    parts[at] = part;
    slots[at] = order.slots[own];
    regions[at] = order.regions[own];
    x[at] = candidate.columns[part].x;
    y[at] = candidate.columns[part].ys[slots[at]];
    if (at % columns > 0) length += Math.abs(x[at] - x[at - 1]) + Math.abs(y[at] - y[at - 1]);
    if (row > 0) length += Math.abs(x[at] - x[at - columns]) + Math.abs(y[at] - y[at - columns]);
  }
  return { x, y, parts, slots, regions, length };
}

function shortage({ rows, columns }: Size, open: readonly Column[]): InputError {
  const sites = sum(open, ({ ys }) => ys.length);
  const needs =
    sites < rows * columns
      ? `it needs ${formatCount(rows * columns)}`
      : 'R-SAD puts an equal number of whole rows or columns of it on each, and no such split fits';
  return new InputError(
    `too few DSP sites for the ${rows} × ${columns} array: ${formatCount(sites)} are open, in ${countOf(open.length, 'column')}, and ${needs}`,
  );
}

export function planArray(size: Size, open: readonly Column[], anchor: Point, parts?: number): Plan {
  const possible = candidatesFor(size, open, anchor);
  const all = possible.filter(({ columns }) => columns.length === (parts ?? columns.length));
  if (possible.length === 0) throw shortage(size, open);
  if (all.length === 0) {
    const counts = [...new Set(possible.map(({ columns }) => columns.length))].sort((a, b) => a - b);
    throw new InputError(`setting dspColumns: this array fits on ${counts.join(', ')} of them, and not on ${parts}`);
  }
  const ceiling = Math.min(...all.map(({ upper }) => upper));
  const placements = all.map((candidate) => (candidate.lower > ceiling ? undefined : placeCandidate(size, candidate)));
  const winner = cheapest(all.length, (at) => placements[at]?.length ?? Number.POSITIVE_INFINITY);
  const candidates = all.map((candidate, at) => ({ ...candidate, length: placements[at]?.length }));
  return { candidates, winner, placement: placements[winner] ?? placeCandidate(size, all[winner]) };
}

export function dspColumns(device: Device, type: number, isOpen?: (x: number, y: number) => boolean): Column[] {
  return range(device.width).flatMap((x) => {
    const ys = range(device.height).filter((y) => siteTypeAt(device, x, y) === type && (!isOpen || isOpen(x, y)));
    return ys.length > 0 ? { x, ys } : [];
  });
}

/**
 * The point towards which the rest of the design will pull the array: the mean position of the fixed blocks, or else
 * the pad site nearest to the middle of the device.
 */
export function anchorOf(problem: FpgaProblem): Point {
  const { fixed, device } = problem;
  const blocks = fixedBlocks(problem);
  const meanOf = (along: Int32Array): number => sum(blocks, (block) => along[block]) / blocks.length;
  if (fixed && blocks.length > 0) return [meanOf(fixed.x), meanOf(fixed.y)];
  const middle: Point = [device.width / 2, device.height / 2];
  const cell = nearestCell(device, ...middle, (own) => device.siteTypes[device.typeOfCell[own]]?.use === 'pad');
  return cell < 0 ? middle : pointOf(device, cell);
}

export function macType({ typeOfBlock }: FpgaProblem, { blocks }: MacGrid): number {
  return typeOfBlock[blocks[0]];
}
