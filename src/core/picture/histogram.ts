import { bucketsOf } from '../buckets.ts';

interface HistogramInfo {
  readonly title: string;
  readonly unit: string;
  /** What is counted, in the singular, such as "endpoint". */
  readonly noun: string;
  /** Whether values below zero are violations, as slacks are. */
  readonly failsBelowZero?: boolean;
}

/**
 * How a figure is spread over a solution. Bin i holds the values from `(firstBin + i) * binWidth` up to the next bin.
 */
export interface Histogram extends HistogramInfo {
  readonly firstBin: number;
  readonly binWidth: number;
  /** Bin i holds `binStart[i + 1] - binStart[i]` values. */
  readonly binStart: Int32Array;
  /** The block of each value, bin by bin, so that a bar can select its blocks. */
  readonly blocks: Int32Array;
}

const MAX_BINS = 30;

/** Rounds a width up to 1, 2 or 5 times a power of ten. */
function roundWidth(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/** Sorts values into bins of a round width, with an edge at zero. Values that are not finite are left out. */
export function histogramOf(
  info: HistogramInfo,
  values: ArrayLike<number>,
  blockOfValue: ArrayLike<number>,
): Histogram {
  const finite = Int32Array.from(values, (_, index) => index).filter((index) => Number.isFinite(values[index]));
  if (finite.length === 0) return { ...info, firstBin: 0, binWidth: 1, binStart: Int32Array.of(0), blocks: finite };
  const low = finite.reduce((least, index) => Math.min(least, values[index]), Number.POSITIVE_INFINITY);
  const high = finite.reduce((most, index) => Math.max(most, values[index]), low);
  const narrowest = finite.every((index) => Number.isInteger(values[index])) ? 1 : 0;
  const binWidth = Math.max(roundWidth(Math.max(high - low, Math.abs(high) / 100, 1e-9) / MAX_BINS), narrowest);
  const firstBin = Math.floor(low / binWidth);
  const binOf = (value: number): number => Math.floor(value / binWidth) - firstBin;
  const { start, items } = bucketsOf(
    finite.map((index) => binOf(values[index])),
    binOf(high) + 1,
  );
  return { ...info, firstBin, binWidth, binStart: start, blocks: items.map((at) => blockOfValue[finite[at]]) };
}
