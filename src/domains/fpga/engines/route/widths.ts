// The search for the least channel width.

import { MAX_TRACKS } from '../../architecture/wiring.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { trackDemand } from '../../place/congestion.ts';
import { widthStep } from '../../route/nets.ts';

/** With wires one tile long, a design needs about this many times the 90th percentile of its estimated track demand. */
const HEADROOM = 1.05;
/** Longer wires, and wires with a direction, are used less well. */
const WASTE_PER_TILE = 0.15;
const WASTE_OF_DIRECTION = 1.2;
const FIRST_STRIDE = 0.08;

export type Outcome = 'easy' | 'tight' | 'hard' | 'fails';

export function likelyWidth(problem: FpgaProblem, placement: Placement, scale = 1): number {
  const { wiring } = problem.architecture;
  if (!('segments' in wiring)) return 0;
  const demand = trackDemand(problem, placement).sort();
  const length = Math.min(...wiring.segments.map((segment) => segment.length), problem.device.width);
  const waste = (1 + WASTE_PER_TILE * (length - 1)) * (wiring.directional ? WASTE_OF_DIRECTION : 1);
  const step = widthStep(problem);
  const tracks = scale * HEADROOM * waste * demand[Math.floor(0.9 * demand.length)] + 1;
  return Math.min(step * Math.ceil(tracks / step), MAX_TRACKS);
}

/**
 * Steps away from a first guess in growing strides, until one width routes and one fails, and then bisects. It ends only
 * when the width next below the narrowest that routed has been tried, and has failed.
 */
export class WidthSearch {
  private failed = 0;
  private routed = Number.POSITIVE_INFINITY;
  private stride: number;
  private tries = 0;

  constructor(
    public width: number,
    private readonly step: number,
  ) {
    this.stride = step * Math.max(Math.round((FIRST_STRIDE * width) / step), 1);
  }

  /** Takes the outcome at `width`, and says whether there is another to try. */
  next(outcome: Outcome): boolean {
    const { step } = this;
    if (outcome === 'fails') this.failed = this.width;
    else this.routed = this.width;
    const { routed, failed } = this;
    if (routed - failed <= step || failed >= MAX_TRACKS) return false;
    if (++this.tries > 2 && outcome !== 'tight') this.stride *= 2;
    const middle = failed + step * Math.ceil((routed - failed) / (2 * step));
    if (!Number.isFinite(routed)) this.width = Math.min(failed + this.stride, MAX_TRACKS);
    // A width that was hard to route is likely the least, which one more try can confirm.
    else if (outcome === 'hard') this.width = routed - step;
    else this.width = failed === 0 ? Math.max(routed - this.stride, Math.min(middle, routed - step)) : middle;
    return true;
  }
}
