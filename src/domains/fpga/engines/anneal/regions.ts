// Cuts the device into regions that threads anneal side by side. These are not the user's regions, which the kernel
// calls fences.

import { sum } from 'd3-array';
import type { SiteRange } from '../../architecture/sites.ts';
import type { Assignment, Slots } from '../../place/slots.ts';

/** With fewer blocks or pins, a round is over too soon for a second thread to be worth waking. */
const MIN_BLOCKS_TO_SPLIT = 400;
const MIN_PINS_TO_SPLIT = 3000;
/** Smaller regions give more threads work, but cut more nets, whose far pins are then out of date. */
const BLOCKS_PER_REGION = 2000;

/**
 * Regions form a grid of n by n + 1. It is turned every round, so that no cut stays in place. It does not depend on the
 * number of threads, and so neither does the result.
 */
export function regionGrid(blockCount: number, pinCount: number): readonly [number, number] {
  if (blockCount < MIN_BLOCKS_TO_SPLIT || pinCount < MIN_PINS_TO_SPLIT) return [1, 1];
  let n = 1;
  while ((n + 1) * (n + 2) * BLOCKS_PER_REGION <= blockCount) n++;
  return [n, n + 1];
}

/** Cuts rows or columns into `parts` bands of about equal counts. Returns their starts, and then the end. */
function bands(counts: Int32Array, parts: number, shift: number): number[] {
  const total = sum(counts);
  const starts = [0];
  let line = 0;
  let passed = 0;
  for (let part = 1; part < parts; part++) {
    const share = (total * (part + shift)) / parts;
    while (line < counts.length && passed + counts[line] / 2 < share) passed += counts[line++];
    starts.push(line);
  }
  return [...starts, counts.length];
}

/** Cuts the device into regions with about equal numbers of blocks. `shift` moves the cuts by a share of a region. */
export function cutRegions(
  slots: Slots,
  assignment: Assignment,
  columns: number,
  rows: number,
  shift: number,
): SiteRange[] {
  const { width, height } = slots.device;
  const perColumn = new Int32Array(width);
  for (let block = 0; block < assignment.length; block++) perColumn[slots.x[assignment[block]]]++;
  const lefts = bands(perColumn, columns, shift);
  const perRow = Array.from({ length: columns }, () => new Int32Array(height));
  const stripOfColumn = new Int32Array(width);
  for (let strip = 0; strip < columns; strip++) stripOfColumn.fill(strip, lefts[strip]);
  for (let block = 0; block < assignment.length; block++)
    perRow[stripOfColumn[slots.x[assignment[block]]]][slots.y[assignment[block]]]++;
  return perRow.flatMap((counts, strip) => {
    const bottoms = bands(counts, rows, shift);
    return bottoms.slice(1).map((end, row): SiteRange => [lefts[strip], bottoms[row], lefts[strip + 1] - 1, end - 1]);
  });
}
