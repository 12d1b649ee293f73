// Lower bounds on the peak stress of any binding, whatever its timing.

import { group, sum } from 'd3-array';
import { oncePer } from '../../../core/memo.ts';
import { type CgrraProblem, largest, type Schedule, TOLERANCE_NS } from '../model.ts';

const BISECTIONS = 44;
const MAX_SPLITS = 8;

/** No peak is lower than the slowest operation, or than an even share of all stress. */
export function evenShareBound({ delayNs, side }: Schedule, peCount = side * side): number {
  return Math.max(largest(delayNs), sum(delayNs) / peCount);
}

/** Operations that count as equally slow. */
export interface DelayClass {
  readonly delayNs: number;
  readonly count: number;
}

/** Makes one class for each delay above 0, the slowest first. */
export function delayClasses({ delayNs }: Schedule): DelayClass[] {
  const classes = [...group(delayNs, (delay) => delay)].map(([delay, ops]) => ({ delayNs: delay, count: ops.length }));
  return classes.filter((each) => each.delayNs > 0).sort((a, b) => b.delayNs - a.delayNs);
}

/** Merges neighbouring classes at the least of their delays, so that a lower bound for the result holds for them. */
export function merged(classes: readonly DelayClass[]): DelayClass {
  return { delayNs: classes[classes.length - 1].delayNs, count: sum(classes, ({ count }) => count) };
}

/**
 * Whether all operations fit under a stress limit. It is enough to try mixes of two kinds of PE: one with at most the
 * mean number of slow operations, and one with at least that many.
 */
function fits({ side, opsOfContext }: Schedule, slow: DelayClass, quick: DelayClass, limitNs: number): boolean {
  const [meanSlow, meanQuick] = [slow, quick].map(({ count }) => count / (side * side));
  const maxSlow = Math.min(opsOfContext.length, Math.floor(limitNs / slow.delayNs));
  const roomBeside = (count: number): number =>
    Math.min(opsOfContext.length - count, Math.floor((limitNs - count * slow.delayNs) / quick.delayNs));
  for (let more = Math.ceil(meanSlow); more <= maxSlow; more++) {
    for (let fewer = Math.floor(meanSlow); fewer >= 0; fewer--) {
      const share = more === fewer ? 0 : (meanSlow - fewer) / (more - fewer);
      if (share * roomBeside(more) + (1 - share) * roomBeside(fewer) >= meanQuick - TOLERANCE_NS) return true;
    }
  }
  return false;
}

function twoClassBound(schedule: Schedule, slow: DelayClass, quick: DelayClass): number {
  let low = (slow.count * slow.delayNs + quick.count * quick.delayNs) / (schedule.side * schedule.side);
  let high = low + 2 * slow.delayNs + quick.delayNs;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (fits(schedule, slow, quick, middle)) high = middle;
    else low = middle;
  }
  return Number(low.toPrecision(11));
}

/** The least stress at which whole operations fit on the PEs, with their delays rounded down into two classes. */
export const packingBound = oncePer((problem: CgrraProblem) => {
  const classes = delayClasses(problem);
  let bound = evenShareBound(problem);
  if (classes.length === 1) return classes[0].delayNs * Math.ceil(classes[0].count / (problem.side * problem.side));
  for (let split = 1; split < classes.length; split += Math.ceil(classes.length / MAX_SPLITS))
    bound = Math.max(bound, twoClassBound(problem, merged(classes.slice(0, split)), merged(classes.slice(split))));
  return bound;
});
