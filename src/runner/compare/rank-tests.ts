import { sum } from 'd3-array';
import { errorFunction } from 'simple-statistics';

/** Up to this many values in all, the rank-sum test counts every way to split them. */
const MAX_EXACT = 50;

/** Twice each value's rank, which is a whole number also where ties share theirs. */
function doubledRanks(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => (a === b ? 0 : a - b));
  return values.map((value) => sorted.indexOf(value) + sorted.lastIndexOf(value) + 2);
}

/** For each sum, the number of ways in which `size` of the ranks add up to it. */
function waysBySum(ranks: readonly number[], size: number): Float64Array {
  const ways = Array.from({ length: size + 1 }, () => new Float64Array(sum(ranks) + 1));
  ways[0][0] = 1;
  for (const rank of ranks) {
    for (let taken = size; taken > 0; taken--) {
      for (let total = rank; total < ways[taken].length; total++) ways[taken][total] += ways[taken - 1][total - rank];
    }
  }
  return ways[size];
}

export interface RankTest {
  /** The two-sided chance of a difference this large between samples of one distribution. */
  readonly p: number;
  /** Negative if the first sample tends to be lower, positive if higher. */
  readonly direction: number;
}

/** Mann and Whitney's test, with ties. Values may be infinite. */
export function rankSumTest(first: readonly number[], second: readonly number[]): RankTest {
  const ranks = doubledRanks([...first, ...second]);
  const count = ranks.length;
  const expected = first.length * (count + 1);
  const direction = sum(ranks.slice(0, first.length)) - expected;
  if (direction === 0) return { p: 1, direction };
  if (count <= MAX_EXACT) {
    const ways = waysBySum(ranks, first.length);
    return {
      p: sum(ways.filter((_, total) => Math.abs(total - expected) >= Math.abs(direction))) / sum(ways),
      direction,
    };
  }
  const spread = sum(ranks.map((rank) => (rank - count - 1) ** 2));
  const deviation = Math.sqrt((first.length * second.length * spread) / (count * (count - 1)));
  return { p: Math.min(1, 1 - errorFunction((Math.abs(direction) - 1) / deviation / Math.SQRT2)), direction };
}

/** The sign test of a sample against one fixed value. */
export function signTest(sample: readonly number[], value: number): RankTest {
  const below = sample.filter((other) => other < value).length;
  const above = sample.filter((other) => other > value).length;
  let ways = 1;
  let tail = 0;
  for (let fewer = 0; fewer <= Math.min(below, above); fewer++) {
    tail += ways;
    ways *= (below + above - fewer) / (fewer + 1);
  }
  return { p: Math.min(1, (2 * tail) / 2 ** (below + above)), direction: above - below };
}

/** Holm's correction, so that trying many pairs does not turn up differences by itself. */
export function holm(chances: readonly number[]): number[] {
  const order = [...chances.keys()].sort((a, b) => chances[a] - chances[b]);
  const corrected = [...chances];
  let highest = 0;
  order.forEach((index, place) => {
    highest = Math.max(highest, Math.min(1, (chances.length - place) * chances[index]));
    corrected[index] = highest;
  });
  return corrected;
}
