// Lower bounds on the peak stress of any binding, whatever its timing.
import { oncePer } from '../../../core/memo.ts';
import { type CgrraProblem, largest, type Schedule, sumOf, TOLERANCE_NS } from '../model.ts';

const BISECTIONS = 44;
const MAX_SPLITS = 8;

/** The slowest operation, or an even share of all stress. */
export function evenShareBound({ delayNs, side }: Schedule, peCount = side * side): number {
  return Math.max(largest(delayNs), sumOf(delayNs) / peCount);
}

/** Operations that count as equally slow. */
export interface DelayClass {
  readonly delayNs: number;
  readonly count: number;
}

/** One class for each delay above 0, the slowest first. */
export function delayClasses({ delayNs }: Schedule): DelayClass[] {
  const counts = new Map<number, number>();
  for (const delay of delayNs) if (delay > 0) counts.set(delay, (counts.get(delay) ?? 0) + 1);
  return [...counts].map(([delay, count]) => ({ delayNs: delay, count })).sort((a, b) => b.delayNs - a.delayNs);
}

/** Neighbouring classes as one, with the least of their delays, so that a bound for it holds for them. */
export function merged(classes: readonly DelayClass[]): DelayClass {
  return { delayNs: classes[classes.length - 1].delayNs, count: classes.reduce((sum, { count }) => sum + count, 0) };
}

/** Whether PEs of two kinds, one with at most and one with at least the mean number of slow operations, hold all. */
function fits({ side, opsOfContext }: Schedule, slow: DelayClass, quick: DelayClass, limitNs: number): boolean {
  const [meanSlow, meanQuick] = [slow, quick].map(({ count }) => count / (side * side));
  const mostSlow = Math.min(opsOfContext.length, Math.floor(limitNs / slow.delayNs));
  const roomBeside = (count: number): number =>
    Math.min(opsOfContext.length - count, Math.floor((limitNs - count * slow.delayNs) / quick.delayNs));
  for (let more = Math.ceil(meanSlow); more <= mostSlow; more++) {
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

/** Operations cannot be divided: this is the least stress at which whole ones, of two delays, fit on the PEs. */
export const packingBound = oncePer((problem: CgrraProblem) => {
  const classes = delayClasses(problem);
  let bound = evenShareBound(problem);
  if (classes.length === 1) return classes[0].delayNs * Math.ceil(classes[0].count / (problem.side * problem.side));
  for (let split = 1; split < classes.length; split += Math.ceil(classes.length / MAX_SPLITS))
    bound = Math.max(bound, twoClassBound(problem, merged(classes.slice(0, split)), merged(classes.slice(split))));
  return bound;
});
