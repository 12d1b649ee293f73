// Abacus (Spindler, Schlichtmann and Johannes, 2008). Cells are taken from left to right. Each goes to the row segment
// in which it ends nearest to its target, after the cells before it have shifted to make room.
import { clamp, type Point } from '../../../core/geometry.ts';
import {
  cellClasses,
  type Line,
  lineBelow,
  linesFor,
  putOnSite,
  type Segment,
  segmentAt,
  sitesFor,
} from './segments.ts';
import type { Task } from './task.ts';

const CELLS_PER_YIELD = 512;

/** Abutting cells, which lie at the mean of their targets. */
interface Cluster {
  readonly count: number;
  /** The sum over the cells of the start that would put each cell on its target. */
  readonly targets: number;
  readonly sites: number;
  readonly start: number;
}

class SegmentFill {
  readonly cells: number[] = [];
  readonly clusters: Cluster[] = [];
  free: number;

  constructor(readonly segment: Segment) {
    this.free = segment.sites;
  }

  /** Returns the site at which one more cell would end up. If `cell` is given, it is also added. */
  append(target: number, sites: number, cell?: number): number {
    const { clusters, segment } = this;
    let count = 1;
    let targets = target;
    let width = sites;
    let start = clamp(Math.round(target), 0, segment.sites - width);
    let kept = clusters.length;
    for (; kept > 0 && clusters[kept - 1].start + clusters[kept - 1].sites > start; kept--) {
      const before = clusters[kept - 1];
      targets += before.targets - count * before.sites;
      count += before.count;
      width += before.sites;
      start = clamp(Math.round(targets / count), 0, segment.sites - width);
    }
    if (cell !== undefined) {
      clusters.length = kept;
      clusters.push({ count, targets, sites: width, start });
      this.cells.push(cell);
      this.free -= sites;
    }
    return start + width - sites;
  }
}

/** Finds the segment in which a cell ends nearest to its target, searching outwards. Returns nothing if all are full. */
function bestSegment(
  lines: readonly Line[],
  fills: readonly SegmentFill[][],
  target: Point,
  width: number,
): SegmentFill | undefined {
  const { x, y } = target;
  let best: SegmentFill | undefined;
  let least = Number.POSITIVE_INFINITY;
  // Returns whether a segment further along the line could be better.
  const consider = (fill: SegmentFill | undefined, rise: number): boolean => {
    if (!fill) return false;
    const { segment } = fill;
    const gap = Math.max(segment.x - x, x + width - segment.x - segment.sites * segment.pitch, 0);
    if (gap * gap + rise * rise >= least) return false;
    const sites = sitesFor(width, segment);
    if (sites > fill.free) return true;
    const shift = segment.x + fill.append((x - segment.x) / segment.pitch, sites) * segment.pitch - x;
    if (shift * shift + rise * rise < least) {
      least = shift * shift + rise * rise;
      best = fill;
    }
    return true;
  };
  const distanceTo = (line: number): number =>
    line >= 0 && line < lines.length ? Math.abs(lines[line][0].y - y) : Number.POSITIVE_INFINITY;
  for (let below = lineBelow(lines, y), above = below + 1; ; ) {
    const line = distanceTo(below) <= distanceTo(above) ? below-- : above++;
    const rise = distanceTo(line);
    if (rise * rise >= least) return best;
    const nearest = segmentAt(lines[line], x);
    for (let at = nearest + 1; consider(fills[line][at], rise); at++);
    for (let at = nearest; at >= 0 && consider(fills[line][at], rise); at--);
  }
}

function* legalizeClass(task: Task, x: Float64Array, y: Float64Array): Generator<void, number[], void> {
  const { problem, placement } = task;
  const { width } = problem;
  const byTarget = (a: number, b: number): number => x[a] + width[a] / 2 - x[b] - width[b] / 2 || a - b;
  const order = [...task.movable].sort(byTarget);
  const lines = linesFor(task);
  let unplaced: number[] = [];
  let fills: SegmentFill[][] = [];
  // In nearly full rows, the last cells find only gaps that are too small. A second attempt takes the widest first.
  for (const cells of [order, order.toSorted((a, b) => width[b] - width[a])]) {
    fills = lines.map((line) => line.map((segment) => new SegmentFill(segment)));
    unplaced = [];
    let narrowestRefused = Number.POSITIVE_INFINITY;
    for (const [done, cell] of cells.entries()) {
      const best = width[cell] < narrowestRefused && bestSegment(lines, fills, { x: x[cell], y: y[cell] }, width[cell]);
      if (best) best.append((x[cell] - best.segment.x) / best.segment.pitch, sitesFor(width[cell], best.segment), cell);
      else {
        unplaced.push(cell);
        narrowestRefused = Math.min(narrowestRefused, width[cell]);
      }
      if (done % CELLS_PER_YIELD === 0) yield;
    }
    if (unplaced.length === 0) break;
  }
  for (const cell of unplaced) [placement.x[cell], placement.y[cell]] = [x[cell], y[cell]];
  for (const { cells, clusters, segment } of fills.flat()) {
    let next = 0;
    for (const { count, start } of clusters) {
      for (let site = start, end = next + count; next < end; site += sitesFor(width[cells[next++]], segment))
        putOnSite(placement, cells[next], segment, site);
    }
  }
  return unplaced;
}

/** Puts the movable cells on nearby free sites. Returns the cells for which it found no room. */
export function* legalizeCells(task: Task): Generator<void, number[], void> {
  const { placement } = task;
  const classes = cellClasses(task);
  const [x, y] = [placement.x.slice(), placement.y.slice()];
  // A class is an obstacle to the others only once it is legalized, so its cells are hidden in a working copy until
  // then.
  const working = { ...placement, x: x.slice() };
  for (const { movable } of classes) for (const cell of movable) working.x[cell] = Number.NaN;
  const unplaced: number[][] = [];
  for (const each of classes) {
    unplaced.push(yield* legalizeClass({ ...each, placement: working }, x, y));
    for (const cell of each.movable) placement.x[cell] = working.x[cell];
  }
  return unplaced.flat();
}
